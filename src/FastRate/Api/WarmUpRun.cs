using System.Diagnostics;
using System.Runtime;
using FastRate.Engine;
using FastRate.Exact;

namespace FastRate;

/// <summary>Warms a solver up on made-up problems that take every path: each kind of limit, and each way to end.</summary>
internal static class WarmUpRun
{
    private const int SmallLinks = 10, MostLinksForEveryVariant = 64;

    // Enough that a link has to choose its partners.
    private const int MostLinksForNeighbourhoods = 100;

    // The runtime optimises a method only after it has been called often, and then after a pause of 100 ms.
    private static readonly TimeSpan OptimiserPause = TimeSpan.FromMilliseconds(220), Patience = TimeSpan.FromSeconds(3);

    public static void Run(Solver solver, bool awaitsOptimiser, Problem? like)
    {
        SolverOptions real = solver.Options, options = real.Clone();
        (options.Progress, options.WarmStart) = (real.Progress is null ? null : _ => { }, true);
        options.Toolkit = real.Toolkit with { Rehearses = true };
        solver.Options = options;
        try
        {
            if (like is not { Carriers: > 1 })
            {
                RunPlain(solver, awaitsOptimiser);
            }

            if (like is not null && !like.Features.AreWithin(Features.Basic))
            {
                FeatureWarmUp.Run(solver, like, awaitsOptimiser);
            }
        }
        finally
        {
            solver.Options = real;
        }
    }

    /// <summary>Repeats some solves until the runtime has nothing more to compile for them.</summary>
    public static void AwaitOptimiser(Action solve)
    {
        var watch = Stopwatch.StartNew();
        for (long compiled = -1;
            RuntimeFeature.IsDynamicCodeCompiled && compiled != JitInfo.GetCompiledMethodCount() && watch.Elapsed < Patience;)
        {
            compiled = JitInfo.GetCompiledMethodCount();
            for (TimeSpan until = watch.Elapsed + OptimiserPause; watch.Elapsed < until;)
            {
                solve();
            }
        }
    }

    private static void RunPlain(Solver solver, bool awaitsOptimiser)
    {
        int largest =
            solver.Options.Method == Method.Dc ? Math.Min(solver.MaxLinks, Router.MostLinksForDc) : solver.MaxLinks;
        var power = new double[largest];
        Problem small = MadeUp(Math.Min(largest, SmallLinks));

        // The first pass has no time limit, which compiling would use up.
        SolveVariants(solver, small, power, null);
        if (solver.Options.ChosenMethod == Method.Prices && largest >= IRival.FewestLinks)
        {
            SolveByNeighbourhoods(solver, MadeUp(Math.Min(largest, MostLinksForNeighbourhoods)), power);
        }

        if (awaitsOptimiser)
        {
            AwaitOptimiser(() => SolveVariants(solver, small, power, TimeSpan.FromMicroseconds(200)));
        }

        SolveVariants(solver, largest <= SmallLinks ? small : MadeUp(largest), power,
            TimeSpan.FromMilliseconds(largest <= MostLinksForEveryVariant ? 5 : 50));
    }

    private static Problem MadeUp(int links)
    {
        var random = new Random(links);
        var gains = new double[links * links];
        foreach (ref double gain in gains.AsSpan())
        {
            gain = random.NextDouble();
        }

        // Naming the objective builds the table of all of them, which a caller's first problem would otherwise do.
        return new(gains) { Noise = [0.05], Objective = Objective.SumRate };
    }

    private static void SolveVariants(Solver solver, Problem problem, double[] room, TimeSpan? timeLimit)
    {
        solver.Options.TimeLimit = timeLimit;
        solver.Options.NodeLimit = timeLimit is not null ? null : solver.Options.Method == Method.Dc ? 20 : 300;
        Span<double> power = room.AsSpan(0, problem.Links);
        foreach (int variant in (ReadOnlySpan<int>)(problem.Links <= MostLinksForEveryVariant ? [0, 1, 2, 3, 4, 5] : [0, 1]))
        {
            problem.MaxPower = variant is 1 or 4 ? [] : [0.5];
            problem.TotalPower = variant is 0 or 3 ? null : 1;
            problem.SelfInterference = variant == 2 ? [0.01] : [];
            problem.MinRates = variant < 3 ? [] : variant < 5 ? [0.02 / problem.Links] : [20];
            solver.Solve(problem, power);
        }

        if (problem.Links <= MostLinksForEveryVariant)
        {
            SolveOtherKinds(solver, problem, power);
        }
    }

