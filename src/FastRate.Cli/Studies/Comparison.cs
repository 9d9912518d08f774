using FastRate.Cli.Output;
using FastRate.Data.Text;

namespace FastRate.Cli.Studies;

/// <summary>A figure that is known only to lie between two others, because an optimum was not proved.</summary>
internal readonly record struct Interval(double? Least, double? Most)
{
    public string AsPercent() => (Least, Most) switch
    {
        (double least, double most) when least == most => $"{100 * least:F2}%",
        (double least, double most) => $"{Math.Floor(1e4 * least) / 100:F2}% to {Math.Ceiling(1e4 * most) / 100:F2}%",
        _ => "-",
    };
}

/// <summary>Each method's sum rates as shares of the optimum, or of the range in which the search left it.</summary>
internal sealed class Comparison(string[] methods, (double Absolute, double Relative) tolerance)
{
    private readonly List<(long Index, double Least, double Most, Trial[] Trials)> instances = [];

    public string[] Methods => methods;

    public int Count => instances.Count;

    public int Unproved { get; private set; }

    public int LeftOut { get; private set; }

    /// <summary>The optimum is at least the best of all that was found. If it was proved, that is taken for it.</summary>
    public void Add(long index, Trial reference, Trial[] trials)
    {
        if (!reference.HasAllocation)
        {
            LeftOut++;
            return;
        }

        Trial[] all = [reference, .. trials];
        double best = all.Max(trial => trial.Objective);
        bool proved = all.Any(trial => trial.IsProved);
        Unproved += proved ? 0 : 1;
        instances.Add((index, best, proved ? best : Math.Max(best, all.Min(trial => trial.UpperBound)), trials));
    }

    /// <summary>For each instance, the least and the most that a method's share of the optimum can be.</summary>
    public (double[] Least, double[] Most) Shares(int method) => (
        [.. instances.Select(one => Share(one.Trials[method], one.Most))],
        [.. instances.Select(one => Share(one.Trials[method], one.Least))]);

    public MethodSummary Summarise(int method)
    {
        (double[] least, double[] most) = Shares(method);
        Trial[] trials = [.. instances.Select(one => one.Trials[method])];
        double[] times = [.. trials.Select(trial => trial.Seconds).Where(double.IsFinite)];
        return new(
            methods[method],
            trials.Select(trial => trial.Objective).Mean(),
            new(least.Mean(), most.Mean()),
            new(least.Percentile(5), most.Percentile(5)),
            new(least.Percentile(0), most.Percentile(0)),
            new(instances.Select(one => Reaches(one.Trials[method], one.Most)).Mean(),
                instances.Select(one => Reaches(one.Trials[method], one.Least)).Mean()),
            trials.Count(trial => !trial.HasAllocation),
            times.Percentile(50),
            times.Percentile(99));
    }

    public List<TidyRow> Rows() => Count == 0 ? [] : [.. Summaries().Select(summary => new TidyRow
    {
        ["method"] = summary.Method,
        ["instances"] = Count,
        ["unproved"] = Unproved,
        ["meanSumRate"] = summary.MeanSumRate,
        ["meanShareLow"] = summary.MeanShare.Least,
        ["meanShareHigh"] = summary.MeanShare.Most,
        ["p5ShareLow"] = summary.FifthPercentile.Least,
        ["p5ShareHigh"] = summary.FifthPercentile.Most,
        ["worstShareLow"] = summary.Worst.Least,
        ["worstShareHigh"] = summary.Worst.Most,
        ["optimalLow"] = summary.Optimal.Least,
        ["optimalHigh"] = summary.Optimal.Most,
        ["failed"] = summary.Failed,
        ["medianSeconds"] = summary.MedianSeconds,
        ["p99Seconds"] = summary.P99Seconds,
    })];

    /// <summary>One row for each instance and method.</summary>
    public IEnumerable<TidyRow> Details() => instances.SelectMany(one => one.Trials.Select((trial, method) => new TidyRow
    {
        ["index"] = one.Index,
        ["method"] = methods[method],
        ["sumRate"] = trial.HasAllocation ? trial.Objective : null,
        ["optimumLow"] = one.Least,
        ["optimumHigh"] = one.Most,
        ["seconds"] = trial.Seconds,
        ["fault"] = trial.HasAllocation ? null : trial.Message,
    }));

    public string Table(RateUnits units = default, int width = int.MaxValue)
    {
        static string Time(double? seconds) => seconds is double known ? Wording.Time(known) : "-";
        string[] Cells(MethodSummary row) =>
        [
            row.Method, row.MeanSumRate is double mean ? $"{mean:F4}" : "-", .. units.Cell(row.MeanSumRate),
            row.MeanShare.AsPercent(), row.FifthPercentile.AsPercent(), row.Worst.AsPercent(), row.Optimal.AsPercent(),
            $"{row.Failed}", Time(row.MedianSeconds), Time(row.P99Seconds),
        ];
        string[] headings =
        [
            "Method", units.Title, .. units.Heading,
            "Mean share", "5th percentile", "Worst", "Optimal", "Failed", "Median time", "99th percentile",
        ];
        MethodSummary[] summaries = Summaries();
        bool anyFailed = summaries.Any(row => row.Failed > 0);
        return Tables.Draw(headings, summaries.Select(Cells), textColumns: 1, keyColumns: 1, width)
            + $"Means over {Counting.Of(Count, "instance")}, in bit/s/Hz. "
            + (Unproved == 0
                ? "Shares are of the proved optimum.\n"
                : $"For {Unproved:N0} the optimum was not proved, so shares are ranges: "
                    + "against the upper bound, and against the best that was found.\n")
            + (anyFailed ? "Where a method failed to keep a constraint, its sum rate counts as 0.\n" : "")
            + (LeftOut > 0 ? $"Left out as invalid or infeasible: {Counting.Of(LeftOut, "more instance")}.\n" : "");
    }

    private static double Share(Trial trial, double optimum) =>
        optimum > 0 ? trial.Objective / optimum : trial.HasAllocation ? 1 : 0;

    private double Reaches(Trial trial, double optimum)
    {
        double allowed = Math.Max(tolerance.Absolute, tolerance.Relative * trial.Objective) + (1e-12 * optimum);
        return trial.HasAllocation && optimum - trial.Objective <= allowed ? 1 : 0;
    }

    private MethodSummary[] Summaries() => [.. Enumerable.Range(0, methods.Length).Select(Summarise)];
}

internal sealed record MethodSummary(
    string Method, double? MeanSumRate, Interval MeanShare, Interval FifthPercentile, Interval Worst, Interval Optimal,
    int Failed, double? MedianSeconds, double? P99Seconds);
