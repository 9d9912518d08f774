using FastRate.Cli.Output;
using FastRate.Data.Results;
using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace FastRate.Cli.Plots;

/// <summary>One instance: each link's power and rate, and for a search how its bounds closed.</summary>
internal static class SolvePlot
{
    private const int Width = 460, Height = 320;

    public static void Save(string path, ResultRow row, BoundTrace trace)
    {
        var figure = new Figure();
        AddBars(figure.AddPanel("Link", "Power (W, or the input's unit)", 0, 0, Width, Height), row.Power!, series: 2);
        AddBars(figure.AddPanel("Link", "Rate (bit/s/Hz)", Width, 0, Width, Height), row.Rates!, series: 3);
        if (trace.Points.Count > 0)
        {
            Plot plot =
                figure.AddPanel("Time", $"{new RateUnits(row.IsWeighted).Title} (bit/s/Hz)", 0, Height, 2 * Width, Height + 40);
            double[] times = [.. trace.Points.Select(point => Math.Log10(Math.Max(point.Elapsed.TotalSeconds, 1e-7)))];
            AddSteps(plot, 1, "upper bound", times.Zip(trace.Points.Select(point => point.UpperBound)));
            AddSteps(plot, 0, "best found", times.Zip(trace.Points.Select(point => point.Objective)));

            // The bound may stay high to the end, and the best value low, so the legend gets room of its own above both.
            (double least, double most) =
                (trace.Points.Min(point => point.Objective), trace.Points.Max(point => point.UpperBound));
            double span = Math.Max(most - least, 1e-6 * (1 + most));
            plot.Axes.SetLimitsY(least - (0.08 * span), most + (0.45 * span));
            Figure.UseDecades(plot.Axes.Bottom, times, Wording.Time);
            plot.Legend.Alignment = Alignment.UpperRight;
        }

        figure.Save(path);
    }

    private static void AddSteps(Plot plot, int series, string label, IEnumerable<(double, double)> points)
    {
        Scatter line = Figure.AddLine(plot, series, label, points);
        (line.ConnectStyle, line.MarkerSize) = (ConnectStyle.StepHorizontal, 0);
        Figure.AddLine(plot, series, null, points.TakeLast(1));
    }

    private static void AddBars(Plot plot, double[] values, int series)
    {
        plot.Add.Bars(values.Select((value, link) =>
            new Bar { Position = link, Value = value, FillColor = Figure.ColorOf(series), LineWidth = 0 }).ToArray());
        plot.Axes.Bottom.TickGenerator =
            new NumericAutomatic { IntegerTicksOnly = true, MinorTickGenerator = new EvenlySpacedMinorTickGenerator(0) };
        plot.Axes.Left.TickGenerator = new NumericAutomatic { LabelFormatter = value => $"{value:G4}" };
        plot.Grid.XAxisStyle.IsVisible = false;
        plot.Axes.SetLimits(-0.6, values.Length - 0.4, 0, values.Max() > 0 ? 1.05 * values.Max() : 1);
    }
}
