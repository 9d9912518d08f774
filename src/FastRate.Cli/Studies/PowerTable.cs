using FastRate.Data.Arrays;
using FastRate.Data.Reading;

namespace FastRate.Cli.Studies;

/// <summary>Finds a batch's powers in an array: N × K, or K × N if only that fits; or with an axis of carriers.</summary>
/// <param name="batch">N, K and the carriers.</param>
/// <param name="allowsMore">Only the first N instances were taken, so there may be more.</param>
internal sealed class PowerTable(BatchSize batch, bool allowsMore)
{
    private readonly int links = batch.Links;

    private bool HasCarriers => batch.Shape.Carriers > 1;

    public bool Fits(NumericArray array) => HasCarriers ? ByCarrier(array) is not null : Fitting(array).Length > 0;

    /// <summary>The powers of an instance by its index and shape, and any doubt about them.</summary>
    public (Func<long, InstanceShape, double[]> PowersOf, string? Warning) Read(NumericArray array)
    {
        (array as UnreadableArray)?.Open();
        if (!Fits(array) || array.IsComplex)
        {
            throw new InvalidDataException(
                $"it is {array.ShapeText}, but it needs {batch.KeptCount} × "
                + (HasCarriers ? $"{batch.Shape.Carriers} × {links} real numbers: instances × carriers × links."
                    : $"{links} real numbers: a row of powers for each instance."));
        }

        if (HasCarriers)
        {
            CarrierTable carriers = ByCarrier(array)!;
            carriers.Load();
            return (carriers.Of, carriers.Warning);
        }

        array.Open();
        (Trimming table, double[] values) = (Fitting(array)[0], Slices.All(array));
        bool rowIsInstance = Enough(table.Rows) && table.Columns == links;
        double At(long index, int link) => values[rowIsInstance ? table.PlaceOf(index, link) : table.PlaceOf(link, index)];
        double[] PowersOf(long index, InstanceShape shape) => [.. Enumerable.Range(0, shape.Links).Select(k => At(index, k))];
        return (PowersOf, table.Doubt(array.Table));
    }

    private bool Enough(long rows) => batch.IsCount(rows) || (allowsMore && rows > batch.KeptCount);

    private CarrierTable? ByCarrier(NumericArray array) => CarrierTable.Find(array, batch, [links], Enough);

    private long[] AxesOf(NumericArray array) => array.Shape.Length == 2 ? array.Shape
        : array.Shape.Where(length => length != 1).ToArray() switch
        {
            [] => [1, 1],
            [long only] => links == 1 ? [only, 1] : [1, only],
            var shape => shape,
        };

    // A header or an index of numbers is dropped where the table then has just the right size, and does not with it.
    private Trimming[] Fitting(NumericArray array) => AxesOf(array) is not [long rows, long columns] ? [] :
    [
        .. Trimming.Of(rows, columns, array.Table)
            .Where(one => (Enough(one.Rows) && one.Columns == links) || (Enough(one.Columns) && one.Rows == links))
            .OrderByDescending(one => batch.IsCount(one.Columns == links ? one.Rows : one.Columns)),
    ];
}
