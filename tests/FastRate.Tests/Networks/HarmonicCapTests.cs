using FastRate.Data;

namespace FastRate.Tests.Networks;

/// <summary>The harmonic bound for a cap is at least the capped optimum for any θ, and near it once θ is tuned.</summary>
public class HarmonicCapTests
{
    private const Techniques Both = Techniques.Neighbourhoods | Techniques.DisjointNeighbourhoods;

    [Theory]
    [InlineData(Features.None)]
    [InlineData(Features.SelfInterference)]
    [InlineData(Features.MinRates)]
    [InlineData(Features.MinRates | Features.SelfInterference)]
    [InlineData(Features.MinRates | Features.SelfInterference | Features.Total | Features.Budgets)]
    internal void ItIsAtLeastTheOptimum(Features features)
    {
        int count = 200 * Soak.Scale, tightAtCap = 0;
        using var exact = new Solver(7, new() { Toolkit = new(Off: Both), NodeLimit = 3000 });
        Assert.All(Enumerable.Range(0, count), seed =>
        {
            var random = new Random(seed);
            Problem problem = FeatureProblems.Draw(seed, features | Features.Caps, mostLinks: 7);
            Solution best = exact.Solve(problem);
            int size = random.Next(2) == 0 ? problem.Links : random.Next(2, problem.Links);
            using var rig = new NeighbourhoodRig<Lanes256, Singles256>(problem, size, best.Power);
            if (random.Next(4) == 0)
            {
                rig.Scramble(random);
            }
            else
            {
                rig.Tune(rounds: 120);
            }

            // The slack is what minimum rates that hold to 1e-9 can buy.
            double optimum = Plain.Objective(problem, best.Power), bound = rig.Prove(gap: 1e-4 * optimum);
            Assert.InRange(bound, optimum - (problem.MinRates.IsEmpty ? 0 : 1e-6), double.MaxValue);
            tightAtCap += bound <= optimum * 1.002 && HasLinkAtCap(problem, best.Power) ? 1 : 0;
        });

        // A bound that was far above wherever a cap binds would hide a fault.
        Assert.InRange(tightAtCap, count / 20, int.MaxValue);
    }

    /// <summary>Links that do not hear each other all reach a cap of 3, which gives each 2 bits.</summary>
    [Theory]
    [InlineData(0, 0)]
    [InlineData(0.2, 0)]
    [InlineData(0.2, 1)]
    [InlineData(0, 1.999999)]
    public void LinksApartEarnTheirCaps(double self, double minRate)
    {
        Problem problem = Problems.FromFormula(4, (k, l) => k == l ? 1 : 0, noise: 0.01);
        problem.MaxPower = [1];
        problem.TotalPower = null;
        problem.MaxSinr = [3];
        problem.SelfInterference = [self];
        problem.MinRates = [minRate];
        using var rig = new NeighbourhoodRig<Lanes256, Singles256>(problem, size: 2, [1, 1, 1, 1]);
        rig.Tune(rounds: 150);
        Assert.InRange(rig.Prove(gap: 1e-6), 8, 8.02);
    }

    [Fact]
    public void OneNeighbourhoodOfAllLinksProvesWhatTheCappedTreeCannot()
    {
        Problem problem = new HexagonalScenario().Create(15, seed: 1, index: 1);
        problem.MaxSinr = [158.5];
        SolveResult Solve(Techniques off)
        {
            // Node counts depend on the vector width, and every machine can run this one.
            using var solver = new Solver(problem.Links, new() { Toolkit = new(off), NodeLimit = 400_000 }, vectorWidth: 512);
            return solver.Solve(problem).Result;
        }

        (SolveResult with, SolveResult without) = (Solve(Techniques.None), Solve(Techniques.HarmonicProof));
        Assert.Equal((SolveStatus.Optimal, SolveStatus.NodeLimit), (with.Status, without.Status));
        Assert.InRange(with.UpperBound, without.Objective, double.MaxValue);
    }

    private static bool HasLinkAtCap(Problem problem, double[] power) => Plain.Rates(problem, power)
        .Where((rate, k) => rate > 0.9999 * Math.Log2(1 + Plain.Of(problem.MaxSinr, k, double.PositiveInfinity))).Any();
}
