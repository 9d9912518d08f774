using static FastRate.Tests.Support.StationProblems;

namespace FastRate.Tests.Model;

public class ExclusiveSetTests
{
    public static TheoryData<Objective> Objectives => [.. Enum.GetValues<Objective>()];

    [Theory]
    [MemberData(nameof(Objectives))]
    public void OverlappingSetsAgreeWithEnumeration(Objective objective) => ForSeeds(40, 0.85, seed =>
    {
        var random = new Random(seed);
        bool hasCarriers = seed % 5 == 4 || (objective is Objective.MaxMin or Objective.ProportionalFair && seed % 5 == 3);
        Problem problem =
            ExtendedProblems.Mixed(seed, hasCarriers ? 3 : 6, hasCarriers ? 2 : 1, fewestLinks: 3).Under(objective, seed);
        int[] Some(int count) => [.. Enumerable.Range(0, problem.Links).OrderBy(_ => random.Next()).Take(count)];
        for (int sets = random.Next(1, hasCarriers ? 3 : 4); sets > 0; sets--)
        {
            problem.AddExclusive(Some(hasCarriers ? 2 : random.Next(2, 4)));
        }

        if (objective == Objective.ProportionalFair && !hasCarriers)
        {
            double[] on = Problems.FeasiblePowers(problem, random, sparse: false);
            problem.Weights = on.Any(p => p > 0) ? on : [1, .. on[1..]];
            problem.MinRates = [];
        }

        using Solver solver = SolverFor(seed, problem.Links, new() { RelativeGap = 1e-3, NodeLimit = 3000 });
        return AssertWithin(problem, solver.Solve(problem), Enumerate(problem));
    });

    [Theory]
    [InlineData(1, 2)]
    [InlineData(2, 3)]
    public void MaxMinIsProvedToBe0WhereASetHasMoreLinksThanCarriers(int carriers, int users)
    {
        Problem problem = Cells(0, 2, users, carriers);
        (problem.Objective, problem.ExclusiveStations) = (Objective.MaxMin, true);
        Assert.All([problem, problem.AsLinks()], form =>
        {
            SolveResult result = form.Solve().Result;
            Assert.Equal((SolveStatus.Optimal, 0, 0), (result.Status, result.Objective, result.UpperBound));
        });
        problem.Weights = [.. Enumerable.Range(0, problem.Links).Select(k => k % users == 0 ? 0.0 : 1)];
        Assert.True(problem.Solve().Result is { Status: SolveStatus.Optimal, Objective: > 0.1 });
    }

    [Fact]
    public void ProportionalFairnessCountsOnlyTheLinksThatNeedARate()
    {
        var problem = new Problem([1, 0.1, 0.1, 0]) { Noise = [1], MaxPower = [1], Objective = Objective.ProportionalFair };
        problem.AddExclusive([0, 1]);
        Assert.Equal([1, 0], problem.Solve().Power);
        problem.Gains = [1, 0.1, 0.1, 1];
        Assert.Contains(
            "2 links of exclusive[0]", Assert.Throws<ArgumentException>(problem.Validate).Message, StringComparison.Ordinal);
        problem.Weights = [1, 0];
        problem.MinRates = [0, 0.1];
        Assert.Throws<ArgumentException>(problem.Validate);
    }

    [Theory]
    [InlineData(1e-11)]
    [InlineData(0.1)]
    public void TwoLinksOfASetCannotBothHaveARateInOneSlot(double rate)
    {
        var problem = new Problem([1, 0, 0, 1]) { Noise = [1], MaxPower = [1], MinRates = [rate] };
        problem.AddExclusive([0, 1]);
        Assert.Equal(SolveStatus.Infeasible, problem.Solve().Result.Status);
        problem.TimeSharing = true;
        Assert.True(AssertWithin(problem, problem.Solve(), (1, 1)));
    }

    [Fact]
    public void PowersAreFeasibleOnlyIfEachCarrierKeepsEachSet()
    {
        var problem = new Problem([.. Enumerable.Repeat(1.0, 18)], 2) { Noise = [1], MaxPower = [9] };
        problem.AddExclusive([0, 1]);
        problem.AddExclusive([1, 2]);
        Assert.True(problem.IsFeasible([1, 0, 1, 0, 1, 0]));
        Assert.False(problem.IsFeasible([1, 1e-30, 0, 0, 1, 0]));
        Assert.False(problem.Clone().IsFeasible([1, 0, 1, 0, 1, 1]));
        problem.ClearExclusive();
        Assert.True(problem.IsFeasible([1, 1, 1, 1, 1, 1]));
    }
}
