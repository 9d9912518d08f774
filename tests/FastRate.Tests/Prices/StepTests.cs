using FastRate.Heuristics;
using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;
using FastRate.Prices;

namespace FastRate.Tests.Prices;

/// <summary>Each step of the price method on its own: it keeps what it must, and it does remove something.</summary>
public class StepTests
{
    private const int Boxes = 400;

    [Fact]
    public void PropagationSharesTheBudgetAndFillsTheKnapsacks()
    {
        using var step = new Step(Problems.FromFormula(3, (k, l) => k == l ? 1 : 1 + l + k, 1));
        step.SetBox([0.2, 0, 0], [0.5, 1, 0.1]);
        step.Box.SpendsAll = 1;
        step.Propagate();

        // Link 1 gets from 0.4 to 0.8. Receiver 0 hears 2 of it and 3 of link 2: 1 + 2 × 0.5 at least, 1 + 2 × 0.7 + 0.3 at most.
        Assert.Equal(
            [0.4, 0.8, 2, 2.7],
            new[] { step.Box.Lower.At(1), step.Box.Upper.At(1), step.Box.Quiet.At(0), step.Box.Loud.At(0) }.Select(value =>
            Math.Round(value, 9)));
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
    [InlineData(false)]
    [InlineData(true)]
    public void ABoundHoldsAtAnyPricesAndTighteningKeepsEveryPointAboveTheCutoff(bool logarithmic)
    {
        int tightened = 0;
        ForBoxes((step, random, points) =>
        {
            IBoxBound<Lanes256> bound = logarithmic
                ? new LogBound<Lanes256>(step.Instance, step.Box, step.Arena)
                : new PriceBound<Lanes256>(step.Instance, step.Box, step.Arena);
            random.Draw(step.Instance.Count, x => 3 * x * x).CopyTo(step.Box.InterferencePrice.First(step.Instance.Count));
            step.Box.BudgetPrice = step.Instance.HasBudget ? random.NextDouble() : 0;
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
                new Stationarity<Lanes256>(step.Instance, step.Box, step.Arena).Apply();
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
        new Stationarity<Lanes256>(step.Instance, step.Box, step.Arena).Apply();
        Assert.True(step.IsEmpty);
    }

    [Fact]
    public void SplittingTakesTheLinkThatIsWorthMostAndIsWideEnough()
    {
        using var step = new Step(Problems.Rayleigh(6, 1, total: false));
        var splitting = new Splitting<Lanes256>(step.Instance, step.Box, step.Arena);
        new double[] { 1, 9, 2, 3, 5, 4 }.CopyTo(splitting.Worth.First(6));
        step.SetBox([0, 1, 0, 0, 0, 0], [1, 1, 1, 1, 1, 1]);
        splitting.DropNarrowLinks();
        Assert.Equal([4, 5], [Lanes256.Largest(splitting.Choose(out _)), Lanes256.Largest(splitting.Choose(out _))]);
        step.SetBox([0, 1, 0, 0, 0, 0], [0, 1, 0, 0, 0, 0]);
        splitting.DropNarrowLinks();
        Assert.Equal(-1, Lanes256.Largest(splitting.Choose(out _)));
        Assert.Equal((0.25, 0.8), (Splitting<Lanes256>.Between(0, 1, 0.25), Splitting<Lanes256>.Between(0.64, 1, 0.25)));
    }

    [Fact]
    public void ACandidateIsRepairedAndClimbedToTheOptimumNearIt()
    {
        using var loaded = new Loaded<Lanes256>(Problems.ThreeLinks());
        loaded.Workspace.Best.Reset(0, 0, loaded.Instance.Rounding);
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
        using var step = new Step(problem, Techniques.All & ~Techniques.Twins);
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
            step.Propagate();
            check(step, random, points);
        }
    });

    private sealed class Step : IDisposable
    {
        private readonly Loaded<Lanes256> loaded;
        private readonly Problem problem;
        private readonly PriceTables tables;

        public Step(Problem given, Techniques techniques = Techniques.All)
        {
            (problem, loaded) = (given, new(given));
            Box = new(
                Arena)
            { Lower = loaded.Vector(), Upper = loaded.Vector(), InterferencePrice = loaded.Vector(), RatePrice = loaded.Vector() };
            tables = new(loaded.Workspace.Clock, Arena);
            tables.Build(Instance, techniques);
        }

        public Box<Lanes256> Box { get; }

        public Instance<Lanes256> Instance => loaded.Instance;

        public Arena Arena => loaded.Workspace.Arena;

        public double PowerUnit => loaded.Normaliser.PowerUnit;

        public bool IsEmpty => Lanes256.Largest(Box.Emptiness) > 0;

        public double Size => Box.Upper.Sum(Instance.Stride) - Box.Lower.Sum(Instance.Stride);

        public void SetBox(double[] lower, double[] upper)
        {
            lower.CopyTo(Box.Lower.First(lower.Length));
            upper.CopyTo(Box.Upper.First(upper.Length));
        }

        public void Propagate() => new Propagation<Lanes256>(Instance, Box, tables, Arena).Apply();

        public bool Holds(double[] point, double tolerance = 0) =>
            point.Select((power, k) => power >= Box.Lower.At(k) - tolerance && power <= Box.Upper.At(k) + tolerance)
                .All(inside => inside);

        public double Value(double[] point) =>
            Plain.Objective(problem, [.. point.Select(power => power * PowerUnit)]) / loaded.Normaliser.RateUnit;

        public double Interference(double[] point, int k) =>
            Instance.Noise.At(k) + point.Select((power, l) => Instance.Coupling.Column(l).At(k) * power).Sum();

        public void Dispose() => loaded.Dispose();
    }
}
