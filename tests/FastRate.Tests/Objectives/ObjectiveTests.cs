namespace FastRate.Tests.Objectives;

/// <summary>Answers that can be worked out on paper, bad input, limits and allocation under the other objectives.</summary>
public class ObjectiveTests
{
    private static readonly SolverOptions Fine = new() { RelativeGap = 1e-7 };

    public static TheoryData<Objective, int, bool> Kinds => ObjectivePropertyTests.Kinds;

    [Theory]
    [InlineData(2)]
    [InlineData(33)]
    [InlineData(300)]
    public void LinksThatAreAllAlikeShareEqually(int links)
    {
        Problem problem = Problems.FromFormula(links, (k, l) => k == l ? 1 : 0.01, noise: 0.001);
        double rate = Math.Log2(1 + (1 / ((0.01 * (links - 1)) + (0.001 * links))));
        problem.Objective = Objective.MaxMin;
        AssertOptimum(problem, rate);
        problem.Objective = Objective.ProportionalFair;
        AssertOptimum(problem, links * Math.Log(rate));
    }

    // With a gain and a circuit power of 1, ln(1 + p) / (p + 1) peaks at p = e − 1.
    [Theory]
    [InlineData(Objective.EnergyEfficiency, 1, 1)]
    [InlineData(Objective.EnergyEfficiency, 4, 1)]
    [InlineData(Objective.SumEnergyEfficiency, 1, 3)]
    [InlineData(Objective.SumEnergyEfficiency, 4, 3)]
    public void LinksThatHearNobodyStopAtTheirPeakAndLeaveTheTotalUnspent(Objective objective, int carriers, int peaks)
    {
        double[] gains = [.. Enumerable.Range(0, 9 * carriers).Select(at => at % 9 % 4 == 0 ? 1.0 : 0)];
        var problem =
            new Problem(gains, carriers) { Noise = [1], TotalPower = 100, CircuitPower = [carriers], Objective = objective };
        Assert.All(AssertOptimum(problem, peaks / Math.E / Math.Log(2)).Power, power => Assert.Equal(Math.E - 1, power, 0.01));
    }

    [Fact]
    public void LinksThatDrownEachOtherTakeTurns()
    {
        Problem problem = Drowning();
        problem.Weights = [1, 3];
        problem.Objective = Objective.ProportionalFair;
        Assert.Equal([0.75, 0.25],
            AssertOptimum(problem, Math.Log(1) + (3 * Math.Log(3))).Slots.Select(slot => Math.Round(slot.Share, 2)));
        problem.Objective = Objective.MaxMin;
        Assert.Equal([[0, 15], [15, 0]], AssertOptimum(problem, 1).Slots.Select(slot => slot.Power));
    }

    [Theory]
    [InlineData(Objective.SumRate, 1)]
    [InlineData(Objective.MaxMin, 0)]
    [InlineData(Objective.ProportionalFair, 0)]
    public void SlotsThatAreNearlyTheSameAreJoined(Objective objective, double minRate)
    {
        Problem problem = Problems.ThreeLinks();
        (problem.Objective, problem.TimeSharing) = (objective, true);
        problem.MinRates = [minRate];
        Solution solution = problem.Solve();
        Plain.AssertConsistent(problem, solution);
        Assert.Equal((SolveStatus.Optimal, 2), (solution.Result.Status, solution.Slots.Count));
    }

    [Fact]
    public void MinimumRatesThatOnlyAScheduleCanMeetAreMet()
    {
        Problem problem = Drowning();
        problem.MinRates = [1.5, 2.49];
        AssertOptimum(problem, 4);
        Assert.Equal(SolveStatus.Feasible, problem.Solve(new() { Method = Method.Local }).Result.Status);
        Assert.Equal(SolveStatus.NotFound, problem.Solve(new() { Method = Method.LeastPower }).Result.Status);
        problem.TimeSharing = false;
        Assert.Equal(SolveStatus.Infeasible, problem.Solve().Result.Status);
        problem.TimeSharing = true;
        problem.MinRates = [1.5, 2.51];
        SolveResult result = problem.Solve().Result;
        Assert.Equal((SolveStatus.Infeasible, "No schedule within the limits meets minRates of links 0, 1."),
            (result.Status, result.Message));
    }

