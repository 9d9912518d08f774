using FastRate.Model.Goals;

namespace FastRate.Cli.Studies;

/// <summary>A figure that is known only to lie between two others, because an optimum was not proved.</summary>
internal readonly record struct Interval(double? Least, double? Most);

/// <summary>One instance: the range in which the search left its optimum, and what each method gave.</summary>
internal readonly record struct ComparedInstance(long Index, double Least, double Most, Trial[] Trials);

/// <summary>A method's scores, and how often it was optimal, broke a constraint, or gave an objective of −∞.</summary>
internal sealed record MethodSummary(
    string Method, double? MeanObjective, Interval MeanScore, Interval MedianScore, Interval FifthPercentile, Interval Worst,
    Interval Optimal, int Failed, int Starved, double? MedianSeconds, double? P99Seconds);

/// <summary>
/// Scores each method against the optimum, or the range in which the search left it. A score is a share of the optimum; or,
/// where the objective may be negative, the difference from it.
/// </summary>
internal sealed class Comparison(string[] methods, (double Absolute, double Relative) tolerance, Objective objective = default)
{
    private readonly List<ComparedInstance> instances = [];

    public string[] Methods => methods;

    public IReadOnlyList<ComparedInstance> Instances => instances;

    public bool ScoresDifferences => Goal.Of(objective).MayBeNegative;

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
        instances.Add(new(index, best, proved ? best : Math.Max(best, all.Min(trial => trial.UpperBound)), trials));
    }

    /// <summary>For each instance, the least and the most that a method's score can be.</summary>
    public (double[] Least, double[] Most) Scores(int method) => (
        [.. instances.Select(one => Score(one.Trials[method], one.Most))],
        [.. instances.Select(one => Score(one.Trials[method], one.Least))]);

    public MethodSummary Summarise(int method)
    {
        (double[] least, double[] most) = Scores(method);
        Interval Percentile(double percent) => new(least.Percentile(percent), most.Percentile(percent));
        Trial[] trials = [.. instances.Select(one => one.Trials[method])];
        double[] times = [.. trials.Select(trial => trial.Seconds).Where(double.IsFinite)];
        return new(
            methods[method],
            trials.Select(trial => trial.Objective).Mean(),
            new(least.Mean(), most.Mean()),
            Percentile(50),
            Percentile(5),
            Percentile(0),
            new(instances.Select(one => Reaches(one.Trials[method], one.Most)).Mean(),
                instances.Select(one => Reaches(one.Trials[method], one.Least)).Mean()),
            trials.Count(trial => !trial.HasAllocation),
            trials.Count(trial => trial is { HasAllocation: true, Objective: double.NegativeInfinity }),
            times.Percentile(50),
            times.Percentile(99));
    }

    private double Score(Trial trial, double optimum) =>
        ScoresDifferences ? (double.IsFinite(trial.Objective) ? trial.Objective - optimum : double.NegativeInfinity)
        : optimum > 0 ? trial.Objective / optimum
        : trial.HasAllocation ? 1 : 0;

    private double Reaches(Trial trial, double optimum)
    {
        double allowed =
            Math.Max(tolerance.Absolute, tolerance.Relative * Math.Abs(trial.Objective)) + (1e-12 * Math.Abs(optimum));
        double shortfall = optimum - trial.Objective;
        return trial.HasAllocation && double.IsFinite(shortfall) && shortfall <= allowed ? 1 : 0;
    }
}
