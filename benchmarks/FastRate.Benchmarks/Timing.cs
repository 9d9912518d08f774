using System.Diagnostics;

namespace FastRate.Benchmarks;

/// <summary>Means over a set of instances.</summary>
internal sealed record Measurement(double Seconds, double Nodes, double SumRate, double Gap, int Proved, int Count)
{
    public string Time => Timing.Show(Seconds);
}

/// <summary>Times whole sets of solves. Other work on the machine only ever adds time, so the quickest pass counts.</summary>
internal static class Timing
{
    public static Measurement Solve(Problem[] problems, SolverOptions options, double leastSeconds = 1) =>
        Alternate(problems, [options], leastSeconds)[0];

    /// <summary>Takes the variants in turns, so that a slow spell of the machine falls on all of them.</summary>
    public static Measurement[] Alternate(Problem[] problems, SolverOptions[] variants, double leastSeconds)
    {
        using var solver = new Solver(problems.Max(problem => problem.Links));
        var power = new double[problems.Max(problem => problem.PowerCount)];
        var results = new SolveResult[problems.Length];
        var best = new Measurement?[variants.Length];
        foreach (SolverOptions variant in variants)
        {
            solver.Options = variant;
            solver.WarmUp(awaitsOptimiser: false, problems[0]);
        }

        for (var all = Stopwatch.StartNew(); best[0] is null || all.Elapsed.TotalSeconds < leastSeconds;)
        {
            foreach ((int place, SolverOptions variant) in variants.Index())
            {
                solver.Options = variant;
                double seconds = Seconds(() =>
                {
                    for (int i = 0; i < problems.Length; i++)
                    {
                        results[i] = solver.Solve(problems[i], power.AsSpan(0, problems[i].PowerCount));
                    }
                }) / problems.Length;
                best[place] = best[place]?.Seconds < seconds ? best[place] : new(
                    seconds, results.Average(result => result.Nodes), results.Average(result => result.Objective),
                    results.Average(result => double.IsFinite(result.Gap) ? result.Gap : 0),
                    results.Count(result => result.Status == SolveStatus.Optimal), results.Length);
            }
        }

        return best!;
    }

    public static double Seconds(Action action)
    {
        long started = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }

    public static string Show(double seconds) =>
        seconds < 999.5e-6 ? $"{seconds * 1e6:G3} µs" : seconds < 0.9995 ? $"{seconds * 1e3:G3} ms" : $"{seconds:G3} s";

    public static void Heading(params string[] cells)
    {
        Row(cells);
        Row([.. cells.Select(_ => "---")]);
    }

    public static void Row(params object[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
