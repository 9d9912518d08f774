using FastRate.Data;

namespace FastRate.Tests.Networks;

public class GroupTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1e-26)]
    public void GroupsThatHearNothingOfEachOtherGiveTheSumOfTheirKnownOptima(double leak)
    {
        ReferenceCase[] parts =
            [.. ReferenceCase.All.Where(known => known.Problem is { TotalPower: null, SinrGap: 1, Links: <= 8 }
                && !double.IsNaN(known.Lower) && (leak == 0 || known.Problem.MinRates.IsEmpty))];
        var whole = new ReferenceCase("all", Interleave([.. parts.Select(part => part.Problem)], leak),
            parts.Sum(part => part.Lower), parts.Sum(part => part.Upper));
        List<SearchProgress> reports = [];
        whole.AssertSolved(
            new() { AbsoluteGap = 1e-3, Progress = reports.Add, ProgressInterval = TimeSpan.Zero, NodeLimit = 1_000_000 });
        Assert.All(reports, report => Assert.True(report.UpperBound >= whole.Lower && report.Objective <= whole.Upper + 1e-6));

        Solution stopped = whole.Problem.Solve(new() { NodeLimit = 50 });
        Plain.AssertConsistent(whole.Problem, stopped);
        Assert.Equal((SolveStatus.NodeLimit, 50), (stopped.Result.Status, stopped.Result.Nodes));
        Assert.True(stopped.Result.UpperBound >= whole.Lower);
    }

    [Fact]
    public void SolvingGroupsApartGivesWhatSolvingThemTogetherGives() => Assert.All(Enumerable.Range(0, 200 * Soak.Scale), seed =>
    {
        // From leaks that can be ignored to leaks that cannot.
        Problem[] parts =
            [.. Enumerable.Range(2 * seed, 2).Select(one => Problems.Mixed(one, 3, Constraints.PerLink | Constraints.Weights))];
        Problem problem = Interleave(parts, Math.Pow(10, -(seed % 16)));
        SolveResult apart = problem.Solve().Result,
            together = problem.Solve(new() { Toolkit = new(Off: Techniques.Groups) }).Result;
        Assert.Equal(SolveStatus.Optimal, apart.Status);
        Assert.True(apart.Objective <= together.UpperBound && together.Objective <= apart.UpperBound);
    });

    [Fact]
    public void AWarmStartFromMoreLinksServesAProblemThatFallsIntoGroups()
    {
        using var solver = new Solver(10, new() { WarmStart = true });
        solver.Solve(Problems.Rayleigh(10, 1));
        Assert.Equal(6, solver.Solve(Isolated(6)).Result.Objective, 9);
    }

    [Fact]
    public void AGroupMayHaveWeightsThatWouldBeOutOfRangeAlone()
    {
        Problem problem = Isolated(5);
        problem.Weights = [1, 1, 1, 1, 1e-300];
        Assert.Equal(4, problem.Solve().Result.Objective, 9);
    }

    [Fact]
    public void AGroupThatIsStoppedBeforeItDecidesItsMinimumRatesKeepsFeasiblePowers()
    {
        Problem problem = Problems.FromFormula(300, (k, l) => k == l ? 1 : k % 2 == l % 2 ? 0.01 : 0, noise: 0.1);
        problem.TotalPower = null;
        problem.MaxPower = [1];
        problem.MinRates = [0.1];
        using var cancel = new CancellationTokenSource();
        using var solver = new Solver(300, new() { Progress = _ => cancel.Cancel(), ProgressInterval = TimeSpan.Zero });
        Solution stopped = solver.Solve(problem, cancel.Token);
        Assert.Equal(SolveStatus.Cancelled, stopped.Result.Status);
        Plain.AssertConsistent(problem, stopped);
        Assert.True(stopped.Result.UpperBound >= Plain.Objective(problem, [.. Enumerable.Repeat(1.0, 300)]));
    }

    // The hard group once had a tenth of the time, and the solve ended with the rest unused.
    [Fact]
    public void AHardGroupAmongEasyOnesGetsAllTheTimeThatTheyLeave()
    {
        using var file = ProblemFile.Open(ReferenceCase.PathOf("stops-early-100.json"));
        TimeSpan limit = TimeSpan.FromMilliseconds(300);
        SolveResult result = file.Read().Single().Problem!.Solve(new() { TimeLimit = limit, AbsoluteGap = 1e-6 }).Result;
        Assert.InRange(917.566699, result.Objective - 1e-5, result.UpperBound + 1e-6);
        Assert.True(result.Status == SolveStatus.Optimal || result.Elapsed >= 0.99 * limit, $"{result} after {result.Elapsed}");
    }

    [Fact]
    public void AHardGroupThatComesFirstGetsASecondTurn()
    {
        // Links that hear each other equally are slow to prove, and a chain of weak neighbours is quick.
        Problem hard = Problems.Rayleigh(100, 1, total: false);
        Problem easy = Problems.FromFormula(400, (k, l) => k == l ? 1 : Math.Abs(k - l) == 1 ? 1e-5 : 0, noise: 1);
        easy.MaxPower = [1];
        TimeSpan limit = TimeSpan.FromMilliseconds(600);
        SolveResult result = Interleave([hard, easy], leak: 0).Solve(new() { TimeLimit = limit }).Result;
        Assert.Equal(SolveStatus.TimeLimit, result.Status);
        Assert.True(result.Elapsed >= 0.99 * limit, $"{result} after {result.Elapsed}");
    }

    [Fact]
    public void CancellingInTheLastGroupIsReportedAsCancelled()
    {
        using var cancel = new CancellationTokenSource();
        void Report(SearchProgress progress) => (progress.Nodes > 1000 ? cancel : null)?.Cancel();
        using var solver = new Solver(101, new() { Progress = Report, ProgressInterval = TimeSpan.Zero });
        Problem problem = Interleave([Problems.Rayleigh(100, 1, total: false), Isolated(1)], leak: 0);
        Assert.Equal(SolveStatus.Cancelled, solver.Solve(problem, cancel.Token).Result.Status);
    }

    private static Problem Isolated(int links)
    {
        double[] gains = [.. Enumerable.Range(0, links * links).Select(at => at % (links + 1) == 0 ? 1.0 : 0)];
        return new(gains) { Noise = [1], MaxPower = [1] };
    }

    // One problem of several, with their links shuffled together.
    private static Problem Interleave(Problem[] parts, double leak)
    {
        (Problem Part, int Link)[] links =
            [.. parts.SelectMany(part => Enumerable.Range(0, part.Links).Select(link => (part, link)))];
        new Random(1).Shuffle(links);
        return new(
            [.. links.SelectMany(to =>
            links.Select(from => from.Part == to.Part ? to.Part.Gains[(to.Link * to.Part.Links) + from.Link] : leak))])
        {
            Noise = [.. links.Select(one => Plain.Of(one.Part.Noise, one.Link, 0))],
            MaxPower = [.. links.Select(one => Plain.Of(one.Part.MaxPower, one.Link, 0))],
            Weights = [.. links.Select(one => Plain.Of(one.Part.Weights, one.Link, 1))],
            MinRates = [.. links.Select(one => Plain.Of(one.Part.MinRates, one.Link, 0))],
            SelfInterference = [.. links.Select(one => Plain.Of(one.Part.SelfInterference, one.Link, 0))],
        };
    }
}
