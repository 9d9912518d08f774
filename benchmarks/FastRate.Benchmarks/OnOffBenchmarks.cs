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
