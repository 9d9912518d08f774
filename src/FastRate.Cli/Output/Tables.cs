using FastRate.Data.Text;
using Spectre.Console;

namespace FastRate.Cli.Output;

/// <summary>Draws a table as text. Cells are never read as markup.</summary>
internal static class Tables
{
    /// <summary>A table that is too wide is drawn in pieces, each of which starts with the columns that name its rows.</summary>
    /// <param name="headings">One a column.</param>
    /// <param name="cells">The rows.</param>
    /// <param name="textColumns">The first so many are aligned left, and the numbers after them right.</param>
    /// <param name="keyColumns">The first so many name a row.</param>
    /// <param name="width">That of the screen.</param>
    public static string Draw(string[] headings, IEnumerable<string[]> cells, int textColumns, int keyColumns, int width)
    {
        string[][] rows = [.. cells];
        string Piece(int first, int end) => DrawWhole(
            [.. headings[..keyColumns], .. headings[first..end]],
            rows.Select(row => (string[])[.. row[..keyColumns], .. row[first..end]]),
            textColumns);
        string pieces = "";
        for (int first = keyColumns, end; first < headings.Length; first = end)
        {
            for (end = headings.Length; end > first + 1 && Piece(first, end).IndexOf('\n') > width;)
            {
                end--;
            }

            pieces += Piece(first, end);
        }

        return pieces;
    }

    private static string DrawWhole(string[] headings, IEnumerable<string[]> rows, int textColumns)
    {
        var table = new Table { Border = TableBorder.Square };
        foreach ((int column, string heading) in headings.Index())
        {
            Justify alignment = column < textColumns ? Justify.Left : Justify.Right;
            table.AddColumn(new TableColumn(new Text(heading)) { Alignment = alignment, NoWrap = true });
        }

        foreach (string[] row in rows)
        {
            table.AddRow(row.Select(cell => new Text(Quoting.Visible(cell))));
        }

        using var text = new StringWriter { NewLine = "\n" };
        IAnsiConsole console = AnsiConsole.Create(new()
        {
            Out = new AnsiConsoleOutput(text),
            Ansi = AnsiSupport.No,
            ColorSystem = ColorSystemSupport.NoColors,
            Interactive = InteractionSupport.No,
            Enrichment = new() { UseDefaultEnrichers = false },
        });
        (console.Profile.Width, console.Profile.Height, console.Profile.Capabilities.Unicode) = (1000, 1000, true);
        console.Write(table);
        return text.ToString();
    }
}
