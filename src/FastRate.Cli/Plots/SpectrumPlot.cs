using FastRate.Data.Results;
using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace FastRate.Cli.Plots;

/// <summary>Each link's power against the carrier: as lines for a few links, and for more in a strip each.</summary>
internal static class SpectrumPlot
{
    private const int MostLines = 4, Height = 360, StripHeight = 22, MostHeight = 1400;

    // The share of its strip that the largest power fills.
    private const double Fill = 0.85;

    // As shares of the largest power.
    private const double FaintestLinear = 1e-3, FaintestShown = 1e-8;

    /// <summary>Adds a panel at the top, and returns its height.</summary>
    public static int AddTo(Figure figure, ResultRow row, int width)
    {
        int links = row.Shape.Links, height = Math.Clamp(80 + (links * StripHeight), Height, MostHeight);
        double peak = row.Power!.Max() is > 0 and double most ? most : 1;
        string yLabel = links <= MostLines ? "Power (W, or the input's unit)" : $"Link (the highest power is {peak:G3})";
        Plot plot = figure.AddPanel("Carrier", yLabel, 0, 0, width, height);
        if (links <= MostLines)
        {
            AddLines(plot, row, peak);
        }
        else
        {
            AddStrips(plot, row, peak);
        }

        Figure.UseWholeNumbers(plot.Axes.Bottom);
        plot.Axes.SetLimitsX(-0.5, row.Carriers - 0.5);
        return height;
    }

    private static void AddLines(Plot plot, ResultRow row, double peak)
    {
        // At a high SNR, a power that a linear axis shows as 0 can carry most of a link's rate.
        double faintest = Math.Max(row.Power!.Where(power => power > 0).DefaultIfEmpty(peak).Min(), peak * FaintestShown);
        bool inDecades = faintest < peak * FaintestLinear;
        double bottom = Math.Floor(Math.Log10(faintest) - 0.3), top = Math.Log10(peak);
        for (int link = 0; link < row.Shape.Links; link++)
        {
            // A link that is off lies below the axis.
            double[] heights =
                [.. row.SpectrumOf(link).Select(power => inDecades ? Math.Max(Math.Log10(power), bottom - 1) : power)];
            Figure.AddLine(plot, link, $"link {link}", Steps(heights)).MarkerSize = 0;
        }

        // The legend gets room of its own above the lines.
        (plot.Legend.Alignment, plot.Legend.Orientation) = (Alignment.UpperRight, Orientation.Horizontal);
        if (inDecades)
        {
            Figure.UseDecades(plot.Axes.Left, [bottom, top], value => $"{value:G4}", headroom: 0.2);
        }
        else
        {
            plot.Axes.Left.TickGenerator = new NumericAutomatic { LabelFormatter = value => $"{value:G4}" };
            plot.Axes.SetLimitsY(-0.02 * peak, 1.25 * peak);
        }
    }

    private static void AddStrips(Plot plot, ResultRow row, double peak)
    {
        for (int link = 0; link < row.Shape.Links; link++)
        {
            IEnumerable<Coordinates> top =
                Steps(row.SpectrumOf(link)).Select(step => new Coordinates(step.X, link + (Fill * step.Y / peak)));
            Polygon strip = plot.Add.Polygon([new(-0.5, link), .. top, new(row.Carriers - 0.5, link)]);
            (strip.FillColor, strip.LineColor, strip.LineWidth) = (Figure.ColorOf(2), Figure.ColorOf(2), 0.5f);
        }

        Figure.UseWholeNumbers(plot.Axes.Left);
        plot.Axes.SetLimitsY(-0.3, row.Shape.Links - 0.05);
    }

    // A run of equal powers needs only its ends.
    private static IEnumerable<(double X, double Y)> Steps(double[] spectrum)
    {
        for (int first = 0, end; first < spectrum.Length; first = end)
        {
            end = spectrum.AsSpan(first).IndexOfAnyExcept(spectrum[first]) is > 0 and int run ? first + run : spectrum.Length;
            yield return (first - 0.5, spectrum[first]);
            yield return (end - 0.5, spectrum[first]);
        }
    }
}
