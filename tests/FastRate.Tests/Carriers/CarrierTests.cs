namespace FastRate.Tests.Carriers;

public class CarrierTests
{
    public static TheoryData<Method> Methods => [.. Enum.GetValues<Method>()];

    [Theory]
    [MemberData(nameof(Methods))]
    public void EachMethodKeepsEveryConstraintOrRefusesByName(Method method)
    {
        using var solver = new Solver(5, new() { Method = method, NodeLimit = 100 });
        int solved = 0;
        Assert.All(Enumerable.Range(0, 200), seed =>
        {
            Problem problem = ExtendedProblems.Mixed(seed, 5, seed % 2 == 0 ? 1 : 6);
            try
            {
                if (solver.Solve(problem) is { Result.Status: not SolveStatus.NotFound } solution)
                {
                    Plain.AssertConsistent(problem, solution);
                    solved++;
                }
            }
            catch (ArgumentException error)
            {
                Assert.Matches("^Method [a-z-]+ does not take (carriers|budgets|maxSinr)", error.Message);
            }
        });
        Assert.InRange(solved, method is Method.Auto or Method.Prices or Method.Local ? 190 : 1, 200);
    }

    [Fact]
    public void LocalSearchComesNearTheOptimum()
    {
        Problem[] problems = [.. Enumerable.Range(0, 60).Select(seed => ExtendedProblems.Mixed(seed, 4, seed % 2 == 0 ? 1 : 12))];
        Assert.InRange(problems.Average(problem => problem.Solve(new() { Method = Method.Local }).Result.Objective
            / Math.Max(problem.Solve(new() { NodeLimit = 100_000 }).Result.UpperBound, 1e-300)), 0.97, 1);
    }

    [Fact]
    public void IterativeWaterfillingEndsWhereNoLinkWouldMove()
    {
        Problem problem = Faded(links: 3, carriers: 20, crossGain: 0.05);
        double[] power = problem.Solve(new() { Method = Method.IterativeWaterfilling }).Power;
        Assert.All(Enumerable.Range(0, 3), k =>
        {
            double Floor(int n) =>
                (0.1 + Enumerable.Range(0, 3).Sum(l => l == k ? 0 : problem.Gains[(n * 9) + (k * 3) + l] * power[(n * 3) + l]))
                / problem.Gains[(n * 9) + (k * 4)];
            double level = Enumerable.Range(0, 20).Min(n => Floor(n) + power[(n * 3) + k]);
            Assert.All(Enumerable.Range(0, 20), n => Assert.Equal(Math.Max(level - Floor(n), 0), power[(n * 3) + k], 1e-7));
            Assert.Equal(20, Enumerable.Range(0, 20).Sum(n => power[(n * 3) + k]), 1e-9);
        });
    }

    [Fact]
    public void ThreadsChangeNothing()
    {
        Problem problem = Faded(links: 4, carriers: 100);
        Assert.Equal(problem.Solve().Power, problem.Solve(new() { Threads = 3 }).Power);
    }

    [Fact]
    public void LoudLinksShareIdenticalCarriersOut()
    {
        var problem = new Problem([.. Enumerable.Repeat(1.0, 12 * 9)], 12) { Noise = [1e-3], MaxPower = [4] };
        SolveResult result = problem.Solve().Result;
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(12 * Math.Log2(1001), result.Objective, 1e-4 * result.Objective);
    }

    [Theory]
    [InlineData(SolveStatus.TimeLimit)]
    [InlineData(SolveStatus.NodeLimit)]
    [InlineData(SolveStatus.Cancelled)]
    public void AnEarlyStopLeavesFeasiblePowersAndAValidBound(SolveStatus stop)
    {
        Problem problem = Faded(links: 4, carriers: Problem.MaxCarriers);
        using var solver = new Solver(4, new()
        {
            TimeLimit = stop == SolveStatus.TimeLimit ? TimeSpan.FromMilliseconds(1) : null,
            NodeLimit = stop == SolveStatus.NodeLimit ? 5000 : null,
        });
        Solution solution = solver.Solve(problem, new CancellationToken(stop == SolveStatus.Cancelled));
        Plain.AssertConsistent(problem, solution);
        Assert.Equal(stop, solution.Result.Status);
        Assert.InRange(solution.Result.Nodes, 0, 5000);
        Assert.InRange(problem.Solve(new() { Method = Method.Local }).Result.Objective, 0, solution.Result.UpperBound);
    }

