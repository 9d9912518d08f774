using FastRate.Data.Arrays;
using FastRate.Model;

namespace FastRate.Data.Reading;

/// <summary>A field's values for each instance of a batch, from an array of one value, K, N × 1 or N × K.</summary>
internal sealed class FieldTable
{
    private readonly Func<long, double[]> valuesOf;

    private FieldTable(Func<long, double[]> valuesOf, string? warning) => (this.valuesOf, Warning) = (valuesOf, warning);

    private enum Sense
    {
        None,
        Shared,
        OneEach,
        RowEach,
        ColumnEach,
        Doubtful,
    }

    public string? Warning { get; }

    public static bool Fits(NumericArray array, Field field, BatchSize batch) =>
        Find(array, field, batch.For(field)).Sense != Sense.None || ByCarrier(array, field, batch) is not null;

    public static FieldTable Read(NumericArray array, Field field, BatchSize batch)
    {
        (array as UnreadableArray)?.Open();
        (Sense sense, Trimming table) = Find(array, field, batch = batch.For(field));
        if (array.IsComplex)
        {
            throw new InvalidDataException($"{array.Name} is {array.ShapeText} and complex, but it must be real.");
        }

        string? doubt = null;
        if (ByCarrier(array, field, batch) is CarrierTable carriers)
        {
            if (sense == Sense.None)
            {
                return Of(carriers, batch.Shape);
            }

            string both = $"{array.Name} is {array.ShapeText}, and there are as many carriers as links or instances";
            string whole = $"{(batch.Count > 1 ? $"{batch.Count} × " : "")}{batch.Shape.Carriers} × {batch.Links}";
            doubt = field.PrefersLinks()
                ? $"{both}. It was read as the same on all carriers. For a mask on each, give it as {whole}."
                : throw new InvalidDataException($"{both}, so it could be either's. Give it as {whole}.");
        }

        if (sense is Sense.None or Sense.Doubtful)
        {
            throw new InvalidDataException($"{array.Name} is {array.ShapeText}, {Misfit(sense, table, field, batch)}");
        }

        array.Open();
        double[] all = Slices.All(array);
        double At(long row, long column) => all[table.PlaceOf(row, column)];
        double InOrder(long place) => At(place / table.Columns, place % table.Columns);
        double[] Each(long length, Func<long, double> value) => [.. Enumerable.Range(0, (int)length).Select(at => value(at))];
        double[] shared = sense == Sense.Shared ? Each(table.Rows * table.Columns, InOrder) : [];
        return new(
            index => sense switch
            {
                Sense.Shared => shared,
                Sense.OneEach => [InOrder(index)],
                Sense.RowEach => Each(table.Columns, column => At(index, column)),
                _ => Each(table.Rows, row => At(row, index)),
            },
            doubt ?? table.Doubt(array.Table));
    }

    public double[] Of(long index) => valuesOf(index);

    private static FieldTable Of(CarrierTable table, InstanceShape shape)
    {
        table.Load();
        return new(index => table.Of(index, shape), table.Warning);
    }

    private static CarrierTable? ByCarrier(NumericArray array, Field field, BatchSize batch) =>
        field.Extent == Extent.EachPower && batch.Shape.Carriers > 1
            ? CarrierTable.Find(array, batch, [batch.Links, batch.KeptLinks, 1], count => count == 1 || batch.IsCount(count))
            : null;

    private static string Misfit(Sense sense, Trimming table, Field field, BatchSize batch)
    {
        (long count, int links, int carriers) = (batch.Count, batch.Links, batch.Shape.Carriers);
        string item = field.Extent == Extent.EachStation ? "station" : "link";
        string lists = field.Extent != Extent.One ? $", {links} (one a {item}), {count} × {links}" : "";
        lists += field.Extent == Extent.EachPower && carriers > 1
            ? $", {carriers} × {links} (carriers × links), {count} × {carriers} × {links}"
            : "";
        return sense == Sense.None ? $"but it must be one value{lists} or {count} × 1 (one an instance)."
            : table.Rows == table.Columns
                ? "and the batch axis is last, so a row or a column could be an instance. Put the instances first in both."
            : $"and there are as many instances as {item}s, so it could be either's. Give it as {count} × {links}.";
    }

    private static (Sense Sense, Trimming Table) Find(NumericArray array, Field field, BatchSize batch)
    {
        // Several batch axes count as one.
        long[] axes = array.Shape.Length > 2 ? [.. array.Shape.Where(length => length != 1)] : array.Shape;
        long columns = axes.LastOrDefault(1), rows = columns > 0 ? (long)Math.Min(array.Length / columns, long.MaxValue / 2) : 0;
        if (axes.Length > 2 && batch.BatchIsLast)
        {
            (rows, columns) = (axes[0], (long)Math.Min(array.Length / Math.Max(axes[0], 1), long.MaxValue / 2));
        }

        // NumPy's N × 1 and 1 × K say which is meant. In MATLAB or a sheet, every vector is one of the two.
        bool sidesTell = array.Shape.Length == 2 && !array.HasOnlyMatrices;
        return Trimming.Of(rows, columns, array.Table)
            .Select(table => (Sense: SenseOf(table, field, batch, sidesTell), table))
            .FirstOrDefault(found => found.Sense != Sense.None);
    }

    private static Sense SenseOf(Trimming table, Field field, BatchSize batch, bool sidesTell)
    {
        bool IsLinks(long length) => field.Extent != Extent.One && batch.IsLinks(length);
        (long rows, long columns, double length) = (table.Rows, table.Columns, (double)table.Rows * table.Columns);
        if (rows == 1 || columns == 1)
        {
            (bool perLink, bool perInstance) = (length == 1 || IsLinks((long)length), length > 1 && batch.IsCount((long)length));
            return perLink && perInstance ? (!sidesTell ? Sense.Doubtful : rows == 1 ? Sense.Shared : Sense.OneEach)
                : perLink ? Sense.Shared
                : perInstance ? Sense.OneEach
                : Sense.None;
        }

        (bool byRows, bool byColumns) = (batch.IsCount(rows) && IsLinks(columns), batch.IsCount(columns) && IsLinks(rows));
        return byRows && byColumns && batch.BatchIsLast ? Sense.Doubtful
            : byRows ? Sense.RowEach
            : byColumns ? Sense.ColumnEach
            : length == batch.Count ? Sense.OneEach
            : Sense.None;
    }
}
