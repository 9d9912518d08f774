using FastRate.Engine;
using static FastRate.Tests.Support.StationProblems;

namespace FastRate.Tests.Api;

/// <summary>A problem of stations is the same problem as its twin of links, budgets and sets.</summary>
public class StationFormTests
{
    public static TheoryData<Method> AllMethods => [.. Enum.GetValues<Method>()];

    [Fact]
    public void AnyPowersGiveTheTwinsRates() => ForSeeds(100, 1, seed =>
    {
        var random = new Random(seed);
        Problem problem = Mixed(seed, 4, 9, carriers: 1 + (seed % 3), exclusive: false).Under((Objective)(seed % 5), seed);
        problem.SelfInterference = seed % 2 == 0 ? [] : [0.01];
        Problem twin = problem.AsLinks();
        double[] power =
            random.Draw(problem.PowerCount, x => x < 0.2 ? 0 : Math.Pow(1e-12, x)), rates = new double[problem.Links];
        (double value, double expected) = (problem.Evaluate(power, rates), twin.Evaluate(power));
        Assert.All(Plain.Rates(twin, power).Zip(rates), pair => Assert.Equal(pair.First, pair.Second, 1e-12 * pair.First));
        Assert.Equal(twin.Gains, problem.Gains);
        return value == expected || Math.Abs(value - expected) <= 1e-12 * Math.Abs(expected);
    });

    [Theory]
    [MemberData(nameof(AllMethods))]
    public void EachMethodGivesTheTwinsAnswer(Method method)
    {
        int compared = 0;
        ForSeeds(40, 1, seed =>
        {
            // Where limits differ or links are worthless, the two forms start these iterations from different powers.
            Problem problem = method is Method.Wmmse or Method.Fp
                ? Cells(seed, 2, 2, 1 + (seed % 4 / 3))
                : Mixed(seed, 3, 4, carriers: 1 + (seed % 4 / 3), exclusive: seed % 5 == 0);
            if (seed % 2 == 0)
            {
                problem.StationPower = problem.MaxSinr = [];
                problem.MaxPower = [1];
            }

            Problem twin = problem.AsLinks();
            var options = new SolverOptions { Method = method, NodeLimit = method == Method.Dc ? 10 : 2000 };
            if (Router.Refusal(problem.Features, method) is not null)
            {
                return Router.Refusal(twin.Features, method) is not null;
            }

            Solution solution = problem.Solve(options);
            Plain.AssertConsistent(twin, solution);
            if (Router.Refusal(twin.Features, method) is null)
            {
                // A random draw follows from the gains as they were given.
                SolveResult other = (method == Method.Random ? problem.Clone() : twin).Solve(options).Result;
                AssertWithin(twin, solution, (other.Objective, other.UpperBound));
                compared++;

                // These stop at a gain of 0.001 bits, by different arithmetic; and a search may take another way.
                double slack = method is Method.Wmmse or Method.Fp or Method.Local or Method.Auto or Method.Prices ? 1e-2 : 1e-9;
                Assert.Equal(other.Objective, solution.Result.Objective, slack * (1 + other.Objective));
            }

            return true;
        });
        Assert.InRange(compared, 8, int.MaxValue);
    }

    [Fact]
    public void LinksAndBudgetsAreRecognisedAsStations() => ForSeeds(12, 1, seed =>
    {
        Problem problem = Cells(seed, 3, 4, 1 + (seed % 2));
        problem.ExclusiveStations = seed % 3 == 0;
        Problem twin = problem.AsLinks();
        var map = new StationMap(twin.Links);
        Assert.True(map.TryFind(twin) && map is { Count: 3, OneUserWillDo: true, HasOwnLimitsOnly: true });
        Assert.Equal(problem.Serving.ToArray(), Enumerable.Range(0, twin.Links).Select(map.StationOf));
        var options = new SolverOptions { RelativeGap = 1e-2 };
        (SolveResult own, SolveResult other) = (problem.Solve(options).Result, twin.Solve(options).Result);
        Assert.Equal(own.Objective, other.Objective, 1e-2 * own.Objective);

        // One receiver, on the last carrier, that hears two links differently makes them two senders.
        double[] gains = twin.Gains.ToArray();
        gains[^12] *= 1.001;
        twin.SetCarriers(gains, twin.Carriers);
        return map.TryFind(twin) && map is { Count: 6, OneUserWillDo: false };
    });

