namespace FastRate.Tests.Discrete;

/// <summary>Rate tables and power levels, against enumeration.</summary>
public class ChoicePropertyTests
{
    private static readonly Features[] Kinds = [Features.Table, Features.Levels, Features.Table, Features.Discrete];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EveryReferenceCaseIsRight(bool hasHeuristics) => Assert.All(ReferenceCase.Steps, known =>
        known.AssertSolved(new() { RelativeGap = 1e-4, Toolkit = new(hasHeuristics ? Techniques.None : Techniques.Heuristics) }));

    [Theory]
    [InlineData(Objective.SumRate, 1, false, 600)]
    [InlineData(Objective.MaxMin, 1, false, 150)]
    [InlineData(Objective.EnergyEfficiency, 1, false, 150)]
    [InlineData(Objective.SumRate, 2, false, 120)]
    [InlineData(Objective.SumRate, 3, false, 60)]
    [InlineData(Objective.MaxMin, 2, false, 60)]
    [InlineData(Objective.EnergyEfficiency, 2, false, 60)]
    [InlineData(Objective.SumRate, 1, true, 80)]
    [InlineData(Objective.MaxMin, 1, true, 240)]
    [InlineData(Objective.ProportionalFair, 1, true, 40)]
    [InlineData(Objective.SumRate, 2, true, 40)]
    [InlineData(Objective.MaxMin, 2, true, 24)]
    [InlineData(Objective.ProportionalFair, 2, true, 12)]
    public void TheSearchProvesTheOptimum(Objective objective, int carriers, bool timeSharing, int count)
    {
        Solver[] solvers = [.. Enumerable.Range(0, 3).Select(width => new Solver(8, new(), 128 << width))];
        ForSeeds(count, seed =>
        {
            Problem problem = Draw(seed, carriers, objective, timeSharing);
            double optimum = Enumeration.Optimum(problem);
            foreach (Techniques off in new[] { Techniques.Heuristics, Techniques.None })
            {
                // The limit only turns a search without end into a failure.
                Solver solver = solvers[seed % 3];
                solver.Options = new() { Toolkit = new(off), Threads = seed % 7 == 0 ? 2 : 1, NodeLimit = 200_000 };
                Solution solution = solver.Solve(problem);
                Assert.True(
                    solution.Result.Status == (double.IsFinite(optimum) ? SolveStatus.Optimal : SolveStatus.Infeasible),
                    $"{solution.Result}, but the optimum is {optimum}.");
                AssertEncloses(problem, solution, optimum);
            }
        });
        Array.ForEach(solvers, solver => solver.Dispose());
    }

    [Theory]
    [InlineData(Objective.SumRate, 1, false, 120)]
    [InlineData(Objective.SumRate, 2, false, 80)]
    [InlineData(Objective.MaxMin, 1, false, 24)]
    [InlineData(Objective.MaxMin, 2, false, 24)]
    [InlineData(Objective.EnergyEfficiency, 1, false, 24)]
    [InlineData(Objective.MaxMin, 1, true, 24)]
    public void LocalAndStoppedSearchesAreFeasibleAndNeverBelowEqualPower(
        Objective objective, int carriers, bool timeSharing, int count) => ForSeeds(count, seed =>
    {
        Problem problem = Draw(seed + 100_000, carriers, objective, timeSharing);
        double optimum = Enumeration.Optimum(problem);

        // Equal power is not defined for listed sets.
        Solution? equal = problem.ExclusiveCount > 0 ? null : problem.Solve(new() { Method = Method.Equal });
        bool hasFloor = equal is { Result.HasAllocation: true } && Plain.Meet(problem, equal.Rates, 0);
        using var solver = new Solver(problem.Links);
        Solution[] solutions =
        [
            problem.Solve(new() { Method = Method.Local }),
            problem.Solve(new() { TimeLimit = TimeSpan.Zero }),
            problem.Solve(new() { NodeLimit = 1 }),
            solver.Solve(problem, new CancellationToken(canceled: true)),
        ];
        Assert.All(solutions, solution =>
        {
            Assert.True(solution.Result.HasAllocation || (!hasFloor && !problem.MinRates.IsEmpty), $"{solution.Result}");
            Assert.False(hasFloor && solution.Result.Objective < equal!.Result.Objective * (1 - 1e-9), $"{solution} < {equal}");
            AssertEncloses(problem, solution, optimum);
        });
    });

