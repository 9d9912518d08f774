namespace FastRate.Tests.Soundness;

/// <summary>
/// Local search nearly always finds the optimum before the search starts, and then an unsound reduction changes nothing. With
/// the heuristics off, the search has to find the optimum in what all techniques together leave. <see cref="TechniqueTests"/>
/// takes them one by one.
/// </summary>
public class CrossCheckTests
{
    private const Techniques Shortcuts = Techniques.Singles | Techniques.LogBound | Techniques.RateRays;

    private static readonly Toolkit NoHeuristics = new(Off: Techniques.Heuristics);

    [Theory]
    [InlineData(512)]
    [InlineData(256)]
    [InlineData(128)]
    public void HeuristicsOffGivesTheSameOptimum(int width) =>
        AssertSameOptima(seed => Problems.Mixed(seed, 7), width * 100_000, count: 2000, new() { Toolkit = NoHeuristics }, width);

    [Theory]
    [InlineData(512, 1)]
    [InlineData(256, 1)]
    [InlineData(128, 1)]
    [InlineData(512, 4)]
    [InlineData(128, 4)]
    public void SoItDoesWithBudgetsCapsAndCarriers(int width, int carriers) => AssertSameOptima(
        seed => ExtendedProblems.Mixed(seed, carriers > 1 ? 4 : 6, carriers), width * 10_000, count: carriers > 1 ? 100 : 500,
        new() { Toolkit = NoHeuristics, NodeLimit = 30_000 }, width);

    [Theory]
    [InlineData(512, "LogBound", "None")]
    [InlineData(256, "LogBound", "None")]
    [InlineData(512, "RepeatedReductions, Ellipsoid", "LogBound")]
    [InlineData(256, "None", "LimitRoots, LogBound")]
    [InlineData(512, "LogBound", "LimitRoots")]
    [InlineData(128, "RepeatedReductions, Ellipsoid", "LimitRoots, LogBound")]
    public void TheSettingsOfLargeNetworksGiveTheSameOptimum(int width, string forced, string off) => AssertSameOptima(
        seed => Problems.Mixed(seed, 6), 6_000_000 + (width * 1000), count: 2000,
        new()
        {
            Toolkit = new(Techniques.Heuristics | Enum.Parse<Techniques>(off), Enum.Parse<Techniques>(forced)),
            NodeLimit = 3000,
        },
        width);

    [Fact]
    public void ThePriceBoundAloneGivesTheSameOptimum() => AssertSameOptima(
        seed => Problems.Mixed(
            seed, 3), 2_000_000, count: 1000, new() { Toolkit = new(~(Techniques.PriceTree | Techniques.Lanes)) });

    [Fact]
    public void TheLogarithmicBoundAloneGivesTheSameOptimum() => AssertSameOptima(
        seed => Problems.Mixed(seed, 3), 5_000_000, count: 2000, new()
        {
            Toolkit =
                new(~(Techniques.PriceTree | Techniques.Lanes | Techniques.Singles | Techniques.LogBound), Techniques.LogBound),
            NodeLimit = 3000,
        });

    [Fact]
    public void ThreadsGiveTheSameOptimum() =>
        AssertSameOptima(seed => Problems.Mixed(seed, 9), 3_000_000, count: 300, new() { Toolkit = NoHeuristics, Threads = 3 });

    [Fact]
    public void DcGivesTheSameOptimum() => AssertSameOptima(
        seed => Problems.Mixed(
            seed, 3), 4_000_000, count: 1000, new() { Method = Method.Dc, Toolkit = NoHeuristics, NodeLimit = 200 });

    [Fact]
    public void DcGivesTheSameOptimumUnderBudgets() => AssertSameOptima(
        seed => ExtendedProblems.Mixed(seed, 3, 1, Extras.Stations | Extras.Budgets | Extras.MinRates), 300_000, count: 150,
        new() { Method = Method.Dc, NodeLimit = 200 });

    // Each run's powers must lie under the other's bound, so two optimal runs agree to the gap.
    private static void AssertSameOptima(
        Func<int, Problem> draw, int firstSeed, int count, SolverOptions options, int width = 256)
    {
        int proved = 0;
        using Solver usual = new(9, new() { Toolkit = new(Off: Shortcuts) }), other = new(9, options, width);
        Assert.All(Enumerable.Range(firstSeed, count * Soak.Scale), seed =>
        {
            // The wider gap lets the search use singles and rays, and the run beside it uses neither.
            Problem problem = draw(seed);
            bool isBasic = problem.Features.AreWithin(Features.Basic);
            (usual.Options.AbsoluteGap, usual.Options.NodeLimit) = (1e-5, isBasic ? null : 30_000);
            options.AbsoluteGap = seed % 2 == 0 ? 1e-4 : 3e-3;
            Solution first = usual.Solve(problem), second = other.Solve(problem);
            Plain.AssertConsistent(problem, first);
            if (second.Result.Status == SolveStatus.NotFound && problem.Carriers > 1)
            {
                return;
            }

            Plain.AssertConsistent(problem, second);
            Assert.True(!isBasic || first.Result.Status == SolveStatus.Optimal);
            Assert.True(!isBasic || second.Result.Status == SolveStatus.Optimal || second.Result.Nodes == options.NodeLimit);
            proved += first.Result.Status == SolveStatus.Optimal && second.Result.Status == SolveStatus.Optimal ? 1 : 0;

            // The slack is what minimum rates that hold to 1e-9 can buy.
            double slack = problem.MinRates.IsEmpty ? 0 : 1e-6;
            Assert.InRange(first.Result.Objective, 0, second.Result.UpperBound + slack);
            Assert.InRange(second.Result.Objective, 0, first.Result.UpperBound + slack);
        });
        Assert.InRange(proved, 0.75 * count * Soak.Scale, count * Soak.Scale);
    }
}
