using FastRate.Cli.Output;
using FastRate.Data.Results;

namespace FastRate.Cli.Studies;

/// <summary>
/// The runs of one method at one size. A run that hit a limit would have taken longer by an unknown amount, so it counts
/// as +∞ in the percentiles of time and nodes, and has no part in the speed-up.
/// </summary>
internal sealed record ScalePoint(int Links, Method Method, int Threads, Trial[] Trials, TimeSpan? TimeLimit)
{
    public bool IsGlobal => Method is Method.Auto or Method.Prices or Method.Dc;

    public IEnumerable<Trial> Valid => Trials.Where(trial => !trial.IsVoid);

    public int Stopped => Valid.Count(IsStopped);

    public double? ProvedShare => IsGlobal ? Valid.Select(trial => trial.IsProved ? 1.0 : 0).Mean() : null;

    public double? MeanObjective => Valid.Select(trial => trial.Objective).Mean();

    public string Label => Threads == 1 ? Method.Word() : $"{Method.Word()}, {Threads} threads";

    private IEnumerable<Trial> Open => Valid.Where(trial => IsGlobal && IsStopped(trial));

    public bool IsStopped(Trial trial) => IsGlobal ? !trial.IsProved : trial.Seconds >= 0.9 * TimeLimit?.TotalSeconds;

    public double? Seconds(double percent) =>
        Valid.Select(trial => IsStopped(trial) ? double.PositiveInfinity : trial.Seconds).Percentile(percent);

    public double? Nodes(double percent) =>
        IsGlobal ? Valid.Select(trial => IsStopped(trial) ? double.PositiveInfinity : trial.Nodes).Percentile(percent) : null;

    /// <summary>In the objective's unit, over the runs that were stopped.</summary>
    public double? RemainingGap(double percent) => Open.Select(trial => trial.UpperBound - trial.Objective).Percentile(percent);

    /// <summary>The same as a percentage of the magnitude of each run's objective.</summary>
    public double? RemainingPercent(double percent) => Open
        .Where(trial => trial.Objective != 0 && double.IsFinite(trial.Objective))
        .Select(trial => 100 * (trial.UpperBound - trial.Objective) / Math.Abs(trial.Objective))
        .Percentile(percent);

    /// <summary>Total time over that of another point, on the instances that both finished.</summary>
    public double? SpeedUpOver(ScalePoint baseline)
    {
        (Trial Before, Trial After)[] both = [.. baseline.Trials.Zip(Trials)
            .Where(pair => !pair.First.IsVoid && !baseline.IsStopped(pair.First) && !IsStopped(pair.Second))];
        return both.Length > 0 ? both.Sum(pair => pair.Before.Seconds) / both.Sum(pair => pair.After.Seconds) : null;
    }
}

/// <summary>Time, nodes, share proved and remaining gap against the number of links.</summary>
internal sealed class Scaling
{
    public List<ScalePoint> Points { get; } = [];

    public List<TidyRow> Rows(ObjectiveUnits units) => Points.ConvertAll(point => new TidyRow
    {
        ["links"] = point.Links,
        ["method"] = point.Method.Word(),
        ["threads"] = point.Threads,
        ["instances"] = point.Valid.Count(),
        ["stopped"] = point.Stopped,
        ["provedShare"] = point.ProvedShare,
        [units.MeanColumn] = point.MeanObjective,
        ["p10Seconds"] = point.Seconds(10),
        ["medianSeconds"] = point.Seconds(50),
        ["p90Seconds"] = point.Seconds(90),
        ["p10Nodes"] = point.Nodes(10),
        ["medianNodes"] = point.Nodes(50),
        ["p90Nodes"] = point.Nodes(90),
        ["medianRemainingGap"] = point.RemainingGap(50),
        ["largestRemainingGap"] = point.RemainingGap(100),
        ["speedUp"] = SpeedUp(point),
        ["medianRemainingPercent"] = point.RemainingPercent(50),
        ["largestRemainingPercent"] = point.RemainingPercent(100),
    });

    public string Table(ObjectiveUnits units = default, int width = int.MaxValue)
    {
        static string Shown(double? value, Func<double, string> format) =>
            value is not double known ? "-" : double.IsInfinity(known) ? "limit" : format(known);
        bool threaded = Points.DistinctBy(point => point.Threads).Count() > 1;
        string[] Cells(ScalePoint point) =>
        [
            point.Label,
            $"{point.Links}",
            point.MeanObjective is double mean ? Wording.Fixed(mean, "F3") : "-",
            .. units.Cell(point.MeanObjective),
            Shown(point.ProvedShare, share => $"{Math.Floor((100 * share) + 1e-9)}%"),
            $"{point.Stopped} of {point.Valid.Count()}",
            Shown(point.Seconds(10), Wording.Time),
            Shown(point.Seconds(50), Wording.Time),
            Shown(point.Seconds(90), Wording.Time),
            Shown(point.Nodes(50), nodes => $"{nodes:N0}"),
            Shown(point.RemainingGap(50), gap => $"{gap:G3}"),
            Shown(point.RemainingPercent(50), Wording.Percent),
            .. threaded ? [Shown(SpeedUp(point), ratio => $"{ratio:F2}×")] : Array.Empty<string>(),
        ];
        string[] headings =
        [
            "Method", "Links", units.Title, .. units.Heading,
            "Proved", "Stopped", "Time, 10%", "Median", "90%", "Median nodes", "Gap left", "In %",
            .. threaded ? ["Speed-up"] : Array.Empty<string>(),
        ];
        return Tables.Draw(headings, Points.Select(Cells), textColumns: 1, keyColumns: 2, width)
            + (units.Objective == Objective.SumRate ? "" : $"The {units.Name} is a mean, in {units.Unit}.\n")
            + (Points.Any(point => point.Stopped > 0)
                ? "'limit': that percentile falls among the runs that were stopped.\n"
                    + $"The gap left is their median, in {units.Unit} and as a share of the {units.Name}.\n"
                : "")
            + (Points.Any(point => point.Trials.Any(trial => trial.IsVoid)) ? "Infeasible instances are left out.\n" : "");
    }

    private double? SpeedUp(ScalePoint point) =>
        point.SpeedUpOver(Points.First(other => (other.Links, other.Method) == (point.Links, point.Method)));
}
