using System.Diagnostics;

namespace FastRate.Benchmarks;

/// <summary>Means over a set of instances, and the slow end of their times.</summary>
internal sealed record Measurement(
    double Seconds, double Nodes, double SumRate, double Gap, int Proved, int Count, double Percentile99, double Slowest)
{
    /// <summary>The mean, with the 99th percentile in brackets.</summary>
    public string Time => Count > 1 ? $"{Timing.Show(Seconds)} ({Timing.Show(Percentile99)})" : Timing.Show(Seconds);
}

/// <summary>Times sets of solves. Other work on the machine only ever adds time, so each solve's quickest pass counts.</summary>
internal static class Timing
{
    public static Measurement Solve(Problem[] problems, SolverOptions options, double leastSeconds = 1) =>
        Alternate(problems, [options], leastSeconds)[0];

    /// <summary>Takes the variants in turns, so that a slow spell of the machine falls on all of them.</summary>
    public static Measurement[] Alternate(Problem[] problems, SolverOptions[] variants, double leastSeconds) =>
        Alternate(problems, variants, leastSeconds, solver => solver.WarmUp(awaitsOptimiser: false, problems[0]));

    /// <summary>This calls only what every release has, so it can time any of them.</summary>
    public static Measurement[] Alternate(
        Problem[] problems, SolverOptions[] variants, double leastSeconds, Action<Solver> warmUp)
    {
        using var solver = new Solver(problems.Max(problem => problem.Links));
        int[] lengths = [.. problems.Select(problem => problem.Gains.Length / problem.Links)];
        var power = new double[lengths.Max()];
        (double Seconds, SolveResult Result)[][] quickest =
            [.. variants.Select(_ => problems.Select(_ => (double.PositiveInfinity, default(SolveResult))).ToArray())];
        foreach (SolverOptions variant in variants)
        {
            solver.Options = variant;
            warmUp(solver);
        }

        var all = Stopwatch.StartNew();
        do
        {
            foreach ((SolverOptions variant, (double Seconds, SolveResult Result)[] runs) in variants.Zip(quickest))
            {
                solver.Options = variant;
                for (int i = 0; i < problems.Length; i++)
                {
                    long started = Stopwatch.GetTimestamp();
                    SolveResult result = solver.Solve(problems[i], power.AsSpan(0, lengths[i]));
                    double seconds = (double)(Stopwatch.GetTimestamp() - started) / Stopwatch.Frequency;
                    runs[i] = runs[i].Seconds < seconds ? runs[i] : (seconds, result);
                }
            }
        }
        while (all.Elapsed.TotalSeconds < leastSeconds);

        return [.. quickest.Select(runs => new Measurement(
            runs.Average(run => run.Seconds), runs.Average(run => run.Result.Nodes), runs.Average(run => run.Result.Objective),
            runs.Average(run => double.IsFinite(run.Result.Gap) ? run.Result.Gap : 0),
            runs.Count(run => run.Result.Status is SolveStatus.Optimal or SolveStatus.Infeasible), runs.Length,
            Percentile99(runs.Select(run => run.Seconds)), runs.Max(run => run.Seconds)))];
    }

    /// <summary>Of fewer than 100 values, it is the largest.</summary>
    public static double Percentile99(IEnumerable<double> values)
    {
        double[] ordered = [.. values.OrderDescending()];
        return ordered[ordered.Length / 100];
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
