using System.Text.RegularExpressions;
using FastRate.Data.Arrays;
using FastRate.Data.Layouts;
using FastRate.Data.Reading;

namespace FastRate.Data.Text;

/// <summary>A line that holds something, without its comment; or a row of a sheet, which has its cells already.</summary>
internal readonly record struct TextLine(string Text, long Number)
{
    public List<Cell>? Cells { get; init; }

    public string Place => $"{(Cells is null ? "line" : "row")} {Number}";

    public InvalidDataException Fault(int column, string reason) => new($"{Place}, column {column}: {reason}");
}

/// <summary>What a table is expected to hold, which tells its labels from its numbers.</summary>
/// <param name="Layout">That of its gains; null if it holds something else.</param>
/// <param name="Columns">If the user has said what each column is, none is taken for labels.</param>
internal sealed record TableRequest(Layout? Layout, ColumnPlan? Columns = null)
{
    public string Name { get; init; } = Layout is null ? "the table" : "gains";

    public string Format { get; init; } = "text";

    /// <summary>Its gains are users × stations, so being square tells nothing.</summary>
    public bool HasStations { get; init; }
}

/// <summary>Reads a matrix from text: a table with any usual delimiter, or brackets as MATLAB and NumPy print them.</summary>
internal static partial class TextMatrix
{
    // A table's form is told from its start, which holds all of any square matrix. The rest streams.
    private const int MostLinesHeld = Problem.MaxLinks + 100, FewestLinesHeld = 20, MostFlatLettersHeld = 1 << 20;

    public static NumericArray Read(LineReader reader, TableRequest request, InputFile owner)
    {
        List<TextLine> start = [];
        using IEnumerator<TextLine> lines = (owner.TakesTruth ? Lines(reader).Select(WithDigits) : Lines(reader)).GetEnumerator();
        long letters = 0, mostLetters = request.Layout is Layout.Matrix or null ? Limits.LineLength : MostFlatLettersHeld;
        while ((start.Count < FewestLinesHeld || (start.Count < MostLinesHeld && letters < mostLetters)) && lines.MoveNext())
        {
            start.Add(lines.Current);
            letters += lines.Current.Text.Length;
        }

        IEnumerable<TextLine> Rest()
        {
            while (lines.MoveNext())
            {
                yield return lines.Current;
            }
        }

        int opening = start.FindIndex(line => Opening().IsMatch(line.Text));
        return start.Count == 0 ? throw new InvalidDataException("The input holds no numbers.")
            : opening >= 0 ? new BracketedMatrix(request).Read([.. start, .. Rest()], opening)
            : DelimitedMatrix.Read(start, Rest(), request, owner);
    }

    private static TextLine WithDigits(TextLine line) =>
        line with { Text = Truth().Replace(line.Text, word => word.Value[0] is 't' or 'T' ? "1" : "0") };

    private static IEnumerable<TextLine> Lines(LineReader reader)
    {
        while (reader.Read() is string line)
        {
            Match comment = line.AsSpan().ContainsAny("#%/") ? Comment().Match(line) : Match.Empty;
            string text = comment.Success && line.AsSpan(0, comment.Index).Count('"') % 2 == 0 ? line[..comment.Index] : line;
            if (!string.IsNullOrWhiteSpace(text) && !(text[0] == '[' && DataFrameFooter().IsMatch(text)))
            {
                yield return new(text, reader.Number);
            }
        }
    }

    [GeneratedRegex(@"\b(true|false)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Truth();

    // A spreadsheet's error value, such as #N/A, is a cell and not a comment.
    [GeneratedRegex("""(?<=^|^"|\s|[;\]])(#(?!N/A|DIV/0|VALUE!|REF!|NUM!|NAME\?|NULL!)|%|//)""")]
    private static partial Regex Comment();

    [GeneratedRegex(@"\[\s*($|\[|[-+\u2212(]?(\d|\.\d|inf|nan))", RegexOptions.IgnoreCase)]
    private static partial Regex Opening();

    [GeneratedRegex(@"^\[\d+ rows x \d+ columns\]\s*$")]
    private static partial Regex DataFrameFooter();
}