    [Fact]
    public void ProgressHasValidBoundsAndEndsWithTheResult()
    {
        List<SearchProgress> reports = [];
        SolveResult result =
            Faded(links: 4, carriers: 6).Solve(new() { Progress = reports.Add, ProgressInterval = TimeSpan.Zero }).Result;
        Assert.InRange(reports.Count, 3, int.MaxValue);
        Assert.All(reports, report => Assert.InRange(result.Objective, report.Objective, report.UpperBound));
        Assert.Equal(result.UpperBound, reports[^1].UpperBound);
    }

    [Fact]
    public void AStartIsKeptIfNothingBetterIsFound()
    {
        Problem problem = Faded(links: 4, carriers: 30);
        Solution best = problem.Solve();
        using var solver = new Solver(4);
        SolveResult result = solver.SolveFrom(best.Power, problem, new double[120], cancellation: new(canceled: true));
        Assert.Equal(best.Result.Objective, result.Objective, 1e-9);
    }

    [Theory]
    [InlineData(1e300, 0, "link 0")]
    [InlineData(9, 9, "links 0, 1")]
    public void RatesOutOfReachAreInfeasible(double first, double second, string links)
    {
        var problem =
            new Problem([.. Enumerable.Repeat(1.0, 3 * 4)], 3) { Noise = [0.01], MaxPower = [1], MinRates = [first, second] };
        SolveResult result = problem.Solve().Result;
        Assert.Equal(SolveStatus.Infeasible, result.Status);
        Assert.StartsWith($"No powers within the limits meet minRates of {links},", result.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ManyMinimumRatesAreMetAtOnce()
    {
        Problem problem = Faded(links: 32, carriers: 32);
        problem.MinRates = [3];
        Plain.AssertConsistent(problem, problem.Solve(new() { NodeLimit = 1, Method = Method.Local }));
    }

    [Theory]
    [InlineData(0, 1, 1)]
    [InlineData(1, 0, 1)]
    [InlineData(1, 1, 0)]
    public void NothingToGainIsOptimalAtZero(double gain, double limit, double weight)
    {
        var problem =
            new Problem([.. Enumerable.Repeat(gain, 3 * 4)], 3) { Noise = [0.01], TotalPower = limit, Weights = [weight] };
        Solution solution = problem.Solve();
        Assert.Equal((SolveStatus.Optimal, 0), (solution.Result.Status, solution.Result.Objective));
        Assert.Equal(limit, solution.Power.Sum(), 1e-12);
    }

    [Fact]
    public void AGainFarAboveTheNoiseIsNamed()
    {
        var problem = new Problem([1, 0, 0, 1, 1, 1e40, 0, 1], 2) { Noise = [1], MaxPower = [1] };
        Assert.Contains(
            "carriers[1][0][1]", Assert.Throws<ArgumentException>(() => problem.Solve()).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, 6, Method.Auto)]
    [InlineData(1, 16, Method.Auto)]
    [InlineData(12, 5, Method.Auto)]
    [InlineData(3, 16, Method.Auto)]
    [InlineData(12, 5, Method.Local)]
    public void NothingIsAllocatedAfterAWarmUp(int carriers, int links, Method method)
    {
        Problem[] problems = [.. Enumerable.Range(0, 25).Select(seed => ExtendedProblems.Mixed(seed, links, carriers))];
        using var solver = new Solver(links, new() { Method = method, NodeLimit = 20_000, WarmStart = true });
        solver.WarmUp(awaitsOptimiser: false, problems[0]);
        var power = new double[carriers * links];
        long before = GC.GetAllocatedBytesForCurrentThread();
        foreach (Problem problem in problems)
        {
            solver.Solve(problem, power.AsSpan(0, problem.Carriers * problem.Links));
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    private static Problem Faded(int links, int carriers, double crossGain = 1)
    {
        double[] gains = new Random(links).Draw(carriers * links * links, x => -Math.Log(1 - x));
        return new([.. gains.Select((gain, at) => at % (links * links) % (links + 1) == 0 ? gain : gain * crossGain)], carriers)
        {
            Noise = [0.1],
            MaxPower = [carriers],
        };
    }
}
