using System.Text.RegularExpressions;
using FastRate.Data.Arrays;

namespace FastRate.Data.Text;

/// <summary>A line that holds something, without its comment.</summary>
internal readonly record struct TextLine(string Text, long Number)
{
    public InvalidDataException Fault(int column, string reason) => new($"line {Number}, column {column}: {reason}");
}

/// <summary>Reads a matrix from text: a table with any usual delimiter, or brackets as MATLAB and NumPy print them.</summary>
internal static partial class TextMatrix
{
    /// <summary>The name of an array that is not gains, and may have any number of rows.</summary>
    public const string TableName = "the table";

    public static NumericArray Read(LineReader reader, bool square)
    {
        List<TextLine> lines = [];
        while (reader.Read() is string line)
        {
            Match comment = line.AsSpan().ContainsAny("#%/") ? Comment().Match(line) : Match.Empty;
            string text = comment.Success && line.AsSpan(0, comment.Index).Count('"') % 2 == 0 ? line[..comment.Index] : line;
            if (!string.IsNullOrWhiteSpace(text))
            {
                lines.Add(new(text, reader.Number));
            }
        }

        if (lines.Count == 0)
        {
            throw new InvalidDataException("The input holds no numbers.");
        }

        string name = square ? "gains" : TableName;
        int opening = lines.FindIndex(line => Opening().IsMatch(line.Text));
        return opening >= 0 ? new BracketedMatrix(name).Read(lines, opening) : DelimitedMatrix.Read(lines, name, square);
    }

    // A spreadsheet's error value, such as #N/A, is a cell and not a comment.
    [GeneratedRegex("""(?<=^|^"|\s|[;\]])(#(?!N/A|DIV/0|VALUE!|REF!|NUM!|NAME\?|NULL!)|%|//)""")]
    private static partial Regex Comment();

    [GeneratedRegex(@"\[\s*($|\[|[-+\u2212(]?(\d|\.\d|inf|nan))", RegexOptions.IgnoreCase)]
    private static partial Regex Opening();
}
