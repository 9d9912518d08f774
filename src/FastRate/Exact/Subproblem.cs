using FastRate.Presolve;

namespace FastRate.Exact;

/// <summary>
/// A problem that a decomposition hands down. It is in the form of an <see cref="Instance{T}"/>, but its largest
/// limit and weight need not be 1.
/// </summary>
internal sealed unsafe class Subproblem(Arena arena)
{
    private readonly NativeBuffer<double> couplings = arena.Buffer<double>(), rows = arena.Buffer<double>();
    private readonly NormalLink[] links = new NormalLink[arena.MaxLinks];
    private readonly double[] power = new double[arena.MaxLinks];

    public int Count { get; private set; }

    /// <summary>The limit on Σ p, which no link's limit is above.</summary>
    public double Total { get; private set; }

    /// <summary>The number of further budgets, each of which reads d·p ≤ 1. No link's limit alone overdraws one.</summary>
    public int RowCount { get; private set; }

    /// <summary>The search may ignore any of those budgets that would slow it down.</summary>
    public bool RowsAreOptional { get; set; }

    /// <summary>Its minimum rates come with no anchor, and may be infeasible. Then its objective and bound are −∞.</summary>
    /// <remarks>Minimum rates together with costs need this, since their optimum may be negative.</remarks>
    public bool LacksAnchor { get; set; }

    /// <inheritdoc cref="ISource{T}.Levels"/>
    public LevelList? Levels { get; private set; }

    public Span<NormalLink> Links => links.AsSpan(0, Count);

    public Span<double> Power => power.AsSpan(0, Count);

    public void Resize(int count, double total = double.PositiveInfinity, LevelList? levels = null)
    {
        (Count, Total, RowCount, Levels) = (count, total, 0, levels);
        couplings.Reserve(count * count);
    }

    /// <summary>Returns the d of a new budget, for the caller to fill in.</summary>
    public Span<double> AddRow() => rows.Span(++RowCount * Count)[^Count..];

    public ReadOnlySpan<double> Row(int row) => new(rows.Data + (row * Count), Count);

    /// <summary>What a receiver hears of each transmitter; 0 of its own.</summary>
    public Span<double> Heard(int receiver) => new(couplings.Data + (receiver * Count), Count);
}