    // Only one pair of powers meets these rates, and no schedule does better.
    [Theory]
    [InlineData(Objective.SumRate)]
    [InlineData(Objective.MaxMin)]
    [InlineData(Objective.ProportionalFair)]
    public void TimeSharingMeetsTheRatesThatFixedPowersOnlyJustMeet(Objective objective)
    {
        var problem = new Problem([[0.5129355419953054, 0], [0.015886748014592823, 0.4986594942857788]])
        {
            Noise = [0.004046897589709293],
            TotalPower = 0.3161206363775398,
            MaxSinr = [54.1040092783162],
            MinRates = [4.865881787877998, 2.8447359848985934],
            Objective = objective,
        };
        double fixedPowers = problem.Solve().Result.Objective;
        problem.TimeSharing = true;
        Solution solution = problem.Solve();
        Plain.AssertConsistent(problem, solution);
        Assert.Equal(fixedPowers, solution.Result.Objective, 1e-4 * fixedPowers);
    }

    // Link 2 hears nobody, and must be at its cap in every slot.
    [Fact]
    public void AScheduleKeepsAMinimumRateThatIsItsLinksCap()
    {
        var problem = new Problem(
            [[0.715, 0, 0.1095, 0.08465], [0, 1.089, 0, 0.0616], [0, 0, 0.3537, 0], [0.069, 0, 0, 0.846]])
        {
            Noise = [1.02e-4, 1.13e-4, 1.18e-4, 7.17e-5],
            TotalPower = 0.74,
            MaxSinr = [92],
            Weights = [1.72, 0.742, 1.27, 1.22],
            MinRates = [2.86, 3.89, Math.Log2(93), 1.298],
            SelfInterference = [0.00135, 0.0217, 0.00116, 0.184],
            TimeSharing = true,
        };
        Solution solution = problem.Solve();
        Plain.AssertConsistent(problem, solution);
        Assert.Equal(SolveStatus.Optimal, solution.Result.Status);
        Assert.Equal(21.5, solution.Result.Objective, 0.1);
    }

    [Fact]
    public void FairnessIsProvedWhateverTheSpreadOfTheWeights()
    {
        using var solver = new Solver(30);
        Assert.All(Enumerable.Range(0, 200), seed =>
        {
            Extras kinds = seed % 2 == 0 ? Extras.Stations | Extras.Budgets : Extras.MinRates;
            Problem problem = ExtendedProblems.Mixed(seed, 30, chosen: kinds);
            problem.Objective = Objective.ProportionalFair;
            problem.Weights = new Random(seed).Draw(problem.Links, x => Math.Pow(1e-12, x));
            solver.Options.AbsoluteGap = 1e-5 * problem.Weights.ToArray().Sum();
            Assert.Equal(SolveStatus.Optimal, solver.Solve(problem).Result.Status);
        });
    }

    // As the circuit power vanishes, the ratio nears the slope of the best carrier's rate at no power.
    [Theory]
    [InlineData(1e-10)]
    [InlineData(1e-12)]
    public void AnEfficiencyOnCarriersIsProvedWithNextToNoCircuitPower(double circuit)
    {
        var problem = new Problem([2, 0.5, 0.3, 1, 1.5, 0.2, 0.6, 0.7], 2)
        {
            Noise = [0.1],
            TotalPower = 1,
            CircuitPower = [circuit],
            Objective = Objective.EnergyEfficiency,
        };
        SolveResult result = problem.Solve().Result;
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.Equal(20 / Math.Log(2), result.Objective, 0.006);
    }

