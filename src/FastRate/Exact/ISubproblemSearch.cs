using FastRate.Search;

namespace FastRate.Exact;

/// <summary>All that a decomposition sees of the exact search: a problem in, powers and a bound out.</summary>
internal interface ISubproblemSearch
{
    /// <summary>Overwrites the subproblem's powers with the best that it finds. Rates are in the subproblem's own nats.</summary>
    SubproblemResult Solve(Subproblem subproblem, in SubproblemPlan plan);

    /// <summary>
    /// The same without a proof: it climbs from the subproblem's powers, and may look further. It returns their objective.
    /// </summary>
    double Improve(Subproblem subproblem, Clock clock, bool looksFurther);
}

/// <summary>How to solve a subproblem.</summary>
/// <param name="Search">Its observer is told of the subproblem alone.</param>
/// <param name="Tolerance">The gap to prove.</param>
/// <param name="Clock">Of the whole solve, which the subproblem does not outlast.</param>
/// <param name="Start">What the subproblem's powers hold.</param>
/// <param name="TimeShare">The share of the time left that it may take.</param>
internal readonly record struct SubproblemPlan(
    SearchPlan Search, Tolerance Tolerance, Clock Clock, SubproblemStart Start, double TimeShare = 1)
{
    /// <summary>Powers that give no more than this are of no use, so the bound need not be lower than this and the gap.</summary>
    public double Known { get; init; } = double.NegativeInfinity;

    /// <summary>The search ends as soon as it has powers that give more than this.</summary>
    public double Enough { get; init; } = double.PositiveInfinity;
}

internal enum SubproblemStart
{
    None,

    /// <summary>Powers to climb from, before local search.</summary>
    Guess,

    /// <summary>The outcome of a local search, which need not be repeated.</summary>
    Searched,
}

/// <summary>What a subproblem's solve found.</summary>
/// <param name="Objective">What its powers give.</param>
/// <param name="State">Its bound, rounded up, and its nodes.</param>
/// <param name="Stop">The limit that stopped it, or <see cref="SolveStatus.Unsolved"/>.</param>
/// <param name="Work">That of its nodes, as a race counts it.</param>
internal readonly record struct SubproblemResult(double Objective, SearchState State, SolveStatus Stop, double Work);
