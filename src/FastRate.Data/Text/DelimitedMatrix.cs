using System.Numerics;
using System.Text.RegularExpressions;
using FastRate.Data.Arrays;
using FastRate.Data.Reading;

namespace FastRate.Data.Text;

/// <summary>
/// A table as people save it. Titles, a header and a label column are dropped. That is safe for gains because what is left
/// must be square: a row or column that was dropped by mistake is an error, not another answer.
/// </summary>
internal sealed partial class DelimitedMatrix
{
    private readonly List<TextLine> lines;
    private readonly char delimiter;
    private readonly int width;
    private int firstColumn;
    private double factor = 1;
    private TextLine? lastTitle;

    private DelimitedMatrix(List<TextLine> text)
    {
        delimiter = DelimiterOf(text.FindLast(line => line.Text.Any(char.IsAsciiDigit)).Text ?? "");
        lines = text.FindAll(line => line.Text.AsSpan().ContainsAnyExcept(" \t,;\""));

        // The most usual among the last rows, since titles come first and any one row may be the faulty one.
        width = lines.Count > 0
            ? lines.TakeLast(5).Reverse().CountBy(line => CellsOf(line).Count).MaxBy(found => found.Value).Key
            : throw new InvalidDataException("The input holds no numbers.");
    }

    public static NumericArray Read(List<TextLine> text, string name, bool square)
    {
        var table = new DelimitedMatrix(text);
        if (table.width > Problem.MaxLinks + 2)
        {
            throw table.lines[^1].Fault(1, Limits.TooManyLinks(table.width));
        }

        table.DropTitles();
        table.DropLabels(square);
        return table.Parse(name, square);
    }

    public static string NotANumber(string text) => text switch
    {
        "" => "this cell is empty. Write 0 for no gain.",
        "..." or "…" => "'...' means that the print left values out. Save the array with numpy.save or numpy.savetxt instead.",
        "Column" or "Columns" => "MATLAB printed this matrix in blocks of columns. Save it with save or writematrix instead.",
        _ => $"'{Quoting.Excerpt(text)}' is not a number.",
    };

    // Commas are decimal commas where they stand inside numbers that something else separates.
    private static char DelimiterOf(string row)
    {
        string outsideQuotes = string.Concat(row.Split('"').Where((_, piece) => piece % 2 == 0)).Trim();
        bool spaced = outsideQuotes.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is { Length: > 1 } words
            && words.All(word => word.Count(',') <= 1 && word.Trim(',') == word) && words[1..].All(word => IsNumber(word));
        return outsideQuotes.TrimEnd(';').Contains(';') ? ';'
            : outsideQuotes.Contains('|') ? '|'
            : outsideQuotes.Contains(',') && !spaced && !TabBetweenCells().IsMatch(outsideQuotes) ? ','
            : TabBetweenCells().IsMatch(outsideQuotes) && !spaced
                && outsideQuotes.Split('\t').Skip(1).All(cell => !cell.Trim().Contains(' ')) ? '\t'
            : outsideQuotes.Contains('\t') && !outsideQuotes.Contains(' ') ? '\t' : ' ';
    }

    private static bool IsNumber(string text) => Cell.TryParse(text, decimalComma: true, out _, out _);

    private static bool CountsUp(IEnumerable<Cell> cells)
    {
        int[] labels = [.. cells.Select(cell => int.TryParse(cell.Text, out int label) ? label : -2)];
        return labels is [0 or 1, ..] && labels.Select((label, place) => label - place).All(start => start == labels[0]);
    }

    [GeneratedRegex(@"[^,\s] *\t")]
    private static partial Regex TabBetweenCells();

