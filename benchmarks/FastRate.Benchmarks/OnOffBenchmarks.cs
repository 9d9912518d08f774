using System.Text.RegularExpressions;
using FastRate.Data;
using static FastRate.Benchmarks.Timing;

namespace FastRate.Benchmarks;

/// <summary>Device-to-device links that are on or off: proofs beside enumeration, and the gaps of larger networks.</summary>
internal static class OnOffBenchmarks
{
    private const double SixDecibels = 3.981071705534972;

    private static readonly DeviceToDeviceScenario Usual = new(), Crowded = new() { Density = 200 };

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

        (string Name, int Links, double Seconds)[] rows = [("gaps", 50, 2), ("gaps", 100, 2), ("minute", 50, 60)];
        Heading(
            "Links at 200 a km², 6 dB", "Time limit", "Instances", "Mean gap", "Largest", "Proved", "Mean time", "Local search");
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

    private static void AgainstEnumeration(DeviceToDeviceScenario scenario, int links, Settings settings)
    {
        Problem[] problems = Drawn(scenario, links, 1, settings);
        Measurement ours = Solve(problems, new() { Threads = 1 });
        (double Objective, long Nodes)[] theirs = [];
        double seconds = Enumerable.Range(0, 2)
            .Min(_ => Seconds(() => theirs = Array.ConvertAll(problems, OnOffEnumeration.Solve))) / problems.Length;
        if (Math.Abs(theirs.Average(one => one.Objective) - ours.SumRate) > ours.Gap + 1e-9)
        {
            throw new InvalidOperationException("Enumeration and the price method disagree on the optimum.");
        }

        Row(links, scenario.Density, ours.Count, ours.Proved, $"{ours.Nodes:N0}", ours.Time,
            $"{theirs.Average(one => one.Nodes):N0}", Show(seconds), $"{seconds / ours.Seconds:N0}×");
    }

    private static void Gaps(int links, double seconds, Settings settings)
    {
        Problem[] problems = Drawn(Crowded, links, SixDecibels, settings);
        Measurement local = Solve(problems, new() { Method = Method.Local, Threads = 1 }, leastSeconds: 0);
        using var solver = new Solver(links, new() { TimeLimit = TimeSpan.FromSeconds(seconds), Threads = 1 });
        solver.WarmUp(problems[0]);
        SolveResult[] results = Array.ConvertAll(problems, problem => solver.Solve(problem).Result);
        double[] gaps = Array.ConvertAll(results, one => 100 * one.Gap / one.Objective);
        Row(links, Show(seconds), results.Length, $"{gaps.Average():G2}%", $"{gaps.Max():G2}%",
            results.Count(one => one.Status == SolveStatus.Optimal), Show(results.Average(one => one.Elapsed.TotalSeconds)),
            $"{100 * local.SumRate / results.Average(one => one.Objective):F2}% in {Show(local.Seconds)}");
    }
}
