using FastRate.Data;
using FastRate.Engine;

namespace FastRate.Tests.Heuristics;

public class LinkSchedulerTests
{
    public static TheoryData<Method> Schedulers => [.. Router.LinkSchedulers];

    public static TheoryData<Method> Baselines =>
        [.. Enum.GetValues<Method>().Where(method => method > Method.Local && method != Method.LeastPower)];

    [Theory]
    [MemberData(nameof(Schedulers))]
    public void EachFollowsItsPublishedRule(Method method)
    {
        using var solver = new Solver(20, new() { Method = method });
        int mixed = 0;
        Assert.All(Enumerable.Range(0, 60), seed =>
        {
            var random = new Random(seed);
            Problem problem = new DeviceToDeviceScenario { Density = seed % 2 == 0 ? 50 : 200 }.Create(20, seed);
            problem.SinrGap = 4;
            problem.MaxPower = random.Draw(20, draw => 0.001 + draw);
            problem.Weights = seed % 3 == 0 ? [] : random.Draw(20, draw => 0.1 + draw);
            problem.RateTable = seed % 5 == 0 ? RateTables.Named("nr-mcs") : [];
            int[] on = OnByRule(problem, method);
            Assert.Equal(PowersOf(problem, on), solver.Solve(problem).Power);
            mixed += on.Length is > 1 and < 20 ? 1 : 0;
        });
        Assert.InRange(mixed, 25, 60);
    }

    // Cui, Shen and Yu's, over 500 layouts of their own. Each tolerance is three standard errors of the difference.
    [Fact]
    public void TheBenchmarksPublishedSharesOfFplinqComeOut()
    {
        Problem[] layouts = [.. Enumerable.Range(0, 500).Select(index => Benchmark(50, index))];
        using var solver = new Solver(50);
        double[] Rates(Method method)
        {
            solver.Options.Method = method;
            return Array.ConvertAll(layouts, layout => solver.Solve(layout).Result.Objective);
        }

        double[] fplinq = Rates(Method.Fplinq);
        double Share(Method method) => Rates(method).Zip(fplinq, (own, theirs) => 100 * own / theirs).Average();
        Assert.Equal(97.1, Share(Method.GreedyLinks), 2.7);
        Assert.Equal(54.3, Share(Method.Equal), 1.2);
        Assert.Equal(47.9, Share(Method.Random), 1.8);
    }

