using System.Numerics.Tensors;
using FastRate.Engine;
using FastRate.Exact;

namespace FastRate;

/// <summary>
/// Warms a solver up for problems with stations, sets, budgets, caps, carriers, another objective or time sharing: on small
/// made-up ones, and then on the user's.
/// </summary>
internal static class FeatureWarmUp
{
    private const int SmallLinks = 6, SmallCarriers = 3, Kinds = 6;
    private const Techniques OfLargeNetworks =
        Techniques.Neighbourhoods | Techniques.StationNeighbourhoods | Techniques.Envelope;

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

        Toolkit usual = options.Toolkit;
        if (options.ChosenMethod == Method.Prices && solver.MaxLinks >= IRival.FewestLinks)
        {
            (options.Toolkit, options.NodeLimit) = (usual with { Forced = OfLargeNetworks }, 2000);
            Array.ForEach(small, problem => solver.Solve(problem));
            options.Toolkit = usual;
        }

        // The gap is still fine, so that these run for longer than a slot does, and leave room for any.
        Problem fullest = Fullest(like);
        (options.TimeLimit, options.NodeLimit) = (TimeSpan.FromMilliseconds(50), null);
        solver.Solve(fullest);
        options.Toolkit = usual with { Forced = OfLargeNetworks };
        solver.Solve(fullest);
        (options.Toolkit, options.AbsoluteGap, options.RelativeGap) = (usual, absolute, relative);
        solver.Solve(like);

        // A short limit takes other paths, and so does one that leaves nothing but equal power.
        foreach (double milliseconds in (ReadOnlySpan<double>)[0, 2])
        {
            options.TimeLimit = TimeSpan.FromMilliseconds(milliseconds);
            solver.Solve(like);
        }

        if (awaitsOptimiser)
        {
            WarmUpRun.AwaitOptimiser(() => Array.ForEach([.. small, like], problem => solver.Solve(problem)));
        }
    }

    // A search leaves out the links that have too little weight or power, and these need not be the same in the next slot.
    private static Problem Fullest(Problem like)
    {
        Problem fullest = like.Clone();
        fullest.Weights = like.Objective == Objective.SumRate ? [] : like.Weights;
        fullest.MaxCarrierPower = like.MaxCarrierPower.IsEmpty ? [] : [TensorPrimitives.Max(like.MaxCarrierPower)];
        return fullest;
    }

    // Stations of two users; then with minimum rates, a cap, an interference limit, a total, and all of those. Apart, the
    // first station is a group of its own.
    private static Problem MadeUp(int links, Problem like, int variant, bool apart)
    {
        var random = new Random(variant);
        int carriers = Math.Min(like.Carriers, SmallCarriers), stations = (links + 1) / 2;
        int[] serving = [.. Enumerable.Range(0, links).Select(link => link / 2)];
        double Gain(int at) => apart && (at % stations == 0) != (serving[at / stations % links] == 0) ? 0 : random.NextDouble();
        var problem = new Problem([.. Enumerable.Range(0, carriers * links * stations).Select(Gain)], stations, serving)
        {
            StationPower = [1],
            RateTable = like.RateTable,
            PowerLevels = like.PowerLevels,
            MaxPower = like.PowerLevels.IsEmpty || carriers > 1 ? [] : [1],
            MaxCarrierPower = like.HasMasks ? [.. Enumerable.Range(0, carriers * links).Select(_ => random.NextDouble())]
                : like.PowerLevels.IsEmpty ? []
                : [0.5],
            Noise = [0.05],
            Objective = like.Objective,
            TimeSharing = like.TimeSharing,
            CircuitPower = [0.1],
            MinRates = variant is 1 or 5 ? [0.05] : [],
            MaxSinr = variant is 2 or 5 ? [3] : [],
            TotalPower = variant is 4 or 5 ? 1.5 : null,
        };
        if (like.Stations == 0)
        {
            problem.SetCarriers(problem.Gains, carriers);
        }

        // One slot on one carrier gives only one link of a set a rate, which would leave fairness nothing to do.
        bool hasRoom = carriers > 1 || like.TimeSharing || like.Objective is not (Objective.MaxMin or Objective.ProportionalFair);
        problem.ExclusiveStations = hasRoom && like.ExclusiveStations;
        for (int first = 0; hasRoom && like.ExclusiveCount > 0 && first + 1 < links; first += 2)
        {
            problem.AddExclusive([first, first + 1]);
        }

        if (variant is 3 or 5)
        {
            problem.AddBudget([.. Enumerable.Range(0, links)], 0.5, [.. serving.Select(_ => random.NextDouble())]);
        }

        return problem;
    }
}
