using FastRate.Networks.Neighbourhoods;

namespace FastRate.Tests.Networks;

/// <summary>The neighbourhood bound is at least the optimum, whatever its members, shares and prices are.</summary>
public class NeighbourhoodTests
{
    private const Techniques Both = Techniques.Neighbourhoods | Techniques.DisjointNeighbourhoods;

    public static TheoryData<string> KnownCases =>
        ReferenceCase.Names(known => !double.IsNaN(known.Lower) && known.Problem.Links <= 19);

    [Fact]
    public void InWideVectorsItIsAtLeastTheOptimum() => AssertAboveOptima<Lanes256, Singles256>(firstSeed: 0, count: 2400);

    [Fact]
    public void InTheWidestVectorsItIsAtLeastTheOptimum() =>
        AssertAboveOptima<Lanes512, Singles512>(firstSeed: 1_000_000, count: 400);

    [Fact]
    public void InNarrowVectorsItIsAtLeastTheOptimum() =>
        AssertAboveOptima<Lanes128, Singles128>(firstSeed: 2_000_000, count: 400);

    [Theory]
    [MemberData(nameof(KnownCases))]
    public void ItIsAtLeastWhatOtherSolversFound(string name)
    {
        ReferenceCase known = ReferenceCase.Named(name);
        Solution solution = known.Problem.Solve(new()
        {
            Toolkit = new(Techniques.Heuristics | Techniques.Groups, Forced: Techniques.Neighbourhoods),
            NodeLimit = 20_000,
        });
        Plain.AssertConsistent(known.Problem, solution);
        Assert.InRange(solution.Result.UpperBound, known.Lower, double.MaxValue);
    }

    [Fact]
    public void TheNetworkWithoutMinimumRatesHasTheSameSumRateAndLimits() =>
        Assert.All(Enumerable.Range(0, 400 * Soak.Scale), seed =>
    {
        Problem problem = Problems.Mixed(seed, 9, (Constraints)(1 + (seed % 3) + (seed & 28)) | Constraints.MinRates);
        Solution feasible = problem.Solve(new() { Method = Method.Local });
        using var loaded = new Loaded<Lanes256>(problem);
        var network = new Network<Lanes256>(loaded.Instance, loaded.Workspace.Arena);
        Vec<Lanes256> power = loaded.Vector(), x = loaded.Vector(), again = loaded.Vector();
        loaded.Workspace.Loader.Import(feasible.Power, power);
        Assert.True(network.TryLoad(loaded.Workspace.Clock));
        network.Import(power, x);
        double nats = network.Instance.Evaluate(x, again) + network.Guaranteed;
        Assert.Equal(feasible.Result.Objective, nats * loaded.Normaliser.RateUnit, 1e-6 * (1 + feasible.Result.Objective));
        network.Export(x, again);
        Assert.All(Enumerable.Range(0, loaded.Instance.Count), k => Assert.Equal(power.At(k), again.At(k), 1e-6));
    });

    /// <summary>The example of docs/methods/neighbourhoods.md, by hand.</summary>
    [Fact]
    public void TheManualsThreeLinksGiveItsFigures()
    {
        static double Best(double[][] gains, double[] weights) =>
            new Problem(gains) { Noise = [0.05], MaxPower = [1], Weights = weights }.Solve(
                new() { AbsoluteGap = 1e-6 }).Result.Objective;
        double[][] whole = [[1, 0.05, 0], [0.05, 1, 0.05], [0, 0.05, 1]], pair = [[1, 0.05], [0.05, 1]];
        Assert.Equal(9.861, Best(whole, [1]), 3);
        Assert.Equal(11.311, Best(pair, [1]) + Best([[1]], [1]), 3);
        Assert.Equal(10.378, 2 * Best(pair, [1, 0.5]), 3);
        Assert.Equal(9.861, 2 * Best([[1, 0.05], [0.1, 1]], [1, 0.5]), 3);
    }

    private static void AssertAboveOptima<T, TSingle>(int firstSeed, int count)
        where T : unmanaged, ILanes<T>
        where TSingle : unmanaged, ILanes<TSingle>
    {
        (int proved, int tight) = (0, 0);
        using var exact = new Solver(14, new() { Toolkit = new(Off: Both), NodeLimit = 30_000 });
        Assert.All(Enumerable.Range(firstSeed, count * Soak.Scale), seed =>
        {
            var random = new Random(seed);
            Problem problem = Problems.Mixed(seed, mostLinks: 14, fewestLinks: 6);
            Solution best = exact.Solve(problem);
            double[] start = seed % 3 == 0 ? Problems.FeasiblePowers(problem, random, sparse: true) : best.Power;
            using var rig =
                new NeighbourhoodRig<T, TSingle>(problem, size: random.Next(2, Math.Min(problem.Links, 9) + 1), start);
            if (seed % 2 == 0)
            {
                rig.Tune(rounds: 60);
            }
            else
            {
                rig.Scramble(random);
            }

            // The slack is what minimum rates that hold to 1e-9 can buy.
            double optimum = best.Result.Objective, bound = rig.Prove(gap: 1e-4 * optimum);
            Assert.InRange(bound, optimum - (problem.MinRates.IsEmpty ? 0 : 1e-6), double.MaxValue);
            proved += best.Result.Status == SolveStatus.Optimal ? 1 : 0;
            tight += bound <= optimum * 1.002 ? 1 : 0;
        });

        // A bound that was always far above, or an optimum that was seldom exact, would hide a fault.
        Assert.InRange(proved, count * Soak.Scale * 0.85, int.MaxValue);
        Assert.InRange(tight, count * Soak.Scale / 8, int.MaxValue);
    }
}
