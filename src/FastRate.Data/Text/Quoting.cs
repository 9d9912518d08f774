using System.Globalization;
using System.Text;

namespace FastRate.Data.Text;

/// <summary>Keeps users' text from acting as anything but text, in a terminal or a spreadsheet.</summary>
internal static class Quoting
{
    private const int ExcerptLength = 30;

    /// <summary>Spells out control characters, and those that reverse the direction of writing.</summary>
    public static string Visible(string text)
    {
        if (!text.Any(IsControl))
        {
            return text;
        }

        var shown = new StringBuilder();
        foreach (char letter in text)
        {
            _ = IsControl(letter) ? shown.Append(CultureInfo.InvariantCulture, $"\\u{(int)letter:x4}") : shown.Append(letter);
        }

        return shown.ToString();
    }

    public static string Excerpt(ReadOnlySpan<char> text) =>
        Visible(text.Length > ExcerptLength ? $"{text[..ExcerptLength]}…" : text.ToString());

    /// <summary>A CSV cell on one line. An apostrophe goes before whatever a spreadsheet would take for a formula.</summary>
    public static string CsvCell(string text)
    {
        text = Visible(text);
        text = text.TrimStart() is ['=' or '+' or '-' or '@' or '\'', ..] ? "'" + text : text;
        return text.AsSpan().ContainsAny(",\";") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private static bool IsControl(char letter) =>
        char.IsControl(letter)
        || letter is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069') or '\uFFFE' or '\uFFFF';
}
