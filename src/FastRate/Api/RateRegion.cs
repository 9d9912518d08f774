namespace FastRate;

/// <summary>The pairs of rates that two links can have at once.</summary>
public static class RateRegion
{
    /// <summary>
    /// Follows the edge from link 0 alone to link 1 alone, by a max-min solve along each of some rays. It keeps the problem's
    /// limits, minimum rates and time sharing, and ignores its weights and objective.
    /// </summary>
    /// <param name="problem">It has two links.</param>
    /// <param name="points">The number of rays, from 2 to 100,000.</param>
    /// <param name="options">Those of each solve.</param>
    /// <param name="cancellation">Ends it early with the points so far; it does not throw.</param>
    /// <returns>A point for each ray that got an allocation; so none if the minimum rates cannot be met.</returns>
    /// <exception cref="ArgumentException">The problem is incomplete, or has another number of links.</exception>
    public static RegionPoint[] Trace(
        Problem problem, int points, SolverOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        if (problem.Links != 2)
        {
            throw new ArgumentException($"A rate region is of two links, but the problem has {problem.Links}.", nameof(problem));
        }

        if (points is < 2 or > 100_000)
        {
            throw new ArgumentException($"points is {points}, but it must be from 2 to 100000.", nameof(points));
        }

        Problem fair = problem.Clone();
        fair.Objective = Objective.MaxMin;
        using var solver = new Solver(2, options);
        RegionPoint? Along(double first, double second)
        {
            fair.Weights = [first, second];
            Solution solution = solver.Solve(fair, cancellation);
            double Rate(int k) => Math.Max(solution.Result.Objective * fair.Weights[k], fair.MinRateOf[k]);
            return solution.Result.HasAllocation && !cancellation.IsCancellationRequested
                ? new(Rate(0), Rate(1), solution)
                : null;
        }

        if (Along(1, 0) is not RegionPoint start || Along(0, 1) is not RegionPoint end)
        {
            return [];
        }

        // Rays through even steps of the line between the two ends suit a region of any proportions.
        IEnumerable<RegionPoint?> between = Enumerable.Range(1, start.Rate0 > 0 && end.Rate1 > 0 ? points - 2 : 0)
            .TakeWhile(_ => !cancellation.IsCancellationRequested)
            .Select(step => step / (points - 1.0))
            .Select(share => Along(double.Lerp(start.Rate0, end.Rate0, share), double.Lerp(start.Rate1, end.Rate1, share)));
        return [start, .. between.OfType<RegionPoint>(), end];
    }
}
