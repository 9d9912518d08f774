using System.Diagnostics;
using System.Text.RegularExpressions;
using FastRate.Data;
using FastRate.Model;
using static FastRate.Benchmarks.Timing;

namespace FastRate.Benchmarks;

/// <summary>
/// What each technique earns: how much longer each family takes without it; or, for a family that no search finishes, how much
/// wider its gap is left.
/// </summary>
internal static class TechniqueBenchmarks
{
    // A run without a technique is given up once it has taken this many times as long.
    private const double Plenty = 4;

    public static void Run(Settings settings)
    {
        Technique[] techniques = [.. Technique.All.Where(one => Regex.IsMatch($"{one.Name}", settings["only"] ?? ""))];
        var ratios = techniques.ToDictionary(one => one.Name, _ => new List<(double Ratio, string Family)>());
        foreach (Family family in Families(settings.Seed))
        {
            using var solver = new Solver(family.Problems.Max(problem => problem.Links), family.Options);
            solver.WarmUp(family.Problems[0]);
            (double cost, long trace) = Cost(solver, family, Techniques.None, double.PositiveInfinity);
            foreach (Technique technique in techniques.Where(one => MayRun(one, family)))
            {
                (double without, long other) = Cost(solver, family, technique.Name, Plenty * cost);
                if (other != trace && without < 1.3 * cost && !family.IsOpen)
                {
                    // So near a ratio needs both in turns.
                    cost = Math.Min(cost, Cost(solver, family, Techniques.None, Plenty * cost).Cost);
                    without = Math.Min(without, Cost(solver, family, technique.Name, Plenty * cost).Cost);
                }

                ratios[technique.Name].AddRange(other == trace ? [] : [(without / cost, family.Name)]);
            }
        }

        Heading("Without", "Families changed", "Loses most on", "Next", "Gains most on");
        foreach ((Techniques name, List<(double Ratio, string Family)> changed) in ratios)
        {
            string[] shown = [.. changed.OrderDescending()
                .Select(one => $"{one.Family}: {(one.Ratio > Plenty ? $"over {Plenty}" : $"{one.Ratio:F2}")}×")];
            Row(name, shown.Length, shown.ElementAtOrDefault(0) ?? "", shown.ElementAtOrDefault(1) ?? "",
                shown.LastOrDefault(""));
        }
    }

    // Without these there is no route at all.
    private static bool MayRun(Technique technique, Family family) =>
        !technique.Name.Has(Techniques.PriceTree | Techniques.CarrierPrices | Techniques.SlotPrices
            | Techniques.ChoiceTree | Techniques.ChoicePrices)
        && (!family.IsOpen
        || technique.Name.Has(Techniques.Neighbourhoods | Techniques.DisjointNeighbourhoods | Techniques.Reoptimising
            | Techniques.StationNeighbourhoods | Techniques.Envelope));

    /// <summary>The seconds or the gaps, and a number that differs if any result does.</summary>
    private static (double Cost, long Trace) Cost(Solver solver, Family family, Techniques off, double enough)
    {
        (solver.Options.Toolkit, double cost, long trace) = (new(off), 0, 0);
        foreach (Problem problem in family.Problems.TakeWhile(_ => cost <= enough))
        {
            solver.Options.TimeLimit = TimeSpan.FromSeconds(family.IsOpen ? 4 : Math.Min(enough, 30));
            long started = Stopwatch.GetTimestamp();
            SolveResult result = solver.Solve(problem).Result;
            cost += family.IsOpen ? result.Gap : Stopwatch.GetElapsedTime(started).TotalSeconds;
            trace = (31 * trace) + result.Nodes + BitConverter.DoubleToInt64Bits(result.UpperBound);
        }

        return (cost, trace);
    }

