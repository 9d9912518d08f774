using System.Buffers;
using System.Globalization;
using System.Text;
using FastRate.Data.Reading;
using FastRate.Data.Text;

namespace FastRate.Data.Results;

/// <summary>
/// One row a result, with a column for each power and rate. What does not apply is empty. Where any instance has carriers, a
/// column before the powers counts them, which tells one carrier from none.
/// </summary>
internal sealed class CsvFormat(InstanceShape shape) : ILineFormat
{
    private const int CarriersColumn = 7;

    public string Header => string.Join(',', (IEnumerable<string>)
    [
        "index,name,method,status,objective,upperBound,gap", .. shape.Carriers > 0 ? ["carriers"] : Array.Empty<string>(),
        .. PowerColumns(shape), .. Enumerable.Range(0, shape.Links).Select(k => $"rates_{k}"), "nodes,seconds,message",
    ]);

    private int FirstPower => CarriersColumn + Math.Sign(shape.Carriers);

    /// <summary>power_LINK, or power_CARRIER_LINK.</summary>
    public static IEnumerable<string> PowerColumns(InstanceShape shape) => Enumerable.Range(0, shape.Powers)
        .Select(at => shape.Carriers > 0 ? $"power_{at / shape.Links}_{at % shape.Links}" : $"power_{at}");

    public void Format(ResultRow row, ArrayBufferWriter<byte> line)
    {
        ReadOnlySpan<double> power = row.PowerIn(shape);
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
        if (shape.Carriers > 0)
        {
            WriteNumber<int>(line, row.Carriers > 0 ? row.Carriers : null);
        }

        WriteNumbers(line, power, shape.Powers);
        WriteNumbers(line, row.Rates, shape.Links);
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
        double[]? List(int first, int count) =>
            Text(first) is null ? null : [.. Enumerable.Range(first, count).Select(column => Number(column)).OfType<double>()];
        if (cells.Count != FirstPower + shape.Powers + shape.Links + 3)
        {
            return null;
        }

        try
        {
            long index = long.Parse(cells[0].Text, CultureInfo.InvariantCulture);
            var row = new ResultRow(index, Text(1), Names.ToMethod(Text(2)), Names.ToStatus(Text(3)))
            {
                Objective = Number(4),
                UpperBound = Number(5),
                Power = List(FirstPower, shape.Powers),
                Carriers = shape.Carriers > 0 ? (int)(Number(CarriersColumn) ?? 0) : 0,
                Rates = List(FirstPower + shape.Powers, shape.Links),
                Nodes = (long?)Number(^3),
                Seconds = Number(^2),
                Message = Text(^1),
            };
            return row.Shape.Powers == (row.Power?.Length ?? 0) ? row : null;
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

    private static void WriteNumbers(ArrayBufferWriter<byte> line, ReadOnlySpan<double> values, int columns)
    {
        for (int at = 0; at < columns; at++)
        {
            WriteNumber<double>(line, at < values.Length && !double.IsNaN(values[at]) ? values[at] : null);
        }
    }
}
