using System.Numerics;
using System.Text.RegularExpressions;
using FastRate.Data.Arrays;
using FastRate.Data.Reading;

namespace FastRate.Data.Text;

/// <summary>
/// A table as people save it. Titles, a header, labels and remarks are dropped. That is safe for gains because what is left
/// must fit the layout: a row or column that was dropped by mistake is an error, not another answer.
/// </summary>
internal sealed partial class DelimitedMatrix
{
    private readonly TableRequest request;
    private readonly List<TextLine> lines;
    private readonly List<string> warnings = [];
    private readonly char delimiter;
    private readonly int width, remarks;
    private int firstColumn;
    private double factor = 1;
    private TextLine? lastTitle;

    private DelimitedMatrix(List<TextLine> text, TableRequest request)
    {
        this.request = request;
        string last = text.FindLast(line => line.Text.Any(char.IsAsciiDigit)).Text ?? "";
        delimiter = text[0].Cells is null ? DelimiterOf(last) : ',';
        lines = text.FindAll(HoldsAnything);

        // The most usual among the last rows, since titles come first and any one row may be the faulty one.
        width = lines.Count > 0
            ? lines.TakeLast(5).Reverse().CountBy(line => CellsOf(line).Count).MaxBy(found => found.Value).Key
            : throw new InvalidDataException("The input holds no numbers.");

        // Columns at the right in which no line has a number, save perhaps one that numbers them all.
        int lastNumber = CellsOf(lines[^1]).FindLastIndex(cell => cell.IsNumber);
        if (lastNumber >= 0 && lastNumber < width - 1 && lines.Count > 1 && request.Columns is null
            && lines.TrueForAll(line => !CellsOf(line).Skip(lastNumber + 1).Any(cell => cell.IsNumber)))
        {
            (remarks, width) = (width - lastNumber - 1, lastNumber + 1);
            warnings.Add($"what stands after column {width} holds no numbers, and was left out.");
        }
    }

    /// <param name="start">The lines from which its form is told.</param>
    /// <param name="rest">The others, which are read once.</param>
    /// <param name="request">What it should hold.</param>
    /// <param name="owner">Keeps the numbers.</param>
    public static NumericArray Read(List<TextLine> start, IEnumerable<TextLine> rest, TableRequest request, InputFile owner)
    {
        var table = new DelimitedMatrix(start, request);
        table.DropTitles();
        var labels = new TableLabels(table.lines, table.CellsOf, table.width, request);
        TableFacts facts = labels.Find(table.lastTitle, table.warnings);
        table.firstColumn = labels.FirstColumn;
        return table.Parse(table.lines.Concat(rest.Where(HoldsAnything)), new(owner), facts);
    }

    public static string NotANumber(string text) => text switch
    {
        "" => "this cell is empty. Write 0 for no gain.",
        "..." or "…" => "'...' means that the print left values out. Save the array with numpy.save or numpy.savetxt instead.",
        "\\" => "pandas printed this table in blocks of columns. Save it with to_csv instead.",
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

    private static bool HoldsAnything(TextLine line) => line.Text.AsSpan().ContainsAnyExcept(" \t,;\"");

    [GeneratedRegex(@"[^,\s] *\t")]
    private static partial Regex TabBetweenCells();

    [GeneratedRegex(@"^\W*(totals?|sums?|means?|averages?)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Totals();

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2},\d{3}$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"(?<=\d) ([-+]) +(?=[\d.]+([eE][-+]?\d+)?i\b)")]
    private static partial Regex SpacedComplexSign();

    private List<Cell> CellsOf(TextLine line)
    {
        string text = line.Text.Contains('i') ? SpacedComplexSign().Replace(line.Text, "$1") : line.Text;
        List<Cell> cells = line.Cells ?? Cell.Split(text.TrimEnd().TrimEnd(';'), delimiter);
        int used = remarks > 0 ? cells.FindLastIndex(cell => cell.IsNumber) : cells.FindLastIndex(cell => cell.Text.Length > 0);

        // Empty cells at the end of a row are padding only where they lie beyond the table.
        return cells[..Math.Min(cells.Count, Math.Max(used + 1, width))];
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
            if (Preamble.FactorOf(title.Text) is double given && request.Layout != Layout.List && request.Columns is null)
            {
                factor *= given;
            }
            else
            {
                Preamble.Check(title, warnings);
                lastTitle = title;
            }
        }

