namespace FastRate.Tests.Discrete;

/// <summary>What is promised of rate tables and power levels, on problems whose answers are plain to see.</summary>
public class ChoiceTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ThreeTenthsFillABudgetOfThreeTenths(bool onCarriers)
    {
        Problem problem = onCarriers ? new([1, 1, 1, 1], 4) { MaxCarrierPower = [1] } : Apart(4);
        problem.TotalPower = 0.3;
        problem.Noise = [0.1];
        problem.PowerLevels = [0.1];
        Solution solution = problem.Solve();
        ChoiceProblems.AssertValid(problem, solution);
        Assert.Equal(SolveStatus.Optimal, solution.Result.Status);
        Assert.Equal(3, solution.Result.Objective, 1e-12);
    }

    [Fact]
    public void OnlyALinkAtItsLimitMayBeShortOfItsThreshold()
    {
        Problem problem = Apart(2);
        problem.Noise = [0.1, 0.07];
        problem.MaxPower = [0.3, 1];
        problem.RateTable = [100, 1, 3, 2, 1, 1, 3, 2];
        Solution solution = problem.Solve();
        ChoiceProblems.AssertValid(problem, solution);
        Assert.Equal([1, 1], solution.Steps);
        Assert.InRange(Plain.Sinr(problem, solution.Power, 1), 3, 3 + 1e-9);
    }

    [Fact]
    public void ATableWithoutAUsefulStepGivesNoRate()
    {
        Problem problem = Apart(2);
        problem.RateTable = [1, 0];
        Solution solution = problem.Solve();
        Assert.Equal((SolveStatus.Optimal, 0), (solution.Result.Status, solution.Result.Objective));
        Assert.Equal([-1, -1], solution.Steps);
    }

    [Theory]
    [InlineData(new[] { 1.0, 1, 3 }, "rateTable has 3 values")]
    [InlineData(new[] { 1.0, 1, -3, 2 }, "threshold of rateTable[1]")]
    [InlineData(new[] { 0.0, 1 }, "threshold of rateTable[0]")]
    [InlineData(new[] { 1, 1, 3, 2, double.PositiveInfinity, 3 }, "threshold of rateTable[2]")]
    [InlineData(new[] { 1, 1, 3, double.NaN }, "rate of rateTable[1]")]
    [InlineData(new[] { 1.0, -1 }, "rate of rateTable[0]")]
    public void ABadTableIsRefusedAtItsEntry(double[] table, string message) =>
        AssertRefused(message, () => Apart(2).RateTable = table);

    [Theory]
    [InlineData(new[] { 1, 1.5 }, "powerLevels[1]")]
    [InlineData(new[] { -0.5 }, "powerLevels[0]")]
    [InlineData(new[] { 1, 0, double.NaN }, "powerLevels[2]")]
    [InlineData(new[] { 0.0 }, "levels above 0")]
    public void BadLevelsAreRefusedAtTheirEntry(double[] levels, string message) =>
        AssertRefused(message, () => Apart(2).PowerLevels = levels);

    [Theory]
    [InlineData(1, "shares of maxPower")]
    [InlineData(2, "shares of maxCarrierPower")]
    public void LevelsNeedTheLimitThatTheyAreSharesOf(int carriers, string message) => AssertRefused(message, () =>
        new Problem([.. Enumerable.Repeat(1.0, carriers)], carriers) { Noise = [1], TotalPower = 1, PowerLevels = [1] }.Solve());

    [Theory]
    [InlineData(Objective.ProportionalFair, true, "proportional-fair")]
    [InlineData(Objective.ProportionalFair, false, "proportional-fair")]
    [InlineData(Objective.SumEnergyEfficiency, true, "sum-energy-efficiency")]
    [InlineData(Objective.SumEnergyEfficiency, false, "sum-energy-efficiency")]
    public void OtherObjectivesAreRefusedByName(Objective objective, bool hasTable, string name)
    {
        Problem problem = Apart(2).Under(objective, 0);
        problem.RateTable = hasTable ? [1, 1] : [];
        problem.PowerLevels = hasTable ? [] : [1];
        AssertRefused(name, () => problem.Solve());
        AssertRefused(hasTable ? "rateTable" : "powerLevels", () => problem.Solve());
    }

    [Theory]
    [InlineData(true, false, 7, 1, 1)]
    [InlineData(true, false, 19, 1, 1)]
    [InlineData(false, true, 19, 1, 1)]
    [InlineData(true, true, 12, 1, 1)]
    [InlineData(true, false, 3, 1, 4)]
    [InlineData(true, false, 7, 4, 1)]
    [InlineData(true, false, 7, 4, 13)]
    [InlineData(false, true, 7, 4, 1)]
    [InlineData(false, true, 3, 4, 4)]
    public void NoSlotAfterAWarmUpAllocatesAnything(bool hasTable, bool hasLevels, int stations, int usersEach, int carriers)
    {
        Problem Slot(int seed)
        {
            Problem problem = StationProblems.Cells(seed, stations, usersEach, carriers);
            problem.ExclusiveStations = usersEach > 1;
            problem.StationPower = usersEach > 1 ? [1] : [];
            problem.MaxPower = [1];
            problem.MaxCarrierPower = hasLevels && carriers > 1 ? [2.0 / carriers] : [];
            problem = usersEach > 1 ? problem : problem.AsLinks();
            problem.RateTable = hasTable ? RateTables.Named("lte-cqi") : [];
            problem.PowerLevels = hasLevels ? [1, 0.25] : [];
            return problem;
        }

        Problem[] slots = [.. Enumerable.Range(1, 16 * Soak.Scale).Select(Slot)];
        Problem like = Slot(0);
        like.Weights = [.. Enumerable.Range(0, like.Links).Select(k => k < 2 ? 1 : 1e-6)];
        (double[] power, double[] rates) = (new double[like.PowerCount], new double[like.Links]);
        var options = new SolverOptions { TimeLimit = TimeSpan.FromMicroseconds(500), WarmStart = true };
        using var solver = new Solver(like.Links, options);
        solver.WarmUp(awaitsOptimiser: false, like);
        (long managed, long native) = (GC.GetAllocatedBytesForCurrentThread(), NativeAllocations.OnThisThread);
        for (int at = 0; at < slots.Length; at++)
        {
            options.TimeLimit = TimeSpan.FromMicroseconds(at % 2 == 0 ? 500 : 5000);
            solver.Solve(slots[at], power, rates);
        }

        Assert.Equal((0, 0), (GC.GetAllocatedBytesForCurrentThread() - managed, NativeAllocations.OnThisThread - native));
    }

    private static Problem Apart(int links) =>
        new([.. Enumerable.Range(0, links * links).Select(at => at % (links + 1) == 0 ? 1.0 : 0)])
        {
            Noise = [0.1],
            MaxPower = [1],
        };

    private static void AssertRefused(string message, Action action) =>
        Assert.Contains(message, Assert.ThrowsAny<ArgumentException>(action).Message, StringComparison.Ordinal);
}
