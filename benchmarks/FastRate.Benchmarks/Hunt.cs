using static FastRate.Benchmarks.Timing;

namespace FastRate.Benchmarks;

/// <summary>Looks for small problems that are slow. It counts nodes, so it can use every core.</summary>
internal static class Hunt
{
    private const int MostLinks = 8;
    private const long SlowNodes = 100_000, NodeLimit = 1_000_000;

    public static void Run(Settings settings)
    {
        HardKind[] kinds = Enum.GetValues<HardKind>();
        int each = (settings.Hunted + kinds.Length - 1) / kinds.Length, first = settings.Seed * each;
        Heading("Kind", "Problems", "Mean nodes", "99th percentile", "Most", $"Over {SlowNodes:N0}", "Left open",
            "Slowest seeds");
        foreach (HardKind kind in kinds)
        {
            var results = new SolveResult[each];
            Parallel.For(0, each, new() { MaxDegreeOfParallelism = Environment.ProcessorCount },
                () => new Solver(MostLinks, new() { NodeLimit = NodeLimit }),
                (index, _, solver) =>
                {
                    results[index] = solver.Solve(HardProblems.Draw(kind, first + index, MostLinks)).Result;
                    return solver;
                },
                solver => solver.Dispose());
            int[] slow = [.. Enumerable.Range(0, each).Where(index => results[index].Nodes > SlowNodes)
                .OrderByDescending(index => results[index].Nodes)];
            IEnumerable<string> open = results
                .Where(result => result.Status is not (SolveStatus.Optimal or SolveStatus.Infeasible))
                .CountBy(result => result.Status).Select(status => $"{status.Value} {status.Key}");
            Row(kind, $"{each:N0}", $"{results.Average(result => result.Nodes):N0}",
                $"{Percentile99(results.Select(result => (double)result.Nodes)):N0}", $"{results.Max(result => result.Nodes):N0}",
                slow.Length, string.Join(", ", open), string.Join(", ", slow.Take(5).Select(index => first + index)));
        }
    }
}
