using System.Buffers;
using System.Globalization;
using System.Text;
using FastRate.Data.Reading;
using FastRate.Data.Text;

namespace FastRate.Data.Results;

/// <summary>
/// One row a result, with a column for each power and rate. What does not apply is empty. Where any instance has carriers, a
/// column before the powers counts them, which tells one carrier from none. The served users, the steps, the objective's name,
/// the slots and their steps follow the rates, where any instance needs them; and then the field part as JSON, in the results of
/// a split search.
/// </summary>
internal sealed class CsvFormat(InstanceShape shape) : ILineFormat
{
    private const int CarriersColumn = 7;

    public string Header => string.Join(',', (IEnumerable<string>)
    [
        "index,name,method,status,objective,upperBound,gap", .. shape.Carriers > 0 ? ["carriers"] : Array.Empty<string>(),
        .. PowerColumns(shape), .. Enumerable.Range(0, shape.Links).Select(k => $"rates_{k}"),
        .. Columns("served", shape, shape.Stations), .. StepColumns,
        .. shape.NamesObjective ? ["objectiveName"] : Array.Empty<string>(),
        .. shape.Slots > 0 ? ["slots"] : Array.Empty<string>(), .. SlotColumns(shape),
        .. Enumerable.Range(0, shape.Slots).SelectMany(slot => StepColumns.Select(column => $"slot_{slot}_{column}")),
        .. shape.HasParts ? ["part"] : Array.Empty<string>(), "nodes,seconds,message",
    ]);

    private int FirstPower => CarriersColumn + Math.Sign(shape.Carriers);

    private int FirstServed => FirstPower + shape.Powers + shape.Links;

    private int AfterServed => FirstServed + (shape.Matrices * shape.Stations);

    private IEnumerable<string> StepColumns => Columns("steps", shape, shape.HasSteps ? shape.Links : 0);

    private int StepCount => shape.HasSteps ? shape.Powers : 0;

    private int AfterSteps => AfterServed + StepCount;

    private int SlotsColumn => AfterSteps + (shape.NamesObjective ? 1 : 0);

    private int AfterSlots => SlotsColumn + Math.Sign(shape.Slots) + (shape.Slots * (1 + shape.Powers));

    private int Width => AfterSlots + (shape.Slots * StepCount) + (shape.HasParts ? 4 : 3);

    /// <summary>power_LINK, or power_CARRIER_LINK.</summary>
    public static IEnumerable<string> PowerColumns(InstanceShape shape) => Columns("power", shape, shape.Links);

    /// <summary>For each slot, slot_SLOT_share and then its powers.</summary>
    public static IEnumerable<string> SlotColumns(InstanceShape shape) => Enumerable.Range(0, shape.Slots)
        .SelectMany(slot => PowerColumns(shape).Prepend("share").Select(column => $"slot_{slot}_{column}"));

    public void Format(ResultRow row, ArrayBufferWriter<byte> line)
    {
        ReadOnlySpan<double> power = row.PowerIn(shape);
        WriteNumber<long>(line, row.Index);
        string? name = row.Name is null ? null : Quoting.CsvCell(row.Name);
        foreach (string? text in (ReadOnlySpan<string?>)[name, row.Method.Word(), row.Status.Word()])
        {
            Encoding.UTF8.GetBytes(text, line);
            line.Write(","u8);
        }

        WriteUnbounded(line, row.Objective);
        WriteNumber(line, row.UpperBound);
        WriteUnbounded(line, row.Gap);
        if (shape.Carriers > 0)
        {
            WriteNumber<int>(line, row.Carriers > 0 ? row.Carriers : null);
        }

        WriteNumbers(line, power, shape.Powers);
        WriteNumbers(line, row.Rates, shape.Links);
        WriteNumbers(line, row.ServedIn(shape), AfterServed - FirstServed);
        WriteNumbers(line, row.StepsIn(shape), StepCount);
        if (shape.NamesObjective)
        {
            Encoding.UTF8.GetBytes($"{row.ObjectiveName},", line);
        }

        if (shape.Slots > 0)
        {
            WriteNumber(line, row.Slots?.Count);
            WriteNumbers(line, row.ScheduleIn(shape), shape.Slots * (1 + shape.Powers));
            WriteNumbers(line, shape.HasSteps ? row.SlotStepsIn(shape) : [], shape.Slots * StepCount);
        }

        if (shape.HasParts)
        {
            Encoding.UTF8.GetBytes($"{Quoting.CsvCell(row.Part?.ToJson() ?? "")},", line);
        }

        WriteNumber(line, row.Nodes);
        WriteNumber(line, row.Seconds);
        Encoding.UTF8.GetBytes(row.Message is null ? "" : Quoting.CsvCell(row.Message), line);
    }

