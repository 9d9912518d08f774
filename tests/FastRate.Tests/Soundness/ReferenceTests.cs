using FastRate.Engine;

namespace FastRate.Tests.Soundness;

public class ReferenceTests
{
    public static TheoryData<string> AllCases => ReferenceCase.Names(_ => true);

    public static TheoryData<string> DcCases => ReferenceCase.Names(known =>
        known.Problem.Links <= 4 || known.Name.StartsWith("total", StringComparison.Ordinal)
            || known.Name.StartsWith("weighted-total", StringComparison.Ordinal));

    public static TheoryData<string> WiderCases => ReferenceCase.WiderNames(_ => true);

    public static TheoryData<string> DcBudgetCases =>
        ReferenceCase.WiderNames(known => Router.Refusal(known.Problem.Features, Method.Dc) is null);

    [Theory]
    [MemberData(nameof(AllCases))]
    public void PricesAgreeWithAnotherSolver(string name)
    {
        ReferenceCase.Named(name).AssertSolved(new() { Method = Method.Prices, AbsoluteGap = 1e-4 });
        ReferenceCase.Named(name).AssertSolved(new() { Method = Method.Prices, AbsoluteGap = 1e-4, Threads = 3 });
    }

    [Theory]
    [MemberData(nameof(DcCases))]
    public void DcAgreesWithAnotherSolver(string name)
    {
        ReferenceCase.Named(name).AssertSolved(new() { Method = Method.Dc, AbsoluteGap = 1e-3 });
        ReferenceCase.Named(name).AssertSolved(new() { Method = Method.Dc, AbsoluteGap = 1e-3, Threads = 3 });
    }

    [Theory]
    [MemberData(nameof(WiderCases))]
    public void WiderProblemsAgreeWithOtherSolvers(string name)
    {
        ReferenceCase known = ReferenceCase.Named(name);
        known.AssertSolved(new() { RelativeGap = 1e-3 });
        known.AssertSolved(new() { RelativeGap = 1e-3, Toolkit = new(Off: Techniques.Heuristics) });
        known.AssertSolved(new() { RelativeGap = 1e-4, Threads = 3 });
    }

    [Theory]
    [MemberData(nameof(DcBudgetCases))]
    public void DcAgreesOnBudgets(string name) =>
        ReferenceCase.Named(name).AssertSolved(new() { Method = Method.Dc, RelativeGap = 1e-3 });

    [Theory]
    [InlineData(Method.Prices, false)]
    [InlineData(Method.Dc, false)]
    [InlineData(Method.Dc, true)]
    public void GlobalMethodsReproduceTheSweep(Method method, bool paper)
    {
        double gap = paper ? 1e-4 : 1e-7;
        Assert.All(ReferenceCase.Sweep(), row =>
        {
            Solution solution = AtSnr(row).Solve(new() { Method = method, AbsoluteGap = gap, PaperSettings = paper });
            Assert.Equal(SolveStatus.Optimal, solution.Result.Status);
            Assert.Equal(row["optimum"], solution.Result.Objective, gap + 6e-7);
            Assert.True(solution.Result.UpperBound >= row["optimum"] - 6e-7);
            Assert.All(Enumerable.Range(0, 3), k => Assert.Equal(row[$"p{k + 1}"], solution.Power[k], paper ? 1e-2 : 1e-4));
        });
    }

    [Theory]
    [InlineData(Method.Greedy, "greedy")]
    [InlineData(Method.Equal, "equal")]
    [InlineData(Method.SirBalancing, "sir_balancing")]
    [InlineData(Method.Waterfilling, "waterfilling")]
    [InlineData(Method.IterativeWaterfilling, "iterative_waterfilling")]
    public void SchemesReproduceTheSweep(Method method, string column) => Assert.All(ReferenceCase.Sweep(), row =>
    {
        SolveResult result = AtSnr(row).Solve(new() { Method = method }).Result;
        Assert.Equal(SolveStatus.Feasible, result.Status);
        Assert.Equal(row[column], result.Objective, 6e-7);
    });

    private static Problem AtSnr(Dictionary<string, double> row) => Problems.ThreeLinks(Math.Pow(10, -row["snr_db"] / 10));
}
