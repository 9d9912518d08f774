using FastRate.Data;

namespace FastRate.Tests.Engine;

/// <summary>The parts of a split search, without the heuristics that would hide a gap between them.</summary>
public class PartTests
{
    [Theory]
    [InlineData(Extras.None, 9)]
    [InlineData(Extras.MinRates, 6)]
    [InlineData(Extras.Caps | Extras.Budgets, 5)]
    public void PartsCoverTheSearchWhateverSolvesThem(Extras kinds, int links)
    {
        SolverOptions Options(Techniques off = 0) => new() { Toolkit = new(Techniques.Heuristics | off), NodeLimit = 200_000 };
        using Solver usual = new(links, new() { RelativeGap = 1e-5, NodeLimit = 200_000 }), wide = new(links, Options(), 512);
        using Solver narrow = new(links, Options(), 128), inDoubles = new(links, Options(Techniques.Singles), 256);
        Solver[] solvers = [wide, narrow, inDoubles];
        (int split, int improved, int count) = (0, 0, 60 * Soak.Scale);
        Assert.All(Enumerable.Range(0, count), seed =>
        {
            Problem problem = ExtendedProblems.Mixed(seed, links, 1, kinds, fewestLinks: links - 2);
            (Solution first, IReadOnlyList<PartScope> parts) = solvers[seed % 3].Split(problem, 1 + (seed % 4), []);

            // The first part is split again.
            parts = [.. parts.Skip(1), .. narrow.Split(problem, 2, first.Power, within: parts[0]).Parts];
            Solution[] solved = [.. parts.Select((part, index) => solvers[(seed + index) % 3].SolvePart(problem, part, []))];
            Assert.All(solved, solution => Plain.AssertConsistent(problem, solution));
            (double best, double bound) =
                (solved.Append(first).Max(one => one.Result.Objective), solved.Max(one => one.Result.UpperBound));
            SolveResult whole = usual.Solve(problem).Result;
            double slack = problem.MinRates.IsEmpty ? 0 : 1e-6;
            Assert.InRange(whole.Objective, 0, Math.Min(bound, first.Result.UpperBound) + slack);
            Assert.InRange(best, 0, whole.UpperBound + slack);
            (split, improved) = (split + (parts.Count > 2 ? 1 : 0), improved + (best > first.Result.Objective ? 1 : 0));
            Assert.True(solved.Any(one => one.Result.Status != SolveStatus.Optimal)
                || bound - best <= Math.Max(1e-6, 1e-4 * best));
        });
        Assert.InRange(Math.Min(split, 3 * improved), count / 4, count);
    }

    /// <summary>Large enough that heavy boxes are cut again, which must lose nothing and repeat exactly.</summary>
    [Theory]
    [InlineData(false, 56, 0)]
    [InlineData(true, 16, 3)]
    public void PartsAreOfAboutEqualWork(bool cells, int links, int index)
    {
        const int Count = 32;
        Problem problem =
            (cells ? new HexagonalScenario() : (Scenario)new RayleighScenario { SnrDb = 4 }).Create(links, 1, index);
        using Solver solver = new(links, new(), 256), splitter = new(links, new() { NodeLimit = 5000 }, 256);
        SolveResult whole = solver.Solve(problem).Result;
        (Solution first, IReadOnlyList<PartScope> parts) = splitter.Split(problem, Count, []);
        Assert.Equal(Count, parts.Count);
        Assert.Equal(parts.Select(part => part.Boxes), splitter.Split(problem, Count, []).Parts.Select(part => part.Boxes));

        SolveResult[] results = [.. parts.Select(part => solver.SolvePart(problem, part, first.Power).Result)];
        Assert.InRange(results.Max(part => part.UpperBound), whole.Objective, whole.UpperBound * (1 + 1e-4));
        Assert.InRange(results.Sum(part => part.Nodes), 0, 1.3 * whole.Nodes);
        Assert.InRange(results.Max(part => part.Nodes), 0, 4 * results.Average(part => part.Nodes));
    }

    [Fact]
    public void WhatCannotBeSplitIsRefusedByName()
    {
        using var solver = new Solver(6);
        string Refusal(Problem problem) => Assert.Throws<ArgumentException>(() => solver.Split(problem, 4, [])).Message;
        Assert.Contains("carriers", Refusal(ExtendedProblems.Mixed(0, 3, 2)), StringComparison.Ordinal);
        Assert.Contains("max-min", Refusal(Problems.ThreeLinks().Under(Objective.MaxMin, 0)), StringComparison.Ordinal);
        Assert.Contains(
            "timeSharing", Refusal(Problems.ThreeLinks().Under(Objective.SumRate, 0, true)), StringComparison.Ordinal);
        Assert.Contains("stations", Refusal(new HexagonalScenario { UsersPerCell = 3 }.Create(6, 1)), StringComparison.Ordinal);
        solver.Options.Method = Method.Dc;
        Assert.Contains("method dc", Refusal(Problems.ThreeLinks()), StringComparison.Ordinal);
    }
}
