using System.Buffers;
using FastRate.Data;
using FastRate.Data.Parts;
using FastRate.Data.Results;

namespace FastRate.Tests.Data;

/// <summary>Parts and their results go through their formats, with no heuristics to hide a part that was lost.</summary>
public class SplitProofTests
{
    [Theory]
    [InlineData(Extras.None, 9)]
    [InlineData(Extras.MinRates, 7)]
    [InlineData(Extras.Caps | Extras.Budgets | Extras.Mask, 5)]
    public void MergingGivesTheUnsplitResultAndNoMissingPartIsOptimal(Extras kinds, int links)
    {
        using Solver wide = new(links, Options(), 512), narrow = new(links, Options(), 128);
        (int split, int needed, int count) = (0, 0, 40 * Soak.Scale);
        Assert.All(Enumerable.Range(0, count), seed =>
        {
            Problem problem = ExtendedProblems.Mixed(seed, links, 1, kinds, fewestLinks: links - 2);
            SolveResult whole = wide.Solve(problem).Result;
            SearchPart[] parts = Stored(Splitter.Split(wide, null, problem, 2).Parts);
            Assert.Equal(problem.Gains, parts[0].Problem.Gains);
            ResultRow[] rows = [.. parts.Select(part => Solved(part, part.Label.Index % 2 == 0 ? narrow : wide))];
            Assert.All(rows, row => Assert.True(row.Status != SolveStatus.Optimal && !(row.UpperBound < whole.Objective - 1e-6)));
            ResultRow merged = Merge(parts[0], rows);
            AssertAgree(problem, whole, merged);
            split += parts.Length > 1 && merged.Status == SolveStatus.Optimal ? 1 : 0;
            foreach (ResultRow missing in rows)
            {
                ResultRow partial = Merge(parts[0], rows.Where(row => !ReferenceEquals(row, missing)));
                Assert.Equal(SolveStatus.Cancelled, partial.Status);
                Assert.Contains($"Missing: part {missing.Part!.Label.Index}.", partial.Message, StringComparison.Ordinal);
                Assert.InRange(whole.Objective, 0, partial.UpperBound!.Value + 1e-6);
                needed += partial.Objective < merged.Objective - 1e-6 ? 1 : 0;
            }
        });

        // Otherwise the first powers were already the best, and a lost part would not have shown.
        Assert.True(split >= count / 4 && needed >= count / 20, $"{split} were split, and {needed} parts were needed.");
    }

    [Fact]
    public void APartIsCoveredByAllItsChildrenAndByNoFewer()
    {
        using Solver solver = new(10, Options()), hasty = new(10, Options(nodeLimit: 1));
        int tried = 0;
        Assert.All(Enumerable.Range(0, 30 * Soak.Scale), seed =>
        {
            Problem problem = new RayleighScenario().Create(10, seed);
            SolveResult whole = solver.Solve(problem).Result;
            SearchPart[] Again(SearchPart part) => Stored(Splitter.SplitAgain(solver, part, 2, part.Power));
            SearchPart[] parts = Splitter.Split(solver, null, problem, 2).Parts, children = Again(parts[0]);
            SearchPart[] leaves = [.. parts[1..], .. children[1..], .. Again(children[0])];
            ResultRow[] rows = [.. leaves.Select(part => Solved(part, solver))];
            AssertAgree(problem, whole, Merge(parts[0], rows));
            ResultRow stopped = Solved(parts[0], hasty);
            if (stopped.Part!.Finished)
            {
                return;
            }

            tried++;
            AssertAgree(problem, whole, Merge(leaves[^1], [.. rows.Reverse(), stopped, .. rows]));
            Assert.All(rows, missing =>
            {
                ResultRow partial = Merge(parts[0], rows.Where(row => !ReferenceEquals(row, missing)).Append(stopped));
                Assert.NotEqual(SolveStatus.Optimal, partial.Status);
                Assert.InRange(whole.Objective, 0, partial.UpperBound!.Value);
            });
        });
        Assert.InRange(tried, 10, int.MaxValue);
    }

