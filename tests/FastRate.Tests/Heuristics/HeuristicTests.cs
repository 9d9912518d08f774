using FastRate.Data;

namespace FastRate.Tests.Heuristics;

public class HeuristicTests
{
    public static TheoryData<Method> Heuristics => [.. Enum.GetValues<Method>().Where(method => method >= Method.Local)];

    [Theory]
    [MemberData(nameof(Heuristics))]
    public void NoHeuristicReturnsPowersThatBreakAConstraint(Method method) => Assert.All(Seeds(300), seed =>
    {
        Problem problem = Problems.Mixed(seed, seed % 10 == 0 ? 20 : 6);
        Solution solution = problem.Solve(new() { Method = method });
        if (solution.Result.Status == SolveStatus.NotFound)
        {
            Assert.False(problem.MinRates.IsEmpty || method == Method.Local);
            Assert.All(solution.Power, power => Assert.Equal(0, power));
            return;
        }

        Plain.AssertConsistent(problem, solution);
        Assert.Equal((SolveStatus.Feasible, double.PositiveInfinity), (solution.Result.Status, solution.Result.UpperBound));
    });

    [Fact]
    public void GreedyAndEqualKeepPerLinkLimits()
    {
        Problem problem = Problems.ThreeLinks();
        problem.MaxPower = [0.2, 0.35, 9];
        Assert.Equal([0.2, 0, 0], problem.Solve(new() { Method = Method.Greedy }).Power);
        double[] equal = problem.Solve(new() { Method = Method.Equal }).Power;
        Assert.Equal([0.2, 0.35, 0.45], equal.Select(power => Math.Round(power, 12)));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(40)]
    public void SirBalancingMakesEveryRatioTheSame(int links)
    {
        Problem problem = new DeviceToDeviceScenario().Create(links, 1);
        double[] power = problem.Solve(new() { Method = Method.SirBalancing }).Power;
        double Interference(int k) => power.Select((p, l) => l == k ? 0 : problem.Gains[(k * links) + l] * p).Sum();
        double Sir(int k) => problem.Gains[(k * links) + k] * power[k] / Interference(k);
        Assert.All(Enumerable.Range(0, links), k => Assert.Equal(1, Sir(k) / Sir(0), 1e-8));
        Assert.Equal(10, power.Max(), 1e-12);
    }

    [Fact]
    public void SirBalancingWithoutInterferenceEvensOutTheReceivedPower()
    {
        Problem problem = Problems.FromFormula(3, (k, l) => k == l ? k * k : 0, 1);
        double[] power = problem.Solve(new() { Method = Method.SirBalancing }).Power;
        Assert.Equal([0, 0.8, 0.2], power.Select(value => Math.Round(value, 9)));
    }

    [Fact]
    public void IterativeWaterfillingSaysWhenItChoseSubsetsGreedily()
    {
        static string? Message(int links) =>
            Problems.Rayleigh(links, 1).Solve(new() { Method = Method.IterativeWaterfilling }).Result.Message;
        Assert.Null(Message(12));
        Assert.Contains("greedily", Message(13), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Method.Wmmse, Constraints.PerLink)]
    [InlineData(Method.Wmmse, Constraints.Total)]
    [InlineData(Method.Fp, Constraints.PerLink)]
    [InlineData(Method.Fp, Constraints.Total)]
    public void WmmseAndFpFollowTheirPapersStepByStep(Method method, Constraints limit) => Assert.All(Seeds(20), seed =>
    {
        Problem problem = Problems.Rayleigh(6, seed, 10, total: limit == Constraints.Total);
        problem.Weights = new Random(seed).Draw(6, x => 0.5 + x);
        double[] power = [.. Enumerable.Repeat(limit == Constraints.Total ? 1.0 / 6 : 1, 6)];
        (double leastGain, int rounds) = method == Method.Wmmse ? (1e-3, 100) : (1e-6, 1000);
        for (double gain = 1; rounds-- > 0 && gain > leastGain;)
        {
            double[] next = PaperRound(problem, power, method);
            (gain, power) = (Plain.Objective(problem, next) - Plain.Objective(problem, power), next);
        }

        double[] found = problem.Solve(new() { Method = method }).Power;
        Assert.All(power.Zip(found), pair => Assert.Equal(pair.First, pair.Second, 1e-7));
    });

    [Fact]
    public void WmmseKeepsEachStationsBudgetAsItDoesATotal() => Assert.All(Seeds(20), seed =>
    {
        // The second cell is a copy of the first that it does not hear, so both take the same rounds.
        Problem one = Problems.Rayleigh(3, seed, 10);
        Problem two = Problems.FromFormula(6, (k, l) => k / 3 == l / 3 ? one.Gains[(k % 3 * 3) + (l % 3)] : 0, one.Noise[0]);
        two.TotalPower = null;
        two.Weights = [0.5];
        Downlink.AddStationBudgets(two, 2, [0, 0, 0, 1, 1, 1], [1]);
        double[] alone = one.Solve(new() { Method = Method.Wmmse }).Power;
        Assert.All(two.Solve(new() { Method = Method.Wmmse }).Power.Index(), found =>
            Assert.Equal(alone[found.Index % 3], found.Item, 1e-9));
    });

    [Theory]
    [InlineData("rayleigh")]
    [InlineData("d2d")]
    public void LocalSearchBeatsWmmseAndFpOnAHundredLinks(string kind)
    {
        Scenario scenario = kind == "d2d" ? new DeviceToDeviceScenario() : new RayleighScenario();
        double Mean(Method method) =>
            Seeds(4).Average(seed => scenario.Create(100, seed).Solve(new() { Method = method }).Result.Objective);
        Assert.True(Mean(Method.Local) > Math.Max(Mean(Method.Wmmse), Mean(Method.Fp)));
    }

    private static IEnumerable<int> Seeds(int count) => Enumerable.Range(0, count);

    // In each paper's own variables: the receiver u and weight W of WMMSE, and the SINR γ and auxiliary y of FP.
    private static double[] PaperRound(Problem problem, double[] power, Method method)
    {
        int links = power.Length;
        double[] gains = problem.Gains.ToArray(), weight = problem.Weights.ToArray();
        double[] top = new double[links], load = new double[links];
        for (int k = 0; k < links; k++)
        {
            double direct = gains[(k * links) + k];
            double all = problem.Noise[0] + power.Select((p, l) => gains[(k * links) + l] * p).Sum();
            double u = Math.Sqrt(direct * power[k]) / all, w = 1 / (1 - (u * Math.Sqrt(direct * power[k])));
            double sinr = direct * power[k] / (all - (direct * power[k]));
            double y = Math.Sqrt(weight[k] * (1 + sinr) * direct * power[k]) / all;
            (top[k], load[k]) = method == Method.Wmmse
                ? (weight[k] * w * u * Math.Sqrt(direct), weight[k] * w * u * u)
                : (y * Math.Sqrt(weight[k] * (1 + sinr) * direct), y * y);
        }

        double Cost(int k) => load.Select((one, j) => one * gains[(j * links) + k]).Sum();
        double[] At(double price) => [.. top.Select((value, k) => Math.Min(1, Math.Pow(value / (price + Cost(k)), 2)))];
        (double low, double high) = (0, At(0).Sum() > problem.TotalPower ? 1e4 : 0);
        while (high - low > 1e-14 * high)
        {
            (low, high) = At((low + high) / 2).Sum() > problem.TotalPower ? ((low + high) / 2, high) : (low, (low + high) / 2);
        }

        return At(high);
    }
}
