using FastRate.Data.Arrays;

namespace FastRate.Data.Reading;

/// <summary>
/// A number for each carrier and link, of each instance or of all: instances × carriers × links, with those axes joined into
/// a table, or in the reverse order.
/// </summary>
internal sealed class CarrierTable
{
    private readonly NumericArray array;
    private readonly Way[] ways;
    private readonly int carriers;
    private double[] values = [];

    private CarrierTable(NumericArray array, Way[] ways, int carriers) =>
        (this.array, this.ways, this.carriers) = (array, ways, carriers);

    public string? Warning => ways[0].Table.Doubt(array.Table);

    /// <summary>Null unless the array fits.</summary>
    /// <param name="array">It is not read yet.</param>
    /// <param name="batch">With more than one carrier.</param>
    /// <param name="widths">The numbers that a carrier may have; a single one is for all links.</param>
    /// <param name="isCount">Whether the array may hold so many instances; a single one is for all.</param>
    public static CarrierTable? Find(NumericArray array, BatchSize batch, int[] widths, Func<long, bool> isCount)
    {
        long[] axes = [.. array.Shape.Where(length => length != 1)];
        if (axes.Length == 0 || array.Length is 0 or > Limits.HeldElements)
        {
            return null;
        }

        long columns = array.Shape.Length == 2 ? array.Shape[1] : axes[^1];
        foreach (Trimming table in Trimming.Of((long)array.Length / columns, columns, array.Table))
        {
            long[] shape = axes.Length > 2 ? axes : [.. new[] { table.Rows, table.Columns }.Where(length => length != 1)];
            Way[] found =
                [.. widths.Distinct().SelectMany(width => WaysOf(table, shape, batch, width)).Where(way => isCount(way.Count))];
            if (found.Length > 0)
            {
                // The reverse order is a habit of those who keep their batches last.
                Way[] plain = Array.FindAll(found, way => !way.IsReversed);
                return new(array, batch.BatchIsLast || plain.Length == 0 ? found : plain, batch.Shape.Carriers);
            }
        }

        return null;
    }

    public void Load()
    {
        if (ways.Length > 1)
        {
            throw new InvalidDataException($"{array.Name} is {array.ShapeText}, and more than one of its axes could hold the "
                + "carriers. Give both it and the gains as instances × carriers × links.");
        }

        array.Open();
        values = Slices.All(array);
    }

    /// <summary>An instance's numbers, carrier after carrier. Links that the table does not reach repeat its last.</summary>
    public double[] Of(long index, InstanceShape shape)
    {
        (Trimming table, long count, int width, bool isReversed) = ways[0];
        long instance = count == 1 ? 0 : index;
        var numbers = new double[shape.Powers];
        for (int at = 0; at < numbers.Length; at++)
        {
            (long carrier, long link) = (at / shape.Links, Math.Min(at % shape.Links, width - 1));
            long place = isReversed
                ? (((link * carriers) + carrier) * count) + instance
                : (((instance * carriers) + carrier) * width) + link;
            numbers[at] = values[table.PlaceOf(place / table.Columns, place % table.Columns)];
        }

        return numbers;
    }

    private static IEnumerable<Way> WaysOf(Trimming table, long[] shape, BatchSize batch, int width)
    {
        long carriers = batch.Shape.Carriers;
        (long count, long rest) = Math.DivRem(table.Rows * table.Columns, carriers * width);
        if (rest != 0)
        {
            yield break;
        }

        bool rowIsInstance = shape[^1] == carriers * width && (width == 1 || width == batch.Links);
        if (rowIsInstance || (shape[^1] == width && (shape.Length == 2 || shape[^2] == carriers)))
        {
            yield return new(table, count, width, IsReversed: false);
        }

        if (shape.Length > 1 && (width == 1 ? shape[0] == carriers : shape[0] == width && shape[1] == carriers))
        {
            yield return new(table, count, width, IsReversed: true);
        }
    }

    private readonly record struct Way(Trimming Table, long Count, int Width, bool IsReversed);
}
