namespace FastRate.Cli.Studies;

/// <summary>The edge of a rate region, from link 0 alone to link 1 alone. Unmet minimum rates leave it empty.</summary>
internal sealed record RegionEdge(Problem Problem, RegionPoint[] Points)
{
    public string Name => Problem.TimeSharing ? "time sharing" : "fixed powers";
}

/// <summary>The rate region of two links with fixed powers and, if the problem allows it, with time sharing too.</summary>
internal sealed record Region(RegionEdge[] Edges)
{
    /// <summary>The least rates, where the two straight sides of each region meet.</summary>
    public (double Rate0, double Rate1) Corner => (Edges[0].Problem.MinRateOf[0], Edges[0].Problem.MinRateOf[1]);

    public static Region Trace(Problem problem, int points, SolverOptions options, CancellationToken cancellation) =>
        new([.. Variants(problem).Select(one => new RegionEdge(one, RateRegion.Trace(one, points, options, cancellation)))]);

    /// <summary>A short time limit would otherwise be spent on compiling.</summary>
    public static void WarmUp(Problem problem)
    {
        using var solver = new Solver(2);
        foreach (Problem variant in Variants(problem))
        {
            solver.WarmUp(awaitsOptimiser: false, variant);
        }
    }

    /// <summary>What the solver says of the minimum rates.</summary>
    public string? WhyEmpty(SolverOptions options, CancellationToken cancellation)
    {
        using var solver = new Solver(2, options);
        return solver.Solve(Edges[^1].Problem, cancellation).Result.Message;
    }

    // Each point of an edge is a max-min solve.
    private static IEnumerable<Problem> Variants(Problem problem)
    {
        foreach (bool timeSharing in new[] { false, problem.TimeSharing }.Distinct())
        {
            Problem variant = problem.Clone();
            (variant.Objective, variant.TimeSharing) = (Objective.MaxMin, timeSharing);
            variant.Weights = [];
            yield return variant;
        }
    }
}
