using System.Numerics.Tensors;
using FastRate.Search;

namespace FastRate.Engine;

/// <summary>Turns the powers that a method has written into its result.</summary>
internal static class Outcome
{
    public const string RatesUndecided = "The solve ended before it could decide whether the minimum rates can be met.";

    private const string MissedInOneSlot =
        "This method did not meet the minimum rates in its one slot. Method auto shares the time.";

    /// <summary>
    /// Adds what only a result with another objective or time sharing has. Powers that came without a schedule are its one slot.
    /// </summary>
    public static SolveResult Completed(in Request request, SolveResult result)
    {
        Problem problem = request.Problem;
        if (problem.TimeSharing && result is { HasAllocation: true, Slots: 0 })
        {
            result = result with { Slots = 1 };
            if (!request.Schedule.IsEmpty)
            {
                request.Schedule[0] = 1;
                request.Power.CopyTo(request.Schedule[1..]);
            }
        }

        // The other methods know of one slot alone.
        bool mayBeShared = problem.TimeSharing && request.Options.ChosenMethod is not (Method.Prices or Method.Local);
        result = mayBeShared && !result.HasAllocation
            ? SolveResult.Without(SolveStatus.NotFound) with { Remark = MissedInOneSlot }
            : result;
        return result with
        {
            Goal = problem.Objective,
            Obstacle = result.HasAllocation ? problem.Goal.Remark(problem) : result.Obstacle
        };
    }

    /// <summary>The status follows from the very numbers that are returned.</summary>
    /// <param name="request">Holds the powers.</param>
    /// <param name="state">With its bound in the user's units.</param>
    /// <param name="stop">The limit that was reached, if any.</param>
    /// <param name="reporter">Gets the last report.</param>
    public static SolveResult OfSearch(in Request request, SearchState state, SolveStatus stop, Reporter reporter)
    {
        PowerLimits.Enforce(request.Problem, request.Power);
        bool isLifted = request.Caps?.TryLift(request.Problem, request.Power) ?? false;
        double objective = request.Problem.ValueOf(request.Power, request.Rates);
        if (isLifted && stop == SolveStatus.Unsolved && !IsProved(request, objective, state.Bound))
        {
            // What the lift costs may be all that the proof had to spare.
            request.Caps!.Undo(request.Power);
            objective = request.Problem.ValueOf(request.Power, request.Rates);
        }

        return Judge(request, objective, state, stop, reporter);
    }

    /// <summary>The same for a schedule, whose average it writes as the powers. Local search has no state.</summary>
    public static SolveResult OfSchedule(
        in Request request, ReadOnlySpan<double> slots, SearchState? state, SolveStatus stop, Reporter reporter)
    {
        (Problem problem, int width) = (request.Problem, 1 + request.Power.Length);
        request.Power.Clear();
        for (int first = 0; first < slots.Length; first += width)
        {
            TensorPrimitives.MultiplyAdd(slots.Slice(first + 1, width - 1), slots[first], request.Power, request.Power);
        }

        // The links of an exclusive set take turns, so each has an average power.
        PowerLimits.ScaleDown(problem, request.Power);
        slots[..(request.Schedule.IsEmpty ? 0 : slots.Length)].CopyTo(request.Schedule);
        double objective = problem.Goal.Evaluate(problem, slots, isSchedule: true, request.Rates);
        SolveResult result = state is SearchState proved
            ? Judge(request, objective, proved, stop, reporter)
            : Unproved(objective);
        return result with { Slots = slots.Length / width };
    }

    public static bool IsProved(in Request request, double objective, double bound)
    {
        (double absolute, double relative) = request.Options.Gaps;
        return double.IsFinite(objective) && bound - objective <= Math.Max(absolute, relative * Math.Abs(objective));
    }

    private static SolveResult Unproved(double objective) =>
        new() { Status = SolveStatus.Feasible, Objective = objective, UpperBound = double.PositiveInfinity };

    private static SolveResult Judge(in Request request, double objective, SearchState state, SolveStatus stop, Reporter reporter)
    {
        double bound = Math.Max(objective, state.Bound);
        SolveStatus status = IsProved(request, objective, bound) ? SolveStatus.Optimal
            : stop != SolveStatus.Unsolved ? stop
            : state.OutOfMemory ? SolveStatus.MemoryLimit
            : SolveStatus.PrecisionLimit;
        reporter.Report(objective, bound, state.Nodes);
        return new() { Status = status, Objective = objective, UpperBound = bound, Nodes = state.Nodes };
    }

    /// <param name="request">Holds the powers.</param>
    /// <param name="hasMinRates">Whether there are any to check.</param>
    /// <param name="ifMissed">The message if they are not met.</param>
    public static SolveResult OfHeuristic(in Request request, bool hasMinRates, string ifMissed)
    {
        PowerLimits.Enforce(request.Problem, request.Power);
        request.Caps?.TryLift(request.Problem, request.Power);
        return hasMinRates && !request.Problem.IsFeasible(request.Power)
            ? SolveResult.Without(SolveStatus.NotFound) with { Remark = ifMissed }
            : Unproved(request.Problem.ValueOf(request.Power, request.Rates));
    }
}
