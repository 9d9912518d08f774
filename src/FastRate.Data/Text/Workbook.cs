using System.Globalization;
using System.Text;
using ExcelDataReader;
using FastRate.Data.Arrays;
using FastRate.Data.Reading;

namespace FastRate.Data.Text;

/// <summary>An Excel workbook. Each sheet that holds anything is a table, and is read as text would be.</summary>
internal static class Workbook
{
    private const string Format = "XLSX";

    public static List<NumericArray> List(Stream file, InputFile owner, TableRequest request)
    {
        // The reader asks for a legacy code page, whether or not it needs one.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        List<NumericArray> sheets = [];
        try
        {
            file.Position = 0;
            using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(file, new() { LeaveOpen = true });
            do
            {
                if (Lines(reader) is { Count: > 0 } lines)
                {
                    sheets.Add(Read(lines, request with { Name = Quoting.Visible(reader.Name), Format = Format }, owner));
                }
            }
            while (reader.NextResult());
        }
        catch (Exception error) when (error is not (InvalidDataException or OutOfMemoryException))
        {
            throw new InvalidDataException($"This workbook cannot be read: {Quoting.Visible(error.Message)}", error);
        }

        return sheets;
    }

    private static NumericArray Read(List<TextLine> lines, TableRequest request, InputFile owner)
    {
        try
        {
            return DelimitedMatrix.Read(lines, [], request, owner);
        }
        catch (InvalidDataException error)
        {
            return new UnreadableArray(request.Name, Format, $"cannot be read: {error.Message}");
        }
    }

    /// <summary>The rows that are in use, from the first column that is.</summary>
    private static List<TextLine> Lines(IExcelDataReader reader)
    {
        List<(long Number, List<Cell> Cells)> rows = [];
        for (long number = 1, cells = 0; reader.Read(); number++)
        {
            if ((cells += reader.FieldCount) > Limits.SheetCells)
            {
                throw new InvalidDataException(
                    $"The sheet {Quoting.Visible(reader.Name)} has more than the limit of {Limits.SheetCells:N0} cells. "
                    + "Save it as CSV.");
            }

            List<Cell> row = [.. Enumerable.Range(0, reader.FieldCount).Select(at => new Cell(TextOf(reader, at), at + 1))];
            if (row.Exists(cell => cell.Text.Length > 0))
            {
                rows.Add((number, row));
            }
        }

        int first = rows.Select(row => row.Cells.FindIndex(cell => cell.Text.Length > 0)).DefaultIfEmpty().Min();
        int end = rows.Select(row => row.Cells.FindLastIndex(cell => cell.Text.Length > 0) + 1).DefaultIfEmpty().Max();
        return rows.ConvertAll(row => new TextLine(string.Join(' ', row.Cells.Select(cell => cell.Text)).Trim(), row.Number)
        {
            Cells = row.Cells[first..Math.Min(end, row.Cells.Count)],
        });
    }

    // A cell with an error value reads as empty, which is refused like any other.
    private static string TextOf(IExcelDataReader reader, int column) =>
        Convert.ToString(reader.GetValue(column), CultureInfo.InvariantCulture)?.Trim() ?? "";
}
