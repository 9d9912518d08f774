using FastRate.Cli.Output;
using FastRate.Cli.Studies;
using FastRate.Data.Results;
using ScottPlot;

namespace FastRate.Cli.Plots;

/// <summary>The objective against SNR. Where an optimum was not proved, a band reaches up to the bound.</summary>
internal static class SweepPlot
{
    public static void Save(string path, Sweep sweep, ObjectiveUnits units)
    {
        var figure = new Figure();
        bool single = sweep.Points.All(point => point.Instances <= 1);
        string yLabel = single ? $"{units.Title} ({units.Unit})" : $"Mean {units.Name} ({units.Unit})";
        Plot plot = figure.AddPanel("Power limit over noise (dB)", yLabel, 0, 0, 760, 520);
        foreach ((int series, Method method) in sweep.Methods.Index())
        {
            SweepPoint[] points = [.. sweep.Points.Where(point => point.Method == method)];
            bool unproved = points.Any(point => point.IsUnproved), proved = !unproved && points.Any(point => point.Proved > 0);
            if (unproved)
            {
                var band = points.Select(point => (point.SnrDb, point.Objective ?? double.NaN, point.UpperBound ?? double.NaN));
                Figure.AddBand(plot, series, band);
            }

            bool starves = points.Any(point => point.Objective == double.NegativeInfinity);
            string label = method.Word()
                + (proved ? " (optimum)" : unproved ? " (shaded to bound)" : starves ? " (-inf not drawn)" : "");
            Figure.AddLine(plot, series, label, points.Select(point => (point.SnrDb, point.Objective ?? double.NaN)));
        }

        plot.Axes.Margins(0.02, 0.05);
        if (!units.Goal.MayBeNegative)
        {
            plot.Axes.SetLimitsY(0, Math.Max(plot.Axes.GetLimits().Top, 1e-9));
        }

        figure.Save(path);
    }
}
