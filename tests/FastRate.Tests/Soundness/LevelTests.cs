using FastRate.Data;

namespace FastRate.Tests.Soundness;

/// <summary>The sum rate on one carrier with power levels, against brute force.</summary>
public class LevelTests
{
    private const Techniques Unaided = Techniques.Heuristics | Techniques.Groups;

    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void TheTreeProvesTheOptimum(int width)
    {
        using var solver = new Solver(12, new(), width);
        Assert.All(Enumerable.Range(width * 10_000, 250 * Soak.Scale), seed =>
        {
            Problem problem = LevelProblems.Draw(seed, 600);
            double optimum = LevelProblems.Optimum(problem);
            foreach ((Techniques off, double gap) in new[] { (Techniques.None, 1e-4), (Unaided, 1e-4), (Unaided, 1e-9) })
            {
                solver.Options =
                    new() { Toolkit = new(off), RelativeGap = gap, AbsoluteGap = 1e-20, Threads = seed % 50 == 0 ? 2 : 1 };
                Solution solution = solver.Solve(problem);
                SolveStatus expected = double.IsFinite(optimum) ? SolveStatus.Optimal : SolveStatus.Infeasible;
                Assert.True(solution.Result.Status == expected, $"Seed {seed}: {solution.Result}, but the optimum is {optimum}.");
                AssertEncloses(problem, solution, optimum);
            }
        });
    }

    [Theory]
    [InlineData(nameof(Techniques.Neighbourhoods))]
    [InlineData(nameof(Techniques.DisjointNeighbourhoods))]
    public void NeighbourhoodsBoundTheOptimum(string technique) => Assert.All(Enumerable.Range(0, 60 * Soak.Scale), seed =>
    {
        Problem problem = LevelProblems.Draw(seed, 1100);
        Solution solution = problem.Solve(new() { Toolkit = new(Unaided, Enum.Parse<Techniques>(technique)), NodeLimit = 500 });
        AssertEncloses(problem, solution, LevelProblems.Optimum(problem));
    });

    [Fact]
    public void AnySharesBoundTheOptimum()
    {
        int count = 200 * Soak.Scale, tight = 0;
        Assert.All(Enumerable.Range(0, count), seed =>
        {
            var random = new Random(seed);
            Problem problem = Problems.Mixed(seed, 6, Constraints.PerLink | (seed % 3 == 0 ? Constraints.Weights : 0), 4);
            problem.PowerLevels = LevelProblems.Levels(random);
            using var rig = new NeighbourhoodRig<Lanes256, Singles256>(
                problem, size: random.Next(2, problem.Links + 1), LevelProblems.AnyChoice(problem, random));
            if (seed % 4 > 0)
            {
                rig.Tune(rounds: 60);
            }
            else
            {
                rig.Scramble(random);
            }

            double optimum = LevelProblems.Optimum(problem), bound = rig.Prove(gap: 1e-5 * optimum);
            Assert.InRange(bound, optimum, double.MaxValue);
            tight += bound <= optimum * 1.002 ? 1 : 0;
        });

        // A bound that was always far above would hide a fault.
        Assert.InRange(tight, count / 8, count);
    }

    [Fact]
    public void NeighbourhoodsBoundTheLevelsBelowWhatOtherPowersReach()
    {
        int below = Enumerable.Range(0, 6).Count(seed =>
        {
            Problem problem = Devices(seed < 4 ? 12 : 8, seed, seed < 4 ? [1] : [1, 0.3]);
            problem.Noise = [1e-7];
            Solution solution = problem.Solve(new() { Toolkit = new(Forced: Techniques.Neighbourhoods), NodeLimit = 20_000 });
            AssertEncloses(problem, solution, LevelProblems.Optimum(problem));
            problem.PowerLevels = [];
            return solution.Result.UpperBound < problem.Solve(new() { Method = Method.Local }).Result.Objective;
        });
        Assert.InRange(below, 3, 6);
    }