    public ResultRow? Parse(ReadOnlyMemory<byte> line)
    {
        List<Cell> cells = Cell.Split(Encoding.UTF8.GetString(line.Span), ',', trim: false);
        string? Text(Index column) =>
            cells[column].Text is "" ? null : cells[column].Text is ['\'', .. string rest] ? rest : cells[column].Text;
        double? Number(Index column) => Text(column) is string text ? double.Parse(text, CultureInfo.InvariantCulture) : null;
        double[]? List(int first, int count) =>
            Text(first) is null ? null : [.. Enumerable.Range(first, count).Select(column => Number(column)).OfType<double>()];
        Slot SlotAt(int first) => new(Number(first) ?? throw new FormatException(), List(first + 1, shape.Powers) ?? []);
        Slot[]? Slots() => shape.Slots > 0 && Number(SlotsColumn) is double count
            ? [.. Enumerable.Range(0, (int)Math.Clamp(count, 0, shape.Slots))
                .Select(slot => SlotAt(SlotsColumn + 1 + (slot * (1 + shape.Powers))))]
            : null;
        int[]? Served() => List(FirstServed, AfterServed - FirstServed) is double[] users
            ? Array.ConvertAll(users, user => (int)user)
            : Text(FirstPower) is null ? [] : null;
        int[]? Steps() => (List(AfterServed, StepCount) ?? (shape.Slots > 0 ? List(AfterSlots, shape.Slots * StepCount) : null))
            is double[] steps ? Array.ConvertAll(steps, step => (int)step)
            : Text(FirstPower) is null ? [] : null;
        if (cells.Count != Width)
        {
            return null;
        }

        try
        {
            long index = long.Parse(cells[0].Text, CultureInfo.InvariantCulture);
            var row = new ResultRow(index, Text(1), Names.ToMethod(Text(2)), Names.ToStatus(Text(3)))
            {
                Goal = Names.ToObjective(shape.NamesObjective ? Text(AfterSteps) : null),
                Objective = Text(4) == "-Inf" ? double.NegativeInfinity : Number(4),
                UpperBound = Number(5),
                Power = List(FirstPower, shape.Powers),
                Carriers = shape.Carriers > 0 ? (int)(Number(CarriersColumn) ?? 0) : 0,
                Rates = List(FirstPower + shape.Powers, shape.Links),
                Served = shape.Stations > 0 ? Served() : null,
                Steps = shape.HasSteps ? Steps() : null,
                Slots = Slots(),
                Nodes = (long?)Number(^3),
                Seconds = Number(^2),
                Message = Text(^1),
            };
            bool slotsFit = row.Slots?.All(slot => slot.Power.Length == row.Shape.Powers) ?? true;
            return !slotsFit || !row.ListsFit || row.Shape.Powers != (row.Power?.Length ?? 0) ? null
                : shape.HasParts && Text(^4) is string part ? Parts.PartOutcome.Attach(row, part)
                : row;
        }
        catch (Exception error) when (error is FormatException or OverflowException)
        {
            return null;
        }
    }

    private static IEnumerable<string> Columns(string name, InstanceShape shape, int width) =>
        Enumerable.Range(0, shape.Matrices * width)
            .Select(at => shape.Carriers > 0 ? $"{name}_{at / width}_{at % width}" : $"{name}_{at}");

    // NumPy, pandas, R and MATLAB all read this spelling.
    private static void WriteUnbounded(ArrayBufferWriter<byte> line, double? value)
    {
        if (value is double number && double.IsInfinity(number))
        {
            line.Write(number < 0 ? "-Inf,"u8 : "Inf,"u8);
        }
        else
        {
            WriteNumber(line, value);
        }
    }

    private static void WriteNumber<TNumber>(ArrayBufferWriter<byte> line, TNumber? value)
        where TNumber : struct, IUtf8SpanFormattable
    {
        Span<byte> room = line.GetSpan(32);
        int length = 0;
        value?.TryFormat(room, out length, default, CultureInfo.InvariantCulture);
        room[length] = (byte)',';
        line.Advance(length + 1);
    }

    private static void WriteNumbers(ArrayBufferWriter<byte> line, ReadOnlySpan<double> values, int columns)
    {
        for (int at = 0; at < columns; at++)
        {
            WriteNumber<double>(line, at < values.Length && !double.IsNaN(values[at]) ? values[at] : null);
        }
    }
}