    [GeneratedRegex(@"^\s*(\d\.\d+e[-+]\d+)\s*\*\s*$")]
    private static partial Regex MatlabFactor();

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"(?<=\d) ([-+]) (?=[\d.]+([eE][-+]?\d+)?i\b)")]
    private static partial Regex SpacedComplexSign();

    private List<Cell> CellsOf(TextLine line)
    {
        string text = line.Text.Contains('i') ? SpacedComplexSign().Replace(line.Text, "$1") : line.Text;
        List<Cell> cells = Cell.Split(text.TrimEnd().TrimEnd(';'), delimiter);
        int used = cells.FindLastIndex(cell => cell.Text.Length > 0) + 1;

        // Empty cells at the end of a row are padding only where they lie beyond the table.
        return cells[..Math.Min(cells.Count, Math.Max(used, width))];
    }

    private void DropTitles()
    {
        int titles = lines.FindIndex(line => !IsTitle(line));
        if (titles < 0)
        {
            throw lines[^1].Fault(1, $"there is no row of numbers; this line reads '{Quoting.Excerpt(lines[^1].Text)}'.");
        }

        foreach (TextLine title in lines[..titles])
        {
            Match match = MatlabFactor().Match(title.Text);
            if (match.Success && Cell.TryParse(match.Groups[1].Value, decimalComma: false, out Complex value, out _))
            {
                factor = value.Real;
            }
        }

        lastTitle = titles > 0 ? lines[titles - 1] : null;
        lines.RemoveRange(0, titles);
    }

    private bool IsTitle(TextLine line)
    {
        List<Cell> cells = CellsOf(line).FindAll(cell => cell.Text.Length > 0);
        int words = cells.Count(cell => !IsNumber(cell.Text));
        bool fullWidth = CellsOf(line).Count == width && (cells.Count > words || words == 0);
        return MatlabFactor().IsMatch(line.Text) || (words > 0 && !IsMostlyNumbers());

        bool IsMostlyNumbers() =>
            fullWidth && (IsNumber(cells[0].Text) ? 2 * words <= cells.Count : words == 1 && cells.Count > width / 2);
    }

    private void DropLabels(bool square)
    {
        IEnumerable<Cell> Column(int skipped) => lines.Skip(skipped)
            .Select(line => CellsOf(line).ElementAtOrDefault(firstColumn) is { Text: not null } cell ? cell : new("", 1));
        bool IsText(int skipped) => Column(skipped).All(cell => !IsNumber(cell.Text));

        // A numbered header with a corner that is empty or text, as pandas writes it.
        List<Cell> top = CellsOf(lines[0]);
        if (lines.Count > 1 && !IsNumber(top[0].Text) && CountsUp(top.Skip(1))
            && (CountsUp(Column(1)) || (IsText(1) && (lines.Count == width || top[0].Text.Length == 0))))
        {
            lines.RemoveAt(0);
            firstColumn = 1;
            return;
        }

        while (firstColumn < width - 1 && IsText(0) && !(square && lines.Count == width - firstColumn))
        {
            firstColumn++;
        }

        if (square && lines.Count == width - firstColumn + 1 && CountsUp(top.Skip(firstColumn)))
        {
            lines.RemoveAt(0);
        }
        else if (square && lines.Count == width - firstColumn - 1 && lines.Count > 1 && CountsUp(Column(0)))
        {
            firstColumn++;
        }
    }

    private MemoryArray Parse(string name, bool square)
    {
        List<Complex> values = [];
        bool anyComplex = false, anyPoint = false, surelyDecimal = delimiter == ';';
        (TextLine Line, Cell Cell)? comma = null;
        foreach (TextLine line in lines)
        {
            List<Cell> cells = CellsOf(line);
            foreach (Cell cell in cells.Skip(firstColumn))
            {
                values.Add(Cell.TryParse(cell.Text, decimalComma: true, out Complex value, out bool isComplex)
                    ? value
                    : throw line.Fault(cell.Column, NotANumber(cell.Text)));
                anyComplex |= isComplex;
                anyPoint |= cell.Text.Contains('.');
                if (cell.Text.Contains(','))
                {
                    comma ??= (line, cell);
                    surelyDecimal |= !Thousands().IsMatch(cell.Text);
                }
            }

            if (cells.Count != width)
            {
                throw line.Fault(line.Text.TrimEnd().Length + 1,
                    $"this row has {cells.Count - firstColumn} values, but others have {width - firstColumn}.");
            }
        }

        if (comma is var (where, doubtful) && (anyPoint || !surelyDecimal))
        {
            throw where.Fault(
                doubtful.Column,
                $"the comma in '{Quoting.Excerpt(doubtful.Text)}' may mark decimals or thousands. "
                + "Write all numbers with a decimal point and no separators.");
        }

        int columns = width - firstColumn;
        if (square && lines.Count != columns)
        {
            throw new InvalidDataException(
                $"lines {lines[0].Number} to {lines[^1].Number}: gains is {lines.Count} × {columns}, but it must be square."
                + WhatWasSkipped());
        }

        List<Complex> scaled = factor == 1 ? values : values.ConvertAll(value => value * factor);
        return MemoryArray.FromText(name, [lines.Count, columns], scaled, anyComplex);
    }

    // A row of numbers with a faulty cell can pass for a title.
    private string WhatWasSkipped() =>
        lastTitle is TextLine title
        && CellsOf(title).Skip(firstColumn).FirstOrDefault(cell => !IsNumber(cell.Text)) is { Text: not null } word
            ? $" Line {title.Number} was taken for a heading, because at column {word.Column} {NotANumber(word.Text)}"
            : "";
}
