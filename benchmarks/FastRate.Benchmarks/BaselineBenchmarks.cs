using System.Globalization;
using FastRate.Engine;
using FastRate.Numerics;
using static FastRate.Benchmarks.Timing;

namespace FastRate.Benchmarks;

/// <summary>The price method beside MMP, and beside the answers that MMP's authors published.</summary>
internal static class BaselineBenchmarks
{
    private const double Gap = 0.01;

    public static void AgainstMmp(Settings settings)
    {
        Heading("K", "Instances", "Nodes", "Time", "MMP's iterations", "Of the published", "MMP's time", "Ratio",
            "Under a total: nodes", "Time");
        foreach ((int links, int count) in new[] { (4, 100), (8, 100), (12, 100), (16, 40), (16, 100), (20, 100) })
        {
            Problem[] problems = Instances.Channels(settings, links, count);
            Measurement ours = Solve(problems, new() { AbsoluteGap = Gap }),
                total = Solve(Instances.Channels(settings, links, count, total: true), new() { AbsoluteGap = Gap });
            object[] theirs = ["", "", "", ""];
            if (links < 16 || count == 40)
            {
                (double seconds, double iterations) = TimeMmp(problems, ours);
                double? published = Published(settings).Where(row => row.Links == links && row.Index < count)
                    .Average(row => (double?)row.Iterations);
                theirs = [$"{iterations:N0}", $"{100 * iterations / published:F1}{(published is null ? "" : "%")}", Show(seconds),
                    $"{seconds / ours.Seconds:N0}×"];
            }

            Row([links, count, $"{ours.Nodes:N0}", ours.Time, .. theirs, $"{total.Nodes:N0}", total.Time]);
        }
    }

    public static void AgainstPublished(Settings settings)
    {
        if (settings.Lacks("channels", "published"))
        {
            return;
        }

        using var solver = new Solver(20, new() { AbsoluteGap = Gap });
        (double Bound, double Objective)[] margins = [.. Published(settings).GroupBy(row => row.Links).SelectMany(rows =>
        {
            Problem[] problems = Instances.Channels(settings, rows.Key, 100);
            return rows.Select(row => (Row: row, solver.Solve(problems[row.Index]).Result))
                .Select(pair => (pair.Result.UpperBound - pair.Row.SumRate, pair.Result.Objective - pair.Row.SumRate));
        })];
        Heading("Instances", "Least of our bound less the published rate", "Least of our objective less it");
        Row($"{margins.Length:N0}", $"{margins.Min(margin => margin.Bound):G3}", $"{margins.Min(margin => margin.Objective):G3}");
    }

    /// <summary>Means for each instance, at a gap of 0.01. It checks the optima against ours.</summary>
    public static (double Seconds, double Iterations) TimeMmp(Problem[] problems, Measurement ours) =>
        IEngine.HardwareWidth == 512 && problems[0].Links > 4
            ? TimeMmp<Lanes512>(problems, ours)
            : TimeMmp<Lanes256>(problems, ours);

    private static IEnumerable<(int Links, int Index, double SumRate, double Iterations)> Published(Settings settings) =>
        (settings["published"] is string path && settings["channels"] is not null ? File.ReadLines(path).Skip(1) : [])
            .Select(line => Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))
            .Select(cells => ((int)cells[0], (int)cells[1], cells[2], cells[3]));

    // The quickest of as many passes as fit in two seconds, as for our solver.
    private static (double Seconds, double Iterations) TimeMmp<T>(Problem[] problems, Measurement ours)
        where T : unmanaged, ILanes<T>
    {
        using var baseline = new MmpBaseline<T>();
        (double Objective, long Iterations)[] results = [];
        double best = double.PositiveInfinity;
        for (double spent = 0; spent < 2;)
        {
            double seconds = Seconds(() => results = Array.ConvertAll(problems, problem => baseline.Solve(problem, Gap)));
            (best, spent) = (Math.Min(best, seconds), spent + seconds);
        }

        return Math.Abs(results.Average(result => result.Objective) - ours.SumRate) <= Gap
            ? (best / problems.Length, results.Average(result => result.Iterations))
            : throw new InvalidOperationException("MMP and the price method disagree on the optimum.");
    }
}
