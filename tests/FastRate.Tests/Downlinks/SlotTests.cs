using static FastRate.Tests.Support.StationProblems;

namespace FastRate.Tests.Downlinks;

/// <summary>What a scheduler relies on when the time is short.</summary>
public class SlotTests
{
    // The slot search holds its powers as singles.
    private const double Singles = 1e-6;

    [Fact]
    public void EqualGivesEachStationsShareToItsBestUser() => ForSeeds(20, 1, seed =>
    {
        Problem problem = Cells(seed, 3, 4, 1 + (seed % 3));
        problem.ExclusiveStations = true;
        problem.MaxSinr = seed % 2 == 0 ? [] : [20];
        double[] power = problem.Solve(new() { Method = Method.Equal, MostRounds = 5 }).Power;
        return EqualWithBestUsers(problem).Zip(power).All(pair => Math.Abs(pair.First - pair.Second) < 1e-14);
    });

    [Theory]
    [InlineData(Method.Local, false)]
    [InlineData(Method.Local, true)]
    [InlineData(Method.Auto, true)]
    public void NoAnswerIsBelowEqualPowerWithTheBestUsers(Method method, bool isStopped) => ForSeeds(30, 1, seed =>
    {
        Problem problem = Cells(seed, 1 + (seed % 4), 3, 1 + (seed % 5 * (seed % 5)));
        problem.ExclusiveStations = seed % 7 < 5;
        problem.MaxSinr = seed % 7 < 2 ? [20] : [];
        problem.SelfInterference = seed % 7 == 2 ? [0.01] : [];
        using var solver =
            new Solver(12, new() { Method = method, TimeLimit = isStopped ? TimeSpan.Zero : null }, 128 << (seed % 3));
        Solution solution = solver.Solve(seed % 2 == 0 ? problem : problem.AsLinks());
        Plain.AssertConsistent(problem, solution);
        return solution.Result.Objective >= Plain.Objective(problem, EqualWithBestUsers(problem)) * (1 - 1e-12);
    });

    [Fact]
    public void LocalSearchKeepsEveryLimitAndComesNearTheOptimum() => ForSeeds(60, 0.9, seed =>
    {
        Problem problem = Mixed(seed, 3, 6, carriers: 1 + (seed % 4 / 2), exclusive: seed % 5 > 0);
        SolveResult best = problem.Solve(new() { NodeLimit = 2000 }).Result;
        using var solver = new Solver(6, new() { Method = Method.Local }, 128 << (seed % 3));
        Solution local = solver.Solve(problem);
        AssertWithin(problem, local, (best.Objective, best.UpperBound));
        return local.Result.Objective >= 0.99 * best.Objective;
    });

    [Fact]
    public void AWarmStartCanOnlyHelp() => ForSeeds(24, 1, seed =>
    {
        Problem problem = Cells(seed, 5, 3, 1 + (seed % 4));
        problem.ExclusiveStations = true;
        problem.MaxSinr = seed % 5 < 2 ? [100] : [];
        using var solver = new Solver(15, new() { Method = Method.Local }, 128 << (seed % 3));
        double[] start = seed % 7 < 3 ? Problems.FeasiblePowers(problem, new(seed), sparse: true)
            : problem.Solve(new() { NodeLimit = 300 }).Power;
        double cold = solver.Solve(problem).Result.Objective, given = problem.Evaluate(start);
        return solver.SolveFrom(start, problem, start).Objective >= Math.Max(cold, given) * (1 - Singles);
    });

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Local)]
    public void AnyProblemThatIsStoppedAtOnceGetsAtLeastEqualPower(Method method) => ForSeeds(200, 1, seed =>
    {
        var objective = (Objective)(seed % 5);
        Problem problem = seed % 3 == 0
            ? Mixed(seed, 3, 7, carriers: 1 + (seed % 2), exclusive: objective != Objective.ProportionalFair)
            : seed % 3 == 1 ? ExtendedProblems.Mixed(seed, 7, 1 + (2 * (seed % 2)))
            : Problems.Mixed(seed, 7);
        problem.Under(objective, seed, timeSharing: objective <= Objective.ProportionalFair && seed % 7 == 0);
        Solution equal = problem.Solve(new() { Method = Method.Equal });
        Solution stopped = problem.Solve(new() { Method = method, TimeLimit = TimeSpan.Zero });
        if (!equal.Result.HasAllocation || !Plain.MeetsRates(problem, equal.Power, 0))
        {
            return true;
        }

        // A result may be optimal within its gap before it has looked at equal power.
        double least = equal.Result.Objective, gap = stopped.Result.Status == SolveStatus.Optimal ? 1e-4 : 1e-12;
        Assert.True(stopped.Result.HasAllocation, $"{stopped.Result}");
        AssertWithin(problem, stopped, (least, double.PositiveInfinity));
        return stopped.Result.Objective >= least - (gap * Math.Abs(least));
    });

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void AThousandLinksGetAtLeastFullPower(int milliseconds)
    {
        Problem problem = Problems.FromFormula(1000, (k, l) => k == l ? 1 : 0.01 / ((k - l) * (k - l)), 1e-3);
        problem.TotalPower = null;
        problem.MaxPower = [1];
        Solution stopped = problem.Solve(new() { TimeLimit = TimeSpan.FromMilliseconds(milliseconds) });
        double full = Plain.Objective(problem, [.. Enumerable.Repeat(1.0, 1000)]);
        Assert.InRange(Plain.Objective(problem, stopped.Power), full * (1 - 1e-12), stopped.Result.UpperBound);
    }

    // For stations of as many users each, and a limit of 1.
    private static double[] EqualWithBestUsers(Problem problem)
    {
        (int each, double share) = (problem.Links / problem.Stations, 1.0 / problem.Carriers);
        var power = new double[problem.PowerCount];
        for (int first = 0; first < power.Length; first += each)
        {
            double Worth(int at)
            {
                double[] trial = [.. power.Select((_, other) =>
                    other / problem.Links == at / problem.Links
                        && (other / each == at / each ? other == at : other % each == 0) ? share : 0)];
                return problem.Weights[at % problem.Links] * Plain.Rates(problem, trial)[at % problem.Links];
            }

            power[Enumerable.Range(first, each).MaxBy(Worth)] = share;
        }

        return power;
    }
}
