using FastRate.Benchmarks;
using static FastRate.Tests.Support.StationProblems;

namespace FastRate.Tests.Downlinks;

/// <summary>The proof over the stations' powers, against enumeration of the users and against the search over links.</summary>
public class StationTreeTests
{
    [Fact]
    public void OneCarrierAgreesWithEnumeration() => ForSeeds(400, 0.99, seed => Agrees(seed, Mixed(seed, 4, 8)));

    [Fact]
    public void SeveralCarriersAgreeWithEnumeration() => ForSeeds(60, 0.95, seed => Agrees(seed, Mixed(seed, 2, 4, carriers: 2)));

    [Theory]
    [InlineData(Objective.SumRate)]
    [InlineData(Objective.MaxMin)]
    [InlineData(Objective.ProportionalFair)]
    [InlineData(Objective.EnergyEfficiency)]
    [InlineData(Objective.SumEnergyEfficiency, 3, 0.3)]
    public void EachObjectiveAgreesWithEnumerationUnderMinimumRates(Objective objective, int seeds = 16, double proved = 0.8) =>
        ForSeeds(seeds, proved, seed =>
    {
        var random = new Random(seed);
        Problem problem = Cells(seed, 2, 2, 2).Under(objective, seed);
        problem.ExclusiveStations = true;
        problem.MaxSinr = seed % 4 < 2 ? [] : [random.Decades(0.5, 2)];
        if (objective == Objective.SumRate || random.Next(2) == 0)
        {
            // Some of these cannot be met.
            Problems.AddMinRates(problem, random);
            problem.MinRates = [.. problem.MinRates.ToArray().Select(rate => rate * random.Next(1, 3))];
        }

        return Agrees(seed, problem);
    });

    // Power is then next to free, and a proof first leaves its cost out.
    [Fact]
    public void CarriersWithHardlyAnyNoiseAgreeWithEnumeration() => ForSeeds(16, 0.9, seed =>
    {
        Problem problem = Cells(seed, 2, 2, 2);
        problem.ExclusiveStations = true;
        problem.Noise = [Math.Pow(10, -5 - (seed % 4))];
        problem.MaxSinr = [1000];
        return Agrees(seed, problem);
    });

    [Fact]
    public void UnitsChangeNothing() => ForSeeds(60, 0.98, seed =>
    {
        var random = new Random(seed);
        Problem problem = Mixed(seed, 3, 5, carriers: 1 + (seed % 5 / 4)), scaled = problem.Clone();
        (double gain, double power, double weight) =
            (random.Decades(-100, 100), random.Decades(-100, 100), random.Decades(-100, 100));
        static double[] Times(ReadOnlySpan<double> values, double factor) =>
            [.. values.ToArray().Select(value => value * factor)];
        scaled.SetStations(Times(problem.StationGains, gain), problem.Stations, problem.Serving);
        scaled.Noise = Times(problem.Noise, gain * power);
        scaled.StationPower = Times(problem.StationPower, power);
        scaled.MaxPower = Times(problem.MaxPower, power);
        scaled.MaxCarrierPower = Times(problem.MaxCarrierPower, power);
        scaled.TotalPower = problem.TotalPower * power;
        scaled.Weights = problem.Weights.IsEmpty ? [weight] : Times(problem.Weights, weight);
        SolveResult usual = problem.Solve().Result;
        using Solver solver = SolverFor(seed, problem.Links);
        return AssertWithin(scaled, solver.Solve(scaled), (usual.Objective * weight, usual.UpperBound * weight));
    });

    [Fact]
    public void GainsAndWeightsThatLieFarApartAgreeWithEnumeration() => ForSeeds(120, 0.95, seed =>
    {
        var random = new Random(seed);
        Problem problem = Mixed(seed, 3, 5);
        problem.SetStations(
            random.Draw(problem.StationGains.Length, x => Math.Pow(10, 26 - (60 * x))), problem.Stations, problem.Serving);
        problem.Noise = [1];
        problem.Weights = random.Draw(problem.Links, x => seed % 4 == 0 ? Math.Pow(10, -40 * x) : x);
        return Agrees(seed, problem);
    });

    // Without sets, one user a station will do only if nothing tells its users apart.
    [Fact]
    public void StationsThatMayServeSeveralUsersAgreeWithTheSearchOverLinks() => ForSeeds(150, 0.9, seed =>
    {
        Problem problem = Mixed(seed, 3, 5, carriers: 1 + (seed % 5 / 4), exclusive: false);
        problem.MaxSinr = seed % 11 == 0 ? problem.MaxSinr.ToArray() : [];
        return AgreesOverLinks(seed, seed % 4 < 2 ? problem : problem.AsLinks(), problem.AsLinks());
    });

    [Theory]
    [InlineData(Objective.SumRate)]
    [InlineData(Objective.MaxMin)]
    [InlineData(Objective.ProportionalFair)]
    public void SchedulesAgreeWithTheSearchOverLinks(Objective objective) => ForSeeds(20, 0.9, seed =>
    {
        Problem problem = Cells(seed, 2, 2, 1 + (seed % 5 / 4)).Under(objective, seed, timeSharing: true);
        (problem.ExclusiveStations, problem.TotalPower) = (true, seed % 11 < 3 ? 1.2 : null);
        problem.MaxSinr = seed % 4 < 2 ? [] : [30];
        problem.MinRates = objective == Objective.SumRate ? [0.4] : [];
        return AgreesOverLinks(seed, problem, problem.AsLinks());
    });

    [Fact]
    public void OneStationSharesTheTimeInverselyToTheRates()
    {
        var problem = new Problem([1, 3, 15], 1, [0, 0, 0])
        {
            Noise = [1],
            StationPower = [1],
            ExclusiveStations = true,
            Objective = Objective.MaxMin,
            TimeSharing = true,
        };
        const double Optimum = 1 / (1 + 0.5 + 0.25);
        Assert.True(AssertWithin(problem, problem.Solve(), (Optimum, Optimum)));
    }

    [Fact]
    public void ASearchThatIsStoppedAnywhereKeepsItsBound() => ForSeeds(60, 0, seed =>
    {
        Problem problem = Cells(seed, 3, 2, 1 + (seed % 5 / 3));
        problem.ExclusiveStations = true;
        problem.MinRates = seed % 4 == 0 ? [0.5, 0, 0, 0, 0, 0] : [];
        SolveResult best = problem.Solve(new() { RelativeGap = 1e-2 }).Result;
        using Solver solver = SolverFor(
            seed, problem.Links,
            seed % 11 < 5 ? new() { NodeLimit = 1 + seed } : new() { TimeLimit = TimeSpan.FromMicroseconds(seed * seed) });
        Solution stopped = solver.Solve(problem);
        Assert.NotEqual(SolveStatus.PrecisionLimit, stopped.Result.Status);
        return AssertWithin(problem, stopped, (best.Objective, best.UpperBound));
    });

    private static bool Agrees(int seed, Problem problem)
    {
        using Solver solver = SolverFor(seed, problem.Links);
        return AssertWithin(problem, solver.Solve(problem), Enumerate(problem));
    }

    private static bool AgreesOverLinks(int seed, Problem problem, Problem twin)
    {
        SolveResult other = twin.Solve(new() { Toolkit = OverLinks, NodeLimit = 3000 }).Result;
        using Solver solver = SolverFor(seed, problem.Links);
        Assert.True(other.HasAllocation);
        return AssertWithin(problem, solver.Solve(problem), (other.Objective, other.UpperBound));
    }
}