    // Link 1 could have its best efficiency if the carriers could be mixed, so at first no rate has a price.
    [Fact]
    public void ASumOfEfficienciesBranchesOnCarriersThatHaveNoPrices()
    {
        var problem = new Problem([0.133, 0.133, 0.4165, 0.4165, 0.0222, 0.0222, 0.578, 0.578], 2)
        {
            Noise = [4.24e-4, 6.8e-4, 5.25e-4, 6.09e-4],
            TotalPower = 0.316,
            Weights = [0, 0.7],
            MinRates = [0.96, 0],
            Inefficiency = [2],
            CircuitPower = [0.23],
            Objective = Objective.SumEnergyEfficiency,
        };
        Solution solution = problem.Solve(new() { RelativeGap = 0.01, NodeLimit = 50_000 });
        Plain.AssertConsistent(problem, solution);
        Assert.Equal(SolveStatus.Optimal, solution.Result.Status);
        Assert.InRange(Sampler.Best(problem, 0, solution.Power), 0, solution.Result.UpperBound);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(69)]
    [InlineData(79)]
    [InlineData(115)]
    [InlineData(184)]
    [InlineData(243)]
    public void ASumOfEfficienciesUnderBindingConstraintsTakesFewNodes(int seed)
    {
        Problem problem = ExtendedProblems.Mixed(seed, 6).Under(Objective.SumEnergyEfficiency, seed);
        Solution solution = problem.Solve(new() { NodeLimit = 5000 });
        Plain.AssertConsistent(problem, solution);
        Assert.Equal(SolveStatus.Optimal, solution.Result.Status);
        Assert.InRange(Sampler.Best(problem, seed, solution.Power), 0, solution.Result.UpperBound);
    }

    // The powers that give these rates bind a limit, so next to no others meet them.
    [Fact]
    public void ASumOfEfficienciesIsProvedAtTheEdgeOfItsMinimumRates()
    {
        using var solver = new Solver(4, new() { NodeLimit = 2000 });
        Assert.All(Enumerable.Range(0, 60), seed =>
        {
            Problem problem = Problems.Mixed(seed, 4, Constraints.PerLink).Under(Objective.SumEnergyEfficiency, seed);
            double[] power = Problems.FeasiblePowers(problem, new(seed), sparse: false);
            problem.MinRates = [.. Plain.Rates(problem, power).Select(rate => rate * (1 - 1e-9))];
            SolveResult result = solver.Solve(problem).Result;
            Assert.Equal(SolveStatus.Optimal, result.Status);
            Assert.InRange(Plain.Objective(problem, power), 0, result.UpperBound);
        });
    }

