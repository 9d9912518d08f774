using FastRate.Cli.Output;
using FastRate.Cli.Studies;
using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace FastRate.Cli.Plots;

/// <summary>The distribution of each method's score against the optimum; against the bound, where that was not proved.</summary>
internal static class ComparePlot
{
    private const int MostSteps = 1000, MarkersOnALine = 8, LongestLine = 66;

    // A link that is nearly starved costs hundreds, and a good method hundredths. So beyond this, differences are in decades.
    private const double LinearDifference = 0.01;

    public static void Save(string path, Comparison comparison, ObjectiveUnits units)
    {
        bool differences = comparison.ScoresDifferences;
        string of = comparison.Unproved == 0 ? "the optimum" : "the upper bound on the optimum";
        string measure = differences ? $"minus {of} ({units.Unit})" : $"as a share of {of} (%)";
        bool wraps = units.Title.Length + measure.Length > LongestLine;
        int legendWidth = differences ? 280 : 230;
        var figure = new Figure();
        Plot plot = figure.AddPanel(
            $"{units.Title},{(wraps ? '\n' : ' ')}{measure}",
            $"Instances at or below that {(differences ? "difference" : "share")} (%)", 0, 0, 530 + legendWidth, 520);
        double[][] places = [.. comparison.Methods.Select((_, series) =>
            Array.ConvertAll(comparison.Scores(series).Least, score => differences ? PlaceOf(score) : 100 * score))];

        // A score of −∞ is drawn beyond the left edge, so its line comes in at the share of instances that have one.
        double left = 1.05 * places.SelectMany(all => all).Where(double.IsFinite).Append(PlaceOf(-LinearDifference)).Min();
        foreach ((int series, string method) in comparison.Methods.Index())
        {
            AddSteps(plot, series, places.Length, [.. places[series].Select(place => Math.Max(place, 2 * left)).Order()]);
            Figure.AddLine(plot, series, places[series].All(double.IsInfinity) ? $"{method} (-inf)" : method, []);
        }

        if (differences)
        {
            double[] ticks =
                [0, .. Enumerable.Range(0, 1 - (int)left).Select(decade => -LinearDifference * Math.Pow(10, decade))];
            plot.Axes.Bottom.TickGenerator = new NumericManual([.. ticks.Select(PlaceOf)], [.. ticks.Select(at => $"{at:G4}")]);
            plot.Axes.SetLimits(left, -0.02 * left, 0, 102);
        }
        else
        {
            plot.Axes.AutoScale();
            double least = Math.Min(plot.Axes.GetLimits().Left, 99), span = 100 - least;
            plot.Axes.SetLimits(Math.Max(least, -0.01 * span), 100 + (0.02 * span), 0, 102);
        }

        plot.Layout.Fixed(new PixelPadding(left: 70, right: legendWidth, bottom: wraps ? 80 : 58, top: 18));
        plot.ShowLegend(Edge.Right);
        figure.Save(path);
    }

    private static double PlaceOf(double difference) => -Math.Log10(1 - (difference / LinearDifference));

    private static void AddSteps(Plot plot, int series, int lines, double[] sorted)
    {
        (double X, double Y) At(double fraction)
        {
            int rank = (int)Math.Ceiling(fraction * sorted.Length);
            return (sorted[Math.Max(rank - 1, 0)], 100.0 * rank / sorted.Length);
        }

        int steps = Math.Min(sorted.Length, MostSteps);
        var corners = Enumerable.Range(0, steps + 1).Select(step => At(Math.Max(0, (step - 1e-9) / steps)));
        Scatter line = Figure.AddLine(plot, series, null, corners);
        (line.ConnectStyle, line.MarkerSize) = (ConnectStyle.StepHorizontal, 0);

        // A few markers, set off from the other lines' so that lines which coincide can still be seen.
        double offset = (series + 0.5) / lines;
        var markers = Enumerable.Range(0, MarkersOnALine).Select(place => At((place + offset) / MarkersOnALine));
        Figure.AddLine(plot, series, null, markers).LineWidth = 0;
    }
}
