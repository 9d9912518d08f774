using FastRate.Cli.Studies;
using ScottPlot;
using ScottPlot.Plottables;

namespace FastRate.Cli.Plots;

/// <summary>The rate regions, shaded. That of fixed powers lies on top, so what time sharing adds shows around it.</summary>
internal static class RegionPlot
{
    private const int Width = 580, Height = 540;

    // Above the regions, where the legend goes.
    private const double Headroom = 1.2;

    public static void Save(string path, Region region)
    {
        var figure = new Figure();
        Plot plot = figure.AddPanel("Rate of link 0 (bit/s/Hz)", "Rate of link 1 (bit/s/Hz)", 0, 0, Width, Height);
        (int Series, RegionEdge Edge)[] drawn = [.. region.Edges.Index().Where(one => one.Item.Points.Length > 0)];
        foreach ((int series, RegionEdge edge) in Enumerable.Reverse(drawn))
        {
            IEnumerable<(double X, double Y)> corners = Outline(edge).Append(region.Corner);
            Polygon area = plot.Add.Polygon([.. corners.Select(at => new Coordinates(at.X, at.Y))]);
            (area.FillColor, area.LineWidth) = (Figure.ColorOf(series).MixedWith(Colors.White, 0.86), 0);
        }

        foreach ((int series, RegionEdge edge) in drawn)
        {
            Scatter line = Figure.AddLine(plot, series, edge.Name, Outline(edge));
            (line.MarkerSize, line.LineWidth) = (0, 2.2f);
        }

        double Most(Func<RegionPoint, double> rate) =>
            region.Edges.SelectMany(edge => edge.Points).Max(rate) is > 0 and double most ? most : 1;
        plot.Axes.SetLimits(0, 1.05 * Most(point => point.Rate0), 0, Headroom * Most(point => point.Rate1));
        plot.Legend.Alignment = Alignment.UpperRight;
        plot.Layout.Fixed(new PixelPadding(left: 70, right: 22, bottom: 58, top: 18));
        figure.Save(path);
    }

    private static IEnumerable<(double X, double Y)> Outline(RegionEdge edge) =>
        edge.Points.Select(point => (point.Rate0, point.Rate1));
}
