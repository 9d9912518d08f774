using FastRate.Cli.Output;
using FastRate.Cli.Studies;
using ScottPlot;
using ScottPlot.Plottables;

namespace FastRate.Cli.Plots;

/// <summary>The distribution of each method's score against the optimum; against the bound, where that was not proved.</summary>
internal static class ComparePlot
{
    private const int MostSteps = 1000, MarkersOnALine = 8;

    public static void Save(string path, Comparison comparison, ObjectiveUnits units)
    {
        var figure = new Figure();
        string of = comparison.Unproved == 0 ? "the optimum" : "the upper bound on the optimum";
        (string xLabel, string score, double scale) = comparison.ScoresDifferences
            ? ($"{units.Title} minus {of} ({units.Unit})", "difference", 1)
            : ($"{units.Title}, as a share of {of} (%)", "share", 100);
        Plot plot = figure.AddPanel(xLabel, $"Instances at or below that {score} (%)", 0, 0, 760, 520);

        // A score of −∞ is drawn beyond the left edge, so its line comes in at the share of instances that have one.
        double[][] all = [.. comparison.Methods.Select((_, series) => comparison.Scores(series).Least)];
        double left = 1.05 * all.SelectMany(scores => scores).Where(double.IsFinite).Append(-0.01).Min();
        foreach ((int series, string method) in comparison.Methods.Index())
        {
            double[] scores = [.. all[series].Select(value => Math.Max(value, 2 * left)).Order()];
            (double X, double Y) At(double fraction)
            {
                int rank = (int)Math.Ceiling(fraction * scores.Length);
                return (scale * scores[Math.Max(rank - 1, 0)], 100.0 * rank / scores.Length);
            }

            int steps = Math.Min(scores.Length, MostSteps);
            var corners = Enumerable.Range(0, steps + 1).Select(step => At(Math.Max(0, (step - 1e-9) / steps)));
            Scatter line = Figure.AddLine(plot, series, null, corners);
            (line.ConnectStyle, line.MarkerSize) = (ConnectStyle.StepHorizontal, 0);

            // A few markers, set off from the other lines' so that lines which coincide can still be seen.
            double offset = (series + 0.5) / comparison.Methods.Length;
            var markers = Enumerable.Range(0, MarkersOnALine).Select(place => At((place + offset) / MarkersOnALine));
            Figure.AddLine(plot, series, null, markers).LineWidth = 0;
            Figure.AddLine(plot, series, all[series].Any(double.IsFinite) ? method : $"{method} (-inf)", []);
        }

        plot.Axes.AutoScale();
        double least = Math.Min(plot.Axes.GetLimits().Left, 99), span = 100 - least;
        (double from, double to) =
            comparison.ScoresDifferences ? (left, -0.02 * left) : (Math.Max(least, -0.01 * span), 100 + (0.02 * span));
        plot.Axes.SetLimits(from, to, 0, 102);
        plot.Layout.Fixed(new PixelPadding(left: 70, right: 230, bottom: 58, top: 18));
        plot.ShowLegend(Edge.Right);
        figure.Save(path);
    }
}
