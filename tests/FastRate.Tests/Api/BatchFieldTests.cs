namespace FastRate.Tests.Api;

public class BatchFieldTests
{
    private const int Count = 6, Links = 4;

    private readonly Problem[] problems = [.. Enumerable.Range(0, Count).Select(seed => Problems.Rayleigh(Links, seed))];
    private readonly SolveResult[] results = new SolveResult[Count];
    private readonly double[] power = new double[Count * Links], gains;
    private readonly Problem shared = new(new double[Links * Links]);

    public BatchFieldTests() => gains = [.. problems.SelectMany(problem => problem.Gains.ToArray())];

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void ABatchEqualsSingleSolves(int threads)
    {
        BatchFields each = AllFields();
        using var batch = new BatchSolver(Links, threads: threads);
        batch.SolveEach(shared, gains, each, results, power);
        Assert.Equal(Count, batch.Completed);
        using var solver = new Solver(Links);
        Assert.All(Enumerable.Range(0, Count), index =>
        {
            ReadOnlySpan<double> Row(ReadOnlyMemory<double> rows) => rows.Span.Slice(index * Links, Links);
            var problem = new Problem(problems[index].Gains)
            {
                Noise = Row(each.Noise),
                TotalPower = each.TotalPower.Span[index],
                MaxPower = [each.MaxPower.Span[index]],
                MaxCarrierPower = Row(each.MaxCarrierPower),
                Weights = Row(each.Weights),
                MinRates = Row(each.MinRates),
                SinrGap = each.SinrGap.Span[index],
                SelfInterference = Row(each.SelfInterference),
                MaxSinr = Row(each.MaxSinr),
            };
            problem.AddBudget([0, 2], each.BudgetLimits.Span[index], [1, 2]);
            var alone = new double[Links];
            SolveResult single = solver.SolveFrom(Row(each.Start), problem, alone);
            Assert.Equal((SolveStatus.Optimal, single.UpperBound), (results[index].Status, results[index].UpperBound));
            Assert.Equal(alone, power.AsSpan(index * Links, Links));
        });
    }

    [Fact]
    public void ABadValueSpoilsOnlyItsInstanceAndNoFieldOutlastsItsCall()
    {
        using var batch = new BatchSolver(Links, threads: 1);
        shared.Noise = [1];
        shared.MaxPower = [1];
        batch.Solve(shared, gains, results, power);
        double[] plain = [.. results.Select(result => result.Objective)];

        batch.SolveEach(shared, gains, new() { Weights = new[] { 2, double.NaN, 2, 2, 2, 2 } }, results, power);
        Assert.Equal(SolveStatus.Invalid, results[1].Status);
        Assert.StartsWith("weights is NaN", results[1].Message, StringComparison.Ordinal);
        Assert.Equal(2 * plain[2], results[2].Objective, 1e-3);

        batch.SolveEach(shared, gains, new(), results, power);
        Assert.Equal(plain, results.Select(result => result.Objective));
    }

    [Fact]
    public void WhatIsWrongForAllInstancesThrows()
    {
        using var batch = new BatchSolver(Links);
        void Refused(string words, BatchFields each) => Assert.Contains(
            words, Assert.Throws<ArgumentException>(() => batch.SolveEach(shared, gains, each, results, power)).Message,
            StringComparison.Ordinal);

        Refused("noise is missing", new() { MaxPower = Rows(1, 1, 2) });
        Refused("The power has no limit", new() { Noise = Rows(1, 1, 2) });
        Refused("weights has 4 values for 6 instances, but it needs 1 or 4 for each", new() { Weights = new double[Links] });
        Refused("totalPower has 24 values", new() { TotalPower = Rows(Links, 1, 2) });
        Refused("budgetLimits has 6 values", new() { BudgetLimits = Rows(1, 1, 2) });
        Refused("start has 6 values", new() { Start = Rows(1, 1, 2) });
        Refused("start overlaps", new() { Start = power });
    }

    [Fact]
    public void AWarmBatchAllocatesNothing()
    {
        BatchFields each = AllFields();
        using var batch = new BatchSolver(Links, threads: 1);
        batch.SolveEach(shared, gains, each, results, power);
        long before = GC.GetAllocatedBytesForCurrentThread();
        batch.SolveEach(shared, gains, each, results, power);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    private static double[] Rows(int length, double least, double most) =>
        [.. Enumerable.Range(1, Count * length).Select(at => double.Lerp(least, most, at * (0.618 + most) % 1))];

    private BatchFields AllFields()
    {
        shared.AddBudget([0, 2], 100, [1, 2]);
        return new()
        {
            Noise = Rows(Links, 0.01, 0.1),
            TotalPower = Rows(1, 0.5, 2),
            MaxPower = Rows(1, 0.4, 1),
            MaxCarrierPower = Rows(Links, 0.3, 1.1),
            Weights = Rows(Links, 1, 3),
            MinRates = Rows(Links, 0, 0.002),
            SinrGap = Rows(1, 1, 1.5),
            SelfInterference = Rows(Links, 0, 0.01),
            MaxSinr = Rows(Links, 3, 30),
            BudgetLimits = Rows(1, 0.2, 0.9),
            Start = Rows(Links, 0, 0.2),
        };
    }
}
