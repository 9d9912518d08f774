namespace FastRate.Tests.Api;

public class BadInputTests
{
    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(-0.5)]
    public void BadNumbersAreNamedWithTheirPosition(double bad)
    {
        Problem problem = Problems.ThreeLinks();
        Refused("gains[1][2]", () => problem.Gains = [1, 1, 1, 1, 1, bad, 1, 1, 1]);
        Refused("noise[1]", () => problem.Noise = [1, bad, 1]);
        Refused("maxPower[2]", () => problem.MaxPower = [1, 1, bad]);
        Refused("weights[0]", () => problem.Weights = [bad, 1, 1]);
        Refused("minRates", () => problem.MinRates = [bad]);
        Refused("selfInterference[1]", () => problem.SelfInterference = [0, bad, 0]);
        Refused("totalPower", () => problem.TotalPower = bad);
        Refused("sinrGap", () => problem.SinrGap = bad);
        Refused("power[1]", () => problem.Evaluate([0, bad, 0]));
        Refused("absoluteGap", () => _ = new SolverOptions { AbsoluteGap = bad });

        // A refused value leaves the problem as it was.
        Assert.Equal(7.281595, problem.Solve().Result.Objective, 1e-6);
    }

    [Fact]
    public void WrongShapesAreRefused()
    {
        Refused("not a square", () => _ = new Problem([1.0, 2, 3]));
        Refused("2 × 3", () => _ = new Problem(new double[2, 3]));
        Refused("gains[1] has 1 values", () => _ = new Problem([[1, 2], [3]]));
        Refused("from 1 to 4096", () => _ = new Problem(Array.Empty<double>()));
        Refused("4097 links", () => _ = new Problem(new double[4097][]));
        Refused("weights has 2 values", () => Problems.ThreeLinks().Weights = [1, 2]);
    }

    [Fact]
    public void IncompleteProblemsAreRefused()
    {
        Refused("noise is missing", () => new Problem([1.0]) { TotalPower = 1 }.Solve());
        Refused("above 0", () => _ = new Problem([1.0]) { Noise = [0] });
        Refused("totalPower, maxPower or both", () => new Problem([1.0]) { Noise = [1] }.Solve());

        Problem resized = Problems.ThreeLinks();
        resized.Weights = [1, 2, 3];
        resized.Gains = [1, 0, 0, 1];
        Refused("weights has 3 values", () => resized.Solve());
    }

    [Fact]
    public void WhatDoesNotFitTheSolverIsRefused()
    {
        using var solver = new Solver(3);
        var memory = new double[5];
        Refused("power has 2", () => solver.Solve(Problems.ThreeLinks(), new double[2]));
        Refused("overlaps", () => solver.Solve(Problems.ThreeLinks(), memory.AsSpan(0, 3), memory.AsSpan(2, 3)));
        Refused("up to 3", () => solver.Solve(Problems.Rayleigh(4, 0)));
        Refused("maxLinks", () => _ = new Solver(4097));
        Refused("up to 128", () => Problems.Rayleigh(129, 0).Solve(new() { Method = Method.Dc }));
        Refused("gains[0][1]", () => solver.Solve(new Problem([1, 1e40, 1, 1]) { Noise = [1], TotalPower = 1 }));
        Assert.Equal(SolveStatus.Optimal, solver.Solve(Problems.ThreeLinks()).Result.Status);
    }

    private static void Refused(string expected, Action action) =>
        Assert.Contains(expected, Assert.Throws<ArgumentException>(action).Message, StringComparison.Ordinal);
}
