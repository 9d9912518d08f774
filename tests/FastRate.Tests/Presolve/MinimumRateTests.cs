namespace FastRate.Tests.Presolve;

public class MinimumRateTests
{
    [Theory]
    [InlineData(Method.Prices)]
    [InlineData(Method.Dc)]
    public void TheTotalStillLimitsALinkWhenTheOtherLimitsAreTiny(Method method)
    {
        var problem = new Problem([1.0, 0, 0, 1]) { Noise = [1], TotalPower = 1, MaxPower = [1, 1e-20], MinRates = [2, 0] };
        Assert.Equal(SolveStatus.Infeasible, problem.Solve(new() { Method = method }).Result.Status);
    }

    // Links 0 and 2 nearly use up each other's room. Rays alone take millions of nodes.
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void RatesThatLeaveOnlyASliverAreSolved(int threads)
    {
        double[] gains =
        [
            0.6889001555703851, 0, 2.771655338425756e-5,
            0, 0.0009749158735048077, 0.0027720031187146643,
            3.134981850803724e-10, 0, 0.006786724755277668,
        ];
        var problem = new Problem(gains)
        {
            Noise = [5.319883728865994e-23],
            MaxPower = [1],
            Weights = [0.6945122920885127, 0.7334021680958447, 0.7514956278227504],
            MinRates = [4.1958553074573945, 0, 34.85411029175325],
        };
        Solution solution = problem.Solve(new() { Threads = threads, NodeLimit = 50_000 });
        Plain.AssertConsistent(problem, solution);
        Assert.Equal(SolveStatus.Optimal, solution.Result.Status);
        double priced = problem.Solve(new() { RelativeGap = 1e-6 }).Result.Objective;
        Assert.InRange(priced, solution.Result.Objective * (1 - 1e-6), solution.Result.UpperBound);
    }

    private static IEnumerable<(Problem Problem, string Message)> Infeasible() =>
    [
        (new([1, 0, 0, 1]) { Noise = [1], TotalPower = 3, MinRates = [1, 2] },
            "links 0, 1, the powers must add up to at least 4, but totalPower is 3"),
        (new([1, 0, 0, 1]) { Noise = [1], MaxPower = [9, 2], MinRates = [0, 2] },
            "link 1 needs a power of at least 3, but its maxPower is 2"),
        (new([1, 0, 0, 0, 1, 2, 0, 2, 1]) { Noise = [1e-6], MaxPower = [1], MinRates = [1] },
            "minRates of links 1, 2: they interfere"),
        (new([1, 0, 0, 0]) { Noise = [1], MaxPower = [1], MinRates = [0.1] }, "Link 1 has a minimum rate, but no direct gain"),
        (new([1.0]) { Noise = [1e-9], MaxPower = [1], MinRates = [3], SelfInterference = [0.5] },
            "Self-interference keeps link 0"),
        (new([1, 1, 1, 1]) { Noise = [1], MaxPower = [1], MinRates = [5000, 0] }, "link 0 needs a power"),
    ];

    [Fact]
    public void InfeasibleRatesAreProvedAtOnceAndExplained() =>
        Assert.All(Infeasible(), known => Assert.All(Enum.GetValues<Method>(), method =>
    {
        Solution solution = known.Problem.Solve(new() { Method = method });
        Assert.Equal((SolveStatus.Infeasible, 0), (solution.Result.Status, solution.Result.Nodes));
        Assert.Contains(known.Message, solution.Result.Message, StringComparison.Ordinal);
        Assert.All(solution.Power, power => Assert.Equal(0, power));
    }));

    [Theory]
    [InlineData(4, 1)]
    [InlineData(100, 1)]
    [InlineData(100, 1e-4)]
    public void TheRatesOfAPointAtItsLimitsAreJustFeasible(int links, double noise)
    {
        Problem problem = Problems.FromFormula(links, (k, l) => k == l ? 1 + k : 0.1 / (1 + Math.Abs(k - l)), noise);
        double[] rates = Plain.Rates(problem, [.. Enumerable.Repeat(1.0 / links, links)]);
        problem.MinRates = rates;
        Plain.AssertConsistent(problem, problem.Solve(new() { NodeLimit = 20 }));
        problem.MinRates = [.. rates.Select(rate => rate * (1 + 1e-7))];
        Assert.Equal(SolveStatus.Infeasible, problem.Solve().Result.Status);
    }

    [Fact]
    public void ATighterGapCostsFewMoreNodesWhenRatesBind()
    {
        long Nodes(double gap) => Enumerable.Range(0, 20).Sum(seed =>
        {
            Problem problem = Problems.Rayleigh(8, seed, total: seed % 2 == 0);
            problem.MinRates = [.. problem.Solve(new() { Method = Method.Equal }).Rates.Select((rate, k) => k % 2 * 0.9 * rate)];
            return problem.Solve(new() { AbsoluteGap = gap }).Result.Nodes;
        });
        Assert.InRange(Nodes(1e-4), 1, 15 * Nodes(1e-2));
    }
}
