namespace FastRate.Tests.Api;

public class EdgeCaseTests
{
    public static TheoryData<Method> GlobalMethods => [Method.Prices, Method.Dc];

    public static TheoryData<Method> AllMethods => [.. Enum.GetValues<Method>()];

    private static IEnumerable<(Problem Problem, double Optimum)> KnownOptima()
    {
        yield return (new([3.0]) { Noise = [1], TotalPower = 1 }, 2);
        yield return (new([3.0]) { Noise = [1], MaxPower = [5], SinrGap = 2, SelfInterference = [0.3] }, 2);
        yield return (new([0, 5, 5, 7]) { Noise = [1], TotalPower = 1 }, 3);
        yield return (new(new double[9]) { Noise = [1], TotalPower = 1 }, 0);
        yield return (new([1, 1, 1, 1]) { Noise = [1], TotalPower = 0 }, 0);
        yield return (new([1, 1, 1, 1]) { Noise = [1], MaxPower = [0, 3] }, 2);
        yield return (new([1, 1, 1, 1]) { Noise = [1], TotalPower = 1, Weights = [0] }, 0);
        yield return (new([1, 0, 0, 1e-200]) { Noise = [1], MaxPower = [1] }, 1);
        yield return (Problems.FromFormula(4, (k, l) => k == l ? 4 : 0, 1), 4);
        yield return (Problems.FromFormula(5, (_, _) => 7, 1), 3);
        yield return (Problems.FromFormula(3, (k, l) => Problems.ThreeLinkGains[k][l] * 1e-13, 1e-14), 7.2815948);
    }

    [Theory]
    [MemberData(nameof(GlobalMethods))]
    public void DegenerateProblemsHaveTheirKnownOptima(Method method) => Assert.All(KnownOptima(), known =>
    {
        Solution solution = known.Problem.Solve(new() { Method = method });
        Plain.AssertConsistent(known.Problem, solution);
        Assert.Equal(SolveStatus.Optimal, solution.Result.Status);
        Assert.Equal(known.Optimum, solution.Result.Objective, 1e-6);
        Assert.Equal(known.Problem.TotalPower ?? solution.Power.Sum(), solution.Power.Sum(), 1e-12);
    });

    [Theory]
    [MemberData(nameof(AllMethods))]
    public void EveryMethodCopesWithDegenerateProblems(Method method) => Assert.All(KnownOptima(), known =>
    {
        Solution solution = known.Problem.Solve(new() { Method = method });
        Plain.AssertConsistent(known.Problem, solution);
        Assert.InRange(solution.Result.Objective, 0, known.Optimum + 1e-6);
    });

    [Fact]
    public void BothMethodsAgreeFromMinus130To100Decibels() =>
        Assert.All([-130, -60, -30, 0, 30, 60, 80, 100], snr => Assert.All([true, false], total =>
    {
        Problem problem = Problems.Rayleigh(4, snr, snr, total);
        SolveResult prices = problem.Solve(new() { RelativeGap = 1e-4 }).Result,
            dc = problem.Solve(new() { Method = Method.Dc, RelativeGap = 1e-4 }).Result;
        Assert.Equal((SolveStatus.Optimal, SolveStatus.Optimal), (prices.Status, dc.Status));
        Assert.InRange(prices.Objective, dc.Objective * (1 - 1e-4), dc.UpperBound);
        Assert.InRange(dc.Objective, prices.Objective * (1 - 1e-4), prices.UpperBound);
    }));

    [Theory]
    [MemberData(nameof(GlobalMethods))]
    public void AToleranceOfZeroEndsWithAnHonestStatus(Method method)
    {
        SolveResult result = Problems.ThreeLinks().Solve(new() { Method = method, AbsoluteGap = 0 }).Result;
        Assert.Equal(SolveStatus.PrecisionLimit, result.Status);
        Assert.InRange(result.Gap, double.Epsilon, 1e-9);
    }

    // Each link hears only those after it, so the rates telescope: every way to spend the budget is optimal.
    [Theory]
    [InlineData(2, 0.0)]
    [InlineData(3, 0.0)]
    [InlineData(3, 1e-4)]
    public void AFlatOptimumEnds(int links, double gap)
    {
        SolveResult result = Problems.FromFormula(links, (k, l) => l >= k ? 1 : 0, 1.0 / 7).Solve(new() { RelativeGap = gap })
            .Result;
        Assert.Equal(gap == 0 ? SolveStatus.PrecisionLimit : SolveStatus.Optimal, result.Status);
        Assert.Equal(3, result.Objective, 1e-12);
        Assert.InRange(result.UpperBound, 3, 3.0004);
    }

    [Theory]
    [InlineData(12, 0.1)]
    [InlineData(40, 0.3)]
    public void IdenticalLinksAreSolvedDespiteTheirTies(int links, double crossGain)
    {
        double EqualShares(int on) => on * Math.Log2(1 + (1.0 / on / (0.01 + (crossGain * (on - 1) / on))));
        SolveResult result = Problems.FromFormula(links, (k, l) => k == l ? 1 : crossGain, 0.01)
            .Solve(new() { NodeLimit = 1_000_000 }).Result;
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(Enumerable.Range(1, links).Max(EqualShares), result.Objective, 1e-3);
    }
}
