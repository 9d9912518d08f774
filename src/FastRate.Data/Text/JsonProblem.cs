using System.Text;
using System.Text.Json;
using FastRate.Data.Reading;
using FastRate.Model;

namespace FastRate.Data.Text;

/// <summary>Parses one problem's object. An error names the line, the column, the field and the position in it.</summary>
internal sealed class JsonProblem
{
    private static readonly string[] Keys =
    [
        "gains", .. Array.ConvertAll(Field.Stored, one => one.Name), "name", "budgets", "carriers", "part", "serving",
        "stationPower", "exclusive", DiscreteFields.Table, DiscreteFields.Levels,
    ];

    private readonly JsonRecord record;
    private readonly byte[] utf8;
    private readonly NestedNumbers numbers = new();
    private string? field;

    public JsonProblem(JsonRecord text)
    {
        (record, utf8) = (text, Encoding.UTF8.GetBytes(text.Text));
        var reader = new Utf8JsonReader(utf8, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        try
        {
            ReadFields(ref reader);
            Error = Shape.Length == 0 ? $"line {record.Line}: gains is missing." : null;
        }
        catch (Exception error) when (error is FormatException or InvalidOperationException)
        {
            string reason = error is FormatException ? error.Message : "this is not valid text.";
            Error = $"{Place((int)reader.TokenStartIndex)}: {reason}";
        }
        catch (JsonException)
        {
            Error = DescribeSyntaxError((int)reader.BytesConsumed);
        }
    }

    public string? Name { get; private set; }

    public double[] Gains { get; private set; } = [];

    public long[] Shape { get; private set; } = [];

    /// <summary>The gains came from the field carriers.</summary>
    public bool HasCarriers { get; private set; }

    public List<BudgetDefinition>? Budgets { get; private set; }

    /// <summary>The field serving was given. Unless it is among the <see cref="Fields"/>, the strongest serves.</summary>
    public bool HasStations { get; private set; }

    public ExclusiveList? Exclusive { get; private set; }

    public double[]? RateTable { get; private set; }

    public double[]? PowerLevels { get; private set; }

    /// <summary>What makes it a part of a split search.</summary>
    public JsonElement? Part { get; private set; }

    public Dictionary<string, (long[] Shape, double[] Values)> Fields { get; } = [];

    public string? Error { get; }

    private static Unit? UnitOf(string? name) => Array.Find(Field.Stored, one => one.Name == name)?.Unit;

    private void ReadFields(ref Utf8JsonReader reader)
    {
        HashSet<string> seen = [];
        reader.Read();
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            field = JsonValues.ReadKey(ref reader, Keys, seen, owner: null);
            numbers.Start(field, mayBeLong: field != "gains");
            reader.Read();
            if (reader.TokenType != JsonTokenType.Null)
            {
                ReadValue(ref reader, field);
            }

            field = null;
        }
    }

    private void ReadValue(ref Utf8JsonReader reader, string name)
    {
        switch (name)
        {
            case "name":
                Name = reader.TokenType switch
                {
                    JsonTokenType.String => reader.GetString(),
                    JsonTokenType.Number => Encoding.UTF8.GetString(reader.ValueSpan),
                    _ => throw new FormatException("name must be text."),
                };
                break;
            case var _ when UnitOf(name) == Unit.Objective:
                Fields[name] = ([], [(int)JsonValues.ReadObjective(ref reader)]);
                break;
            case var _ when UnitOf(name) == Unit.Switch:
                Fields[name] = ([], [JsonValues.ReadSwitch(ref reader, name) ? 1 : 0]);
                break;
            case "part":
                Part = JsonElement.ParseValue(ref reader);
                break;
            case "budgets":
                Budgets = JsonBudgets.Read(ref reader, numbers);
                break;
            case "exclusive":
                Exclusive = JsonExclusive.Read(ref reader, numbers);
                break;
            case DiscreteFields.Table:
                RateTable = JsonDiscrete.ReadTable(ref reader, numbers);
                break;
            case DiscreteFields.Levels:
                PowerLevels = JsonDiscrete.ReadLevels(ref reader, numbers);
                break;
            case "serving":
                ReadServing(ref reader);
                break;
            default:
                ReadNumbers(ref reader, name);
                break;
        }
    }

    private void ReadServing(ref Utf8JsonReader reader)
    {
        HasStations = true;
        if (JsonValues.IsWord(ref reader, "strongest"))
        {
            return;
        }

        if (reader.TokenType == JsonTokenType.String && reader.GetString() is [char first, ..] word && char.IsLetter(first))
        {
            throw new FormatException(
                $"serving is '{Quoting.Excerpt(word)}', but it must be \"strongest\" or a list of stations.");
        }

        ReadNumbers(ref reader, "serving");
    }

    private void ReadNumbers(ref Utf8JsonReader reader, string name)
    {
        bool isGains = name is "gains" or "carriers";
        if (isGains && Shape.Length > 0)
        {
            throw new FormatException("gains and carriers are both given, but carriers holds the matrices in place of gains.");
        }

        JsonValues.ReadNumbers(ref reader, numbers);
        long[] shape = numbers.Shape;
        if (isGains)
        {
            HasCarriers = name == "carriers";
            (Gains, Shape) = HasCarriers && shape.Length < 3
                ? throw new FormatException("carriers must be a list of matrices, one for each carrier.")
                : (numbers.ToArray(), shape is [] or [1] ? [1, 1] : shape);
            return;
        }

        Fields[name] = (shape, numbers.ToArray());
    }

    private string DescribeSyntaxError(int offset)
    {
        offset += Math.Max(0, utf8.AsSpan(offset).IndexOfAnyExcept(" \t\n,:"u8));
        string rest = Encoding.UTF8.GetString(utf8, offset, Math.Min(60, utf8.Length - offset)).Split('\n')[0];
        string word = string.Concat(rest.TakeWhile(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '+' or '.'));
        string where = field is null ? "" : $" in {numbers.Position}";
        bool isWordForNumber = field is not (null or "name" or "objective" or "part") && word.Any(char.IsAsciiLetter);

        // In Shift-JIS, GBK and Big5, the second byte of a letter may be that of a backslash.
        bool isLegacy = record.Text.Zip(record.Text.Skip(1)).Any(pair => pair is ( > '\x7F', '\\'));
        string reason = isLegacy ? "the text seems to be in an encoding such as Shift-JIS. Save the file as UTF-8."
            : isWordForNumber && UnitOf(field) == Unit.Switch ? $"{field} is {word}, but it must be true or false, in lower case."
            : isWordForNumber && field is "serving" or "exclusive" or DiscreteFields.Table or DiscreteFields.Levels
                && char.IsAsciiLetter(word[0]) && !word.Any(char.IsAsciiDigit) && !numbers.IsOpen
                ? $"{field} is {word}, but a word must be in double quotes."
            : isWordForNumber ? $"{numbers.Position} is {word}, but it must be a finite number."
            : !record.Text.TrimEnd().EndsWith('}') ? $"the problem breaks off{where} before its closing brace."
            : $"this is not valid JSON{where}, at '{Quoting.Excerpt(rest)}'.";
        return $"{Place(offset)}: {reason}";
    }

    private string Place(int offset)
    {
        ReadOnlySpan<byte> before = utf8.AsSpan(0, offset);
        int lineStart = before.LastIndexOf((byte)'\n') + 1;
        int column = Encoding.UTF8.GetCharCount(before[lineStart..]) + (lineStart == 0 ? record.Column : 1);
        return $"line {record.Line + before.Count((byte)'\n')}, column {column}";
    }
}
