using static FastRate.Tests.Support.StationProblems;

namespace FastRate.Tests.Carriers;

public class MaskTests
{
    // With no other limit the carriers share nothing, so each is a problem of its own.
    [Fact]
    public void MasksAloneGiveTheSumOfTheCarriersOptima() => ForSeeds(40, 1, seed =>
    {
        var random = new Random(seed);
        Problem problem = Problems.Mixed(seed, 4, Constraints.PerLink | Constraints.Weights);
        problem.MaxPower = [100];
        Problem one = problem.Clone();
        ExtendedProblems.AddCarriers(problem, 3, random);
        problem.Noise = one.Noise;
        double[] masks = random.Draw(problem.PowerCount, x => x < 0.15 ? 0 : x * x);
        problem.MaxCarrierPower = masks;
        SolveResult[] apart = [.. problem.Gains.ToArray().Chunk(one.Gains.Length).Zip(masks.Chunk(one.Links), (gains, limits) =>
        {
            one.Gains = gains;
            one.MaxPower = limits;
            return one.Solve().Result;
        })];
        using Solver solver = SolverFor(seed, problem.Links);
        return AssertWithin(
            problem, solver.Solve(problem), (apart.Sum(part => part.Objective), apart.Sum(part => part.UpperBound)));
    });

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Waterfilling)]
    [InlineData(Method.IterativeWaterfilling)]
    public void OneLinkFillsItsCarriersUpToTheirMasks(Method method) => ForSeeds(20, 1, seed =>
    {
        var random = new Random(seed);
        double[] gains = random.Draw(5, x => 0.1 + (9 * x)), masks = random.Draw(5, x => x < 0.15 ? 0 : 0.6 * x);
        double[] Filled(double level) => [.. gains.Zip(masks, (gain, mask) => Math.Clamp(level - (1 / gain), 0, mask))];
        double level = Enumerable.Range(0, 60).Select(bit => Math.ScaleB(16, -bit))
            .Aggregate(0.0, (low, step) => Filled(low + step).Sum() <= 1 ? low + step : low);
        var problem = new Problem(gains, 5) { Noise = [1], MaxPower = [1], MaxCarrierPower = masks };
        double optimum = Plain.Objective(problem, Filled(level));
        Solution solution = problem.Solve(new() { Method = method });
        AssertWithin(problem, solution, (optimum, optimum));
        return solution.Result.Objective >= optimum * (1 - 2e-4);
    });

    [Fact]
    public void EqualPowerMovesWhatAMaskCutsOffToTheOtherCarriers()
    {
        var problem = new Problem([1, 1, 1, 1], 4) { Noise = [1], MaxPower = [8], MaxCarrierPower = [0, 1, 3, 9] };
        Assert.Equal([0, 1, 3, 4], problem.Solve(new() { Method = Method.Equal }).Power);
    }
}
