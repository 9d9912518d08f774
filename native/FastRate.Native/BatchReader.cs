using FastRate.Model;

namespace FastRate.Native;

/// <summary>
/// Reads a C batch in runs of instances that share a problem. Without stations the whole batch is one run. With them, a run
/// ends where a station's budget would cover other users.
/// </summary>
internal sealed unsafe class BatchReader
{
    private const string StationPower = "station_power";

    private static readonly string[] Names = Array.ConvertAll(Field.Numbers, one => $"each.{one.SnakeName}");

    private readonly DownlinkReader downlink = new();
    private readonly CallerMemory[] buffers = [.. Enumerable.Range(0, Names.Length + 2).Select(_ => new CallerMemory())];
    private readonly BatchFields ownFields = new();
    private ProblemStruct fields;
    private EachStruct each;
    private bool hasEach;
    private double[] zeroGains = [], budgetLimits = [];

    public ref readonly ProblemStruct Fields => ref fields;

    public int Instances { get; private set; }

    /// <summary>What the instances of the last run share.</summary>
    public Problem Shared { get; } = new([1.0]);

    /// <summary>The rows of the last run; null if the instances differ in their gains alone.</summary>
    public BatchFields? Each => hasEach ? ownFields : null;

    public ReadOnlySpan<double> Gains => fields.Gains.Span("gains");

    /// <summary>Whether an error of <see cref="ReadRun"/> lies in the run's first instance alone.</summary>
    public bool IsOfInstance(ArgumentException error) => fields.Stations > 0 && error.ParamName is "gains" or StationPower;

    public void Begin(ProblemStruct* given, EachStruct* givenEach, int instances, int maxLinks)
    {
        fields = Boundary.Read(given, "problem", ProblemStruct.EarlierSizes);
        fields.CheckedGains(Instances = instances, maxLinks);
        hasEach = givenEach is not null;
        each = hasEach ? Boundary.Read(givenEach, nameof(each)) : default;
        if (each.Reserved != 0 || (fields.Stations == 0 && !each.StationPower.IsEmpty))
        {
            throw new ArgumentException(
                each.Reserved != 0 ? "each.reserved must be 0." : "each.station_power needs stations, which is 0.");
        }

        BatchFields.CheckLength(
            "each.station_power", each.StationPower.Span(StationPower).Length, instances, [1, fields.Stations]);
        BatchFields.CheckLength(
            "each.budget_limits", each.BudgetLimits.Span("budget_limits").Length, instances, [(int)fields.BudgetCount]);
    }

    /// <summary>Returns the gains between the links of the run that starts at an instance.</summary>
    public ReadOnlySpan<double> ReadRun(int first, out int count)
    {
        ReadOnlySpan<double> gains = Gains[(int)(first * fields.GainCount)..];
        if (fields.Stations == 0)
        {
            // The shared problem needs a size, but not the first instance's gains, which may be bad.
            Array.Resize(ref zeroGains, Math.Max(zeroGains.Length, (int)fields.GainCount));
            fields.CopyTo(Shared, zeroGains.AsSpan(0, (int)fields.GainCount));
        }
        else
        {
            gains = ReadDownlinks(first, gains);
        }

        count = gains.Length / Shared.Gains.Length;
        if (hasEach)
        {
            ReadRows(first, count);
        }

        return gains;
    }

    private ReadOnlySpan<double> ReadDownlinks(int first, ReadOnlySpan<double> gains)
    {
        if (each.StationPower.IsEmpty)
        {
            return downlink.Read(fields, gains, fields.StationPower.Span(StationPower), Shared);
        }

        ReadOnlySpan<double> own = Rows(each.StationPower, StationPower, first, 1);
        Require.EachAtLeastZero(own, StationPower);
        gains = downlink.Read(fields, gains, own, Shared);

        // The run stops before a bad limit, so that the next one reports it by its own name.
        ReadOnlySpan<double> limits = Rows(each.StationPower, StationPower, first, gains.Length / Shared.Gains.Length);
        int good = 0;
        while (good < limits.Length && limits[good] is >= 0 and <= double.MaxValue)
        {
            good++;
        }

        return gains[..(good / own.Length * Shared.Gains.Length)];
    }

    private void ReadRows(int first, int count)
    {
        int used = 0;
        ReadOnlyMemory<double> Take(in Values values, string name) => buffers[used++].Over(Rows(values, name, first, count));
        foreach (Field field in Field.Numbers)
        {
            ownFields[field.Id] = Take(each[field.Id], Names[(int)field.Id]);
        }

        ownFields.Start = Take(each.Start, "each.start");
        ownFields.BudgetLimits = Shared.BudgetCount > (int)fields.BudgetCount
            ? LimitsWithStations(first, count)
            : Take(each.BudgetLimits, "each.budget_limits");
    }

    // The budgets of the stations that serve anybody follow the caller's own.
    private ReadOnlyMemory<double> LimitsWithStations(int first, int count)
    {
        if (each.BudgetLimits.IsEmpty && each.StationPower.IsEmpty)
        {
            return default;
        }

        (int budgets, int own) = (Shared.BudgetCount, (int)fields.BudgetCount);
        Array.Resize(ref budgetLimits, Math.Max(budgetLimits.Length, count * budgets));
        for (int index = 0; index < count; index++)
        {
            ReadOnlySpan<double> limits = Rows(each.BudgetLimits, "each.budget_limits", first + index, 1);
            ReadOnlySpan<double> stations = Rows(each.StationPower, StationPower, first + index, 1);
            for (int at = 0; at < budgets; at++)
            {
                Budget budget = Shared.GetBudget(at);
                budgetLimits[(index * budgets) + at] = (at < own ? limits : stations).IsEmpty ? budget.Limit
                    : at < own ? limits[at]
                    : stations[stations.Length == 1 ? 0 : downlink.StationOf(budget.Links[0])];
            }
        }

        return budgetLimits.AsMemory(0, count * budgets);
    }

    private ReadOnlySpan<double> Rows(scoped in Values values, string name, int first, int count)
    {
        ReadOnlySpan<double> all = values.Span(name);
        return all.IsEmpty ? all
            : Instances > 0 && all.Length % Instances == 0
                ? all.Slice(all.Length / Instances * first, all.Length / Instances * count)
            : throw new ArgumentException(
                $"{name} has {all.Length} values, which are not a row for each of {Instances} instances.");
    }
}