    // With a gap of 0 and enough nodes for a second turn, under prices on power; and then within a group.
    private static void SolveByNeighbourhoods(Solver solver, Problem problem, double[] room)
    {
        SolverOptions usual = solver.Options, options = solver.Options = usual.Clone();
        (options.AbsoluteGap, options.RelativeGap, options.TimeLimit, options.NodeLimit) = (0, 0, null, 100L * problem.Links);
        options.Toolkit = usual.Toolkit with { Forced = Techniques.Neighbourhoods | Techniques.DisjointNeighbourhoods };
        problem.TotalPower = 1;
        problem.MinRates = [0.02 / problem.Links];
        solver.Solve(problem, room.AsSpan(0, problem.Links));
        solver.Solve(Coupled(problem, 0.1, 0.05, apart: true, minRate: 0.02 / problem.Links), room.AsSpan(0, problem.Links));
        solver.Options = usual;
    }

    private static Problem Coupled(Problem problem, double coupling, double noise, bool apart, double minRate = 0)
    {
        double Factor(int k, int l) => k == l ? 1 : apart && (k == 0 || l == 0) ? 0 : coupling;
        return new([.. problem.Gains.ToArray().Select((gain, at) => gain * Factor(at / problem.Links, at % problem.Links))])
        {
            Noise = [noise],
            MaxPower = [1],
            MinRates = [minRate],
        };
    }

    // A fine tolerance takes doubles, and prices for minimum rates; weak coupling, the settings for many links on, with the
    // logarithmic bound unless there is much noise; a link on its own, a solver for groups; and equal gains, the rules
    // for twins and the sum of the powers, and near their limit that for slivers.
    private static void SolveOtherKinds(Solver solver, Problem problem, Span<double> power)
    {
        Problem[] kinds =
        [
            Coupled(problem, 1, 0.05, apart: false), Coupled(problem, 0.005, 1e-4, apart: false),
            Coupled(problem, 5e-4, 0.01, apart: false), Coupled(problem, 0.005, 1e-4, apart: true),
        ];
        (double? absolute, double? relative) = (solver.Options.AbsoluteGap, solver.Options.RelativeGap);
        foreach (double gap in (ReadOnlySpan<double>)[1e-2, 1e-7])
        {
            (solver.Options.AbsoluteGap, solver.Options.RelativeGap) = (null, gap);
            foreach (Problem kind in kinds)
            {
                kind.MinRates = [];
                solver.Solve(kind, power);
                kind.MinRates = [0.02 / problem.Links];
                solver.Solve(kind, power);
            }
        }

        (solver.Options.AbsoluteGap, solver.Options.RelativeGap) = (absolute, relative);
        var even = new Problem([.. problem.Gains.ToArray().Select(_ => 1.0)]) { Noise = [1e-3], MaxPower = [1] };
        solver.Solve(even, power);
        even.MinRates = [Math.Log2(1 + (0.98 / Math.Max(problem.Links - 1, 1)))];
        solver.Solve(even, power);

        // Few solves last until a tree in other coordinates has a turn.
        Toolkit usual = solver.Options.Toolkit;
        even.MinRates = [];
        even.SelfInterference = [0.1];
        even.TotalPower = 1.5;
        foreach (Techniques alone in (ReadOnlySpan<Techniques>)[Techniques.FractionTree, Techniques.SinrTree])
        {
            solver.Options.Toolkit = usual with { Forced = alone };
            solver.Solve(even, power);
        }

        solver.Options.Toolkit = usual;
    }
}
