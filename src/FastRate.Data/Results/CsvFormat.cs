using System.Buffers;
using System.Globalization;
using System.Text;
using FastRate.Data.Text;

namespace FastRate.Data.Results;

/// <summary>One row a result, with a column for each link's power and rate. What does not apply is empty.</summary>
internal sealed class CsvFormat(int links) : ILineFormat
{
    private const int FirstPower = 7;

    public string Header =>
        $"index,name,method,status,objective,upperBound,gap,{Numbered("power")}{Numbered("rates")}nodes,seconds,message";

    public void Format(ResultRow row, ArrayBufferWriter<byte> line)
    {
        if (row.Power?.Length > links)
        {
            throw new InvalidDataException(
                $"Instance {row.Index} has {row.Power.Length} links, but the CSV has columns for {links}, like the first. "
                + "Use --format json, or read from a file.");
        }

        WriteNumber<long>(line, row.Index);
        string? name = row.Name is null ? null : Quoting.CsvCell(row.Name);
        foreach (string? text in (ReadOnlySpan<string?>)[name, row.Method.Word(), row.Status.Word()])
        {
            Encoding.UTF8.GetBytes(text, line);
            line.Write(","u8);
        }

        WriteNumber(line, row.Objective);
        WriteNumber(line, row.UpperBound);
        WriteNumber(line, row.Gap);
        foreach (double[]? values in (ReadOnlySpan<double[]?>)[row.Power, row.Rates])
        {
            for (int k = 0; k < links; k++)
            {
                WriteNumber<double>(line, k < values?.Length ? values[k] : null);
            }
        }

        WriteNumber(line, row.Nodes);
        WriteNumber(line, row.Seconds);
        Encoding.UTF8.GetBytes(row.Message is null ? "" : Quoting.CsvCell(row.Message), line);
    }

    public ResultRow? Parse(ReadOnlyMemory<byte> line)
    {
        List<Cell> cells = Cell.Split(Encoding.UTF8.GetString(line.Span), ',', trim: false);
        string? Text(Index column) =>
            cells[column].Text is "" ? null : cells[column].Text is ['\'', .. string rest] ? rest : cells[column].Text;
        double? Number(Index column) => Text(column) is string text ? double.Parse(text, CultureInfo.InvariantCulture) : null;
        double[]? List(int first) =>
            Text(first) is null ? null : [.. Enumerable.Range(first, links).Select(column => Number(column)).OfType<double>()];
        if (cells.Count != FirstPower + (2 * links) + 3)
        {
            return null;
        }

        try
        {
            long index = long.Parse(cells[0].Text, CultureInfo.InvariantCulture);
            return new(index, Text(1), Names.ToMethod(Text(2)), Names.ToStatus(Text(3)))
            {
                Objective = Number(4),
                UpperBound = Number(5),
                Power = List(FirstPower),
                Rates = List(FirstPower + links),
                Nodes = (long?)Number(^3),
                Seconds = Number(^2),
                Message = Text(^1),
            };
        }
        catch (Exception error) when (error is FormatException or OverflowException)
        {
            return null;
        }
    }

    private static void WriteNumber<TNumber>(ArrayBufferWriter<byte> line, TNumber? value)
        where TNumber : struct, IUtf8SpanFormattable
    {
        Span<byte> room = line.GetSpan(32);
        int length = 0;
        value?.TryFormat(room, out length, default, CultureInfo.InvariantCulture);
        room[length] = (byte)',';
        line.Advance(length + 1);
    }

    private string Numbered(string name) => string.Concat(Enumerable.Range(0, links).Select(k => $"{name}_{k},"));
}
