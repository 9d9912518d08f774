using FastRate.Exact;

namespace FastRate.Discrete;

/// <summary>The search over one carrier's discrete choices, whatever the vector width.</summary>
internal interface IChoiceSearch
{
    /// <summary>The problem, which the caller writes.</summary>
    ChoiceCarrier Carrier { get; }

    /// <summary>The one that suits the problem as it is written.</summary>
    IChoiceClimber Climber { get; }

    /// <summary>
    /// Improves powers in place. Its bound on the profit is −∞ if no choices keep the ranges and minimum rates.
    /// </summary>
    SubproblemResult Solve(Span<double> power, in SubproblemPlan plan);
}
