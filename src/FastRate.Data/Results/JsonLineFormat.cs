using System.Buffers;
using System.Text.Json;
using FastRate.Data.Parts;

namespace FastRate.Data.Results;

/// <summary>One JSON object a result. Numbers have the fewest digits that read back exactly.</summary>
internal sealed class JsonLineFormat : ILineFormat
{
    public string? Header => null;

    public void Format(ResultRow row, ArrayBufferWriter<byte> line)
    {
        using var json = new Utf8JsonWriter(line, new() { SkipValidation = true });
        json.WriteStartObject();
        json.WriteNumber("index"u8, row.Index);
        json.WriteString("name"u8, row.Name);
        json.WriteString("method"u8, row.Method.Word());
        json.WriteString("status"u8, row.Status.Word());
        WriteNumber(json, "objective"u8, row.Objective);
        WriteNumber(json, "upperBound"u8, row.UpperBound);
        WriteNumber(json, "gap"u8, row.Gap);
        WriteList(json, "power"u8, row.Power, row.Carriers);
        WriteList(json, "rates"u8, row.Rates);
        if (row.Served is not null)
        {
            WriteList(json, "served"u8, row.Served is [] ? null : [.. row.Served], row.Carriers);
        }

        if (row.Steps is not null)
        {
            WriteList(json, "steps"u8, row.Steps is [] || row.Slots is not null ? null : [.. row.Steps], row.Carriers);
        }

        if (row.Goal != Objective.SumRate)
        {
            json.WriteString("objectiveName"u8, row.Goal.Word());
        }

        if (row.Slots is not null)
        {
            WriteSlots(json, row.Slots, row);
        }

        if (row.Part is not null)
        {
            json.WritePropertyName("part"u8);
            json.WriteRawValue(row.Part.ToJson());
        }

        WriteNumber(json, "nodes"u8, row.Nodes);
        WriteNumber(json, "seconds"u8, row.Seconds);
        json.WriteString("message"u8, row.Message);
        json.WriteEndObject();
    }

    public ResultRow? Parse(ReadOnlyMemory<byte> line)
    {
        try
        {
            using var document = JsonDocument.Parse(line);
            JsonElement root = document.RootElement;
            JsonElement? Given(string name) =>
                root.GetProperty(name) is { ValueKind: not JsonValueKind.Null } value ? value : null;
            string? Text(string name) => Given(name)?.GetString();
            double[]? List(string name) => Given(name) is JsonElement list ? [.. NumbersOf(list)] : null;
            int carriers = Given("power")?.EnumerateArray().Count(item => item.ValueKind == JsonValueKind.Array) ?? 0;
            long index = root.GetProperty("index").GetInt64();
            var row = new ResultRow(index, Text("name"), Names.ToMethod(Text("method")), Names.ToStatus(Text("status")))
            {
                Goal = Names.ToObjective(root.TryGetProperty("objectiveName", out JsonElement goal) ? goal.GetString() : null),
                Objective = Given("objective")?.GetDouble() ?? (Given("power") is null ? null : double.NegativeInfinity),
                UpperBound = Given("upperBound")?.GetDouble(),
                Power = List("power"),
                Carriers = carriers,
                Rates = List("rates"),
                Served = root.TryGetProperty("served", out _) ? Array.ConvertAll(List("served") ?? [], user => (int)user) : null,
                Slots = root.TryGetProperty("slots", out JsonElement slots) ? SlotsOf(slots) : null,
                Steps = root.TryGetProperty("steps", out _) ? StepsOf(List("steps"), slots) : null,
                Nodes = Given("nodes")?.GetInt64(),
                Seconds = Given("seconds")?.GetDouble(),
                Message = Text("message"),
            };
            return row.Slots?.Any(slot => slot.Power.Length != row.Power?.Length) == true || !row.ListsFit ? null
                : root.TryGetProperty("part", out JsonElement part) ? PartOutcome.Attach(row, part.GetRawText())
                : row;
        }
        catch (Exception error)
            when (error is JsonException or KeyNotFoundException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    public static void WriteNumbers(Utf8JsonWriter json, ReadOnlySpan<double> values)
    {
        json.WriteStartArray();
        foreach (double value in values)
        {
            json.WriteNumberValue(value);
        }

        json.WriteEndArray();
    }

    public static void WriteIntegers(Utf8JsonWriter json, ReadOnlySpan<int> values) => WriteNumbers(json, [.. values]);

    /// <summary>A list of so many lists.</summary>
    public static void WriteRows(Utf8JsonWriter json, ReadOnlySpan<double> values, int rows)
    {
        json.WriteStartArray();
        for (int row = 0, width = values.Length / rows; row < rows; row++)
        {
            WriteNumbers(json, values.Slice(row * width, width));
            if (json.BytesPending > 1 << 16)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
    }

    private static Slot[] SlotsOf(JsonElement list) => list.ValueKind == JsonValueKind.Null ? [] :
    [
        .. list.EnumerateArray()
            .Select(slot => new Slot(slot.GetProperty("share").GetDouble(), [.. NumbersOf(slot.GetProperty("power"))])),
    ];

    private static int[] StepsOf(double[]? own, JsonElement slots) => Array.ConvertAll(
        slots.ValueKind == JsonValueKind.Array
            ? [.. slots.EnumerateArray().SelectMany(slot => NumbersOf(slot.GetProperty("steps")))]
            : own ?? [],
        step => (int)step);

    private static void WriteSlots(Utf8JsonWriter json, IReadOnlyList<Slot> slots, ResultRow row)
    {
        if (slots.Count == 0)
        {
            json.WriteNull("slots"u8);
            return;
        }

        json.WriteStartArray("slots"u8);
        foreach ((int place, Slot slot) in slots.Index())
        {
            json.WriteStartObject();
            json.WriteNumber("share"u8, slot.Share);
            WriteList(json, "power"u8, slot.Power, row.Carriers);
            if (row.Steps is not null)
            {
                WriteList(json, "steps"u8, [.. row.StepsOf(place)], row.Carriers);
            }

            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static IEnumerable<double> NumbersOf(JsonElement list) =>
        list.EnumerateArray().FirstOrDefault().ValueKind == JsonValueKind.Array
            ? list.EnumerateArray().SelectMany(NumbersOf)
            : list.EnumerateArray().Select(item => item.GetDouble());

    private static void WriteNumber(Utf8JsonWriter json, ReadOnlySpan<byte> name, double? value)
    {
        json.WritePropertyName(name);
        if (value is double number && double.IsFinite(number))
        {
            json.WriteNumberValue(number);
        }
        else
        {
            json.WriteNullValue();
        }
    }

    private static void WriteList(Utf8JsonWriter json, ReadOnlySpan<byte> name, double[]? values, int rows = 0)
    {
        if (values is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WritePropertyName(name);
        if (rows > 0)
        {
            WriteRows(json, values, rows);
        }
        else
        {
            WriteNumbers(json, values);
        }
    }
}
