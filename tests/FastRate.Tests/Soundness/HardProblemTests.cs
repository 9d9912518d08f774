using FastRate.Benchmarks;
using FastRate.Data;

namespace FastRate.Tests.Soundness;

/// <summary>
/// The kinds of small problem that have rules of their own: those rules keep the optimum, and make the search short.
/// </summary>
public class HardProblemTests
{
    private static readonly Toolkit NoHeuristics = new(Off: Techniques.Heuristics);

    private const Techniques Rules = Techniques.Twins | Techniques.SumPropagation
        | Techniques.SlackPropagation | Techniques.Singles | Techniques.LogBound | Techniques.FractionTree | Techniques.SinrTree;

    public static TheoryData<string> Kinds => [.. Enum.GetNames<HardKind>()];

    [Theory]
    [InlineData("sliver-3", 1.847853, 100)]
    [InlineData("sparse-rates-8", 31.663626, 2000)]
    [InlineData("near-twins-rates-8", 6.234242, 30_000)]
    [InlineData("near-twins-0dB-10", 1.300336, 10_000)]
    [InlineData("cell-free-10", 8.408398, 80_000)]
    public void EachIsProvedInFewNodes(string name, double optimum, long nodes)
    {
        Problem problem = Read(name);
        Solution best = problem.Solve(new() { NodeLimit = nodes });
        Plain.AssertConsistent(problem, best);
        Assert.Equal(SolveStatus.Optimal, best.Result.Status);
        Assert.InRange(optimum, 0, best.Result.UpperBound + 1e-6);
    }

    [Fact]
    public void LeastPowersThatOverflowAreInfeasible() =>
        Assert.Equal(SolveStatus.Infeasible, Read("infeasible-40").Solve().Result.Status);

    [Theory]
    [InlineData(12, 40)]
    [InlineData(60, 10)]
    [InlineData(200, 3)]
    public void SoAreThoseOfAnyChainThatAmplifies(int links, double rate)
    {
        Problem chain = Problems.FromFormula(links, (k, l) => k == l ? 1 : l == k + 1 ? 1e12 : 0, noise: 1e-13);
        chain.MinRates = [rate];
        Assert.Equal(SolveStatus.Infeasible, chain.Solve().Result.Status);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void TheRulesKeepTheOptimumThatIsFoundWithoutThem(string kind)
    {
        (int count, int proved) = (300 * Soak.Scale, 0);
        using Solver without = new(5, new() { Toolkit = new(Off: Rules), NodeLimit = 300 }),
            with = new(5, new() { Toolkit = NoHeuristics, NodeLimit = 20_000 });
        Assert.All(Enumerable.Range(0, count), seed =>
        {
            // Rates hold only to 1e-9, so powers that surely meet them have to be asked for more.
            Problem problem = HardProblems.Draw(Enum.Parse<HardKind>(kind), seed, mostLinks: 5), stricter = problem.Clone();
            stricter.MinRates = [.. problem.MinRates.ToArray().Select(rate => rate > 0 ? rate + 1.01e-9 : 0)];
            (SolveResult known, Solution found) = (without.Solve(stricter).Result, with.Solve(problem));
            if (known.HasAllocation)
            {
                Plain.AssertConsistent(problem, found);
                Assert.InRange(known.Objective, 0, found.Result.UpperBound);
                proved += found.Result.Status == SolveStatus.Optimal ? 1 : 0;
            }
        });
        Assert.InRange(proved, 0.7 * count, count);
    }

    [Fact]
    public void ATinyMinimumRateCostsFewNodes()
    {
        Problem[] problems = [.. Enumerable.Range(0, 10).Select(seed => new HexagonalScenario().Create(10, seed))];
        long free = problems.Sum(problem => problem.Solve().Result.Nodes);
        Array.ForEach(problems, problem => problem.MinRates = [1e-4]);
        Assert.InRange(problems.Sum(problem => problem.Solve().Result.Nodes), 0, 3 * free);
    }

    private static Problem Read(string name)
    {
        using var file = ProblemFile.Open(Path.Combine(AppContext.BaseDirectory, "Reference", "slow", $"{name}.json"));
        return file.Read().Single().Problem!;
    }
}
