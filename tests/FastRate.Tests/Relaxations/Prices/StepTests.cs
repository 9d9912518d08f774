using FastRate.Data;
using FastRate.Heuristics;
using FastRate.Relaxations.Prices.Bounds;
using FastRate.Relaxations.Prices.Nodes;
using FastRate.Relaxations.Prices.Reductions;

namespace FastRate.Tests.Relaxations.Prices;

/// <summary>Each step of the price method on its own: it keeps what it must, and it does remove something.</summary>
public class StepTests
{
    private const int Boxes = 400;

    [Fact]
    public void PropagationSharesTheBudgetAndFillsTheKnapsacks()
    {
        using var step = new Step(Problems.FromFormula(3, (k, l) => k == l ? 1 : 1 + l + k, 1));
        step.SetBox([0.2, 0, 0], [0.5, 1, 0.1]);
        step.Propagate();

        // Link 1 gets from 0.4 to 0.8. Receiver 0 hears 2 of it and 3 of link 2: 1 + 2 × 0.5 at least, 1 + 2 × 0.7 + 0.3 at most.
        Assert.Equal(
            [0.4, 0.8, 2, 2.7],
            new[] { step.Box.Lower.At(1), step.Box.Upper.At(1), step.Box.Quiet.At(0), step.Box.Loud.At(0) }.Select(value =>
            Math.Round(value, 9)));
    }

    [Fact]
    public void AnIntervalOfInterferenceCapsAndLiftsThePowers()
    {
        using var step = new Step(new Problem([1, 2, 4, 1, 1, 0.1, 0, 0, 1]) { Noise = [1], MaxPower = [1] });
        step.SetBox([0, 0.25, 0], [1, 1, 1]);
        (step.Box.Loud.At(0), step.Box.Quiet.At(1)) = (2.5, 1.8);
        step.Propagate();

        // Receiver 0 has room for 1 more, which 0.5 of link 1 or 0.25 of link 2 fills. Receiver 1 needs 0.7 of link 0.
        double[] ends = [step.Box.Upper.At(1), step.Box.Upper.At(2), step.Box.Lower.At(0)];
        Assert.Equal([0.75, 0.25, 0.7], ends.Select(end => Math.Round(end, 9)));
    }

    [Theory]
    [InlineData(null, 1.0, 1.0, 0.0, false)]
    [InlineData(null, 0.9, 1.0, 1.0, false)]
    [InlineData(null, 0.9, 0.9, 0.0, true)]
    [InlineData(1.5, 0.9, 1.0, 0.0, false)]
    [InlineData(1.5, 0.9, 0.9, 0.6, false)]
    [InlineData(1.5, 0.4, 1.0, 1.0, false)]
    [InlineData(1.5, 0.4, 0.9, 0.0, true)]
    public void TheOnlyLimitThatCanBindDoes(double? total, double first, double second, double leastOfSecond, bool empty)
    {
        using var step = new Step(new Problem([1, 0.1, 0.2, 1]) { Noise = [1], MaxPower = [1], TotalPower = total });
        step.SetBox([0, 0], [first, second]);
        step.Propagate();
        Assert.Equal(empty, step.IsEmpty);
        Assert.Equal(leastOfSecond, empty ? 0 : step.Box.Lower.At(1), 1e-9);
    }

