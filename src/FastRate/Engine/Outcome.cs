using FastRate.Model;
using FastRate.Search;

namespace FastRate.Engine;

/// <summary>Turns the powers that a method has written into its result.</summary>
internal static class Outcome
{
    public const string RatesUndecided = "The solve ended before it could decide whether the minimum rates can be met.";

    /// <summary>The status follows from the very numbers that are returned.</summary>
    /// <param name="request">Holds the powers.</param>
    /// <param name="state">With its bound in the user's units.</param>
    /// <param name="stop">The limit that was reached, if any.</param>
    public static SolveResult OfSearch(in Request request, SearchState state, SolveStatus stop)
    {
        PowerLimits.Enforce(request.Problem, request.Power);
        double objective = request.Problem.ValueOf(request.Power, request.Rates), bound = Math.Max(objective, state.Bound);
        (double absolute, double relative) = request.Options.Gaps;
        SolveStatus status = bound - objective <= Math.Max(absolute, relative * Math.Abs(objective)) ? SolveStatus.Optimal
            : stop != SolveStatus.Unsolved ? stop
            : state.OutOfMemory ? SolveStatus.MemoryLimit
            : SolveStatus.PrecisionLimit;
        return new() { Status = status, Objective = objective, UpperBound = bound, Nodes = state.Nodes };
    }

    /// <param name="request">Holds the powers.</param>
    /// <param name="hasMinRates">Whether there are any to check.</param>
    /// <param name="ifMissed">The message if they are not met.</param>
    public static SolveResult OfHeuristic(in Request request, bool hasMinRates, string ifMissed)
    {
        PowerLimits.Enforce(request.Problem, request.Power);
        return hasMinRates && !request.Problem.IsFeasible(request.Power)
            ? SolveResult.Without(SolveStatus.NotFound) with { Remark = ifMissed }
            : new()
            {
                Status = SolveStatus.Feasible,
                Objective = request.Problem.ValueOf(request.Power, request.Rates),
                UpperBound = double.PositiveInfinity,
            };
    }
}
