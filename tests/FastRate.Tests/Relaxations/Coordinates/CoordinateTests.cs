using FastRate.Benchmarks;
using FastRate.Heuristics;
using FastRate.Relaxations.Coordinates.Fractions;
using FastRate.Relaxations.Coordinates.Sinrs;
using FastRate.Search;

namespace FastRate.Tests.Relaxations.Coordinates;

/// <summary>
/// The trees in SINRs and in fractions lose no powers, agree with the tree in powers, and shorten its worst cases.
/// </summary>
public class CoordinateTests
{
    private const Techniques Both = Techniques.FractionTree | Techniques.SinrTree;

    // The powers and their coordinates are themselves rounded.
    private const double Rounding = 1e-13;

    // With the cutoff just below what some powers give, every box on the way down to them must hold them, and bound them.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void NoPowersAboveTheCutoffAreLost(bool inFractions) => Assert.All(Enumerable.Range(0, 1500 * Soak.Scale), seed =>
    {
        var random = new Random(seed);
        Problem problem = inFractions ? Even(seed, 6) : Problems.Mixed(seed, 6, fewestLinks: 3);
        double[] power = AtALimit(problem, random);
        problem.MinRates = seed % 3 > 0 ? []
            : [.. Plain.Rates(problem, power).Select(rate => rate * random.Next(2) * (1 - Math.Pow(10, -random.Next(9))))];
        using Loaded<Lanes256> loaded = new(problem), aside = new(problem);
        (Instance<Lanes256> instance, Workspace<Lanes256> workspace) = (loaded.Instance, loaded.Workspace);
        Vec<Lanes256> point =
            loaded.Vector([.. instance.Original[..instance.Count].Select(k => power[k] / loaded.Normaliser.PowerUnit)]);
        Vec<Lanes256> heard = loaded.Vector();
        double value = instance.Evaluate(point, heard);
        if (value == 0)
        {
            return;
        }

        workspace.Best.Reset(new(0, 1e-9), instance.Rounding);
        workspace.Best.Raise(value * (1 - Math.Pow(10, -random.Next(1, 7))));
        var incumbent = new Incumbent<Lanes256>(aside.Workspace);
        double Outside(double[] node, int low, int high, double at) => Math.Max(node[low] - at, at - node[high]) / (at + 1e-300);
        double AnyOutside(double[] node, Func<int, double> at) =>
            Enumerable.Range(0, instance.Count).Max(k => Math.Max(Outside(node, k, instance.Stride + k, at(k)), 0));
        if (!inFractions)
        {
            Follow(new SinrRelaxation<Lanes256>(workspace, incumbent, workspace.Arena), value,
                node => AnyOutside(node, k => point.At(k) / heard.At(k)));
            return;
        }

        var network = new EvenNetwork<Lanes256>(instance, workspace.Arena);
        network.Build();
        double all = network.Noise + point.Sum(instance.Stride);
        Follow(new FractionRelaxation<Lanes256>(workspace, incumbent, workspace.Arena), value,
            node => Math.Max(AnyOutside(node, k => point.At(k) / all),
                Outside(node, 3 * instance.Stride, (3 * instance.Stride) + 1, network.Noise / all)));
    });

    // The steps give such prices once a rounding takes their powers past the total.
    [Fact]
    public void NegativePricesLeaveTheBoundInSinrsValid() => Assert.All(Enumerable.Range(0, 200 * Soak.Scale), seed =>
    {
        var random = new Random(seed);
        using var loaded = new Loaded<Lanes256>(new([1, 0.1, 0.2, 0.2, 1, 0.1, 0.1, 0.2, 1]) { Noise = [0.1], TotalPower = 1 });
        (Instance<Lanes256> instance, Vec<Lanes256> heard) = (loaded.Instance, loaded.Vector());
        Vec<Lanes256> power = loaded.Vector(random.Draw(3, x => (1 + x) / 6));
        double value = instance.Evaluate(power, heard);
        var box = new SinrBox<Lanes256>(instance, loaded.Workspace.Arena);
        for (int k = 0; k < 3; k++)
        {
            box.Lower.At(k) = box.Upper.At(k) = power.At(k) / heard.At(k);
            box.Price.At(k) = random.Next(2) * -random.NextDouble();
        }

        Vec<Lanes256> tangentAt = loaded.Vector(random.Draw(3, x => 0.01 + (0.99 * x)));
        double bound = new SinrBound<Lanes256>(instance, box, loaded.Workspace.Arena).At(tangentAt, -random.NextDouble());
        Assert.Equal(value, bound, Rounding * value);
    });

    [Theory]
    [InlineData(512, 1)]
    [InlineData(256, 2)]
    [InlineData(128, 1)]
    public void FractionsGiveTheOptimumOfPowers(int width, int threads) =>
        AssertSameOptima(Techniques.FractionTree, width, threads, seed => Even(seed, 5));

    [Theory]
    [InlineData(512, 1)]
    [InlineData(256, 2)]
    [InlineData(128, 1)]
    public void SinrsGiveTheOptimumOfPowers(int width, int threads) => AssertSameOptima(Techniques.SinrTree, width, threads,
        seed => seed % 2 == 0 ? Problems.Mixed(seed, 5, fewestLinks: 3) : HardProblems.Draw((HardKind)(seed / 2 % 7), seed, 5));

    [Theory]
    [InlineData("NearTwins", new[] { 42960, 43349, 44365, 47241, 50123, 52691 })]
    [InlineData("Sliver", new[] { 44200, 44251, 44617, 45800, 50048 })]
    public void WhatPowersLeaveOpenIsProvedInFewNodes(string kind, int[] seeds) => Assert.All(seeds, seed =>
    {
        Problem problem = HardProblems.Draw(Enum.Parse<HardKind>(kind), seed);
        Assert.Equal(SolveStatus.Optimal, problem.Solve(new() { NodeLimit = 10_000 }).Result.Status);
        Assert.Equal(SolveStatus.NodeLimit,
            problem.Solve(new() { NodeLimit = 10_000, Toolkit = new(Off: Both) }).Result.Status);
    });

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1e-29)]
    public void NumbersOutOfRangeAreLeftToPowers(double noise)
    {
        Problem problem = HardProblems.Draw(HardKind.NearTwins, 47241);
        problem.Noise = [noise];
        Solution both = problem.Solve(new() { NodeLimit = 10_000 }),
            alone = problem.Solve(new() { NodeLimit = 10_000, Toolkit = new(Off: Both) });
        Assert.Equal(alone.Result.Status, both.Result.Status);
        Assert.InRange(alone.Result.Objective, 0, both.Result.UpperBound);
    }

    private static unsafe void Follow<TRelaxation>(TRelaxation relaxation, double value, Func<double[], double> outside)
        where TRelaxation : struct, IRelaxation
    {
        relaxation.Prepare();
        int length = relaxation.NodeLength;
        double* children = stackalloc double[2 * length];
        relaxation.WriteRoot(0, children);
        for (int depth = 0, count = 1; depth < 40 && count > 0; depth++)
        {
            double[] node = new Span<double>(children, count * length).ToArray().Chunk(length).MinBy(outside)!;
            Assert.InRange(outside(node), 0, Rounding);
            node.CopyTo(new Span<double>(children, length));
            Span<double> bound = [double.PositiveInfinity];
            relaxation.Bound(children, bound);
            Assert.InRange(value * (1 - Rounding), 0, bound[0]);
            count = relaxation.Divide(0, children);
        }
    }

    private static void AssertSameOptima(Techniques alone, int width, int threads, Func<int, Problem> draw)
    {
        (int count, int proved) = (400 * Soak.Scale, 0);
        using Solver powers = new(5, new() { Toolkit = new(Off: Both), NodeLimit = 3000 }),
            other = new(5, new() { Toolkit = new(Techniques.Heuristics, alone), NodeLimit = 3000, Threads = threads }, width);
        Assert.All(Enumerable.Range(width * 100_000, count), seed =>
        {
            // Rates hold only to 1e-9, so powers that surely meet them have to be asked for more.
            Problem problem = draw(seed), stricter = problem.Clone();
            stricter.MinRates = [.. problem.MinRates.ToArray().Select(rate => rate > 0 ? rate + 1.01e-9 : 0)];
            other.Options.RelativeGap = seed % 3 == 0 ? 1e-2 : 1e-5;
            (SolveResult known, Solution found) = (powers.Solve(stricter).Result, other.Solve(problem));
            if (known.HasAllocation)
            {
                Plain.AssertConsistent(problem, found);
                Assert.InRange(known.Objective, 0, found.Result.UpperBound);
                proved += found.Result.Status == SolveStatus.Optimal ? 1 : 0;
            }
        });
        Assert.InRange(proved, 0.8 * count, count);
    }

    // Any limits, weights, noise and self-interference, with couplings that differ by up to 1.8 at each receiver.
    private static Problem Even(int seed, int mostLinks)
    {
        var random = new Random(seed);
        Problem mixed = Problems.Mixed(seed, mostLinks, fewestLinks: 3);
        (int links, double cross) = (mixed.Links, Math.Pow(10, (2 * random.NextDouble()) - 1.5));
        (double spread, double[] levels) = (Math.Pow(10, -0.1 - random.Next(4)), random.Draw(links, x => cross * (1 + x)));
        return new([.. Enumerable.Range(0, links * links)
            .Select(at => at / links == at % links ? 1 : levels[at / links] * (1 + (spread * random.NextDouble())))])
        {
            Noise = mixed.Noise,
            MaxPower = mixed.MaxPower,
            TotalPower = mixed.TotalPower,
            Weights = random.Next(2) == 0 ? [] : random.Draw(links, x => 1 + (x * spread)),
            SelfInterference = mixed.SelfInterference,
            MinRates = mixed.MinRates.IsEmpty ? [] : random.Draw(links, x => x * 0.2 / (1 + (links * cross) + mixed.Noise[0])),
        };
    }

    // Some links are off and some at their limits, as at an optimum; and some limit binds.
    private static double[] AtALimit(Problem problem, Random random)
    {
        double[] power = [.. Enumerable.Range(0, problem.Links).Select(k => Plain.Limit(problem, k)
            * (k == 0 ? 1 : Math.Clamp(Math.Pow(10, 0.5 - (2 * random.NextDouble())), 0, 1) * Math.Min(random.Next(4), 1)))];
        double load = Math.Max(power.Sum() / problem.TotalPower ?? 0, 1);
        return [.. power.Select(one => one / load)];
    }
}
