using FastRate.Data;

namespace FastRate.Tests.Api;

/// <summary>A link at its cap reaches it when its SINR is worked out again.</summary>
public class CapLiftTests
{
    private const double Cap = 15;

    [Theory]
    [InlineData("links")]
    [InlineData("total")]
    [InlineData("rates")]
    [InlineData("carriers")]
    [InlineData("stations")]
    [InlineData("slot")]
    public void NoLinkEndsAHairUnderItsCap(string kind) => Assert.All([Method.Auto, Method.Local], method => Check(kind, method));

    [Fact]
    public void ALinkWhoseLimitJustGivesItsCapKeepsItAndTheOthersAreStillLifted()
    {
        var problem = new Problem([15, 0, 0, 0, 70, 1, 0, 1, 90]) { Noise = [1], MaxPower = [1], MaxSinr = [Cap] };
        double[] power = [1, 15 * 105 / 6075.0 * (1 - 1e-8), 15 * 85 / 6075.0];
        using var arena = new Arena(3);
        Assert.True(new FastRate.Engine.CapLift(arena).TryLift(problem, power));
        Assert.Equal(1, power[0]);
        Assert.All(Sinrs(problem, power), sinr => Assert.InRange(sinr, Cap, Cap * (1 + 1e-7)));
    }

    [Fact]
    public void LiftingAllocatesNothing()
    {
        Problem[] problems = [.. Enumerable.Range(0, 20).Select(seed => Draw("total", seed))];
        using var solver = new Solver(5);
        var power = new double[5];
        long before = 0;
        for (int pass = 0; pass < 2; pass++)
        {
            before = GC.GetAllocatedBytesForCurrentThread();
            foreach (Problem problem in problems)
            {
                solver.Solve(problem, power);
            }
        }

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static void Check(string kind, Method method)
    {
        using var solver = new Solver(32, new() { Method = method, NodeLimit = kind is "carriers" or "slot" ? 3 : null });
        var shares = new List<double>();
        for (int seed = 0; seed < (kind is "carriers" or "slot" ? 6 : 60); seed++)
        {
            Problem problem = Draw(kind, seed);
            Solution found = solver.Solve(problem);
            Assert.True(problem.IsFeasible(found.Power, problem.MinRates.IsEmpty ? 0 : 1e-9));
            Assert.Equal(problem.Evaluate(found.Power), found.Result.Objective);
            Assert.True(method == Method.Local || problem.Carriers > 1 || found.Result.Status == SolveStatus.Optimal);
            shares.AddRange(Sinrs(problem, found.Power).Select(sinr => sinr / problem.MaxSinr[0]));
        }

        // The slot search aims 0.2% above a cap.
        Assert.InRange(shares.Count(share => share is >= 1 and < 1.003), 10, int.MaxValue);
        Assert.DoesNotContain(shares, share => share is > 1 - 1e-6 and < 1);
    }

    private static Problem Draw(string kind, int seed)
    {
        bool hasCells = kind is "stations" or "slot";
        Problem problem = new HexagonalScenario
        {
            UsersPerCell = hasCells ? 3 : 1,
            Carriers = kind is "carriers" or "slot" ? 4 : 1,
            StrongestServes = hasCells,
        }.Create(hasCells ? 21 : 5, 1, seed);
        problem.MaxSinr = [kind == "slot" ? 10 * Cap : Cap];
        problem.ExclusiveStations = hasCells;
        problem.TotalPower = kind == "total" ? 0.02 : null;
        if (kind == "rates")
        {
            using var solver = new Solver(5, new() { Method = Method.Equal });
            problem.MinRates = [.. solver.Solve(problem).Rates.Select((rate, k) => k % 2 == 0 ? 0.9 * rate : 0)];
        }

        return problem;
    }

    private static IEnumerable<double> Sinrs(Problem problem, double[] power)
    {
        (double[] gains, int links, double noise) = (problem.Gains.ToArray(), problem.Links, problem.Noise[0]);
        return power.Select((own, at) => gains[(at * links) + (at % links)] * own / (noise + Enumerable.Range(0, links)
            .Where(l => l != at % links).Sum(l => gains[(at * links) + l] * power[at - (at % links) + l])));
    }
}
