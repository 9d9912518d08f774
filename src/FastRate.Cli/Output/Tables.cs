using FastRate.Data.Text;
using Spectre.Console;

namespace FastRate.Cli.Output;

/// <summary>Draws a table as text. Cells are never read as markup.</summary>
internal static class Tables
{
    /// <summary>The first <paramref name="textColumns"/> are aligned left, and the numbers after them right.</summary>
    public static string Draw(string[] headings, IEnumerable<string[]> rows, int textColumns)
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