    [Fact]
    public void LeastPowerSolvesTheLinearSystem()
    {
        // p0 = 0.1 + 0.2 p1, and p1 = 3 (0.1 + 0.1 p0).
        var problem = new Problem([[1, 0.2, 5], [0.1, 1, 5], [1, 1, 1]]) { Noise = [0.1], TotalPower = 1, MinRates = [1, 2, 0] };
        Solution solution = problem.Solve(new() { Method = Method.LeastPower });
        Assert.Equal(SolveStatus.Feasible, solution.Result.Status);
        Assert.Equal([0.16 / 0.94, 0.33 / 0.94, 0], solution.Power, (one, other) => Math.Abs(one - other) < 1e-9);
        problem.TotalPower = 0.5;
        Assert.Equal(SolveStatus.Infeasible, problem.Solve(new() { Method = Method.LeastPower }).Result.Status);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, false)]
    [InlineData(1, true)]
    [InlineData(2, true)]
    public void ALinkThatCanHaveNoRateIsLeftOutOfTheSumButHoldsTheLeastRate(int carriers, bool timeSharing)
    {
        double[] gains = [.. Enumerable.Repeat<double[]>([3, 1, 1, 0], carriers).SelectMany(matrix => matrix)];
        var problem = new Problem(gains, carriers)
        {
            Noise = [1],
            MaxPower = [5 * carriers],
            TimeSharing = timeSharing,
            Objective = Objective.ProportionalFair,
        };
        Assert.Equal("No powers give a rate to link 1, so that is left out of the objective.",
            AssertOptimum(problem, Math.Log(4 * carriers)).Result.Message);
        problem.Objective = Objective.MaxMin;
        Assert.Contains("the least rate is 0", AssertOptimum(problem, 0).Result.Message, StringComparison.Ordinal);
        problem.SetCarriers(new double[gains.Length], carriers);
        problem.Objective = Objective.ProportionalFair;
        AssertOptimum(problem, 0);
    }

    [Theory]
    [InlineData(Objective.EnergyEfficiency, 1, 0, false, "circuitPower")]
    [InlineData(Objective.SumEnergyEfficiency, 1, 0, false, "circuitPower")]
    [InlineData(Objective.MaxMin, 0, 0, false, "weights")]
    [InlineData(Objective.ProportionalFair, 0, 0, true, "weights")]
    [InlineData(Objective.EnergyEfficiency, 0, 1, false, "weights")]
    [InlineData(Objective.EnergyEfficiency, 1, 1, true, "timeSharing")]
    [InlineData(Objective.SumEnergyEfficiency, 1, 1, true, "timeSharing")]
    public void BadInputNamesItsField(Objective objective, double weight, double circuit, bool timeSharing, string field)
    {
        var problem = new Problem(Problems.ThreeLinkGains)
        {
            Noise = [1],
            TotalPower = 1,
            Objective = objective,
            Weights = [weight],
            CircuitPower = [circuit],
            TimeSharing = timeSharing,
        };
        Assert.Equal(field, Assert.Throws<ArgumentException>(() => problem.Solve()).ParamName);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ASolveThatIsStoppedKeepsItsPromises(Objective objective, int carriers, bool timeSharing)
    {
        Problem problem = ExtendedProblems.Mixed(1, 4, carriers, Extras.Budgets, fewestLinks: 4).Under(objective, 1, timeSharing);
        problem.MinRates = timeSharing && objective == Objective.SumRate ? [1e-9] : [];
        Solution local = problem.Solve(new() { Method = Method.Local });
        Plain.AssertConsistent(problem, local);
        using var solver = new Solver(4, new() { NodeLimit = 1, RelativeGap = 1e-7 });
        List<SearchProgress> reports = [];
        Solution[] stopped =
        [
            solver.Solve(problem), solver.Solve(problem, new CancellationToken(canceled: true)),
            problem.Solve(new() { NodeLimit = 500, Progress = reports.Add, ProgressInterval = TimeSpan.FromTicks(1) }),
        ];
        Assert.All(stopped, solution => Plain.AssertConsistent(problem, solution));
        Assert.All(stopped.Select(solution => solution.Result.UpperBound).Concat(reports.Select(report => report.UpperBound)),
            bound => Assert.InRange(bound, local.Result.Objective, double.MaxValue));
        Assert.InRange(
            local.Result.Objective, stopped[2].Result.Objective - (0.05 * Math.Abs(local.Result.Objective)), double.MaxValue);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void NothingIsAllocatedAfterAWarmUp(Objective objective, int carriers, bool timeSharing)
    {
        int links = carriers > 1 ? 3 : timeSharing ? 6 : 32;
        Problem[] problems =
            [.. Enumerable.Range(0, 10).Select(
                seed => ExtendedProblems.Mixed(seed, links, carriers).Under(objective, seed, timeSharing))];
        using var solver = new Solver(links, new() { NodeLimit = 2000, WarmStart = true });
        solver.WarmUp(awaitsOptimiser: false, problems[0]);
        double[] power = new double[carriers * links], schedule = new double[problems.Max(problem => problem.ScheduleLength)];
        long before = GC.GetAllocatedBytesForCurrentThread();
        foreach (Problem problem in problems)
        {
            solver.SolveSchedule(
                problem, schedule.AsSpan(0, problem.ScheduleLength), power.AsSpan(0, problem.Carriers * problem.Links));
        }

        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    // Either link alone has 4 bits.
    private static Problem Drowning() => new([[1, 100], [100, 1]]) { Noise = [1], MaxPower = [15], TimeSharing = true };

    private static Solution AssertOptimum(Problem problem, double optimum)
    {
        Solution solution = problem.Solve(Fine);
        Plain.AssertConsistent(problem, solution);
        Assert.Equal(SolveStatus.Optimal, solution.Result.Status);
        Assert.Equal(optimum, solution.Result.Objective, 1.01e-7 * Math.Abs(optimum));
        Assert.InRange(solution.Result.UpperBound, optimum - (1e-14 * Math.Abs(optimum)), double.MaxValue);
        return solution;
    }
}
