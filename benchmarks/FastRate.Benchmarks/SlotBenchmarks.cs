using System.Diagnostics;
using FastRate.Data;
using static FastRate.Benchmarks.Timing;

namespace FastRate.Benchmarks;

/// <summary>What a scheduler gets: answers under a deadline, and from local search at large K.</summary>
internal static class SlotBenchmarks
{
    private const int Slots = 10_000, Sample = 30;
    private const double Deadline = 500;

    public static void Deadlines(Settings settings)
    {
        (string Name, Scenario Scenario, int Links, bool Total)[] cases =
        [
            ("Rayleigh K = 8", new RayleighScenario(), 8, false), ("Rayleigh K = 16", new RayleighScenario(), 16, false),
            ("Rayleigh K = 32", new RayleighScenario(), 32, false),
            ("Rayleigh K = 32, total power", new RayleighScenario(), 32, true),
            ("19 cells", new HexagonalScenario(), 19, false),
        ];
        Heading("10,000 slots of 500 µs", "Through", "Proved", "Share of the optimum", "Overshoot: median", "99%", "Largest",
            "Bytes", "Collections");
        foreach ((string name, Scenario scenario, int links, bool total) in cases)
        {
            Problem[] problems = Instances.Drawn(scenario, links, Slots, settings.Seed, total);

            // The bound stands in for the optimum, which can only understate our share.
            Measurement exact = Solve(problems[..Sample],
                new() { AbsoluteGap = 1e-3, TimeLimit = TimeSpan.FromSeconds(20), Threads = Environment.ProcessorCount }, 0);
            var options = new SolverOptions { TimeLimit = TimeSpan.FromMicroseconds(Deadline) };
            var power = new double[links];
            using var solver = new Solver(links, options);
            solver.WarmUp();
            static (long, long) Heap() => (GC.GetAllocatedBytesForCurrentThread(), GC.CollectionCount(0));
            RunSlots(name, "C#", problems, exact, Heap, problem =>
            {
                SolveResult result = solver.Solve(problem, power);
                return (result.Status, result.Objective);
            });
            if (settings["native"] is string path && links == 32 && !total)
            {
                using var client = new NativeClient(path, links, options);
                RunSlots(name, "C", problems, exact, () => client.Heap, problem => client.Solve(problem, power));
            }
        }
    }

    public static void LocalSearch(Settings settings)
    {
        Heading("Mean sum rate and time", "local", "wmmse", "fp");
        (string, Scenario)[] families =
            [("Rayleigh", new RayleighScenario()), ("Device to device", new DeviceToDeviceScenario())];
        foreach ((string name, Scenario scenario) in families)
        {
            foreach ((int links, int count) in new[] { (100, 20), (1000, 3) })
            {
                Measurement[] all = Alternate(Instances.Drawn(scenario, links, count, settings.Seed),
                    [new() { Method = Method.Local }, new() { Method = Method.Wmmse }, new() { Method = Method.Fp }], 0);
                Row([$"{name} K = {links}", .. all.Select(one => $"{one.SumRate:F2} in {one.Time}")]);
            }
        }
    }

    private static void RunSlots(
        string name, string through, Problem[] problems, Measurement exact, Func<(long Bytes, long Collections)> heap,
        Func<Problem, (SolveStatus Status, double Objective)> solve)
    {
        double[] overshoot = new double[Slots], sumRates = new double[Slots];
        int proved = 0;
        (long Bytes, long Collections) before = heap();
        for (int slot = 0; slot < Slots; slot++)
        {
            long started = Stopwatch.GetTimestamp();
            (SolveStatus status, sumRates[slot]) = solve(problems[slot]);
            overshoot[slot] = Math.Max(0, Stopwatch.GetElapsedTime(started).TotalMicroseconds - Deadline);
            proved += status == SolveStatus.Optimal ? 1 : 0;
        }

        (long Bytes, long Collections) after = heap();
        Array.Sort(overshoot);
        double share = sumRates[..Sample].Average() / (exact.SumRate + exact.Gap);
        Row(
            name, through, $"{100.0 * proved / Slots:F2}%", $"{100 * share:F2}%",
            $"{overshoot[Slots / 2]:F1} µs", $"{overshoot[Slots * 99 / 100]:F1} µs", $"{overshoot[^1]:F0} µs",
            after.Bytes - before.Bytes, after.Collections - before.Collections);
    }
}