    // The tangent has room to be wrong only with many fine steps, which are too many to enumerate. The tree without it stands in.
    [Fact]
    public void TheTangentKeepsTheOptimumOfAFineTable()
    {
        using var solver = new Solver(5);
        ForSeeds(200, seed =>
        {
            Problem problem = StationProblems.Cells(seed, 2 + (seed % 2), 1, 1);
            problem.Noise = [Math.Pow(10, -(seed % 5))];
            problem.Weights = new Random(seed).Draw(problem.Links, x => Math.Pow(100, -x));
            problem.RateTable =
                [.. Enumerable.Range(1, 100).SelectMany(step => new[] { Math.Pow(2, step / 10.0) - 1, step / 10.0 })];
            solver.Options = new() { Toolkit = new(Techniques.StepTangent), RelativeGap = 1e-9 };
            double optimum = solver.Solve(problem).Result.Objective;
            solver.Options.Toolkit = new(Techniques.Heuristics);
            AssertEncloses(problem, solver.Solve(problem), optimum);
        });
    }

    // With few nodes and no tangent, the tree's own bound is often the higher one.
    [Fact]
    public void TheEnvelopeBoundsTheOptimum()
    {
        int lowered = 0;
        ForSeeds(200, seed =>
        {
            Problem problem = Draw(seed, 1, Objective.SumRate, timeSharing: false);
            Solution Solve(Toolkit toolkit)
            {
                // What 40 nodes reach depends on the vector width, and every machine can run this one.
                using var solver = new Solver(problem.Links, new() { Toolkit = toolkit, NodeLimit = 40 }, vectorWidth: 512);
                return solver.Solve(problem);
            }

            const Techniques Off = Techniques.Heuristics | Techniques.StepTangent;
            Solution with = Solve(new(Off, Techniques.Envelope)), without = Solve(new(Off));
            AssertEncloses(problem, with, Enumeration.Optimum(problem));
            lowered += with.Result.UpperBound < 0.99 * without.Result.UpperBound ? 1 : 0;
        });
        Assert.True(lowered >= 3, $"It lowered {lowered} bounds.");
    }

    private static Problem Draw(int seed, int carriers, Objective objective, bool timeSharing) =>
        ChoiceProblems.Draw(seed, Kinds[seed % Kinds.Length], carriers, objective, timeSharing, timeSharing ? 250 : 1300);

    private static void ForSeeds(int count, Action<int> check) => Assert.All(Enumerable.Range(0, count * Soak.Scale), check);

    private static void AssertEncloses(Problem problem, Solution solution, double optimum)
    {
        SolveResult result = solution.Result;
        if (!result.HasAllocation)
        {
            Assert.False(result.Status == SolveStatus.Infeasible && double.IsFinite(optimum), $"But {optimum} is feasible.");
            return;
        }

        // The least powers of an efficiency, and the shares of a schedule, are less exact than a sum of rates.
        ChoiceProblems.AssertValid(problem, solution);
        bool isRough = problem.TimeSharing || problem.Objective == Objective.EnergyEfficiency;
        double slack = (isRough ? 1e-7 : 1e-10) * (1 + Math.Abs(optimum));
        Assert.True(result.UpperBound >= optimum - slack, $"{result} is below {optimum}.");
        Assert.True(
            problem.Objective == Objective.ProportionalFair || result.Objective <= optimum + (100 * slack),
            $"{result} is above {optimum}.");
    }
}
