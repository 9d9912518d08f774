using FastRate.Cli.Output;
using FastRate.Data.Results;
using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace FastRate.Cli.Plots;

/// <summary>One instance: each link's power, rate and any spectrum, and for a search how its bounds closed.</summary>
internal static class SolvePlot
{
    private const int Width = 460, Height = 320;

    public static void Save(string path, ResultRow row, BoundTrace trace)
    {
        var figure = new Figure();
        int top = row.Carriers > 1 ? SpectrumPlot.AddTo(figure, row, 2 * Width) : 0;
        (string power, string rate) = row.Slots?.Count > 1 ? ("Mean power", "Mean rate") : ("Power", "Rate");
        AddBars(figure.AddPanel("Link", $"{power} (W, or the input's unit)", 0, top, Width, Height), row.LinkPowers(), series: 2);
        AddBars(figure.AddPanel("Link", $"{rate} (bit/s/Hz)", Width, top, Width, Height), row.Rates!, series: 3);
        if (trace.Points.Count > 0)
        {
            var units = ObjectiveUnits.Of(row);
            Plot plot = figure.AddPanel("Time", $"{units.Title} ({units.Unit})", 0, top + Height, 2 * Width, Height + 40);
            double[] times = [.. trace.Points.Select(point => Math.Log10(Math.Max(point.Elapsed.TotalSeconds, 1e-7)))];
            AddSteps(plot, 1, "upper bound", times.Zip(trace.Points.Select(point => point.UpperBound)));
            AddSteps(plot, 0, "best found", times.Zip(trace.Points.Select(point => point.Objective)));

            // The bound may stay high to the end, and the best value low, so the legend gets room of its own above both.
            double[] drawn = [.. trace.Points.SelectMany(point => new[] { point.Objective, point.UpperBound })
                .Where(double.IsFinite).DefaultIfEmpty(0)];
            (double least, double most) = (drawn.Min(), drawn.Max());
            double span = Math.Max(most - least, 1e-6 * (1 + Math.Abs(most)));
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
        Figure.UseWholeNumbers(plot.Axes.Bottom);
        plot.Axes.Left.TickGenerator = new NumericAutomatic { LabelFormatter = value => $"{value:G4}" };
        plot.Grid.XAxisStyle.IsVisible = false;
        plot.Axes.SetLimits(-0.6, values.Length - 0.4, 0, values.Max() > 0 ? 1.05 * values.Max() : 1);
    }
}
