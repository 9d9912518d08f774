using System.Text.RegularExpressions;
using FastRate.Data;
using FastRate.Model;
using static FastRate.Benchmarks.Timing;

namespace FastRate.Benchmarks;

/// <summary>What it costs to split one long proof into parts, and what many workers could gain by it.</summary>
internal static class SplitBenchmarks
{
    private const int Parts = 1024;
    private static readonly TimeSpan LongProof = TimeSpan.FromSeconds(20), TooLong = TimeSpan.FromSeconds(45);

    public static void Run(Settings settings)
    {
        (string Name, Scenario Scenario, int Links)[] cases =
        [
            ("Rayleigh K = 80, 4 dB", new RayleighScenario { SnrDb = 4 }, 80), ("20 cells", new HexagonalScenario(), 20),
            ("22 cells", new HexagonalScenario(), 22),
        ];
        int[] workers = [16, 64, 256];
        Heading(["Proof", "One process: nodes", "Time", "Splitting", "All parts: nodes", "Largest part",
            .. workers.Select(count => $"Projected for {count} workers (with splitting)")]);
        foreach ((string name, Scenario scenario, int links) in cases
            .Where(one => Regex.IsMatch(one.Name, settings["only"] ?? "")))
        {
            using var solver = new Solver(links, new() { TimeLimit = TooLong });
            solver.WarmUp();
            (Problem problem, SolveResult whole) = Enumerable.Range(0, 1000)
                .Select(index => scenario.Create(links, settings.Seed, index))
                .Select(drawn => (drawn, solver.Solve(drawn).Result))
                .First(solved => solved.Result.Status == SolveStatus.Optimal && solved.Result.Elapsed >= LongProof);
            solver.Options = new();
            (Solution best, IReadOnlyList<SearchShare> shares) = solver.Split(problem, Parts, []);
            SolveResult[] parts = [.. shares.Select(share => solver.SolveShare(problem, share, best.Power).Result)];
            (double alone, double splitting) = (whole.Elapsed.TotalSeconds, best.Result.Elapsed.TotalSeconds);
            Row([name, $"{whole.Nodes:N0}", Show(alone), $"{Show(splitting)}, {best.Result.Nodes:N0} nodes",
                $"{(double)parts.Sum(part => part.Nodes) / whole.Nodes:F2}×",
                $"{100.0 * parts.Max(part => part.Nodes) / whole.Nodes:F2}%",
                .. workers.Select(count => Longest(parts, count))
                    .Select(time => $"{alone / time:F0}× ({alone / (time + splitting):F1}×)")]);
        }
    }

    // Each worker takes every so-manyth part, as a shard does.
    private static double Longest(SolveResult[] parts, int workers) =>
        parts.Index().GroupBy(part => part.Index % workers).Max(shard => shard.Sum(part => part.Item.Elapsed.TotalSeconds));
}
