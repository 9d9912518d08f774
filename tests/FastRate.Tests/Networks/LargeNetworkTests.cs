using FastRate.Data;

namespace FastRate.Tests.Networks;

/// <summary>Whole solves of networks that only neighbourhoods can bound well. None depends on the machine's speed.</summary>
public class LargeNetworkTests
{
    private static readonly Problem Cells = new HexagonalScenario().Create(37, 1);

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void AHundredLinksAreProvedToOnePerCent(int threads)
    {
        Problem problem = new DeviceToDeviceScenario().Create(100, 2);
        Solution solution = problem.Solve(new() { RelativeGap = 0.01, Threads = threads });
        Plain.AssertConsistent(problem, solution);
        Assert.Equal(SolveStatus.Optimal, solution.Result.Status);
        Assert.InRange(
            solution.Result.UpperBound, problem.Solve(new() { Method = Method.Local }).Result.Objective, double.MaxValue);
    }

    [Theory]
    [InlineData(Constraints.Weights | Constraints.SinrGap)]
    [InlineData(Constraints.Total)]
    [InlineData(Constraints.MinRates)]
    [InlineData(Constraints.SelfInterference)]
    [InlineData(Constraints.Total | Constraints.MinRates | Constraints.SelfInterference | Constraints.Weights)]
    public void EachKindOfConstraintIsProvedToTwoPerCent(Constraints kinds)
    {
        Problem problem = Constrained(kinds);
        Solution solution = problem.Solve(new() { RelativeGap = 0.02, NodeLimit = 20_000_000 });
        Plain.AssertConsistent(problem, solution);
        Assert.Equal(SolveStatus.Optimal, solution.Result.Status);
        Assert.InRange(
            solution.Result.UpperBound, problem.Solve(new() { Method = Method.Local }).Result.Objective, double.MaxValue);
    }

    [Fact]
    public void OneThreadRepeatsExactlyAndAllocatesNothingAfterAWarmUp()
    {
        Problem[] problems =
            [Constrained(Constraints.Total | Constraints.MinRates), new DeviceToDeviceScenario().Create(100, 3), Cells];
        using var used = new Solver(100, new() { RelativeGap = 0.03, Progress = _ => { } });
        used.WarmUp(awaitsOptimiser: false);
        Assert.All(problems, problem =>
        {
            var power = new double[problem.Links];
            long before = GC.GetAllocatedBytesForCurrentThread();
            SolveResult again = used.Solve(problem, power);
            Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
            Solution fresh = problem.Solve(new() { RelativeGap = 0.03 });
            Assert.Equal(fresh.Power, power);
            Assert.Equal((SolveStatus.Optimal, fresh.Result.UpperBound, fresh.Result.Nodes),
                (again.Status, again.UpperBound, again.Nodes));
        });
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void ANodeLimitIsKeptAndTheBoundFallsWithIt(int threads)
    {
        double[] bounds = [.. new[] { 1000, 100_000, 1_500_000 }.Select(limit =>
        {
            SolveResult result = Cells.Solve(new() { NodeLimit = limit, Threads = threads, AbsoluteGap = 1e-3 }).Result;
            Assert.Equal(SolveStatus.NodeLimit, result.Status);
            Assert.InRange(result.Nodes, threads == 1 ? limit : limit - 100, limit);
            return result.UpperBound;
        })];
        Assert.True(bounds[0] > bounds[1] && bounds[1] > bounds[2], string.Join(' ', bounds));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void ProgressComesOnTheCallingThreadAndCancellingKeepsTheLastBound(int threads)
    {
        using var cancel = new CancellationTokenSource();
        List<SearchProgress> reports = [];
        int caller = Environment.CurrentManagedThreadId;
        void Report(SearchProgress progress)
        {
            Assert.Equal(caller, Environment.CurrentManagedThreadId);
            reports.Add(progress);
            if (progress.Gap < 0.04 * progress.Objective)
            {
                cancel.Cancel();
            }
        }

        using var solver =
            new Solver(Cells.Links, new() { Threads = threads, Progress = Report, ProgressInterval = TimeSpan.Zero });
        Solution solution = solver.Solve(Cells, cancel.Token);
        Plain.AssertConsistent(Cells, solution);
        Assert.Equal(SolveStatus.Cancelled, solution.Result.Status);
        Assert.InRange(solution.Result.Gap, 0, 0.04 * solution.Result.Objective);
        Assert.All(reports.Zip(reports[1..]), pair => Assert.True(pair.Second.UpperBound <= pair.First.UpperBound));
        Assert.All(reports, report => Assert.True(report.UpperBound >= solution.Result.Objective));
    }

    [Fact]
    public void AStopOrAnErrorAtAnyReportLeavesTheSolverUsable()
    {
        var options = new SolverOptions { RelativeGap = 0.05, ProgressInterval = TimeSpan.Zero, Threads = 2 };
        using var solver = new Solver(Cells.Links, options);
        double optimum = solver.Solve(Cells).Result.Objective;
        for (int last = 3; last < 2000; last = (last * 3 / 2) + 1)
        {
            using var cancel = new CancellationTokenSource();
            int reports = 0;
            options.Progress = _ =>
            {
                if (++reports == last)
                {
                    (last % 2 == 0 ? cancel : throw new FormatException()).Cancel();
                }
            };
            Exception? error =
                Record.Exception(() => Assert.True(solver.Solve(Cells, cancel.Token).Result.UpperBound >= optimum));
            Assert.True(error is null or FormatException, $"{error}");
        }

        options.Progress = null;
        Assert.Equal(SolveStatus.Optimal, solver.Solve(Cells).Result.Status);
    }

    [Fact]
    public void NoMemoryForOpenNodesIsNeeded() =>
        Assert.Equal(SolveStatus.Optimal, Cells.Solve(new() { RelativeGap = 0.03, SearchMemory = 0 }).Result.Status);

    [Fact]
    public void EachIndependentGroupGetsItsOwnNeighbourhoods()
    {
        Problem problem =
            Problems.FromFormula(74, (k, l) => k % 2 == l % 2 ? Cells.Gains[(k / 2 * 37) + (l / 2)] : 0, Cells.Noise[0]);
        problem.TotalPower = null;
        problem.MaxPower = Cells.MaxPower;
        SolveResult both = problem.Solve(new() { RelativeGap = 0.03, NodeLimit = 20_000_000 }).Result;
        Assert.Equal(SolveStatus.Optimal, both.Status);
        Assert.InRange(both.UpperBound, 2 * Cells.Solve(new() { Method = Method.Local }).Result.Objective, double.MaxValue);
    }

    private static Problem Constrained(Constraints kinds)
    {
        Problem problem = new DeviceToDeviceScenario().Create(40, 4);
        IEnumerable<int> links = Enumerable.Range(0, problem.Links);
        problem.TotalPower = kinds.HasFlag(Constraints.Total) ? 0.1 : null;
        problem.Weights = kinds.HasFlag(Constraints.Weights) ? new Random(1).Draw(problem.Links, x => 0.1 + x) : [];
        problem.SinrGap = kinds.HasFlag(Constraints.SinrGap) ? 4 : 1;
        problem.MinRates = kinds.HasFlag(Constraints.MinRates) ? [.. links.Select(k => k % 8 == 0 ? 1.5 : 0)] : [];
        problem.SelfInterference =
            kinds.HasFlag(Constraints.SelfInterference) ? [.. links.Select(k => 0.01 * problem.Gains[k * (problem.Links + 1)])]
                : [];
        return problem;
    }
}