    [Theory]
    [MemberData(nameof(Baselines))]
    public void OnLevelsOrWithATableEachKeepsEveryLimitAndAllocatesNothing(Method method)
    {
        using var solver = new Solver(6, new() { Method = method });
        Problem[] problems = [.. Enumerable.Range(0, 200).Select(Discrete)
            .Where(problem => Router.Refusal(problem.Features, method) is null)];
        Assert.InRange(problems.Length, method == Method.Random ? 200 : 5, 200);
        Assert.All(problems, problem =>
        {
            Solution solution = solver.Solve(problem);
            Assert.Equal(SolveStatus.Feasible, solution.Result.Status);
            Assert.All(Plain.Sums(problem, solution.Power), sum => Assert.InRange(sum.Used, 0, sum.Limit * (1 + 1e-14)));
            Assert.True(problem.IsFeasible(solution.Power));
            Assert.Equal(problem.Evaluate(solution.Power), solution.Result.Objective);
        });

        var power = new double[problems.Max(problem => problem.PowerCount)];
        long before = GC.GetAllocatedBytesForCurrentThread();
        foreach (Problem problem in problems)
        {
            solver.Solve(problem, power.AsSpan(0, problem.PowerCount));
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Fact]
    public void ATableMayMeetMinimumRatesThatShannonsFormulaCannot()
    {
        var problem = new Problem([1.0]) { Noise = [1], MaxPower = [1], RateTable = [1, 5], MinRates = [4] };
        Assert.All([Method.Equal, Method.Wmmse, Method.GreedyLinks], method =>
            Assert.Equal(5, problem.Solve(new() { Method = method }).Result.Objective));
        Assert.Contains("does not take rateTable", Router.Refusal(problem.Features, Method.LeastPower), StringComparison.Ordinal);
    }

    [Fact]
    public void RandomFollowsTheSeedAndTheGainsAndFavoursNoLink()
    {
        using var solver = new Solver(8, new() { Method = Method.Random });
        double[] Draw(Problem problem, long seed)
        {
            solver.Options.Seed = seed;
            return solver.Solve(problem).Power;
        }

        void AssertChances(Problem problem, double chance)
        {
            double[][] draws = [.. Enumerable.Range(0, 2000).Select(seed => Draw(problem, seed))];
            Assert.All(Enumerable.Range(0, 8), k => Assert.Equal(chance, draws.Average(draw => draw[k] / 10), 0.04));
        }

        Problem layout = Benchmark(8, 0);
        AssertChances(layout, 0.5);
        layout.TotalPower = 10;
        AssertChances(layout, 0.125);
        Assert.InRange(
            Enumerable.Range(0, 20).Select(at => string.Join(' ', Draw(Benchmark(8, at), 0))).Distinct().Count(), 16, 20);

        // Stored runs hold these draws, so they may never change.
        var fixedGains = new Problem(Problems.ThreeLinkGains) { Noise = [1], MaxPower = [1 << 24] };
        Assert.Equal([12865460, 9876607, 3052246], Draw(fixedGains, 7));
    }

    private static Problem Benchmark(int links, int index)
    {
        Problem problem = new DeviceToDeviceScenario { Density = 200 }.Create(links, 1, index);
        problem.SinrGap = Math.Pow(10, 0.6);
        problem.PowerLevels = [1];
        return problem;
    }

    private static Problem Discrete(int seed)
    {
        Problem problem = ExtendedProblems.Mixed(seed, 6, seed % 2 == 0 ? 1 : 4);
        problem.MinRates = [];
        problem.RateTable = seed % 3 == 0 ? [] : RateTables.Named("lte-cqi");
        if (seed % 3 < 2)
        {
            double[] full = [.. Enumerable.Range(0, problem.Links).Select(k => problem.LimitOf(k) + 1e-9)];
            problem.MaxPower = full;
            problem.PowerLevels = [0.25, 1, 0.5];
            problem.MaxCarrierPower = problem.Carriers > 1 ? full : [];
        }

        if (seed % 5 == 0 && problem.Links > 1)
        {
            problem.AddExclusive([0, problem.Links - 1]);
        }

        return problem;
    }

    private static double[] PowersOf(Problem problem, IEnumerable<int> on) =>
        [.. Enumerable.Range(0, problem.Links).Select(k => on.Contains(k) ? Plain.Limit(problem, k) : 0)];

    private static int[] OnByRule(Problem problem, Method method)
    {
        int[] all = [.. Enumerable.Range(0, problem.Links)];
        double A(int i, int j) => problem.Gains[(i * all.Length) + j] * problem.MaxPower[j] / problem.Noise[0];
        double W(int k) => Plain.Of(problem.Weights, k, 1);
        double Value(IEnumerable<int> links) => problem.Evaluate(PowersOf(problem, [.. links]));
        if (method == Method.Fplinq)
        {
            double[] x = [.. all.Select(_ => 1.0)];
            for (int round = 0; round < 100; round++)
            {
                double[] z = [.. all.Select(i => A(i, i) * x[i] / (1 + all.Sum(j => j == i ? 0 : A(i, j) * x[j])))];
                double[] y =
                    [.. all.Select(i => Math.Sqrt(W(i) * (1 + z[i]) * A(i, i) * x[i]) / (1 + all.Sum(j => A(i, j) * x[j])))];
                double Cost(int i) => all.Sum(j => y[j] * y[j] * A(j, i));
                x = [.. all.Select(i => Math.Min(1, W(i) * (1 + z[i]) * A(i, i) * Math.Pow(y[i] / Cost(i), 2)))];
            }

            return [.. all.Where(k => x[k] > 0.25)];
        }

        if (method == Method.StrongestLinks)
        {
            int[] order = [.. all.OrderByDescending(k => problem.Gains[k * (all.Length + 1)])];
            return Enumerable.Range(0, all.Length + 1).Select(count => order[..count]).MaxBy(Value)!;
        }

        List<int> on = [];
        double Least(int j, Func<int, double> of) => on.Where(k => k != j).Select(of).DefaultIfEmpty(1).Min();
        double theta = Math.Pow(10, 0.9);
        foreach (int i in all.OrderByDescending(k => method == Method.GreedyLinks ? Value([k]) : W(k)))
        {
            bool passes = method switch
            {
                Method.GreedyLinks => Value([.. on, i]) > Value(on) * (1 + 1e-14),
                Method.Flashlinq => on.All(j => A(j, j) / A(j, i) > theta) && A(i, i) / on.Sum(j => A(i, j)) > theta,
                Method.Itlinq => on.All(j => Math.Max(A(i, j), A(j, i)) <= Math.Pow(10, 2.5) * Math.Pow(A(i, i), 0.7)),
                _ => on.All(j => Math.Pow(A(i, i), 0.9) >= Math.Max(
                    A(j, i) / Math.Pow(Least(j, k => A(j, k)), 0.1), A(i, j) / Math.Pow(Least(j, k => A(k, j)), 0.1))),
            };
            on.AddRange(passes ? [i] : []);
        }

        return [.. on];
    }
}
