using FastRate.Cli.Output;
using FastRate.Cli.Studies;
using ScottPlot;
using ScottPlot.Plottables;

namespace FastRate.Cli.Plots;

/// <summary>The distribution of each method's share of the optimum; of the upper bound, where that was not proved.</summary>
internal static class ComparePlot
{
    private const int MostSteps = 1000, MarkersOnALine = 8;

    public static void Save(string path, Comparison comparison, RateUnits units)
    {
        var figure = new Figure();
        string of = comparison.Unproved == 0 ? "the optimum" : "the upper bound on the optimum";
        Plot plot =
            figure.AddPanel($"{units.Title}, as a share of {of} (%)", "Instances at or below that share (%)", 0, 0, 760, 520);
        foreach ((int series, string method) in comparison.Methods.Index())
        {
            double[] shares = [.. comparison.Shares(series).Least.Order()];
            (double X, double Y) At(double fraction)
            {
                int rank = (int)Math.Ceiling(fraction * shares.Length);
                return (100 * shares[Math.Max(rank - 1, 0)], 100.0 * rank / shares.Length);
            }

            int steps = Math.Min(shares.Length, MostSteps);
            var corners = Enumerable.Range(0, steps + 1).Select(step => At(Math.Max(0, (step - 1e-9) / steps)));
            Scatter line = Figure.AddLine(plot, series, null, corners);
            (line.ConnectStyle, line.MarkerSize) = (ConnectStyle.StepHorizontal, 0);

            // A few markers, set off from the other lines' so that lines which coincide can still be seen.
            double offset = (series + 0.5) / comparison.Methods.Length;
            var markers = Enumerable.Range(0, MarkersOnALine).Select(place => At((place + offset) / MarkersOnALine));
            Figure.AddLine(plot, series, null, markers).LineWidth = 0;
            Figure.AddLine(plot, series, method, []);
        }

        plot.Axes.AutoScale();
        double least = Math.Min(plot.Axes.GetLimits().Left, 99), span = 100 - least;
        plot.Axes.SetLimits(Math.Max(least, -0.01 * span), 100 + (0.02 * span), 0, 102);
        plot.Layout.Fixed(new PixelPadding(left: 70, right: 230, bottom: 58, top: 18));
        plot.ShowLegend(Edge.Right);
        figure.Save(path);
    }
}
