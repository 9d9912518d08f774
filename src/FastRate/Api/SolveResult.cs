namespace FastRate;

/// <summary>
/// The outcome of a solve, apart from its powers and rates. Objectives and bounds are in the objective's own unit.
/// </summary>
public readonly struct SolveResult
{
    /// <summary>What was achieved.</summary>
    public SolveStatus Status { get; internal init; }

    /// <summary>The method that ran; never <see cref="Method.Auto"/>.</summary>
    public Method Method { get; internal init; }

    /// <summary>
    /// What the returned powers or slots give; NaN without an allocation. Under proportional fairness, a heuristic that leaves a
    /// link without a rate gives −∞.
    /// </summary>
    public double Objective { get; internal init; }

    /// <summary>No feasible powers give more than this. It is infinite for a heuristic, and NaN without an allocation.</summary>
    public double UpperBound { get; internal init; }

    /// <summary>The upper bound less the objective.</summary>
    public double Gap => UpperBound - Objective;

    /// <summary>The number of nodes that were bounded; 0 for a heuristic.</summary>
    public long Nodes { get; internal init; }

    /// <summary>The number of slots in the schedule; 0 without time sharing or without an allocation.</summary>
    public int Slots { get; internal init; }

    /// <summary>The time that the whole call took.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <summary>Whether feasible powers were returned. If not, the powers and rates are all 0.</summary>
    public bool HasAllocation =>
        Status is not (SolveStatus.Unsolved or SolveStatus.NotFound or SolveStatus.Infeasible or SolveStatus.Invalid);

    /// <summary>Why there is no allocation, or a remark on the method; usually null. Reading it may allocate.</summary>
    public string? Message => Remark ?? Obstacle.Describe();

    internal Objective Goal { get; init; }

    internal string? Remark { get; init; }

    internal Obstacle Obstacle { get; init; }

    private string Unit => Model.Goals.Goal.Of(Goal).Unit;

    internal static SolveResult Without(SolveStatus status) =>
        new() { Status = status, Objective = double.NaN, UpperBound = double.NaN };

    /// <summary>The status, objective and bound, for people to read.</summary>
    public override string ToString() =>
        !HasAllocation ? $"{Status}: {Message}"
        : double.IsFinite(UpperBound)
            ? FormattableString.Invariant($"{Status}: {Objective:G7} {Unit}, within {Gap:G2} of the optimum")
        : FormattableString.Invariant($"{Status}: {Objective:G7} {Unit}");
}
