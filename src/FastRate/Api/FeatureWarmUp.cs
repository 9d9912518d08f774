using FastRate.Engine;
using FastRate.Exact;

namespace FastRate;

/// <summary>
/// Warms a solver up for problems with budgets, caps, carriers, another objective or time sharing: on small made-up ones, and
/// then on the user's.
/// </summary>
internal static class FeatureWarmUp
{
    private const int SmallLinks = 6, SmallCarriers = 3, Kinds = 6;

    /// <summary>It changes the solver's options.</summary>
    public static void Run(Solver solver, Problem like, bool awaitsOptimiser)
    {
        SolverOptions options = solver.Options;
        Problem[] small = [.. Enumerable.Range(0, 2 * Kinds)
            .Select(variant => MadeUp(Math.Min(solver.MaxLinks, SmallLinks), like, variant % Kinds, apart: variant >= Kinds))
            .Where(problem => Router.Refusal(problem.Features, options.Method) is null)];

        // The first pass has no time limit, which compiling would use up.
        (options.TimeLimit, options.NodeLimit) = (null, options.Method == Method.Dc ? 20 : 3000);
        (double? absolute, double? relative) = (options.AbsoluteGap, options.RelativeGap);
        foreach (double gap in (ReadOnlySpan<double>)[1e-2, 1e-7])
        {
            (options.AbsoluteGap, options.RelativeGap) = (null, gap);
            Array.ForEach(small, problem => solver.Solve(problem));
        }

        if (options.ChosenMethod == Method.Prices && solver.MaxLinks >= IRival.FewestLinks)
        {
            Toolkit usual = options.Toolkit;
            (options.Toolkit, options.NodeLimit) = (usual with { Forced = Techniques.Neighbourhoods }, 2000);
            Array.ForEach(small, problem => solver.Solve(problem));
            options.Toolkit = usual;
        }

        (options.AbsoluteGap, options.RelativeGap) = (absolute, relative);
        (options.TimeLimit, options.NodeLimit) = (TimeSpan.FromMilliseconds(50), null);
        solver.Solve(like);
        if (awaitsOptimiser)
        {
            options.TimeLimit = TimeSpan.FromMilliseconds(2);
            WarmUpRun.AwaitOptimiser(() => Array.ForEach([.. small, like], problem => solver.Solve(problem)));
        }
    }

    // Stations of two users; then with minimum rates, a cap, an interference limit, a total, and all of those. Apart, the
    // first station is a group of its own.
    private static Problem MadeUp(int links, Problem like, int variant, bool apart)
    {
        var random = new Random(variant);
        int carriers = Math.Min(like.Carriers, SmallCarriers), stations = (links + 1) / 2;
        int[] serving = [.. Enumerable.Range(0, links).Select(link => link / 2)];
        var gains = new double[carriers * links * links];
        double Gain(int at) => apart && (at % stations == 0) != (serving[at / stations % links] == 0) ? 0 : random.NextDouble();
        Downlink.WriteLinkGains([.. Enumerable.Range(0, carriers * links * stations).Select(Gain)], stations, serving, gains);
        var problem = new Problem(gains, carriers)
        {
            Noise = [0.05],
            Objective = like.Objective,
            TimeSharing = like.TimeSharing,
            CircuitPower = [0.1],
            MinRates = variant is 1 or 5 ? [0.05] : [],
            MaxSinr = variant is 2 or 5 ? [3] : [],
            TotalPower = variant is 4 or 5 ? 1.5 : null,
        };
        Downlink.AddStationBudgets(problem, stations, serving, [1]);
        if (variant is 3 or 5)
        {
            problem.AddBudget([.. Enumerable.Range(0, links)], 0.5, [.. serving.Select(_ => random.NextDouble())]);
        }

        return problem;
    }
}
