using System.Globalization;
using FastRate.Data.Arrays;

namespace FastRate.Data.Text;

/// <summary>
/// Tells a table's header and label columns from its numbers. Labels that are numbers themselves are dropped only where the
/// table could not be read with them. Where it could, they stay, with a warning.
/// </summary>
/// <param name="rows">The lines after the titles, or the first of them. The header is removed.</param>
/// <param name="cellsOf">Splits a line.</param>
/// <param name="width">The cells in a row.</param>
/// <param name="request">What the table should hold.</param>
internal sealed class TableLabels(List<TextLine> rows, Func<TextLine, List<Cell>> cellsOf, int width, TableRequest request)
{
    private const int SampledLabels = 20;

    private List<Cell>? header;

    public int FirstColumn { get; private set; }

    private bool IsSquare => request is { Layout: Layout.Matrix, HasStations: false };

    private int Columns => width - FirstColumn;

    /// <param name="lastTitle">The line of words above the numbers, if there is one.</param>
    /// <param name="warnings">Receives any doubts.</param>
    public TableFacts Find(TextLine? lastTitle, List<string> warnings)
    {
        header = lastTitle is TextLine title ? cellsOf(title) : null;
        bool hasIndex = TryDropNumberedHeader(warnings);
        if (request.Columns is null)
        {
            FirstColumn = hasIndex ? 1 : 0;
            while (Columns > 1 && Column(0).All(cell => !cell.IsNumber))
            {
                FirstColumn++;
            }

            DropWhatCannotBeNumbers(hasIndex);
        }

        (int? headerFrom, int? indexFrom) = (CountsFrom(cellsOf(rows[0]).Skip(FirstColumn)), CountsFrom(Column(0)));
        if (IsSquare && rows.Count == Columns && Columns > 1 && Doubt(headerFrom, indexFrom) is string doubt)
        {
            warnings.Add($"{doubt}, but the table is square with it, so it was read as gains. If it holds labels, delete it.");
        }

        if (request is { Layout: Layout.Matrix, HasStations: true } && rows.Count > 1 && Columns > 1
            && Doubt(headerFrom, indexFrom) is string numbered)
        {
            warnings.Add($"{numbered}, but was read as gains. If it holds labels, delete it.");
        }

        return new()
        {
            HeaderFrom = headerFrom,
            IndexFrom = indexFrom ?? (headerFrom is not null && rows.Count > 2 ? CountsFrom(Column(1)) : null),
            ColumnLabels = [.. header?.TakeLast(Columns).Select(cell => cell.Text) ?? []],
            RowLabels = FirstColumn == 0 ? [] :
            [
                .. header?.Count == width ? [header[0].Text] : Array.Empty<string>(),
                .. rows.Take(SampledLabels).Select(row => cellsOf(row)[0].Text),
            ],
        };
    }

    private static long?[] Wholes(IEnumerable<Cell> cells) =>
        [.. cells.Select(cell => long.TryParse(cell.Text, CultureInfo.InvariantCulture, out long label) ? label : (long?)null)];

    /// <summary>0 or 1 if they count up from there; otherwise null.</summary>
    private static int? CountsFrom(IEnumerable<Cell> cells) =>
        Wholes(cells.Take(1)) is [(0 or 1) and long first] && Wholes(cells).Index().All(one => one.Item == first + one.Index)
            ? (int)first
            : null;

    private static bool AreNumbering(IEnumerable<Cell> cells) =>
        Wholes(cells.Take(1)) is [>= 0] && Wholes(cells) is var labels
            && labels.Zip(labels[1..]).All(pair => pair.First < pair.Second);

    private IEnumerable<Cell> Column(int skipped) =>
        rows.Skip(skipped).Select(
            row => cellsOf(row).ElementAtOrDefault(FirstColumn) is { Text: not null } cell ? cell : new("", 1));

    /// <summary>As pandas writes or prints one, above an index: with a corner that is text, empty or missing.</summary>
    private bool TryDropNumberedHeader(List<string> warnings)
    {
        List<Cell> top = cellsOf(rows[0]);
        bool hasCorner = !top[0].IsNumber;
        if (rows.Count < 2 || !(hasCorner || top.Count == width - 1))
        {
            return false;
        }

        // A printed frame has the name of its index on a line of its own.
        int lines = rows.Count > 2 && width > 1 && cellsOf(rows[1]) is [{ IsNumber: false }] ? 2 : 1;
        List<Cell> labels = top[(hasCorner ? 1 : 0)..];
        bool hasWords = Column(lines).All(cell => !cell.IsNumber), fits = !IsSquare || rows.Count - lines == width - 1;
        bool isEmptyCorner = top[0].Text.Length == 0;
        bool surely = CountsFrom(labels) is not null
            && (CountsFrom(Column(lines)) is not null || (hasWords && (isEmptyCorner || (IsSquare && fits))));
        bool likely = fits && AreNumbering(labels) && (AreNumbering(Column(lines)) || (hasWords && (IsSquare || isEmptyCorner)));
        if (!surely && !likely)
        {
            return false;
        }

        if (!surely && !isEmptyCorner)
        {
            warnings.Add($"the numbers in {rows[0].Place} and in the first column were taken for labels.");
        }

        header = top;
        rows.RemoveRange(0, lines);
        return true;
    }

    private void DropWhatCannotBeNumbers(bool hasIndex)
    {
        bool isUnderEmptyCorner = FirstColumn == 0 && header?.Count == width && header[0].Text.Length == 0 && Columns > 1;
        bool isUnderNothing = FirstColumn == 0 && header?.Count == width - 1;
        if (hasIndex || rows.Count < 2)
        {
            return;
        }

        if (IsSquare && rows.Count == Columns + 1 && CountsFrom(cellsOf(rows[0]).Skip(FirstColumn)) is not null)
        {
            rows.RemoveAt(0);
        }
        else if (IsSquare && rows.Count == Columns - 1
            ? CountsFrom(Column(0)) is not null || ((isUnderEmptyCorner || isUnderNothing) && AreNumbering(Column(0)))
            : isUnderEmptyCorner && (IsSquare ? CountsFrom(Column(0)) == 0 : Wholes(Column(0)).All(label => label >= 0)))
        {
            FirstColumn++;
        }
    }

    private string? Doubt(int? headerFrom, int? indexFrom)
    {
        bool looksNumbered = indexFrom is not null || (header is not null && Columns > 2 && AreNumbering(Column(0)));
        bool hasNumberInCorner = Columns > 2
            && CountsFrom(cellsOf(rows[0]).Skip(FirstColumn + 1)) is not null && CountsFrom(Column(1)) is not null;
        return headerFrom is not null || hasNumberInCorner ? $"{rows[0].Place} counts up like a header"
            : looksNumbered ? "the first column counts up like an index"
            : null;
    }
}