    private static IEnumerable<Family> Families(int seed)
    {
        Problem[] Drawn(Scenario scenario, int links, int count, Action<Problem>? change = null, bool total = false)
        {
            Problem[] problems = Instances.Drawn(scenario, links, count, seed, total);
            Array.ForEach(problems, change ?? (_ => { }));
            return problems;
        }

        (Scenario rayleigh, Scenario cells) = (new RayleighScenario(), new HexagonalScenario());
        Action<Problem> Under(Objective objective, bool timeSharing = false) => problem =>
        {
            (problem.Objective, problem.TimeSharing) = (objective, timeSharing);
            problem.CircuitPower = [problem.MaxPower[0] / 2];
        };
        yield return new("Rayleigh 16", Drawn(rayleigh, 16, 600));
        yield return new("Rayleigh 40", Drawn(rayleigh, 40, 15));
        yield return new("Rayleigh 32, total", Drawn(rayleigh, 32, 200, total: true));
        yield return new("Minimum rates", Drawn(rayleigh, 12, 200).WithMinimumRates());
        yield return new("Minimum rates, total", Drawn(rayleigh, 12, 200, total: true).WithMinimumRates());
        yield return new("12 cells", Drawn(cells, 12, 20));
        yield return new("17 cells", Drawn(cells, 17, 4));
        yield return new("7 cells, capped", Drawn(cells, 7, 100, problem => problem.MaxSinr = [158]));
        yield return new("14 cells, capped", Drawn(cells, 14, 6, problem => problem.MaxSinr = [158]));
        yield return new("Device to device 12", Drawn(new DeviceToDeviceScenario(), 12, 10));
        yield return new("Two groups", [.. Drawn(rayleigh, 16, 60).Select(InTwoGroups)]);
        yield return new("Budgets", Drawn(rayleigh, 10, 100, AddBudgets));
        yield return new("7 cells of 3 users", Drawn(new HexagonalScenario { UsersPerCell = 3 }, 21, 80));
        yield return new("7 cells of 10 users", new CellBenchmarks.Shape(7, 10, 1).Draw(40, seed, isCapped: false));
        yield return new("3 cells on 13 subbands", new CellBenchmarks.Shape(3, 10, 13).Draw(10, seed, isCapped: true))
        { Options = new() { RelativeGap = 5e-3 } };
        yield return new("The gap of 19 cells of 10 users", new CellBenchmarks.Shape(19, 10, 1).Draw(1, seed, isCapped: false))
        { IsOpen = true };
        yield return new("10 cells with a table", Drawn(cells, 10, 20, one => one.RateTable = RateTables.Named("lte-cqi")));
        yield return new(
            "The gap of 61 cells with a table", Drawn(cells, 61, 1, one => one.RateTable = RateTables.Named("lte-cqi")))
        { IsOpen = true };
        yield return new("8 carriers", Drawn(new HexagonalScenario { UsersPerCell = 2, Carriers = 8 }, 8, 8));
        yield return new(
            "4 carriers, minimum rates", Drawn(new HexagonalScenario { Carriers = 4 }, 3, 12, one => one.MinRates = [6]));
        yield return new("Time sharing", Drawn(cells, 7, 10, Under(Objective.ProportionalFair, timeSharing: true)));
        foreach (Objective objective in Enum.GetValues<Objective>().Skip(1))
        {
            yield return new($"{objective}", Drawn(rayleigh, 7, 100, Under(objective)));
        }

        foreach (HardKind kind in Enum.GetValues<HardKind>())
        {
            yield return new(
                $"Hard: {kind}", [.. Enumerable.Range(1000 * seed, 1000).Select(one => HardProblems.Draw(kind, one))]);
        }

        yield return new(
            "Near twins, up to 16", [.. Enumerable.Range(0, 150).Select(one => HardProblems.Draw(HardKind.NearTwins, one, 16))])
        { Options = new() { NodeLimit = 100_000 } };
        yield return new(
            "Equal gains", [.. Enumerable.Range(0, 40).Select(EqualGains)])
        { Options = new() { NodeLimit = 100_000 } };
        yield return new("By dc", Drawn(rayleigh, 4, 40)) { Options = new() { Method = Method.Dc, AbsoluteGap = 0.01 } };
        yield return new("The gap of 1,000 devices", Drawn(new DeviceToDeviceScenario(), 1000, 1)) { IsOpen = true };
        yield return new("The gap of Rayleigh 256", Drawn(rayleigh, 256, 1)) { IsOpen = true };
    }

    private static Problem EqualGains(int index)
    {
        (int links, double cross) = (6 + (index % 5 * 2), 0.3 + (index / 5 * 0.25));
        double[] gains = [.. Enumerable.Range(0, links * links).Select(at => at % (links + 1) == 0 ? 1 : cross)];
        return new(gains) { Noise = [0.5], MaxPower = [1] };
    }

    private static Problem InTwoGroups(Problem problem)
    {
        int links = problem.Links;
        problem.Gains = [.. problem.Gains.ToArray().Select((gain, at) => at / links % 2 == at % links % 2 ? gain : 0)];
        return problem;
    }

    private static void AddBudgets(Problem problem)
    {
        for (int first = 0; first + 4 <= problem.Links; first += 3)
        {
            problem.AddBudget([.. Enumerable.Range(first, 4)], 1, [1, 2, 3, 1.5]);
        }
    }

    private sealed record Family(string Name, Problem[] Problems)
    {
        public SolverOptions Options { get; init; } = new();

        public bool IsOpen { get; init; }
    }
}
