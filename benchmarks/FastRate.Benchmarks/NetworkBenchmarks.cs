using System.Diagnostics;
using System.Text.RegularExpressions;
using FastRate.Data;
using static FastRate.Benchmarks.Timing;

namespace FastRate.Benchmarks;

/// <summary>The gap that is left on real networks, which no tree can prove, after a given time.</summary>
internal static class NetworkBenchmarks
{
    private static readonly Scenario Devices = new DeviceToDeviceScenario(), Cells = new HexagonalScenario();
    private static readonly Scenario Crowded = new DeviceToDeviceScenario { Density = 200 };

    public static void Gaps(Settings settings)
    {
        Heading("Network", "Time limit", "Instances", "Mean gap", "Largest", "Proved", "Mean time", "Slowest", "Peak memory");
        foreach (Case one in Cases().Where(one => Regex.IsMatch($"{one.Name}, {one.Seconds} s", settings["only"] ?? "")))
        {
            var options = new SolverOptions { TimeLimit = TimeSpan.FromSeconds(one.Seconds), AbsoluteGap = one.AbsoluteGap };
            SolveResult[] results = SolveEach(one, options, settings);
            Row(
                one.Name, Show(one.Seconds), results.Length,
                $"{100 * results.Average(Share):G2}%", $"{100 * results.Max(Share):G2}%",
                results.Count(result => result.Status == SolveStatus.Optimal),
                Show(results.Average(result => result.Elapsed.TotalSeconds)),
                Show(results.Max(result => result.Elapsed.TotalSeconds)),
                $"{Process.GetCurrentProcess().PeakWorkingSet64 / 1e6:F0} MB");
        }
    }

    /// <summary>Without a time limit both do about the same work, so their times compare.</summary>
    public static void Threads(Settings settings)
    {
        Heading("Network", "Gap", "One thread", "Two threads", "Ratio", "Ratio for two solvers that share nothing");
        (Case Network, double Gap)[] cases =
        [
            (new("d2d 50", Devices, 50, 0), 0.001), (new("d2d 100", Devices, 100, 0), 0.003), (new("hex 61", Cells, 61, 0), 0.01),
            (new("d2d 1,000", Devices, 1000, 0), 0.01),
        ];
        foreach ((Case one, double gap) in cases.Where(one => Regex.IsMatch(one.Network.Name, settings["only"] ?? "")))
        {
            double Time(int threads) => SolveEach(one, new() { RelativeGap = gap, Threads = threads }, settings)
                .Average(result => result.Elapsed.TotalSeconds);
            double[] sideBySide = new double[2];
            (double single, double both) = (Time(1), Time(2));
            Parallel.For(0, 2, solver => sideBySide[solver] = Time(1));
            Row(one.Name, $"{100 * gap}%", Show(single), Show(both), $"{both / single:F2}",
                $"{sideBySide.Average() / 2 / single:F2}");
        }
    }

    private static double Share(SolveResult result) => result.Gap / result.Objective;

    // From the least memory to the most, so that the peak belongs to its row.
    private static IEnumerable<Case> Cases()
    {
        (string Name, Action<Problem>? Change)[] kinds =
        [
            ("", null),
            (", random weights", problem => new[] { problem }.Weighted()),
            (", total power", problem => Instances.Limited(problem, total: true)),
            (", 1 bit for a tenth", problem =>
                problem.MinRates = [.. Enumerable.Range(0, problem.Links).Select(k => k % 10 == 0 ? 1.0 : 0)]),
        ];
        yield return new("d2d 25, to 0.01 bit", Devices, 25, 10) { AbsoluteGap = 0.01 };
        foreach ((string name, Action<Problem>? change) in kinds)
        {
            foreach (double seconds in new[] { 0.1, 1, 10 })
            {
                yield return new($"d2d 50{name}", Devices, 50, seconds) { Change = change };
            }

            yield return new($"d2d 50 at 200 a km²{name}", Crowded, 50, 5) { Change = change };
            yield return new($"hex 61{name}", Cells, 61, 2) { Change = change };
            yield return new($"hex 61{name}", Cells, 61, 20) { Change = change };
        }

        static void Cap(Problem problem) => problem.MaxSinr = [158.5];
        yield return new("d2d 50, cap of 22 dB", Devices, 50, 2) { Change = Cap };
        yield return new("hex 61, cap of 22 dB", Cells, 61, 2) { Change = Cap };
        yield return new("d2d 100", Devices, 100, 2);
        yield return new("d2d 1,000", Devices, 1000, 20);
        yield return new("d2d 4,096", Devices, 4096, 120);
    }

    private static SolveResult[] SolveEach(Case one, SolverOptions options, Settings settings)
    {
        using var solver = new Solver(one.Links, options);
        solver.WarmUp(awaitsOptimiser: false);
        SolveResult SolveOne(int index)
        {
            Problem problem = one.Scenario.Create(one.Links, settings.Seed, index);
            one.Change?.Invoke(problem);
            return solver.Solve(problem).Result;
        }

        // Minimum rates may be out of reach.
        int count = Math.Min(settings.Count, one.Links < 1000 ? 10 : 3);
        return [.. Enumerable.Range(0, 100).Select(SolveOne).Where(result => result.HasAllocation).Take(count)];
    }

    private sealed record Case(string Name, Scenario Scenario, int Links, double Seconds)
    {
        public double? AbsoluteGap { get; init; }

        public Action<Problem>? Change { get; init; }
    }
}
