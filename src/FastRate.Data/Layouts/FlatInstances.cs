using FastRate.Data.Arrays;
using FastRate.Data.Reading;

namespace FastRate.Data.Layouts;

/// <summary>One flattened matrix a row, row by row; or one a column, column by column. Other fields may lie beside it.</summary>
internal sealed class FlatInstances : ArrayInstances
{
    private readonly ColumnPlan plan;
    private readonly Trimming table;

    public FlatInstances(NumericArray array, ReadOptions options, ColumnPlan? columns)
        : base(array, options)
    {
        Layout layout = options.ChosenLayout;
        BatchIsLast = layout == Layout.FlatColumns;
        table = Trim(array, layout, columns) ?? throw Misfit(columns is null
            ? $"a {(BatchIsLast ? "column" : "row")} must hold K × K gains"
            : $"--columns adds up to {columns.Width}");
        plan = columns ?? ColumnPlan.OfGains((int)(BatchIsLast ? table.Rows : table.Columns));
        if (table.FirstRow == 0 && array.Table?.HeaderFrom is not null && table.Columns > 1)
        {
            Warnings.Add("the first row counts up like a header, but was read as numbers. If it is a header, delete it.");
        }

        BeginTable(BatchIsLast ? table.Columns : table.Rows, plan.Links);
    }

    public override string Description => $"{base.Description}, with a matrix in each {(BatchIsLast ? "column" : "row")}";

    public static bool Fits(NumericArray candidate, Layout layout, ColumnPlan? columns) =>
        Trim(candidate, layout, columns) is not null;

    public override IEnumerable<RawInstance> Read() => InstancesOf((BatchIsLast && Array.Shape.Length == 2
            ? Slices.Along(Array, axis: 1).Select(column => column[table.FirstRow..])
            : Rows().Skip(table.FirstRow))
        .Select(values => plan.Split(values, byColumns: BatchIsLast, Array.IsComplex)));

    // No link's own gain is 0, so a row that counts up from 0 is a header.
    private static Trimming? Trim(NumericArray candidate, Layout layout, ColumnPlan? columns)
    {
        (long rows, long width) = TableOf(candidate);
        (rows, width) = layout == Layout.FlatColumns && candidate.Shape.Length == 1 ? (width, rows) : (rows, width);
        bool surelyHeader = layout == Layout.FlatRows && candidate.Table?.HeaderFrom == 0 && rows > 1;
        bool Holds(long length) => columns is null ? ColumnPlan.LinksOf(length) is not null : length == columns.Width;
        return Trimming.Of(rows, width, candidate.Table)
            .Where(one => one is { FirstColumn: 0, Rows: > 0, Columns: > 0 } && (one.FirstRow == 1 || !surelyHeader))
            .Cast<Trimming?>()
            .FirstOrDefault(one => Holds(layout == Layout.FlatRows ? one!.Value.Columns : one!.Value.Rows));
    }
}