    [Fact]
    public void FinishedPartsAreOptimalOnlyWithinTheToleranceAndWithPowersThatHold()
    {
        using Solver solver = new(8, Options());
        SearchPart part = Splitter.Split(solver, null, new RayleighScenario().Create(8, 1), 1).Parts.Single();
        ResultRow row = Solved(part, solver);
        Assert.Equal(SolveStatus.Optimal, Merge(part, [row]).Status);
        ResultRow loose = row with { Part = row.Part! with { Bound = row.Objective!.Value * 1.0002 } };
        Assert.Equal(SolveStatus.PrecisionLimit, Merge(part, [loose]).Status);
        Assert.Throws<InvalidDataException>(() => Merge(part, [row with { Objective = row.Objective + 0.01 }]));
        ResultRow tooLoud = part.RowWith([.. row.Power!.Select(power => 2 * power)]) with { Part = row.Part };
        Assert.Throws<InvalidDataException>(() => Merge(part, [tooLoud]));
    }

    [Fact]
    public void PartsOfAnotherSplitOfTheSameProblemAreRefused()
    {
        using Solver solver = new(10, Options());
        Problem problem = new RayleighScenario().Create(10, 2);
        SearchPart First(int count) => Splitter.Split(solver, null, problem, count).Parts[0];
        Assert.Equal(First(2).Label.Split, First(2).Label.Split);
        Assert.Throws<InvalidDataException>(() => Merge(First(2), [Solved(First(3), solver)]));
        Assert.Throws<InvalidDataException>(
            () => Merge(First(2), [Solved(Splitter.SplitAgain(solver, First(3), 2, [])[0], solver)]));
    }

    private static SolverOptions Options(long nodeLimit = 200_000) =>
        new() { Toolkit = new(Off: Techniques.Heuristics), NodeLimit = nodeLimit };

    private static SearchPart[] Stored(SearchPart[] parts)
    {
        var lines = new MemoryStream();
        Array.ForEach(parts, part => part.WriteLine(lines));
        using var file = ProblemFile.Open(lines);
        SearchPart[] read = [.. file.Read().Select(entry => entry.Part ?? throw new InvalidDataException(entry.Error))];
        Assert.Equal(parts.Select(part => part.Scope.Boxes), read.Select(part => part.Scope.Boxes));
        return read;
    }

    private static ResultRow Solved(SearchPart part, Solver solver)
    {
        (ArrayBufferWriter<byte> line, JsonLineFormat format) = (new(), new());
        format.Format(part.Solve(solver, 0), line);
        return format.Parse(line.WrittenMemory)!;
    }

    private static ResultRow Merge(SearchPart sample, IEnumerable<ResultRow> rows)
    {
        var proof = new SplitProof(sample);
        rows.ToList().ForEach(proof.Add);
        return proof.Result();
    }

    // Minimum rates hold only to 1e-9, which may be worth more than that in the objective.
    private static void AssertAgree(Problem problem, SolveResult whole, ResultRow merged)
    {
        (double objective, double bound) = (merged.Objective!.Value, merged.UpperBound!.Value);
        double slack = problem.MinRates.IsEmpty ? 1e-12 : 1e-6, tolerance = Math.Max(1e-6, 1e-4 * objective) + slack;
        Assert.True(problem.IsFeasible(merged.Power));
        Assert.Equal(problem.Evaluate(merged.Power), objective);
        Assert.InRange(whole.Objective, 0, bound + slack);
        Assert.InRange(objective, 0, whole.UpperBound + slack);
        if (whole.Status == SolveStatus.Optimal)
        {
            Assert.Equal(SolveStatus.Optimal, merged.Status);
            Assert.Equal(whole.Objective, objective, 1.001 * tolerance);
            Assert.Equal(whole.UpperBound, bound, 1.001 * tolerance);
        }
    }
}
