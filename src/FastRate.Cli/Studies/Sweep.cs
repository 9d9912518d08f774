using FastRate.Cli.Output;
using FastRate.Cli.Running;
using FastRate.Data;
using FastRate.Data.Reading;
using FastRate.Data.Results;

namespace FastRate.Cli.Studies;

/// <summary>One method's mean at one SNR. The bound is +∞ for a heuristic; the result is there for a single instance.</summary>
internal sealed record SweepPoint(
    double SnrDb, Method Method, int Instances, double? Objective, double? UpperBound, int Proved, int Failed, ResultRow? Single)
{
    /// <summary>A global method stopped early on some instance, so its objective is not the optimum.</summary>
    public bool IsUnproved => UpperBound < double.PositiveInfinity && Proved < Instances;
}

/// <summary>The objective against SNR, which is the power limit over the noise.</summary>
internal sealed class Sweep(Method[] methods)
{
    private const int MostPoints = 10_000;

    public Method[] Methods => methods;

    public List<SweepPoint> Points { get; } = [];

    public static double[] ParseRange(string text)
    {
        decimal[] parts = [.. text.Split(':').Select(part => (decimal)Math.Clamp(Flags.Quantities.Decibels(part), -1e6, 1e6))];
        (decimal from, decimal step, decimal to) = parts switch
        {
            [decimal only] => (only, 1, only),
            [decimal first, decimal by, decimal last] when Math.Abs(by) > 1e-9m && (last - first) / by is >= 0 and < MostPoints =>
                (first, by, last),
            _ => throw new FormatException($"expected FROM:STEP:TO in dB, such as -10:5:50, with at most {MostPoints} points."),
        };
        return Math.Max(Math.Abs(from), Math.Abs(to)) <= 250
            ? [.. Enumerable.Range(0, (int)((to - from) / step) + 1).Select(place => (double)(from + (place * step)) + 0.0)]
            : throw new FormatException("expected SNRs from -250 to 250 dB.");
    }

    /// <summary>
    /// Gives every receiver the noise at which the total power, or else the most that any link may have, has this SNR when it is
    /// spread evenly over the carriers.
    /// </summary>
    public static ProblemEntry AtSnr(ProblemEntry entry, double snrDb)
    {
        if (entry.IsValid)
        {
            double power = entry.Problem.TotalPower / entry.Problem.Carriers ?? EvenPower.OfLinks(entry.Problem).Max();
            double noise = power * Math.Pow(10, -snrDb / 10);
            entry.Problem.Noise = [noise > 0 && double.IsFinite(noise) ? noise : 1];
        }

        return entry;
    }

    /// <summary>
    /// Adds one SNR, from the trials of each instance by each method. Invalid and infeasible instances are left out.
    /// </summary>
    public void Add(double snrDb, List<Trial[]> instances, ResultRow[]? single)
    {
        foreach ((int place, Method method) in methods.Index())
        {
            Trial[] trials = [.. instances.Select(all => all[place]).Where(trial => !trial.IsVoid)];
            double? objective = trials.Select(trial => trial.Objective).Mean();
            double? upperBound = trials.Select(trial => trial.UpperBound).Mean();
            int proved = trials.Count(trial => trial.IsProved), failed = trials.Count(trial => !trial.HasAllocation);
            Points.Add(new(snrDb, method, trials.Length, objective, upperBound, proved, failed, single?[place]));
        }
    }

    public List<TidyRow> Rows(ObjectiveUnits units)
    {
        InstanceShape shape =
            Points.Aggregate(default(InstanceShape), (most, one) => most.Covering(one.Single?.Shape ?? default));
        string[] powerColumns = [.. CsvFormat.PowerColumns(shape)], slotColumns = [.. CsvFormat.SlotColumns(shape)];
        return Points.ConvertAll(point =>
        {
            var row = new TidyRow
            {
                ["snrDb"] = point.SnrDb,
                ["method"] = point.Method.Word(),
                ["instances"] = point.Instances,
                [units.MeanColumn] = point.Objective,
                ["meanUpperBound"] = point.UpperBound,
                ["proved"] = point.Proved,
                ["failed"] = point.Failed,
            };
            foreach ((int at, string column) in powerColumns.Index())
            {
                row[column] = point.Single?.Power?[at];
            }

            foreach ((string column, double value) in slotColumns.Zip(point.Single?.ScheduleIn(shape) ?? []))
            {
                row[column] = value;
            }

            return row;
        });
    }

    public string Table(ObjectiveUnits units = default, int width = int.MaxValue)
    {
        static string Remark(SweepPoint point) =>
            point.IsUnproved ? $" to {Wording.Bound(point.UpperBound!.Value)}" : point.Failed > 0 ? "*" : "";
        static string Cell(SweepPoint point) => point.Objective is double mean ? Wording.Rate(mean) + Remark(point) : "-";
        static string[] Cells(SweepPoint[] row) => [$"{row[0].SnrDb}", .. row.Select(Cell)];
        string[] headings = ["SNR (dB)", .. methods.Select(method => method.Word())];
        string[] OverBand(SweepPoint[] row) => [$"{row[0].SnrDb}", .. row.Select(point => units.OverBand(point.Objective))];
        string Draw(Func<SweepPoint[], string[]> cells) =>
            Tables.Draw(headings, Points.Chunk(methods.Length).Select(cells), textColumns: 0, keyColumns: 1, width);
        return (units.BandUnit is null ? "" : Draw(OverBand)) + Draw(Cells)
            + $"Mean {units.Name} in {units.Unit}, over the instances that are valid and feasible at each SNR.\n"
            + (Points.Any(point => point.IsUnproved)
                ? "A range means that some optimum was not proved: it runs from what was found to the upper bound.\n"
                : "")
            + (Points.Any(point => point.Failed > 0)
                ? $"* The method missed the minimum rates of some instances, which count as {units.FloorText}.\n"
                : "")
            + (Points.Any(point => point is { Objective: double.NegativeInfinity, Failed: 0 })
                ? "-inf: the method left a link of some instance without a rate.\n"
                : "");
    }
}
