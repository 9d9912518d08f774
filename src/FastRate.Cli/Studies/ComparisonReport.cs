using FastRate.Cli.Output;
using FastRate.Data.Text;

namespace FastRate.Cli.Studies;

/// <summary>A comparison as a table and as rows. Differences get a median too, as one starved link makes a mean −∞.</summary>
internal sealed class ComparisonReport(Comparison comparison, ObjectiveUnits units = default)
{
    private readonly MethodSummary[] summaries = [.. Enumerable.Range(0, comparison.Methods.Length).Select(comparison.Summarise)];

    private int Count => comparison.Instances.Count;

    private string Score => comparison.ScoresDifferences ? "Difference" : "Share";

    public List<TidyRow> Rows() => Count == 0 ? [] : [.. summaries.Select(Row)];

    /// <summary>One row for each instance and method.</summary>
    public IEnumerable<TidyRow> Details() =>
        comparison.Instances.SelectMany(one => one.Trials.Select((trial, method) => new TidyRow
        {
            ["index"] = one.Index,
            ["method"] = comparison.Methods[method],
            [units.Objective == Objective.SumRate ? "sumRate" : "objective"] = trial.HasAllocation ? trial.Objective : null,
            ["optimumLow"] = one.Least,
            ["optimumHigh"] = one.Most,
            ["seconds"] = trial.Seconds,
            ["fault"] = trial.HasAllocation && double.IsFinite(trial.Objective) ? null : trial.Message,
        }));

    public string Table(int width = int.MaxValue)
    {
        static string Time(double? seconds) => seconds is double known ? Wording.Time(known) : "-";
        Func<Interval, string> shown = comparison.ScoresDifferences ? AsDifference : AsPercent;
        string[] Cells(MethodSummary row) =>
        [
            row.Method, row.MeanObjective is double mean ? Wording.Fixed(mean, "F4") : "-", .. units.Cell(row.MeanObjective),
            shown(row.MeanScore), .. OfDifferences(shown(row.MedianScore)), shown(row.FifthPercentile), shown(row.Worst),
            AsPercent(row.Optimal), $"{row.Failed}", .. OfDifferences($"{row.Starved}"),
            Time(row.MedianSeconds), Time(row.P99Seconds),
        ];
        string[] headings =
        [
            "Method", units.Title, .. units.Heading,
            $"Mean {Score.ToLowerInvariant()}", .. OfDifferences("Median"), "5th percentile", "Worst",
            "Optimal", "Failed", .. OfDifferences("Starved"), "Median time", "99th percentile",
        ];
        return Tables.Draw(headings, summaries.Select(Cells), textColumns: 1, keyColumns: 1, width) + Notes();
    }

    private static string AsPercent(Interval share) => share switch
    {
        (double least, double most) when least == most => $"{100 * least:F2}%",
        (double least, double most) => $"{Math.Floor(1e4 * least) / 100:F2}% to {Math.Ceiling(1e4 * most) / 100:F2}%",
        _ => "-",
    };

    private static string AsDifference(Interval difference)
    {
        // Adding 0 takes the sign off a zero.
        static string Shown(double value, Func<double, double> round) => Wording.Fixed((round(1e4 * value) / 1e4) + 0.0, "F4");
        return difference switch
        {
            (double least, double most) when least == most => Shown(least, Math.Round),
            (double least, double most) => $"{Shown(least, Math.Floor)} to {Shown(most, Math.Ceiling)}",
            _ => "-",
        };
    }

    private string[] OfDifferences(string cell) => comparison.ScoresDifferences ? [cell] : [];

    private TidyRow Row(MethodSummary summary)
    {
        var row = new TidyRow
        {
            ["method"] = summary.Method,
            ["instances"] = Count,
            ["unproved"] = comparison.Unproved,
            [units.MeanColumn] = summary.MeanObjective,
        };
        void Add(string name, Interval interval) => (row[$"{name}Low"], row[$"{name}High"]) = (interval.Least, interval.Most);
        Add($"mean{Score}", summary.MeanScore);
        Add($"p5{Score}", summary.FifthPercentile);
        Add($"worst{Score}", summary.Worst);
        Add("optimal", summary.Optimal);
        (row["failed"], row["medianSeconds"], row["p99Seconds"]) = (summary.Failed, summary.MedianSeconds, summary.P99Seconds);
        if (comparison.ScoresDifferences)
        {
            Add($"median{Score}", summary.MedianScore);
            row["starved"] = summary.Starved;
        }

        return row;
    }

    private string Notes() =>
        $"Means over {Counting.Of(Count, "instance")}, in {units.Unit}. "
        + (comparison.Unproved == 0
            ? $"{Score}s are {(comparison.ScoresDifferences ? "from" : "of")} the proved optimum.\n"
            : $"For {comparison.Unproved:N0} the optimum was not proved, so {Score.ToLowerInvariant()}s are ranges: "
                + "against the upper bound, and against the best that was found.\n")
        + (summaries.Any(row => row.Failed > 0)
            ? $"Where a method failed to keep a constraint, its {units.Name} counts as {units.FloorText}.\n"
            : "")
        + (summaries.Any(row => row.Starved > 0)
            ? $"Starved counts the instances in which a link got no rate, which makes the {units.Name} -inf.\n"
            : "")
        + (comparison.LeftOut > 0
            ? $"Left out as invalid or infeasible: {Counting.Of(comparison.LeftOut, "more instance")}.\n"
            : "");
}
