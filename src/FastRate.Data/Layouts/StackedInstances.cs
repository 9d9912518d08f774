using FastRate.Data.Arrays;
using FastRate.Data.Reading;

namespace FastRate.Data.Layouts;

/// <summary>Matrices under each other.</summary>
internal sealed class StackedInstances : ArrayInstances
{
    private readonly int firstRow;

    public StackedInstances(NumericArray array, ReadOptions options)
        : base(array, options)
    {
        (long rows, long links) = TableOf(array);
        firstRow = FirstRow(array) ?? throw Misfit($"matrices of {links} columns have a multiple of {links} rows");
        BeginTable((rows - firstRow) / links, links);
    }

    public override string Description => $"{base.Description}, with its matrices under each other";

    public static bool Fits(NumericArray candidate) => FirstRow(candidate) is not null;

    public override IEnumerable<RawInstance> Read() => InstancesOf(Rows().Skip(firstRow).Chunk(Links)
        .Select(rows => new RawInstance { Values = [.. rows.SelectMany(row => row)], Shape = new(Links) }));

    private static int? FirstRow(NumericArray candidate) => TableOf(candidate) switch
    {
        (0, _) or (_, 0) => null,
        var (rows, links) when rows % links == 0 => 0,
        var (rows, links) when rows > 1 && rows % links == 1 && candidate.Table?.HeaderFrom is not null => 1,
        _ => null,
    };
}
