using System.Globalization;
using System.Text;
using System.Text.Json;
using FastRate.Data.Results;

namespace FastRate.Data.Text;

/// <summary>Reads the keys and values of a problem or a budget. A fault is a <see cref="FormatException"/>.</summary>
internal static class JsonValues
{
    /// <summary>The known name that the key spells.</summary>
    /// <param name="reader">At the key.</param>
    /// <param name="known">The keys that the object may have.</param>
    /// <param name="seen">Those that it has had.</param>
    /// <param name="owner">Such as budgets[1]; null for the problem itself.</param>
    public static string ReadKey(ref Utf8JsonReader reader, string[] known, HashSet<string> seen, string? owner)
    {
        string written = reader.GetString()!;
        string key = Array.Find(known, name => name.Equals(written.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw new FormatException($"'{Quoting.Excerpt(written)}' is not a field of "
                + (owner is null ? "a problem." : $"{owner}, which takes {string.Join(", ", known)}.")
                + Spelling.Suggest(written, known));
        return seen.Add(key) ? key : throw new FormatException($"{(owner is null ? key : $"{owner}.{key}")} is given twice.");
    }

    /// <summary>One number, or nested lists of them, from the token that the reader is at.</summary>
    public static void ReadNumbers(ref Utf8JsonReader reader, NestedNumbers numbers)
    {
        do
        {
            ReadToken(ref reader, numbers);
        }
        while (numbers.IsOpen && reader.Read());
    }

    /// <summary>Whether the token is this word, in any case.</summary>
    public static bool IsWord(ref Utf8JsonReader reader, string word) =>
        reader.TokenType == JsonTokenType.String && word.Equals(reader.GetString()!.Trim(), StringComparison.OrdinalIgnoreCase);

    public static int[] LinksOf(double[] numbers, string place) =>
    [
        .. numbers.Select((number, at) => double.IsInteger(number) && Math.Abs(number) <= int.MaxValue
            ? (int)number
            : throw new FormatException(
                FormattableString.Invariant($"{place}[{at}] is {number}, which is not the number of a link."))),
    ];

    public static Objective ReadObjective(ref Utf8JsonReader reader)
    {
        string choice = $"one of {string.Join(", ", Names.AllObjectives)}";
        string written = reader.TokenType == JsonTokenType.String
            ? reader.GetString()!
            : throw new FormatException($"objective must be text: {choice}.");
        return Names.FindObjective(written.Trim()) ?? throw new FormatException(
            $"objective is '{Quoting.Excerpt(written)}', but it must be {choice}."
            + Spelling.Suggest(written, Names.AllObjectives));
    }

    /// <summary>Like a number, it may be in quotes. Languages without a type for truth write 1 and 0.</summary>
    public static bool ReadSwitch(ref Utf8JsonReader reader, string name) =>
        Encoding.UTF8.GetString(reader.ValueSpan).ToUpperInvariant() switch
        {
            "TRUE" or "1" => true,
            "FALSE" or "0" => false,
            _ => throw new FormatException(
                $"{name} is '{Quoting.Excerpt(Encoding.UTF8.GetString(reader.ValueSpan))}', but it must be true or false."),
        };

    private static void ReadToken(ref Utf8JsonReader reader, NestedNumbers numbers)
    {
        switch (reader.TokenType)
        {
            case JsonTokenType.StartArray:
                numbers.Open();
                break;
            case JsonTokenType.EndArray:
                numbers.Close();
                break;
            case JsonTokenType.Number or JsonTokenType.String
                when double.TryParse(reader.ValueSpan, NumberStyles.Float, CultureInfo.InvariantCulture, out double value):
                numbers.Add(value);
                break;
            default:
                string found = Quoting.Excerpt(Encoding.UTF8.GetString(reader.ValueSpan));
                throw new FormatException($"{numbers.Position} is '{found}', but it must be a number.");
        }
    }
}