        lines.RemoveRange(0, titles);
    }

    private bool IsTitle(TextLine line)
    {
        List<Cell> all = CellsOf(line);
        List<Cell> cells = [.. all.Where((cell, column) => cell.Text.Length > 0 && request.Columns?.Skips(column) != true)];
        int words = cells.Count(cell => !cell.IsNumber);
        bool fullWidth = all.Count == width && (cells.Count > words || words == 0);
        return cells.Count == 0 || (words > 0 && (Preamble.FactorOf(line.Text) is not null || !IsMostlyNumbers()));

        bool IsMostlyNumbers() =>
            fullWidth && (cells[0].IsNumber ? 2 * words <= cells.Count : words == 1 && cells.Count > width / 2);
    }

    private StoredArray Parse(IEnumerable<TextLine> rows, NumberStore store, TableFacts facts)
    {
        (int columns, TextLine last) = (width - firstColumn, lines[0]);
        if (columns == 0)
        {
            throw last.Fault(1, "this table has labels, but no numbers beside them.");
        }

        bool anyPoint = false, surelyDecimal = delimiter == ';';
        (TextLine Line, Cell Cell)? comma = null;
        foreach (TextLine line in rows.Where(line => !IsBetweenMatrices(line, store.Count / columns)))
        {
            List<Cell> cells = CellsOf(last = line);
            for (int column = firstColumn; column < cells.Count; column++)
            {
                Cell cell =
                    request.Layout == Layout.FlatRows && request.Columns?.Skips(column) == true ? new("0", 0) : cells[column];
                store.Add(Cell.TryParse(cell.Text, decimalComma: true, out Complex value, out bool isComplex)
                    ? factor == 1 ? value : value * factor
                    : throw line.Fault(cell.Column, NotANumber(cell.Text)), isComplex);
                anyPoint |= cell.Text.Contains('.');
                if (cell.Text.Contains(','))
                {
                    comma ??= (line, cell);
                    surelyDecimal |= !Thousands().IsMatch(cell.Text);
                }
            }

            if (cells.Count != width)
            {
                throw line.Fault(line.Cells?.LastOrDefault().Column ?? line.Text.TrimEnd().Length + 1,
                    $"this row has {Counting.Of(Math.Max(cells.Count - firstColumn, 0), "value")}, but others have {columns}.");
            }
        }

        if (comma is var (where, doubtful) && (anyPoint || !surelyDecimal))
        {
            throw where.Fault(
                doubtful.Column,
                $"the comma in '{Quoting.Excerpt(doubtful.Text)}' may mark decimals or thousands. "
                + "Write all numbers with a decimal point and no separators.");
        }

        if (Totals().IsMatch(last.Text))
        {
            warnings.Add($"{last.Place} looks like a row of totals, but was read like the others.");
        }

        // Users × stations have any shape, so a row that was dropped by mistake would not show.
        if (request.HasStations && WhatWasSkipped() is [_, .. string skipped])
        {
            warnings.Add(skipped);
        }

        string hint = WhatWasSkipped() + (Totals().IsMatch(last.Text) ? $" Delete the totals in {last.Place}." : "")
            + (firstColumn > 0 ? " The first column was taken for labels." : "");
        return new(request.Name, request.Format, [store.Count / columns, columns], () => store.From(0, store.AnyComplex))
        {
            IsComplex = store.AnyComplex,
            HasOnlyMatrices = true,
            Table = facts with { Place = $"{lines[0].Place} to {last.Number}: ", Hint = hint, Warnings = warnings },
        };
    }

    // Stacked matrices may each have a title, but not a factor: that of the first is applied to all.
    private bool IsBetweenMatrices(TextLine line, long rowsRead)
    {
        if (request.Layout != Layout.Stacked || rowsRead == 0 || rowsRead % (width - firstColumn) != 0)
        {
            return false;
        }

        if (factor != 1 || Preamble.FactorOf(line.Text) is not null)
        {
            throw line.Fault(1, "stacked matrices cannot have a common factor. Save the array instead of printing it.");
        }

        List<Cell> cells = CellsOf(line);
        bool isTitle = IsTitle(line) && 2 * cells.Count(cell => cell.IsNumber) <= cells.Count;
        if (isTitle && warnings.Count < 10)
        {
            Preamble.Check(line, warnings);
        }

        return isTitle;
    }

    // A row of numbers with a faulty cell can pass for a title.
    private string WhatWasSkipped() =>
        lastTitle is TextLine title && CellsOf(title).Exists(cell => cell.IsNumber)
        && CellsOf(title).Skip(firstColumn).FirstOrDefault(cell => !cell.IsNumber) is { Text: not null } word
            ? $" Line {title.Number} was taken for a heading, because at column {word.Column} {NotANumber(word.Text)}"
            : "";
}