    [Fact]
    public void PropagationKeepsEveryFeasiblePoint() => ForBoxes((step, random, points) =>
    {
        Assert.False(step.IsEmpty);
        Assert.All(points, point =>
        {
            Assert.True(step.Holds(point));
            Assert.All(Enumerable.Range(0, point.Length),
                k => Assert.InRange(step.Interference(point, k), step.Box.Quiet.At(k), step.Box.Loud.At(k)));
        });
    });

    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    public void ABoundHoldsAtAnyPricesAndTighteningKeepsEveryPointAboveTheCutoff(bool logarithmic, bool rays)
    {
        int tightened = 0;
        ForBoxes((step, random, points) =>
        {
            step.Tables.UsesRays = rays && step.Instance.HasMinRates;
            IBoxBound<Lanes256> bound = logarithmic
                ? new LogBound<Lanes256>(step.Instance, step.Box, step.Arena)
                : new PriceBound<Lanes256>(step.Instance, step.Box, step.Tables, step.Arena);
            random.Draw(step.Instance.Count, x => 3 * x * x).CopyTo(step.Box.InterferencePrice.First(step.Instance.Count));
            step.Box.TotalPrice = step.Instance.HasTotal ? random.NextDouble() : 0;
            Estimate<Lanes256> estimate = default;
            bound.Begin();
            for (int count = 1, last = random.Next(1, 6); count <= last; count++)
            {
                if (count > 1)
                {
                    bound.Improve(count - 1);
                }

                bound.Evaluate(count, 0, ref estimate);
                Assert.True(points.Max(step.Value) <= Lanes256.Largest(estimate.Bound));
            }

            double cutoff = points.Select(step.Value).Order().ElementAt(points.Length * 3 / 4), before = step.Size;
            bound.Tighten(estimate.Bound - cutoff);
            Assert.All(points.Where(point => step.Value(point) >= cutoff), point => Assert.True(step.Holds(point)));
            tightened += step.Size < 0.95 * before ? 1 : 0;
        });
        Assert.True(tightened > Boxes / 20, $"{tightened}");
    }

    /// <summary>Prices that swing keep this bound near 40 nats, and good ones give about 4.</summary>
    [Fact]
    public void PricesSettleAmongManyWeakLinks() => Assert.InRange(Enumerable.Range(0, 10).Average(seed =>
    {
        const int Links = 80;
        using var step = new Step(new RayleighScenario { SnrDb = 4 }.Create(Links, seed), Techniques.None);
        step.SetBox(new double[Links], [.. Enumerable.Repeat(1.0, Links)]);
        for (int k = 0; k < Links; k += 2)
        {
            step.Box.Loud.At(k) = 2 * step.Instance.Noise.At(k);
        }

        step.Propagate();
        var bound = new PriceBound<Lanes256>(step.Instance, step.Box, step.Tables, step.Arena);
        Estimate<Lanes256> estimate = default;
        for (int node = 0; node < 20; node++)
        {
            bound.Begin();
            bound.Evaluate(1, 0, ref estimate);
            bound.Improve(1);
        }

        return Lanes256.Largest(estimate.Bound);
    }), 2, 8);

    [Fact]
    public void StationarityKeepsTheOptimaThatAnotherSolverFound()
    {
        int shrunk = 0;
        Assert.All(ReferenceCase.All.Where(known => known.Power is not null && known.Problem.Links <= 5), known =>
        {
            using var step = new Step(known.Problem);
            double[] optimum = [.. known.Power!.Select(power => power / step.PowerUnit)];
            step.SetBox([.. optimum.Select(power => Math.Max(0, power - 0.05))],
                [.. optimum.Select((power, k) => Math.Min(power + 0.05, step.Instance.Limit.At(k)))]);
            double before = step.Size;
            for (int round = 0; round < 3; round++)
            {
                step.Propagate();
                new Stationarity<Lanes256>(step.Instance, step.Box, step.Tables).Apply();
            }

            // The other solver's powers are only as exact as its gap makes them.
            Assert.True(!step.IsEmpty && step.Holds(optimum, tolerance: 3e-3), known.Name);
            shrunk += step.Size < 0.5 * before ? 1 : 0;
        });
        Assert.True(shrunk > 30, $"{shrunk}");
    }

    [Fact]
    public void StationarityDiscardsABoxThatHoldsNoOptimum()
    {
        using var step = new Step(new Problem([1, 0.01, 0.01, 1]) { Noise = [1], MaxPower = [1] });
        step.SetBox([0.1, 0.1], [0.5, 1]);
        step.Propagate();
        new Stationarity<Lanes256>(step.Instance, step.Box, step.Tables).Apply();
        Assert.True(step.IsEmpty);
    }

