using System.Text.RegularExpressions;
using FastRate.Data;
using static FastRate.Benchmarks.Timing;

namespace FastRate.Benchmarks;

/// <summary>Device-to-device links that are on or off: proofs beside plain enumeration, and the gaps of larger networks.</summary>
internal static class OnOffBenchmarks
{
    private const double SixDecibels = 3.981071705534972;

    private static readonly Scenario Usual = new DeviceToDeviceScenario(), Crowded = new DeviceToDeviceScenario { Density = 200 };

    public static void Run(Settings settings)
    {
        bool IsChosen(string name) => Regex.IsMatch(name, settings["only"] ?? "enumeration|gaps");
        if (settings["only"] == "exp") { Exp(); return; }
        if (IsChosen("enumeration"))
        {
            Heading("Links", "A km²", "Instances", "Proved", "Nodes", "Time", "Enumeration's nodes", "Its time", "Ratio");
            AgainstEnumeration(Usual, 20, settings);
            AgainstEnumeration(Usual, 28, settings);
            AgainstEnumeration(Crowded, 28, settings);
            Console.WriteLine();
        }

        (string Name, int Links, double Seconds)[] rows = [("gaps", 50, 2), ("gaps", 200, 2), ("minute", 50, 60)];
        Heading("Links at 200 a km², 6 dB", "Time limit", "Instances", "Mean gap", "Largest", "Proved", "Mean time", "Local search");
        foreach ((_, int links, double seconds) in rows.Where(row => IsChosen($"{row.Name} {row.Links}")))
        {
            Gaps(links, seconds, settings);
        }
    }

    private static void Exp()
    {
        string o = "";
        void T(string name, Scenario s, int k, double[] lv, Action<Problem>? a = null, int n = 6)
        {
            var ps = Instances.Drawn(s, k, n, 7);
            using var solver = new Solver(k, new() { Threads = 1, NodeLimit = 300000, Toolkit = new(Model.Techniques.Neighbourhoods | Model.Techniques.DisjointNeighbourhoods) });
            foreach (var p in ps) { p.PowerLevels = lv; a?.Invoke(p); }
            var r = ps.Select(p => solver.Solve(p).Result).ToArray();
            o += $"{name} {Math.Exp(r.Average(x => Math.Log(x.Nodes + 1))),6:F0}{(r.Any(x => x.Status != SolveStatus.Optimal) ? "!" + r.Count(x => x.Status != SolveStatus.Optimal) : "  ")} ";
        }
        T("d36", Crowded, 36, [1]);
        T("hex", new HexagonalScenario(), 19, [1]);
        T("ray", new RayleighScenario(), 30, [1]);
        T("3lv", Crowded, 16, [1, 0.25, 0.06]);
        T("16lv", Crowded, 10, [.. Enumerable.Range(0, 16).Select(i => Math.Pow(0.63, i))]);
        T("tot", Crowded, 28, [1], p => p.TotalPower = 75);
        T("tot3", Crowded, 14, [1, 0.25, 0.06], p => p.TotalPower = 15);
        T("cap", Crowded, 24, [1], p => p.MaxSinr = [100]);
        T("min", Crowded, 16, [1, 0.25, 0.06], p => p.MinRates = [.. Enumerable.Range(0, 16).Select(k => k % 4 == 0 ? 0.5 : 0)]);
        T("exc", Crowded, 28, [1], p => { for (int k = 0; k < 28; k += 2) p.AddExclusive([k, k + 1]); });
        T("bud", Crowded, 24, [1], p => { for (int k = 0; k < 24; k += 6) p.AddBudget([k, k + 1, k + 2, k + 3, k + 4, k + 5], 25); });
        Console.WriteLine(o);
    }

    private static Problem[] Drawn(Scenario scenario, int links, double sinrGap, Settings settings)
    {
        Problem[] problems = Instances.Drawn(scenario, links, settings.Count, settings.Seed);
        foreach (Problem problem in problems)
        {
            problem.PowerLevels = [1];
            problem.SinrGap = sinrGap;
        }

        return problems;
    }

    private static void AgainstEnumeration(Scenario scenario, int links, Settings settings)
    {
        Problem[] problems = Drawn(scenario, links, 1, settings);
        Measurement ours = Solve(problems, new() { Threads = 1 });
        (double Objective, long Nodes)[] theirs = [];
        double seconds = Environment.GetEnvironmentVariable("NOENUM") is null ? Seconds(() => theirs = Array.ConvertAll(problems, OnOffEnumeration.Solve)) / problems.Length : 0;
        if (seconds == 0) { Row(links, ours.Proved, ours.Nodes, ours.Time); return; }
        if (Math.Abs(theirs.Average(one => one.Objective) - ours.SumRate) > ours.Gap + 1e-9)
        {
            throw new InvalidOperationException("Enumeration and the price method disagree on the optimum.");
        }

        Row(links, ((DeviceToDeviceScenario)scenario).Density, ours.Count, ours.Proved, $"{ours.Nodes:N0}", ours.Time,
            $"{theirs.Average(one => one.Nodes):N0}", Show(seconds), $"{seconds / ours.Seconds:N0}×");
    }

    private static void Gaps(int links, double seconds, Settings settings)
    {
        Problem[] problems = Drawn(Crowded, links, SixDecibels, settings);
        Measurement local = Solve(problems, new() { Method = Method.Local, Threads = 1 }, leastSeconds: 0);
        using var solver = new Solver(links, new() { TimeLimit = TimeSpan.FromSeconds(seconds), Threads = 1 });
        solver.WarmUp(problems[0]);
        SolveResult[] results = Array.ConvertAll(problems, problem => solver.Solve(problem).Result);
        Row(links, Show(seconds), results.Length,
            $"{100 * results.Average(one => one.Gap / one.Objective):G2}%", $"{100 * results.Max(one => one.Gap / one.Objective):G2}%",
            results.Count(one => one.Status == SolveStatus.Optimal), Show(results.Average(one => one.Elapsed.TotalSeconds)),
            $"{100 * local.SumRate / results.Average(one => one.Objective):F2}% in {Show(local.Seconds)}");
    }
}
