namespace FastRate.Tests.Objectives;

/// <summary>What holds under every objective, on one carrier or several, with or without time sharing.</summary>
public class ObjectivePropertyTests
{
    private const Techniques OwnMethods =
        Techniques.MaxMinLevels | Techniques.FairNewton | Techniques.Dinkelbach | Techniques.EfficiencyTree;

    private static readonly Toolkit NoHeuristics = new(Off: Techniques.Heuristics);

    /// <summary>An objective, the most carriers, and time sharing.</summary>
    public static TheoryData<Objective, int, bool> Kinds
    {
        get
        {
            TheoryData<Objective, int, bool> kinds = [];
            foreach ((Objective objective, int carriers) in Enum.GetValues<Objective>()
                .SelectMany(one => new[] { (one, 1), (one, 3) }))
            {
                if (objective != Objective.SumRate)
                {
                    kinds.Add(objective, carriers, false);
                }

                if (objective <= Objective.ProportionalFair)
                {
                    kinds.Add(objective, carriers, true);
                }
            }

            return kinds;
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void NothingSampledBeatsTheBound(Objective objective, int carriers, bool timeSharing)
    {
        using var solver = new Solver(5, new() { Toolkit = NoHeuristics, RelativeGap = 1e-3, NodeLimit = 60_000 });
        int proved = 0;
        IEnumerable<int> seeds = Seeds(carriers, timeSharing, 0);
        Assert.All(seeds, seed =>
        {
            Problem problem = Drawn(seed, carriers > 1 ? 3 : 5, objective, carriers, timeSharing);
            Solution solution = solver.Solve(problem);
            if (solution.Result.Status != SolveStatus.NotFound || carriers == 1)
            {
                Plain.AssertConsistent(problem, solution);
                double sampled = timeSharing
                    ? Sampler.BestSchedule(problem, seed, solution.Slots)
                    : Sampler.Best(problem, seed, solution.Power);
                Assert.InRange(sampled, double.NegativeInfinity, solution.Result.UpperBound + (1e-13 * Math.Abs(sampled)));
                proved += solution.Result.Status == SolveStatus.Optimal ? 1 : 0;
            }
        });
        Assert.InRange(proved, 0.9 * seeds.Count(), seeds.Count());
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void HeuristicsWidthAndThreadsChangeNothing(Objective objective, int carriers, bool timeSharing)
    {
        using Solver usual = new(5, new() { NodeLimit = 3000 });
        using Solver other =
            new(5, new() { Toolkit = NoHeuristics, Threads = 2, NodeLimit = 3000, RelativeGap = 1e-2 }, vectorWidth: 128);
        Assert.All(Seeds(carriers, timeSharing, 10_000), seed =>
        {
            Problem problem = Drawn(seed, carriers > 1 ? 3 : 5, objective, carriers, timeSharing);
            AssertAgree(problem, usual.Solve(problem).Result, other.Solve(problem).Result);
        });
    }

    [Theory]
    [InlineData(Objective.MaxMin)]
    [InlineData(Objective.ProportionalFair)]
    [InlineData(Objective.EnergyEfficiency)]
    [InlineData(Objective.SumEnergyEfficiency)]
    public void AnObjectivesOwnMethodAgreesWithTheSearchOverCarriers(Objective objective)
    {
        using Solver own = new(3, new() { Toolkit = NoHeuristics, NodeLimit = 3000 });
        using Solver general =
            new(3, new() { Toolkit = new(Off: OwnMethods), NodeLimit = 2000, RelativeGap = 1e-3 });
        Assert.All(Enumerable.Range(0, 30 * Soak.Scale), seed =>
        {
            // Some of these rates cannot be met.
            Problem problem = Drawn(seed, 3, objective, 1, timeSharing: false);
            problem.MinRates = [.. problem.MinRates.ToArray().Select(rate => rate * (1 + (seed % 3)))];
            AssertAgree(problem, own.Solve(problem).Result, general.Solve(problem).Result);
        });
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void UnitsAndTheOrderOfLinksChangeNothing(Objective objective, int carriers, bool timeSharing)
    {
        using var solver = new Solver(3, new() { RelativeGap = 1e-3, NodeLimit = 3000 });
        Assert.All(Seeds(carriers, timeSharing, 20_000).Where(seed => seed % 2 == 0), seed =>
        {
            Problem problem = Drawn(seed, 3, objective, carriers, timeSharing);
            (double powerUnit, double weightUnit) = seed % 4 == 0 ? (1e13, 1e-9) : (1e-40, 1e30);
            SolveResult other = solver.Solve(Reversed(problem, powerUnit, weightUnit)).Result;
            double unit = objective == Objective.MaxMin ? 1 / weightUnit : objective <= Objective.ProportionalFair ? weightUnit
                : weightUnit / powerUnit;
            SolveResult result = solver.Solve(problem).Result;
            AssertAgree(problem, result, other with { Objective = other.Objective / unit, UpperBound = other.UpperBound / unit });
            Assert.True(other.Status != SolveStatus.PrecisionLimit || result.Status == other.Status);
        });
    }

    [Theory]
    [InlineData(Objective.SumRate, 1)]
    [InlineData(Objective.MaxMin, 1)]
    [InlineData(Objective.ProportionalFair, 1)]
    [InlineData(Objective.SumRate, 2)]
    [InlineData(Objective.MaxMin, 2)]
    [InlineData(Objective.ProportionalFair, 2)]
    public void TimeSharingNeverLosesAndAPlainSumRateGainsNothing(Objective objective, int carriers)
    {
        using var solver = new Solver(3, new() { AbsoluteGap = 1e-3, NodeLimit = 100_000 });
        Assert.All(Seeds(carriers, timeSharing: true, 30_000), seed =>
        {
            Problem fixedPowers = Drawn(seed, 3, objective, carriers, timeSharing: false),
                shared = Drawn(seed, 3, objective, carriers, timeSharing: true);
            (SolveResult without, SolveResult with) = (solver.Solve(fixedPowers).Result, solver.Solve(shared).Result);
            Assert.Equal(SolveStatus.Optimal, with.Status);
            Assert.InRange(with.Slots, 1, shared.Links + 1);
            Assert.InRange(
                without.Objective, double.NegativeInfinity, Math.Min(with.UpperBound + 1e-6, with.Objective + 1.001e-3));
            if (objective == Objective.SumRate && shared.MinRates.IsEmpty)
            {
                Assert.InRange(with.Objective, 0, without.UpperBound);
            }
        });
    }

    private static IEnumerable<int> Seeds(int carriers, bool timeSharing, int first) =>
        Enumerable.Range(first, (carriers > 1 ? 16 : timeSharing ? 50 : 150) * Soak.Scale);

    // A third have no budgets or caps.
    private static Problem Drawn(int seed, int links, Objective objective, int carriers, bool timeSharing) =>
        ExtendedProblems.Mixed(seed, links, carriers, (seed % 6) switch { 0 => Extras.None, 3 => Extras.MinRates, _ => null })
            .Under(objective, seed, timeSharing);

    // The slack is what minimum rates that hold to 1e-9 can buy.
    private static void AssertAgree(Problem problem, SolveResult one, SolveResult other)
    {
        foreach ((SolveResult found, SolveResult proved) in new[] { (one, other), (other, one) }.Where(pair =>
            pair.Item1.HasAllocation))
        {
            double slack = (problem.MinRates.IsEmpty ? 1e-12 : 1e-6) * (1 + Math.Abs(found.Objective));
            Assert.NotEqual(SolveStatus.Infeasible, proved.Status);
            Assert.False(found.Objective > proved.UpperBound + slack, $"{found} is above {proved}");
        }
    }

    private static Problem Reversed(Problem problem, double powerUnit, double weightUnit)
    {
        int links = problem.Links;
        double[] Turned(ReadOnlySpan<double> field, double unit = 1, int length = 0) =>
            [.. field.ToArray().Chunk(length > 0 ? length : links).SelectMany(chunk => Enumerable.Reverse(chunk))
                .Select(value => value * unit)];
        var turned = new Problem(Turned(problem.Gains, 1 / powerUnit, links * links), problem.Carriers)
        {
            Noise = Turned(problem.Noise),
            SelfInterference = Turned(problem.SelfInterference, 1 / powerUnit),
            MaxPower = Turned(problem.MaxPower, powerUnit),
            MaxCarrierPower = Turned(problem.MaxCarrierPower, powerUnit),
            TotalPower = problem.TotalPower * powerUnit,
            CircuitPower = Turned(problem.CircuitPower, powerUnit),
            Inefficiency = Turned(problem.Inefficiency),
            Weights = problem.Weights.IsEmpty ? [weightUnit] : Turned(problem.Weights, weightUnit),
            MinRates = Turned(problem.MinRates),
            MaxSinr = Turned(problem.MaxSinr),
            SinrGap = problem.SinrGap,
            Objective = problem.Objective,
            TimeSharing = problem.TimeSharing,
        };
        for (int index = 0; index < problem.BudgetCount; index++)
        {
            Budget budget = problem.GetBudget(index);
            turned.AddBudget(
                [.. budget.Links.ToArray().Select(k => links - 1 - k)], budget.Limit * powerUnit, budget.Coefficients);
        }

        return turned;
    }
}