    [Fact]
    public void SplittingTakesTheSidesThatAreWorthMostAndAreWideEnough()
    {
        using var step = new Step(Problems.Rayleigh(6, 1, total: false));
        var splitting = new Splitting<Lanes256>(step.Instance, step.Box, step.Arena);
        int[] Cuts(double[] interferenceWorth, double distance)
        {
            new double[] { 1, 9, 2, 3, 5, 4 }.CopyTo(splitting.PowerWorth.First(6));
            interferenceWorth.CopyTo(splitting.InterferenceWorth.First(6));
            splitting.Choose(new(1, 0, MostCuts: 6, 0.3, 0.5), distance);
            return [.. Enumerable.Range(0, 7).Select(cut => splitting.PlaceOf(cut, 0)).TakeWhile(place => place >= 0)];
        }

        // The second power and the first interference are points. The interferences start at place 8.
        step.SetBox([0, 1, 0, 0, 0, 0], [1, 1, 1, 1, 1, 1]);
        step.Box.Quiet.At(0) = step.Box.Loud.At(0);
        Assert.Equal([4], Cuts([9, 1, 1, 1, 1, 4], distance: 100));
        Assert.Equal([10, 13], Cuts([9, 1, 8, 5, 3, 6], distance: 10));
        Assert.Equal([10, 13, 11], Cuts([9, 1, 8, 5, 3, 6], distance: 100));
        step.SetBox([0, 1, 0, 0, 0, 0], [0, 1, 0, 0, 0, 0]);
        Assert.Empty(Cuts([0, 0, double.NaN, 0, 0, 0], distance: 100));
        Assert.Equal(0.25, Splitting<Lanes256>.BetweenPowers(0, 1, 0.25));
        Assert.Equal(0.8, Splitting<Lanes256>.BetweenPowers(0.64, 1, 0.25));
        Assert.Equal(2, Splitting<Lanes256>.BetweenInterferences(1, 9, 0.5));
    }

    [Fact]
    public void ACandidateIsRepairedAndClimbedToTheOptimumNearIt()
    {
        using var loaded = new Loaded<Lanes256>(Problems.ThreeLinks());
        loaded.Workspace.Best.Reset(new(0, 0), loaded.Instance.Rounding);
        var incumbent = new Incumbent<Lanes256>(loaded.Workspace);
        incumbent.Reset(climbsFromOffers: true);
        incumbent.Offer(loaded.Vector(0.3, 0.001, 7));
        Assert.Equal(7.281595, loaded.Workspace.Best.Value * loaded.Normaliser.RateUnit, 1e-6);
        Assert.Equal(0.635422, incumbent.Power.At(0), 1e-5);
    }

    // A propagated box around a feasible point, with feasible points from inside the box as it was drawn.
    private static void ForBoxes(Action<Step, Random, double[][]> check) => Assert.All(Enumerable.Range(0, Boxes), seed =>
    {
        var random = new Random(seed);
        Problem problem = Problems.Mixed(seed, 6);
        problem.Weights = [.. problem.Weights.ToArray().Select(weight => weight + 0.1)];
        using var step = new Step(problem, ~(Techniques.Twins | Techniques.BindingLimit));
        double[] centre =
            [.. problem.Solve(new() { Method = Method.Local }).Power.Select(power => 0.999999 * power / step.PowerUnit)];
        double radius = Math.Pow(10, -2 * random.NextDouble());
        double[] lower = [.. centre.Select(power => Math.Max(0, power - (radius * random.NextDouble())))];
        double[] upper =
            [.. centre.Select((power, k) => Math.Min(step.Instance.Limit.At(k), power + (radius * random.NextDouble())))];
        double[][] points = [.. Enumerable.Range(0, 200)
            .Select(_ =>
                lower.Zip(upper, (low, high) => Math.Clamp(low + ((high - low) * ((1.4 * random.NextDouble()) - 0.2)), low, high))
                    .ToArray())
            .Where(point => problem.IsFeasible([.. point.Select(power => power * step.PowerUnit)], 0))];
        if (points.Length > 0)
        {
            step.SetBox(lower, upper);
            points = CutAnInterference(step, random, points);
            step.Propagate();
            check(step, random, points);
        }
    });

    // Leaves the side of a cut through one of the points, and returns the points on it.
    private static double[][] CutAnInterference(Step step, Random random, double[][] points)
    {
        int link = random.Next(step.Instance.Count), side = (2 * random.Next(2)) - 1;
        double at = step.Interference(points[0], link);
        (side > 0 ? step.Box.Quiet : step.Box.Loud).At(link) = at * (1 - (side * 1e-14));
        return [.. points.Where(point => side * (step.Interference(point, link) - at) >= 0)];
    }
}
