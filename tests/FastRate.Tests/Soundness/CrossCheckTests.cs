namespace FastRate.Tests.Soundness;

/// <summary>
/// Local search nearly always finds the optimum before the search starts, and then an unsound reduction changes nothing.
/// With the heuristics off, the search has to find the optimum in what the reductions leave.
/// </summary>
public class CrossCheckTests
{
    private const Techniques NoHeuristics = Techniques.All & ~Techniques.Heuristics;

    private const Techniques Shortcuts = Techniques.Singles | Techniques.LogBound | Techniques.RateRays;

    public static TheoryData<string> Reductions =>
    [
        .. Enum.GetValues<Techniques>()
            .Where(one => one is > Techniques.Heuristics and < Techniques.All)
            .Except([Techniques.LinearPrograms, Techniques.LogBound, Techniques.Groups, Techniques.Neighbourhoods])
            .Except([Techniques.Stations, Techniques.BudgetPropagation, Techniques.CapPropagation, Techniques.UserChoice])
            .Except([Techniques.UserDominance, Techniques.DirectMethods, Techniques.Coordinates])
            .Select(one => one.ToString()),
    ];

    [Theory]
    [InlineData(512)]
    [InlineData(256)]
    [InlineData(128)]
    public void HeuristicsOffGivesTheSameOptimum(int width) =>
        AssertSameOptima(firstSeed: width * 100_000, count: 2000, mostLinks: 7, new() { Techniques = NoHeuristics }, width);

    [Theory]
    [MemberData(nameof(Reductions))]
    public void EachReductionOffGivesTheSameOptimum(string reduction) =>
        AssertSameOptima(firstSeed: 1_000_000, count: 2000, mostLinks: 5,
            new() { Techniques = NoHeuristics & ~Enum.Parse<Techniques>(reduction) });

    [Theory]
    [InlineData(512, false)]
    [InlineData(256, false)]
    [InlineData(256, true)]
    public void TheLogarithmicBoundGivesTheSameOptimum(int width, bool alone) => AssertSameOptima(
        firstSeed: 5_000_000 + width, count: 2000, mostLinks: alone ? 3 : 6,
            new() { Techniques = Techniques.LogBoundAlways | (alone ? Techniques.Singles : NoHeuristics), NodeLimit = 3000 },
            width);

    [Theory]
    [InlineData(512, "ManyOnAlways")]
    [InlineData(256, "OneRootAlways")]
    [InlineData(512, "OneRootAlways, LogBoundAlways")]
    [InlineData(128, "OneRootAlways, ManyOnAlways")]
    public void TheSettingsOfLargeNetworksGiveTheSameOptimum(int width, string settings) => AssertSameOptima(
        firstSeed: 6_000_000 + (width * 1000), count: 2000, mostLinks: 6,
        new() { Techniques = (NoHeuristics & ~Techniques.LogBound) | Enum.Parse<Techniques>(settings), NodeLimit = 3000 }, width);

    [Fact]
    public void TheBoundAloneGivesTheSameOptimum() =>
        AssertSameOptima(firstSeed: 2_000_000, count: 1000, mostLinks: 3, new() { Techniques = Techniques.None });

    [Fact]
    public void ThreadsGiveTheSameOptimum() =>
        AssertSameOptima(firstSeed: 3_000_000, count: 300, mostLinks: 9, new() { Techniques = NoHeuristics, Threads = 3 });

    [Fact]
    public void DcGivesTheSameOptimum() =>
        AssertSameOptima(firstSeed: 4_000_000, count: 1000, mostLinks: 3,
            new() { Method = Method.Dc, Techniques = NoHeuristics, NodeLimit = 200 });

    // Each run's powers must lie under the other's bound, so two optimal runs agree to the gap.
    // The slack is what minimum rates that hold to 1e-9 can buy.
    private static void AssertSameOptima(int firstSeed, int count, int mostLinks, SolverOptions options, int width = 256)
    {
        int stopped = 0;
        using Solver usual = new(mostLinks,
            new() { AbsoluteGap = 1e-5, Techniques = Techniques.All & ~Shortcuts }),
            other = new(mostLinks, options, width);
        Assert.All(Enumerable.Range(firstSeed, count * Soak.Scale), seed =>
        {
            // The wider gap lets the search use singles and rays, and the run beside it uses neither.
            Problem problem = Problems.Mixed(seed, mostLinks);
            options.AbsoluteGap = seed % 2 == 0 ? 1e-4 : 3e-3;
            Solution first = usual.Solve(problem), second = other.Solve(problem);
            Plain.AssertConsistent(problem, first);
            Plain.AssertConsistent(problem, second);
            Assert.Equal(SolveStatus.Optimal, first.Result.Status);
            Assert.True(second.Result.Status == SolveStatus.Optimal || second.Result.Nodes == options.NodeLimit);
            stopped += second.Result.Status == SolveStatus.Optimal ? 0 : 1;
            double slack = problem.MinRates.IsEmpty ? 0 : 1e-6;
            Assert.InRange(first.Result.Objective, 0, second.Result.UpperBound + slack);
            Assert.InRange(second.Result.Objective, 0, first.Result.UpperBound + slack);
        });
        Assert.InRange(stopped, 0, count * Soak.Scale / 4);
    }
}
