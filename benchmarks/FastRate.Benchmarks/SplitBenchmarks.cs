using System.Text.RegularExpressions;
using FastRate.Data;
using FastRate.Model;
using static FastRate.Benchmarks.Timing;

namespace FastRate.Benchmarks;

/// <summary>What it costs to split one long proof into parts, and what many workers could gain by it.</summary>
internal static class SplitBenchmarks
{
    private const int Parts = 1024;

    public static void Run(Settings settings)
    {
        // Few instances take 20 s or somewhat more, and looking for them takes far longer. So these are fixed, whatever the seed.
        (string Name, Problem Problem)[] cases =
        [
            ("Rayleigh K = 80, 4 dB", new RayleighScenario { SnrDb = 4 }.Create(80, seed: 3, index: 1)),
            ("20 cells", new HexagonalScenario().Create(20, seed: 3, index: 15)),
            ("24 cells", new HexagonalScenario().Create(24, seed: 3)),
            ("24 cells that suit the neighbourhood bound", new HexagonalScenario().Create(24, seed: 3, index: 3)),
        ];
        int[] workers = [16, 64, 256];
        Heading(["Proof", "One process: nodes", "Time", "Splitting", "All parts: nodes", "Largest part",
            .. workers.Select(count => $"Projected for {count} workers (with splitting)")]);
        foreach ((string name, Problem problem) in cases.Where(one => Regex.IsMatch(one.Name, settings["only"] ?? "")))
        {
            using var solver = new Solver(problem.Links);
            solver.WarmUp();
            SolveResult whole = solver.Solve(problem).Result;
            (Solution best, IReadOnlyList<PartScope> scopes) = solver.Split(problem, Parts, []);
            SolveResult[] parts = [.. scopes.Select(scope => solver.SolvePart(problem, scope, best.Power).Result)];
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