    [Fact]
    public void ABatchGivesEachInstanceItsServingAndItsStationPower()
    {
        Problem[] problems = [.. Enumerable.Range(0, 8).Select(seed =>
        {
            var random = new Random(seed);
            Problem problem = Cells(0, 3, 2, 2);
            problem.SetStations(Cells(seed, 3, 2, 2).StationGains, 3, random.GetItems([0, 1, 2], 6));
            problem.StationPower = random.Draw(3, x => 0.1 + x);
            problem.ExclusiveStations = true;
            return problem;
        })];
        var each = new BatchFields
        {
            Serving = problems.SelectMany(problem => problem.Serving.ToArray()).ToArray(),
            StationPower = problems.SelectMany(problem => problem.StationPower.ToArray()).ToArray(),
        };
        var options = new SolverOptions { RelativeGap = 1e-2 };
        (var results, var power) = (new SolveResult[8], new double[8 * 12]);
        using var batch = new BatchSolver(6, options, threads: 2);
        batch.SolveEach(problems[0], [.. problems.SelectMany(problem => problem.StationGains.ToArray())], each, results, power);
        Assert.Equal(problems.SelectMany(problem => problem.Solve(options).Power), power);
    }

    [Fact]
    public void AStationsLimitAndItsSetFollowItsUsers()
    {
        var problem = new Problem([1, 1, 1, 1, 1, 1], 2, [0, 0, 1]) { Noise = [1], StationPower = [2, 5] };
        problem.AddBudget([0, 2], 6);
        Assert.True(problem.IsFeasible([1, 1, 5]));
        Assert.False(problem.IsFeasible([1, 2, 1]));
        problem.SetStations(problem.StationGains, 2, [0, 1, 1]);
        Assert.True(problem.Clone().IsFeasible([2, 4, 1]));
        Assert.False(problem.IsFeasible([1, 1, 5]));
        Assert.False(problem.IsFeasible([2, 0, 5]));
        problem.ExclusiveStations = true;
        Assert.True(problem.IsFeasible([2, 4, 0]));
        problem.SetStations(problem.StationGains, 2, [1, 1, 1]);
        Assert.Equal(2, problem.BudgetCount);
        Assert.False(problem.IsFeasible([2, 3, 0]));
        Assert.True(problem.IsFeasible([5, 0, 0]));
        var served = new int[2];
        problem.FindServed([1, 3, 0], served);
        Assert.Equal([-1, 1], served);
    }

    [Fact]
    public void BadStationsAndSetsAreNamedByTheirEntry()
    {
        static void Refused(string expected, Action action) =>
            Assert.Contains(expected, Assert.Throws<ArgumentException>(action).Message, StringComparison.Ordinal);
        Problem problem = Cells(0, 2, 2, 2);
        double[] gains = problem.StationGains.ToArray();
        Refused("serving[2] is 2", () => problem.SetStations(gains, 2, [0, 1, 2, 1]));
        Refused("serving[0] is -1", () => problem.SetStations(gains, 2, [-1, 1, 0, 1]));
        Refused("3 users × 2 stations", () => problem.SetStations(gains, 2, [0, 1, 1]));
        Refused("carriers[1][3][1]", () => problem.SetStations([.. gains[..^1], double.NaN], 2, [0, 0, 1, 1]));
        Refused("stationPower[1]", () => problem.StationPower = [1, -1]);
        Refused("stationPower has 3 values", () => problem.StationPower = [1, 1, 1]);
        Refused("stationPower needs serving", () => Problems.ThreeLinks().StationPower = [1]);
        Refused("maxCarrierPower has 5 values", () => problem.MaxCarrierPower = [1, 1, 1, 1, 1]);
        Refused("exclusive[0] is empty", () => problem.AddExclusive([]));
        problem.AddExclusive([0, 3]);
        Refused("exclusive[1][1] is 4", () => problem.AddExclusive([0, 4]));
        Refused("exclusive[1][2] names link 1 a second time", () => problem.AddExclusive([1, 2, 1]));
        Refused("does not take exclusive", () => problem.Solve(new() { Method = Method.Wmmse }));
        Assert.Equal(SolveStatus.Optimal, problem.Solve().Result.Status);

        problem.Weights = [];
        problem.SetStations(gains.AsSpan(0, 4), 2, [0, 1]);
        Refused("exclusive[0][1] is 3", problem.Validate);
        Refused("has none", new Problem([1.0]) { Noise = [1], MaxPower = [1], ExclusiveStations = true }.Validate);
    }
}
