using System.Globalization;
using System.Text;
using System.Text.Json;

namespace FastRate.Data.Text;

/// <summary>Reads the keys and numbers of a problem or a budget. A fault is a <see cref="FormatException"/>.</summary>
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
