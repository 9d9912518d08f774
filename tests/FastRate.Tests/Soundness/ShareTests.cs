using FastRate.Data;
using FastRate.Model;

namespace FastRate.Tests.Soundness;

/// <summary>The shares of a split search, without the heuristics that would hide a gap between them.</summary>
public class ShareTests
{
    private const Techniques NoHeuristics = Techniques.All & ~Techniques.Heuristics;

    [Theory]
    [InlineData(Widenings.None, 9)]
    [InlineData(Widenings.MinRates, 6)]
    [InlineData(Widenings.Caps | Widenings.Budgets, 5)]
    public void SharesCoverTheSearchWhateverSolvesThem(Widenings kinds, int links)
    {
        SolverOptions Options(Techniques off = 0) => new() { Techniques = NoHeuristics & ~off, NodeLimit = 200_000 };
        using Solver usual = new(links, new() { RelativeGap = 1e-5, NodeLimit = 200_000 }), wide = new(links, Options(), 512);
        using Solver narrow = new(links, Options(), 128), inDoubles = new(links, Options(Techniques.Singles), 256);
        Solver[] solvers = [wide, narrow, inDoubles];
        (int split, int improved, int count) = (0, 0, 60 * Soak.Scale);
        Assert.All(Enumerable.Range(0, count), seed =>
        {
            Problem problem = WideProblems.Mixed(seed, links, 1, kinds, fewestLinks: links - 2);
            (Solution first, IReadOnlyList<SearchShare> shares) = solvers[seed % 3].Split(problem, 1 + (seed % 4), []);

            // The first share is split again.
            shares = [.. shares.Skip(1), .. narrow.Split(problem, 2, first.Power, within: shares[0]).Shares];
            Solution[] solved = [.. shares.Select((share, index) => solvers[(seed + index) % 3].SolveShare(problem, share, []))];
            Assert.All(solved, solution => Plain.AssertConsistent(problem, solution));
            (double best, double bound) =
                (solved.Append(first).Max(one => one.Result.Objective), solved.Max(one => one.Result.UpperBound));
            SolveResult whole = usual.Solve(problem).Result;
            double slack = problem.MinRates.IsEmpty ? 0 : 1e-6;
            Assert.InRange(whole.Objective, 0, Math.Min(bound, first.Result.UpperBound) + slack);
            Assert.InRange(best, 0, whole.UpperBound + slack);
            (split, improved) = (split + (shares.Count > 2 ? 1 : 0), improved + (best > first.Result.Objective ? 1 : 0));
            Assert.True(solved.Any(one => one.Result.Status != SolveStatus.Optimal)
                || bound - best <= Math.Max(1e-6, 1e-4 * best));
        });
        Assert.InRange(Math.Min(split, 3 * improved), count / 4, count);
    }

    /// <summary>Large enough that heavy boxes are cut again, which must lose nothing and repeat exactly.</summary>
    [Theory]
    [InlineData(false, 56, 0)]
    [InlineData(true, 16, 3)]
    public void SharesAreOfAboutEqualWork(bool cells, int links, int index)
    {
        const int Count = 32;
        Problem problem = (cells ? new HexagonalScenario() : (Scenario)new RayleighScenario { SnrDb = 4 }).Create(links, 1, index);
        using Solver solver = new(links, new(), 256), splitter = new(links, new() { NodeLimit = 5000 }, 256);
        SolveResult whole = solver.Solve(problem).Result;
        (Solution first, IReadOnlyList<SearchShare> shares) = splitter.Split(problem, Count, []);
        Assert.Equal(Count, shares.Count);
        Assert.Equal(shares.Select(share => share.Boxes), splitter.Split(problem, Count, []).Shares.Select(share => share.Boxes));

        SolveResult[] parts = [.. shares.Select(share => solver.SolveShare(problem, share, first.Power).Result)];
        Assert.InRange(parts.Max(part => part.UpperBound), whole.Objective, whole.UpperBound * (1 + 1e-4));
        Assert.InRange(parts.Sum(part => part.Nodes), 0, 1.3 * whole.Nodes);
        Assert.InRange(parts.Max(part => part.Nodes), 0, 4 * parts.Average(part => part.Nodes));
    }

    [Fact]
    public void WhatCannotBeSplitIsRefusedByName()
    {
        using var solver = new Solver(6);
        string Refusal(Problem problem) => Assert.Throws<ArgumentException>(() => solver.Split(problem, 4, [])).Message;
        Assert.Contains("carriers", Refusal(WideProblems.Mixed(0, 3, 2)), StringComparison.Ordinal);
        Assert.Contains("max-min", Refusal(Problems.ThreeLinks().Under(Objective.MaxMin, 0)), StringComparison.Ordinal);
        Assert.Contains(
            "timeSharing", Refusal(Problems.ThreeLinks().Under(Objective.SumRate, 0, true)), StringComparison.Ordinal);
        Assert.Contains("stations", Refusal(new HexagonalScenario { UsersPerCell = 3 }.Create(6, 1)), StringComparison.Ordinal);
        solver.Options.Method = Method.Dc;
        Assert.Contains("method dc", Refusal(Problems.ThreeLinks()), StringComparison.Ordinal);
    }
}
