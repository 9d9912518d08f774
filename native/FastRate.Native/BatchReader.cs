using FastRate.Model;

namespace FastRate.Native;

/// <summary>Reads a C batch as a shared problem and the rows in which its instances differ.</summary>
internal sealed unsafe class BatchReader
{
    private static readonly string[] Names = Array.ConvertAll(Field.Numbers, one => $"each.{one.SnakeName}");

    private readonly CallerMemory[] buffers = [.. Enumerable.Range(0, Names.Length + 3).Select(_ => new CallerMemory())];
    private readonly BatchFields rows = new();
    private readonly ServingReader servingReader = new();
    private ProblemStruct fields;
    private double[] zeroGains = [], stationPowers = [];
    private int[] zeroServing = [];

    public int Instances { get; private set; }

    public Problem Shared { get; } = new([1.0]);

    /// <summary>Null if the instances differ in their gains alone, and have no stations.</summary>
    public BatchFields? Each { get; private set; }

    public ReadOnlySpan<double> Gains => fields.Gains.Span("gains");

    public void Read(ProblemStruct* given, EachStruct* givenEach, int instances, int maxLinks)
    {
        fields = Boundary.Read(given, "problem", ProblemStruct.EarlierSizes);
        fields.CheckedGains(Instances = instances, maxLinks);
        EachStruct each = givenEach is null ? default : Boundary.Read(givenEach, nameof(each), EachStruct.EarlierSizes);
        each.Check(fields, instances);

        // The shared problem needs a size, but not the first instance's gains or stations, which may be bad.
        Array.Resize(ref zeroGains, Math.Max(zeroGains.Length, (int)fields.GainCount));
        Array.Resize(ref zeroServing, Math.Max(zeroServing.Length, fields.Links));
        fields.CopyTo(
            Shared, zeroGains.AsSpan(0, (int)fields.GainCount),
            fields.Serving.IsEmpty ? zeroServing.AsSpan(0, fields.Links) : fields.GivenServing());
        Each = givenEach is null && fields.Stations == 0 ? null : ReadRows(each);
    }

    private BatchFields ReadRows(in EachStruct each)
    {
        int used = 0;
        foreach (Field field in Field.Numbers)
        {
            rows[field.Id] = Take(each[field.Id], Names[(int)field.Id], used++);
        }

        rows.Start = Take(each.Start, "each.start", used++);
        rows.BudgetLimits = Take(each.BudgetLimits, "each.budget_limits", used++);
        rows.StationPower = Take(each.StationPower, "each.station_power", used);
        rows.Serving = fields.Stations == 0 ? default : servingReader.OfBatch(fields, each.Serving, Gains);

        // C's budget_limits are those of the caller's budgets alone, so the stations' must not count among the shared ones.
        if (!rows.BudgetLimits.IsEmpty && !Shared.StationPower.IsEmpty)
        {
            rows.StationPower = rows.StationPower.IsEmpty ? Repeated(Shared.StationPower) : rows.StationPower;
            Shared.StationPower = [];
        }

        return rows;
    }

    private ReadOnlyMemory<double> Repeated(ReadOnlySpan<double> row)
    {
        Array.Resize(ref stationPowers, Math.Max(stationPowers.Length, Instances * row.Length));
        for (int index = 0; index < Instances; index++)
        {
            row.CopyTo(stationPowers.AsSpan(index * row.Length));
        }

        return stationPowers.AsMemory(0, Instances * row.Length);
    }

    private ReadOnlyMemory<double> Take(Values values, string name, int buffer)
    {
        ReadOnlySpan<double> all = values.Span(name);
        return all.IsEmpty || (Instances > 0 && all.Length % Instances == 0)
            ? buffers[buffer].Over(all)
            : throw new ArgumentException(
                $"{name} has {all.Length} values, which are not a row for each of {Instances} instances.");
    }
}
