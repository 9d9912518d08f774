namespace FastRate.Tests.Api;

public class ReuseTests
{
    public static TheoryData<Method> AllMethods => [.. Enum.GetValues<Method>()];

    [Theory]
    [MemberData(nameof(AllMethods))]
    public void AWarmSolveAllocatesNothing(Method method)
    {
        Problem[] problems = [.. Enumerable.Range(0, 60).Select(seed => Problems.Mixed(seed, 14)),
            new([1, 1, 1, 1]) { Noise = [1], TotalPower = 1, MinRates = [9] }];
        using var cancel = new CancellationTokenSource();
        using var solver =
            new Solver(
                14, new()
                {
                    Method = method,
                    NodeLimit = 30,
                    WarmStart = true,
                    Progress = _ => { },
                    TimeLimit = TimeSpan.FromMilliseconds(20),
                });
        Problem slot = Problems.Rayleigh(14, 0);
        double[] power = new double[14], rates = new double[14];
        solver.WarmUp(awaitsOptimiser: false);
        void SolveAll()
        {
            foreach (Problem next in problems)
            {
                slot.Gains = next.Gains;
                slot.CopyAllButGains(next);
                solver.Solve(slot, power.AsSpan(0, slot.Links), rates.AsSpan(0, slot.Links), cancel.Token);
            }
        }

        SolveAll();
        long before = GC.GetAllocatedBytesForCurrentThread();
        SolveAll();
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Theory]
    [InlineData(Method.Prices)]
    [InlineData(Method.Dc)]
    public void TheFirstSolveAfterAWarmUpAllocatesNothingOnSeveralThreads(Method method)
    {
        Problem problem = Problems.Rayleigh(24, 1);
        using var solver = new Solver(24, new() { Method = method, Threads = 3, NodeLimit = 200 });
        var power = new double[24];
        solver.WarmUp();
        long before = GC.GetAllocatedBytesForCurrentThread();
        solver.Solve(problem, power);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Theory]
    [MemberData(nameof(AllMethods))]
    public void OneThreadGivesTheSameAnswerWhateverCameBefore(Method method)
    {
        var options = new SolverOptions { Method = method, NodeLimit = method == Method.Dc ? 20 : 300 };
        using var used = new Solver(20, options);
        Assert.All(Enumerable.Range(0, 40), seed =>
        {
            Problem problem = Problems.Mixed(seed, seed % 2 == 0 ? 20 : 5);
            (Solution again, Solution fresh) = (used.Solve(problem), problem.Solve(options));
            Assert.Equal(fresh.Power, again.Power);
            Assert.Equal((fresh.Result.UpperBound, fresh.Result.Nodes), (again.Result.UpperBound, again.Result.Nodes));
        });
    }

    [Fact]
    public void AWarmStartCarriesTheLastAnswerIntoASlotWithNoTime()
    {
        Problem problem = Problems.Rayleigh(16, 3, snrDb: 10);
        using var solver = new Solver(16);
        Solution best = solver.Solve(problem);
        solver.Options.TimeLimit = TimeSpan.Zero;
        solver.Options.WarmStart = true;
        Assert.Equal(best.Result.Objective, solver.Solve(problem).Result.Objective, 1e-12);
        Plain.AssertConsistent(Problems.ThreeLinks(), solver.Solve(Problems.ThreeLinks()));

        solver.Options.WarmStart = false;
        Assert.True(solver.Solve(problem).Result.Objective < best.Result.Objective - 0.1);
        Assert.Equal(best.Result.Objective, solver.SolveFrom(best.Power, problem, best.Power).Objective, 1e-12);
    }

    [Fact]
    public void AStartThatIsNotFeasibleIsRepaired()
    {
        Problem problem = Problems.ThreeLinks();
        problem.MinRates = [0, 0.2, 0];
        using var solver = new Solver(3, new() { TimeLimit = TimeSpan.Zero });
        Assert.All<double[]>([[double.NaN, -1, double.PositiveInfinity], [9, 0, 9], [0, 0, 0]], start =>
        {
            double[] power = new double[3], rates = new double[3];
            Plain.AssertConsistent(problem, new(solver.SolveFrom(start, problem, power, rates), power, rates));
        });
    }

    [Fact]
    public void ASecondThreadGetsAnErrorAndTheFirstItsAnswer()
    {
        using var solver = new Solver(3);
        List<Exception?> errors = [];
        solver.Options.Progress = _ =>
        {
            var other = new Thread(() =>
                errors.AddRange(Record.Exception(() => solver.Solve(Problems.ThreeLinks(1))), Record.Exception(solver.Dispose)));
            other.Start();
            other.Join();
        };
        Assert.Equal(7.281595, solver.Solve(Problems.ThreeLinks()).Result.Objective, 1e-6);
        Assert.NotEmpty(errors);
        Assert.All(errors, error => Assert.IsType<InvalidOperationException>(error));
    }

    [Fact]
    public void ADisposedSolverSaysSo()
    {
        var solver = new Solver(3);
        solver.Dispose();
        solver.Dispose();
        Assert.Throws<ObjectDisposedException>(() => solver.Solve(Problems.ThreeLinks()));
    }

    [Fact]
    public void ABatchGivesWhatSingleSolvesGiveAndGoesOnPastABadInstance()
    {
        const int Count = 200, Links = 5, Bad = 17;
        Problem[] problems = [.. Enumerable.Range(0, Count).Select(seed => Problems.Rayleigh(Links, seed))];
        double[] gains = [.. problems.SelectMany(problem => problem.Gains.ToArray())], power = new double[Count * Links],
            rates = new double[Count * Links];
        gains[(Bad * Links * Links) + 7] = double.NaN;
        var results = new SolveResult[Count];
        using var batch = new BatchSolver(8, threads: 3);
        batch.Solve(problems[0], gains, results, power, rates);

        Assert.Equal(SolveStatus.Invalid, results[Bad].Status);
        Assert.StartsWith("gains[1][2] is NaN", results[Bad].Message, StringComparison.Ordinal);
        Assert.All(Enumerable.Range(0, Count).Except([Bad]), index =>
        {
            Solution single = problems[index].Solve();
            Assert.Equal(single.Power, power[(index * Links)..((index + 1) * Links)]);
            Assert.Equal(single.Rates, rates[(index * Links)..((index + 1) * Links)]);
            Assert.Equal(single.Result.UpperBound, results[index].UpperBound);
        });
        Assert.Throws<ArgumentException>(() => batch.Solve(problems[0], gains.AsSpan(1), results, power));
    }
}
