using System.Diagnostics;
using FastRate.Engine;

namespace FastRate;

/// <summary>Cuts one search into parts that any processes can prove, in any order.</summary>
internal static class SearchSplitting
{
    /// <summary>The most parts of one split.</summary>
    public const int MostParts = 65_536;

    // The solve that looks for good powers first. Every part prunes by them.
    private const long LookingNodes = 500_000;

    /// <summary>
    /// Returns up to this many parts, fewer if the search is too small; and the best powers with a bound on all the parts.
    /// There are none if it finds no powers, or is cancelled. The options' time and node limits apply to looking for the powers.
    /// </summary>
    /// <param name="solver">Its options give the tolerance.</param>
    /// <param name="problem">The problem.</param>
    /// <param name="count">From 1 to <see cref="MostParts"/>.</param>
    /// <param name="start">The best powers known, or empty.</param>
    /// <param name="within">A part to split again; null for the whole search.</param>
    /// <param name="cancellation">Ends it early.</param>
    /// <exception cref="ArgumentException">The problem cannot be split; the message names the cause.</exception>
    public static (Solution Best, IReadOnlyList<PartScope> Parts) Split(
        this Solver solver, Problem problem, int count, double[] start, PartScope? within = null,
            CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(count, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, MostParts);
        Check(solver, problem, within);
        (SolverOptions given, long started) = (solver.Options, Stopwatch.GetTimestamp());
        (double[] power, double[] rates, SolveResult looked) = (new double[problem.Links], new double[problem.Links], default);
        try
        {
            solver.Options = given.Clone();
            solver.Options.NodeLimit ??= LookingNodes;
            if (within is null && given.Toolkit.For(problem.Features).Has(Techniques.LocalSearch))
            {
                looked = solver.SolveFrom(start, problem, power, rates, cancellation);
                start = looked.HasAllocation ? power : start;
            }

            (solver.Options.TimeLimit, solver.Options.NodeLimit) = (null, null);
            var task = new SplitTask(within, count);
            SolveResult result = solver.SolveSince(started, start, problem, power, rates, cancellation, split: task);
            return (new(result with { Nodes = result.Nodes + looked.Nodes }, power, rates),
                cancellation.IsCancellationRequested ? [] : task.Parts);
        }
        finally
        {
            solver.Options = given;
        }
    }

    /// <summary>
    /// Searches one part from the best powers known. The powers that it returns are feasible, but its bound and a status of
    /// optimal are of this part alone, so they must never be shown as the problem's.
    /// </summary>
    /// <exception cref="ArgumentException">The part does not fit the problem.</exception>
    public static Solution SolvePart(
        this Solver solver, Problem problem, PartScope part, double[] start, CancellationToken cancellation = default)
    {
        Check(solver, problem, part);
        (double[] power, double[] rates) = (new double[problem.Links], new double[problem.Links]);
        return new(solver.SolveSince(Stopwatch.GetTimestamp(), start, problem, power, rates, cancellation, split: new(part)),
            power, rates);
    }

    private static void Check(Solver solver, Problem problem, PartScope? part)
    {
        if (Router.Refusal(problem.Features | Features.Split, solver.Options.Method) is string refusal)
        {
            throw new ArgumentException(refusal, nameof(problem));
        }

        part?.Validate(problem);
    }
}
