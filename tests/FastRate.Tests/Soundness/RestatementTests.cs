namespace FastRate.Tests.Soundness;

/// <summary>Ways to state one problem twice, which take different paths through the library.</summary>
public class RestatementTests
{
    private static readonly SolverOptions Fine = new() { RelativeGap = 1e-5 };

    [Fact]
    public void OneCarrierEqualsGains() => Assert.All(Enumerable.Range(0, 100), seed =>
    {
        Problem plain = Problems.Mixed(seed, 6), carried = plain.Clone();
        carried.SetCarriers(plain.Gains, 1);
        Assert.Equal(plain.Solve().Power, carried.Solve().Power);
    });

    [Fact]
    public void ADeadSecondCarrierChangesNothing() => AssertSame(seed => Problems.Mixed(seed, 4), problem =>
        problem.SetCarriers([.. problem.Gains, .. new double[problem.Gains.Length]], 2));

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void ABudgetOverAllLinksEqualsTheTotal(int carriers) => AssertSame(seed => Extended(seed, carriers), problem =>
    {
        if (problem.TotalPower is double total)
        {
            problem.AddBudget(
                [.. Enumerable.Range(0, problem.Links).Reverse()], 3 * total, [.. Enumerable.Repeat(3.0, problem.Links)]);
            problem.TotalPower = null;
        }
    });

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void ABudgetForEachLinkEqualsMaxPower(int carriers) => AssertSame(seed => Extended(seed, carriers), problem =>
    {
        for (int k = 0; k < problem.Links && !problem.MaxPower.IsEmpty; k++)
        {
            problem.AddBudget([k], Plain.Of(problem.MaxPower, k, 0));
        }

        problem.MaxPower = [];
    });

    [Fact]
    public void UnderATotalAloneCarriersEqualTheBlockDiagonalMatrix() => Assert.All(Enumerable.Range(0, 100 * Soak.Scale), seed =>
    {
        Problem carried = ExtendedProblems.Mixed(seed, 3, 3, seed % 3 == 0 ? Extras.Caps : Extras.None).UnderTotal(1);
        (int links, int all) = (carried.Links, carried.Carriers * carried.Links);
        double[] Repeated(ReadOnlySpan<double> field) =>
            field.Length <= 1
                ? [.. field]
                : [.. Enumerable.Repeat(field.ToArray(), all / field.Length).SelectMany(values => values)];
        Problem block =
            Problems.FromFormula(all, (k, l) => k / links == l / links ? carried.Gains[(k * links) + (l % links)] : 0, 1);
        block.Noise = Repeated(carried.Noise);
        block.Weights = Repeated(carried.Weights);
        block.SelfInterference = Repeated(carried.SelfInterference);
        block.MaxSinr = Repeated(carried.MaxSinr);
        block.SinrGap = carried.SinrGap;
        Solution solution = carried.Solve(Fine);
        AssertAgree(solution.Result, block.Solve(Fine).Result);
        Assert.Equal(1, solution.Power.Sum(), 1e-12);
    });

    [Theory]
    [InlineData(Method.Auto, 1e-7)]
    [InlineData(Method.Local, 1e-4)]
    [InlineData(Method.Waterfilling, 1e-11)]
    [InlineData(Method.IterativeWaterfilling, 1e-11)]
    public void OneLinkOnManyCarriersIsWaterfilling(Method method, double accuracy) => Assert.All(Enumerable.Range(0, 30), seed =>
    {
        var random = new Random(seed);
        double[] gains = random.Draw(random.Next(2, 300), x => Math.Pow(1000, x - 0.5));
        double level = Math.Pow(10, 3 * random.NextDouble()) / gains.Max(), mask = seed % 2 == 0 ? 1e9 : level / 2;
        double[] filled = [.. gains.Select(gain => Math.Clamp(level - (1 / gain), 0, mask))];
        var problem = new Problem(gains, gains.Length) { Noise = [1], MaxPower = [filled.Sum()], MaxCarrierPower = [mask] };
        Solution solution = problem.Solve(new() { Method = method, RelativeGap = 1e-7 });
        double best = Plain.Objective(problem, filled);
        Plain.AssertConsistent(problem, solution);
        Assert.Equal(best, solution.Result.Objective, accuracy * best);
        Assert.InRange(solution.Result.UpperBound, best * (1 - 1e-14), double.PositiveInfinity);
    });

    [Theory]
    [InlineData(1, 6, 400)]
    [InlineData(4, 4, 150)]
    [InlineData(40, 3, 20)]
    public void NoSampledPowersBeatTheBound(int carriers, int links, int count)
    {
        using var solver = new Solver(links, new() { Toolkit = new(Off: Techniques.Heuristics), NodeLimit = 30_000 });
        Assert.All(Enumerable.Range(0, count * Soak.Scale), seed =>
        {
            Problem problem = ExtendedProblems.Mixed(seed, links, carriers);
            Solution solution = solver.Solve(problem);
            if (solution.Result.Status != SolveStatus.NotFound || carriers == 1)
            {
                Plain.AssertConsistent(problem, solution);
                Assert.InRange(Sampler.Best(problem, seed, solution.Power), double.NegativeInfinity, solution.Result.UpperBound);
            }
        });
    }

    [Theory]
    [InlineData(1, 1e-13, 1e9)]
    [InlineData(4, 1e-13, 1e9)]
    [InlineData(4, 1e60, 1e-40)]
    public void UnitsChangeNothing(int carriers, double gainUnit, double weightUnit) =>
        Assert.All(Enumerable.Range(0, carriers == 1 ? 40 : 20 * Soak.Scale), seed =>
    {
        Problem problem = ExtendedProblems.Mixed(seed, 3, carriers, Extras.Caps | Extras.MinRates).UnderTotal(1), scaled =
            problem.Clone();
        problem.MinRates = [.. problem.MinRates.ToArray().Select(rate => rate / 20)];
        scaled.MinRates = problem.MinRates;
        scaled.SetCarriers([.. problem.Gains.ToArray().Select(gain => gain * gainUnit)], problem.Carriers);
        scaled.SelfInterference = [.. problem.SelfInterference.ToArray().Select(gain => gain * gainUnit)];
        scaled.Weights = [.. Enumerable.Range(0, problem.Links).Select(k => Plain.Of(problem.Weights, k, 1) * weightUnit)];
        scaled.TotalPower = 1 / gainUnit;
        SolveResult other = scaled.Solve(Fine).Result;
        AssertAgree(problem.Solve(Fine).Result,
            other with { Objective = other.Objective / weightUnit, UpperBound = other.UpperBound / weightUnit });
    });

    private static Problem Extended(int seed, int carriers) =>
        ExtendedProblems.Mixed(seed, 3, carriers, (Extras)(seed % 8) & ~Extras.Stations);

    private static void AssertSame(Func<int, Problem> draw, Action<Problem> restate) =>
        Assert.All(Enumerable.Range(0, 80 * Soak.Scale), seed =>
    {
        Problem problem = draw(seed), restated = problem.Clone();
        restate(restated);
        Solution solution = restated.Solve(Fine);
        Plain.AssertConsistent(restated, solution);
        AssertAgree(problem.Solve(Fine).Result, solution.Result);
    });

    private static void AssertAgree(SolveResult one, SolveResult other)
    {
        Assert.Equal((SolveStatus.Optimal, SolveStatus.Optimal), (one.Status, other.Status));
        Assert.InRange(one.Objective, 0, other.UpperBound * (1 + 1e-7));
        Assert.InRange(other.Objective, 0, one.UpperBound * (1 + 1e-7));
    }
}
