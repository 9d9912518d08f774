using FastRate.Cli.Output;
using FastRate.Cli.Studies;
using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace FastRate.Cli.Plots;

/// <summary>Four panels against the number of links. A line of time or nodes ends where the median run was stopped.</summary>
internal static class ScalePlot
{
    private const int Width = 540, Height = 380;

    public static void Save(string path, Scaling scaling, ObjectiveUnits units)
    {
        var figure = new Figure();
        Plot time = figure.AddPanel("Links", "Time: median, 10% to 90% shaded", 0, 0, Width, Height);
        Plot nodes = figure.AddPanel("Links", "Nodes: median, 10% to 90% shaded", Width, 0, Width, Height);
        Plot proved = figure.AddPanel("Links", "Proved optimal (%)", 0, Height, Width, Height);
        string gapLabel = units.Objective == Objective.SumRate
            ? "Median gap when stopped (% of sum rate)"
            : $"Median gap when stopped\n(% of {units.Name})";
        Plot gap = figure.AddPanel("Links", gapLabel, Width, Height, Width, Height);
        double limit = Log(scaling.Points[0].TimeLimit?.TotalSeconds);
        foreach ((int series, IGrouping<string, ScalePoint> points) in scaling.Points.GroupBy(point => point.Label).Index())
        {
            AddPercentiles(time, series, points.Key, points, (point, percent) => point.Seconds(percent));
            AddPercentiles(nodes, series, null, points, (point, percent) => point.Nodes(percent));
            IEnumerable<ScalePoint> stopped = points.Where(point => point.Seconds(50) == double.PositiveInfinity);
            Figure.AddLine(time, series, null, stopped.Select(point => (X(point), limit))).LineWidth = 0;
            Figure.AddLine(proved, series, null, points.Select(point => (X(point), 100 * point.ProvedShare ?? double.NaN)));
            Figure.AddLine(gap, series, null, points.Select(point => (X(point), point.RemainingPercent(50) ?? double.NaN)));
        }

        bool anyStopped = scaling.Points.Any(point => point.Stopped > 0) && double.IsFinite(limit);
        if (anyStopped)
        {
            HorizontalLine line = time.Add.HorizontalLine(limit, 1, Colors.Gray, LinePattern.Dashed);
            line.LegendText = "stopped at the limit";
        }

        IEnumerable<double> All(Func<ScalePoint, double, double?> value) =>
            scaling.Points.SelectMany(point => new[] { Log(value(point, 10)), Log(value(point, 50)), Log(value(point, 90)) });
        IEnumerable<double> allTimes = All((point, percent) => point.Seconds(percent)).Append(anyStopped ? limit : double.NaN);
        IEnumerable<double> allNodes = All((point, percent) => point.Nodes(percent));
        Figure.UseDecades(time.Axes.Left, allTimes, Wording.Time, headroom: 0.1);
        Figure.UseDecades(nodes.Axes.Left, allNodes, count => count < 1e4 ? $"{count:F0}" : $"{count:0e0}");
        time.Legend.Alignment = Alignment.LowerRight;
        proved.Axes.SetLimitsY(-4, 104);
        gap.Axes.SetLimitsY(0, 1.08 * Math.Max(scaling.Points.Max(point => point.RemainingPercent(50)) ?? 1, 1e-12));
        int[] sizes = [.. scaling.Points.Select(point => point.Links).Distinct()];
        foreach (Plot plot in new[] { time, nodes, proved, gap })
        {
            plot.Axes.Bottom.TickGenerator = new NumericManual([.. sizes.Select(links => Math.Log2(links))], Labels(sizes));
            plot.Axes.SetLimitsX(Math.Log2(sizes[0]) - 0.2, Math.Log2(sizes[^1]) + 0.2);
        }

        figure.Save(path);
    }

    private static double X(ScalePoint point) => Math.Log2(point.Links);

    private static double Log(double? value) => value > 0 ? Math.Log10(value.Value) : double.NaN;

    // A size too close to the last one that was labelled gets a tick alone.
    private static string[] Labels(int[] sizes)
    {
        double least = Math.Log2((double)sizes[^1] / sizes[0]) / 14, last = double.NegativeInfinity;
        return [.. sizes.Select(links => Math.Log2(links) - last >= least && (last = Math.Log2(links)) >= 0 ? $"{links}" : "")];
    }

    private static void AddPercentiles(
        Plot plot, int series, string? label, IEnumerable<ScalePoint> points, Func<ScalePoint, double, double?> value)
    {
        Figure.AddBand(plot, series, points.Select(point => (X(point), Log(value(point, 10)), Log(value(point, 90)))));
        Figure.AddLine(plot, series, label, points.Select(point => (X(point), Log(value(point, 50)))));
    }
}
