using FastRate.Relaxations.Prices.Reductions;

namespace FastRate.Tests.Relaxations.Prices;

/// <summary>
/// Most reductions hold only under some condition. Each problem here breaks one, and has an optimum in closed form that the
/// reduction would then cut off.
/// </summary>
public class ValidityTests
{
    private static readonly double[] Apart = [1, 0, 0, 1], Coupled = [1, 0.5, 0.5, 1];

    [Fact]
    public void WithCostsNoLimitNeedBind() => AssertKept(Pair(Apart), [0.25, 0.25], costs: [0.8, 0.8]);

    [Fact]
    public void WithEveryLinkAtItsCapNoLimitNeedBind() =>
        AssertKept(Pair(Coupled, problem => problem.MaxSinr = [0.3]), [0.3 / 0.85, 0.3 / 0.85]);

    [Fact]
    public void NorIfTheLinkBelowItsCapHasNoWeight() => AssertKept(
        Pair(Coupled, problem =>
        {
            problem.MaxSinr = [0.3];
            problem.Weights = [1, 0];
            problem.MinRates = [0, Math.Log2(1.1)];
        }),
        [0.315 / 0.9925, 0.115 / 0.9925]);

    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    public void ABudgetMayBeWhatHoldsThePowersDown(double cost) => AssertKept(
        Pair(Apart, problem =>
        {
            problem.Noise = [0.1];
            problem.AddBudget([0, 1], 0.9, [1, 2]);
        }),
        [0.5, 0.2], cost > 0 ? [cost, 2 * cost] : null);

    [Fact]
    public void SoMayALimit() => AssertKept(Pair(Apart), [1, 1], costs: [0.01, 0.01]);

    [Fact]
    public void SoMayTheTotal() => AssertKept(Pair(Apart, problem => problem.TotalPower = 1), [0.5, 0.5], costs: [0.01, 0.01]);

    [Fact]
    public void MinimumRatesMayHoldThemUpAtALoss() =>
        AssertKept(Pair(Apart, problem => problem.MinRates = [Math.Log2(1.5)]), [0.5, 0.5], costs: [2, 2]);

    // The first link has no weight, and needs an SINR of ½. The second pays for the power that it makes the first one need.
    [Fact]
    public void ABindingRateAddsToTheOthersCosts() =>
        AssertKept(Needy([1, 0.5, 0, 1], 0.5), [0.625, 0.5], costs: [4.0 / 3, 1.0 / 3]);

    [Fact]
    public void AtItsLimitItMayAddAnything() => AssertKept(Needy([1, 2, 0, 1], 0.5), [1, 0.5]);

    // Two links that keep each other just inside their rates multiply the harm of the third by about ten.
    [Fact]
    public void RatesThatDependOnEachOtherAddMoreThanOneRoundShows() => AssertKept(
        new([1, 1, 1, 1, 1, 0, 0, 0, 1])
        {
            Noise = [0.01, 0.01, 0.05],
            MaxPower = [1],
            Weights = [0, 0, 1],
            MinRates = [Math.Log2(1.9), Math.Log2(1.9), 0],
        },
        [0.09 + (0.045 / 0.19), 0.09 + (0.0405 / 0.19), 0.05], costs: [1, 1, 1]);

    [Fact]
    public void UnderATotalItsPowerIsTakenFromTheOthers() => AssertKept(
        Pair([1, 1, 0, 1], problem =>
        {
            problem.TotalPower = 0.8;
            problem.Weights = [0, 1];
            problem.MinRates = [Math.Log2(1.2), 0];
        }),
        [0.3, 0.5]);

    [Fact]
    public void ALinkAtItsCapSaysNothingOfThePriceOfPower() => AssertKept(
        Pair([1, 0.01, 0, 1], problem =>
        {
            problem.TotalPower = 1;
            problem.MaxSinr = [0.2, 100];
        }),
        [0.202 / 1.002, 0.8 / 1.002]);

    [Fact]
    public void ALinkAtItsCapFeelsNoHarm() => AssertKept(Pair([10, 5, 0, 0.1], problem => problem.MaxSinr = [1]), [0.6, 1]);

    [Fact]
    public void PropagatingSlacksKeepsEveryPointOfASliver()
    {
        int narrowed = 0;
        Assert.All(Enumerable.Range(0, 500), seed =>
        {
            // Two links that hear each other in full. At these SINRs a unit of slack takes about fifty of power.
            const double Sinr = 0.99, Noise = 1e-4;
            var random = new Random(seed);
            double[] own = random.Draw(2, x => (Sinr * Noise) + (0.009 * x * x));
            double[] power = [.. own.Select((one, k) => (one + (Sinr * own[1 - k])) / (1 - (Sinr * Sinr)))];
            using var step = new Step(
                new([1, 1, 1, 1]) { Noise = [Noise], MaxPower = [1], MinRates = [Math.Log2(1 + Sinr)] },
                Techniques.SlackPropagation);
            step.SetBox([.. power.Select(p => p * (1 - Math.Pow(random.NextDouble(), 6)))],
                [.. power.Select(p => double.Lerp(p, 1, Math.Pow(random.NextDouble(), 6)))]);
            double before = step.Size;
            step.Propagate();
            step.Propagate();
            Assert.True(!step.IsEmpty && step.Holds(power));
            narrowed += step.Size < 0.7 * before ? 1 : 0;
        });
        Assert.InRange(narrowed, 100, 500);
    }

    [Fact]
    public void WhatTighteningCutsOffCountsTowardsTheBound()
    {
        // So wide a gap lets a search cut the optimum off, and no heuristic finds it first.
        var loose = new SolverOptions
        {
            RelativeGap = 0.02,
            Toolkit = new(~(Techniques.PriceTree | Techniques.Lanes | Techniques.Tightening)),
        };
        using Solver rough = new(3, loose), exact = new(3);
        Assert.All(Enumerable.Range(0, 5000)
            .Select(seed => Problems.Mixed(seed, 3, (Constraints)(seed % 32) | Constraints.PerLink)),
            problem => Assert.InRange(exact.Solve(problem).Result.Objective, 0, rough.Solve(problem).Result.UpperBound));
    }

    private static Problem Pair(double[] gains, Action<Problem>? change = null)
    {
        var problem = new Problem(gains) { Noise = [1], MaxPower = [1] };
        change?.Invoke(problem);
        return problem;
    }

    private static Problem Needy(double[] gains, double sinr) => Pair(gains, problem =>
    {
        problem.Weights = [0, 1];
        problem.MinRates = [Math.Log2(1 + sinr), 0];
    });

    private static void AssertKept(Problem problem, double[] optimum, double[]? costs = null)
    {
        using var step = new Step(problem, costs: costs);
        double[] point = [.. optimum.Select(power => power / step.PowerUnit)];
        step.SetBox([.. point.Select(power => power - 1e-5)],
            [.. point.Select((power, k) => Math.Min(power + 1e-5, step.Instance.Limit.At(k)))]);
        for (int round = 0; round < 3; round++)
        {
            step.Propagate();
            new Stationarity<Lanes256>(step.Instance, step.Box, step.Tables).Apply();
        }

        Assert.True(!step.IsEmpty && step.Holds(point, tolerance: 1e-12));
    }
}