    [Fact]
    public void LocalSearchIsFeasibleAndNearlyAlwaysOptimal()
    {
        int count = 400 * Soak.Scale, missed = 0;
        using var solver = new Solver(12, new() { Method = Method.Local });
        Assert.All(Enumerable.Range(0, count), seed =>
        {
            Problem problem = LevelProblems.Draw(seed, 600);
            (Solution solution, double optimum) = (solver.Solve(problem), LevelProblems.Optimum(problem));
            AssertEncloses(problem, solution, optimum);
            missed += solution.Result.HasAllocation && solution.Result.Objective < optimum * (1 - 1e-9) ? 1 : 0;
        });
        Assert.InRange(missed, 0, count / 50);
    }

    [Theory]
    [InlineData(Method.Local)]
    [InlineData(Method.Auto)]
    public void ASearchThatHasNoTimeIsNotBelowAllOnOrOneAlone(Method method) => Assert.All(Enumerable.Range(0, 10), seed =>
    {
        Problem problem = seed % 2 == 0 ? Devices(40, seed, [1]) : Problems.Rayleigh(40, seed, total: false);
        problem.PowerLevels = [1];
        Solution solution = problem.Solve(new() { Method = method, TimeLimit = TimeSpan.FromTicks(1) });
        LevelProblems.AssertOnLevels(problem, solution);
        double Value(Func<int, bool> isOn) =>
            Plain.Objective(problem, [.. Enumerable.Range(0, 40).Select(k => isOn(k) ? problem.MaxPower[0] : 0)]);
        double least = Math.Max(Value(_ => true), Enumerable.Range(0, 40).Max(link => Value(k => k == link)));
        Assert.InRange(solution.Result.Objective, least * (1 - 1e-12), double.MaxValue);
    });

    [Theory]
    [InlineData(Method.Local)]
    [InlineData(Method.Auto)]
    public void NothingIsAllocatedAfterAWarmUp(Method method)
    {
        using var solver = new Solver(60, new() { Method = method, NodeLimit = 20_000, Threads = 1 });
        (Problem problem, double[] power) = (Devices(60, 1, [1, 0.25]), new double[60]);
        solver.WarmUp(awaitsOptimiser: false, Devices(60, 2, [1, 0.25]));
        long before = GC.GetAllocatedBytesForCurrentThread();
        solver.Solve(problem, power);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Fact]
    public void RatesThatOnlyPowersBetweenLevelsMeetAreInfeasible()
    {
        var problem = new Problem([[1, 1], [0.1, 1]]) { Noise = [0.01], MaxPower = [1], MinRates = [1.5, 1] };
        Assert.Equal(SolveStatus.Optimal, problem.Solve().Result.Status);
        problem.PowerLevels = [1];
        SolveResult result = problem.Solve().Result;
        Assert.Equal(SolveStatus.Infeasible, result.Status);
        Assert.Contains("powerLevels", result.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void AProofIsNotSplit()
    {
        using var solver = new Solver(6);
        ArgumentException refusal = Assert.Throws<ArgumentException>(() => solver.Split(Devices(6, 1, [1]), 2, []));
        Assert.Contains("powerLevels cannot be split", refusal.Message, StringComparison.Ordinal);
    }

    private static Problem Devices(int links, int seed, double[] levels)
    {
        Problem problem = new DeviceToDeviceScenario { Density = 200 }.Create(links, seed);
        problem.PowerLevels = levels;
        return problem;
    }

    private static void AssertEncloses(Problem problem, Solution solution, double optimum)
    {
        Assert.Equal(double.IsFinite(optimum), solution.Result.Status != SolveStatus.Infeasible);
        if (double.IsFinite(optimum))
        {
            LevelProblems.AssertOnLevels(problem, solution);
            Assert.InRange(optimum, 0, solution.Result.UpperBound * (1 + 1e-13));
        }
    }
}
