namespace FastRate.Tests.Api;

public class EarlyStopTests
{
    private static readonly ReferenceCase Hard = ReferenceCase.Named("rayleigh24-20dB-totalPower-4");

    public static TheoryData<Method, int> Searches =>
        new() { { Method.Prices, 1 }, { Method.Prices, 3 }, { Method.Dc, 1 }, { Method.Dc, 3 } };

    [Theory]
    [MemberData(nameof(Searches))]
    public void ANodeLimitIsKept(Method method, int threads) => Assert.All([0, 1, 7, 40], limit =>
        Assert.InRange(Stopped(SolveStatus.NodeLimit, new() { Method = method, Threads = threads, NodeLimit = limit }).Nodes,
            threads == 1 ? limit : 0, limit));

    [Theory]
    [MemberData(nameof(Searches))]
    public void ATimeLimitOfNothingStillGivesAnAnswer(Method method, int threads) =>
        Assert.True(Stopped(SolveStatus.TimeLimit, new() { Method = method, Threads = threads, TimeLimit = TimeSpan.Zero })
            .Objective > 0);

    [Theory]
    [MemberData(nameof(Searches))]
    public void CancellingGivesTheBestSoFarAndEveryReportHolds(Method method, int threads)
    {
        using var cancel = new CancellationTokenSource();
        List<SearchProgress> reports = [];
        void Report(SearchProgress progress)
        {
            reports.Add(progress);
            if (reports.Count == (method == Method.Dc ? 30 : 4))
            {
                cancel.Cancel();
            }
        }

        SolveResult result = Stopped(SolveStatus.Cancelled,
            new() { Method = method, Threads = threads, Progress = Report, ProgressInterval = TimeSpan.Zero }, cancel.Token);
        Assert.Equal((result.Objective, result.UpperBound), (reports[^1].Objective, reports[^1].UpperBound));
        Assert.All(reports, report => Assert.True(report.Objective <= Hard.Upper && report.UpperBound >= Hard.Lower));
        Assert.All(reports.Zip(reports[1..]), pair => Assert.True(pair.Second.UpperBound <= pair.First.UpperBound));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(20_000, 1)]
    [InlineData(0, 3)]
    public void AFullPoolGoesOnDepthFirst(long bytes, int threads) =>
        Hard.AssertSolved(new() { AbsoluteGap = 1e-3, SearchMemory = bytes, Threads = threads });

    [Fact]
    public void TheBoundOfALargeProblemFallsWithEffort()
    {
        Problem problem = Problems.Rayleigh(200, 1);
        double[] bounds = [.. new[] { 0, 10, 300 }.Select(nodes => problem.Solve(new() { NodeLimit = nodes }).Result.UpperBound)];
        Assert.True(bounds[0] > bounds[1] && bounds[1] > bounds[2], string.Join(' ', bounds));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1500)]
    public void TheLargestProblemGetsAnAnswerAndABound(int milliseconds)
    {
        Problem problem = Problems.Rayleigh(Problem.MaxLinks, 1, total: false);
        Solution solution = problem.Solve(new() { TimeLimit = TimeSpan.FromMilliseconds(milliseconds) });
        Plain.AssertConsistent(problem, solution);
        Assert.Equal(SolveStatus.TimeLimit, solution.Result.Status);
        Assert.True(solution.Result.Objective >= problem.Solve(new() { Method = Method.Greedy }).Result.Objective);
    }

    [Fact]
    public void AnErrorInTheProgressHandlerLeavesTheSolverUsable()
    {
        using var solver = new Solver(24, new() { Threads = 3, ProgressInterval = TimeSpan.Zero });
        solver.Options.Progress = progress => _ = progress.Nodes < 100 ? 0 : throw new FormatException();
        Assert.Throws<FormatException>(() => solver.Solve(Hard.Problem));
        solver.Options.Progress = null;
        Assert.Equal(SolveStatus.Optimal, solver.Solve(Hard.Problem).Result.Status);
    }

    private static SolveResult Stopped(SolveStatus expected, SolverOptions options, CancellationToken cancellation = default)
    {
        using var solver = new Solver(Hard.Problem.Links, options);
        Solution solution = solver.Solve(Hard.Problem, cancellation);
        Plain.AssertConsistent(Hard.Problem, solution);
        Assert.Equal(expected, solution.Result.Status);
        Assert.InRange(solution.Result.UpperBound, Hard.Lower, double.MaxValue);
        return solution.Result;
    }
}
