namespace FastRate.Tests.Soundness;

/// <summary>
/// As <see cref="CrossCheckTests"/>, with budgets and caps; and with carriers, whose prices put costs on the powers.
/// </summary>
public class WideCrossCheckTests
{
    private const Techniques NoHeuristics = Techniques.All & ~Techniques.Heuristics;

    public static TheoryData<string> Reductions =>
    [
        .. Enum.GetValues<Techniques>()
            .Where(one => one is > Techniques.Heuristics and < Techniques.All
                and not (Techniques.LinearPrograms or Techniques.LogBound or Techniques.DirectMethods))
            .Select(one => one.ToString()),
    ];

    [Theory]
    [InlineData(512, 1)]
    [InlineData(256, 1)]
    [InlineData(128, 1)]
    [InlineData(512, 4)]
    [InlineData(128, 4)]
    public void HeuristicsOffGivesTheSameOptimum(int width, int carriers) => AssertSameOptima(
        firstSeed: width * 10_000, count: carriers > 1 ? 100 : 500, mostLinks: carriers > 1 ? 4
            : 6, carriers, new() { Techniques = NoHeuristics }, width);

    [Theory]
    [MemberData(nameof(Reductions))]
    public void EachReductionOffGivesTheSameOptimum(string reduction)
    {
        var options = new SolverOptions { Techniques = NoHeuristics & ~Enum.Parse<Techniques>(reduction) };
        AssertSameOptima(firstSeed: 100_000, count: 300, mostLinks: 4, mostCarriers: 1, options);
        AssertSameOptima(firstSeed: 200_000, count: 30, mostLinks: 3, mostCarriers: 3, options);
    }

    [Fact]
    public void DcGivesTheSameOptimumUnderBudgets() => AssertSameOptima(
        firstSeed: 300_000, count: 150, mostLinks: 3, mostCarriers: 1, new() { Method = Method.Dc, NodeLimit = 200 },
        kinds: Extras.Stations | Extras.Budgets | Extras.MinRates);

    [Theory]
    [InlineData(Extras.Stations)]
    [InlineData(Extras.Budgets | Extras.MinRates)]
    [InlineData(Extras.Caps)]
    [InlineData(Extras.Caps | Extras.Stations | Extras.MinRates)]
    public void NeighbourhoodsAloneStayAboveTheOptimum(Extras kinds) => AssertSameOptima(
        firstSeed: 400_000, count: 60, mostLinks: 9, mostCarriers: 1,
        new() { Techniques = NoHeuristics | Techniques.NeighbourhoodsAlone, NodeLimit = 2000 }, kinds: kinds, mayAllStop: true);

    // Each run's powers must lie under the other's bound. The slack is what minimum rates that hold to 1e-9 can buy.
    private static void AssertSameOptima(
        int firstSeed, int count, int mostLinks, int mostCarriers, SolverOptions options, int width = 256, Extras? kinds =
            null,
        bool mayAllStop = false)
    {
        int proved = 0;
        options.NodeLimit ??= 30_000;
        using Solver usual = new(mostLinks, new() { RelativeGap = 1e-5, NodeLimit = 30_000 }), other =
            new(mostLinks, options, width);
        Assert.All(Enumerable.Range(firstSeed, count * Soak.Scale), seed =>
        {
            Problem problem = ExtendedProblems.Mixed(seed, mostLinks, mostCarriers, kinds);
            options.RelativeGap = seed % 2 == 0 ? 2e-5 : 1e-3;
            Solution first = usual.Solve(problem), second = other.Solve(problem);
            Plain.AssertConsistent(problem, first);
            if (second.Result.Status == SolveStatus.NotFound && mostCarriers > 1)
            {
                return;
            }

            Plain.AssertConsistent(problem, second);
            proved += first.Result.Status == SolveStatus.Optimal && second.Result.Status == SolveStatus.Optimal ? 1 : 0;
            double slack = problem.MinRates.IsEmpty ? 0 : 1e-6;
            Assert.InRange(first.Result.Objective, 0, second.Result.UpperBound + slack);
            Assert.InRange(second.Result.Objective, 0, first.Result.UpperBound + slack);
        });
        Assert.InRange(proved, mayAllStop ? 0 : count * Soak.Scale * 0.7, count * Soak.Scale);
    }
}
