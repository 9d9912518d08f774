using System.Text;
using FastRate.Cli.Output;
using FastRate.Data.Results;
using FastRate.Data.Text;
using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;
using SkiaSharp;

namespace FastRate.Cli.Plots;

/// <summary>Panels in a grid, in one style. Lines differ in colour, dashes and marker, so they stay apart in print too.</summary>
internal sealed class Figure
{
    private const int TextSize = 15, PngScale = 2;

    // Okabe and Ito's palette for colour-blind readers, without its pale yellow.
    private static readonly string[] Palette = ["#000000", "#D55E00", "#0072B2", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"];
    private static readonly float[][] Dashes = [[], [9, 4], [2, 3], [9, 3, 2, 3], [4, 4], [14, 4]];
    private static readonly MarkerShape[] Markers =
    [
        MarkerShape.FilledCircle, MarkerShape.OpenSquare, MarkerShape.FilledTriangleUp, MarkerShape.OpenDiamond,
        MarkerShape.Eks, MarkerShape.FilledTriangleDown, MarkerShape.OpenCircle, MarkerShape.FilledSquare,
        MarkerShape.Cross, MarkerShape.FilledDiamond, MarkerShape.OpenTriangleUp,
    ];

    private readonly List<(Plot Plot, PixelRect Place)> panels = [];

    public Figure() => BundledFont.Register();

    public static Color ColorOf(int series) => Color.FromHex(Palette[series % Palette.Length]);

    public static Scatter AddLine(Plot plot, int series, string? label, IEnumerable<(double X, double Y)> points)
    {
        Coordinates[] known =
            [.. points.Where(point => double.IsFinite(point.X + point.Y)).Select(point => new Coordinates(point.X, point.Y))];
        Scatter line = plot.Add.Scatter(known, ColorOf(series));
        (line.LineWidth, line.MarkerSize, line.MarkerLineWidth) = (1.8f, 8, 1.5f);
        line.MarkerShape = Markers[series % Markers.Length];
        line.LinePattern = Dashes[series % Dashes.Length] is [_, ..] dashes ? new(dashes, 0, "dashes") : LinePattern.Solid;
        line.LegendText = label is null ? "" : Quoting.Excerpt(label);
        return line;
    }

    public static void AddBand(Plot plot, int series, IEnumerable<(double X, double Low, double High)> points)
    {
        (double X, double Low, double High)[] known =
            [.. points.Where(point => double.IsFinite(point.X + point.Low + point.High))];
        if (known.Length > 1)
        {
            IEnumerable<Coordinates> lower = known.Select(point => new Coordinates(point.X, point.Low));
            IEnumerable<Coordinates> upper = known.Select(point => new Coordinates(point.X, point.High));
            Polygon band = plot.Add.Polygon([.. lower, .. upper.Reverse()]);
            (band.FillColor, band.LineWidth) = (ColorOf(series).WithAlpha(0.14), 0);
        }
    }

    public static void UseWholeNumbers(IAxis axis) => axis.TickGenerator =
        new NumericAutomatic { IntegerTicksOnly = true, MinorTickGenerator = new EvenlySpacedMinorTickGenerator(0) };

    /// <summary>Ticks at whole decades, for values that were plotted as their log10.</summary>
    public static void UseDecades(IAxis axis, IEnumerable<double> logarithms, Func<double, string> label, double headroom = 0)
    {
        double[] known = [.. logarithms.Where(double.IsFinite).DefaultIfEmpty(0)];
        double low = Math.Floor(known.Min()), high = Math.Max(Math.Ceiling(known.Max() + headroom), low + 1);
        var ticks = new NumericManual();
        for (double decade = low; decade <= high; decade++)
        {
            ticks.AddMajor(decade, label(Math.Pow(10, decade)));
            for (int multiple = 2; multiple < 10 && decade < high; multiple++)
            {
                ticks.AddMinor(decade + Math.Log10(multiple));
            }
        }

        axis.TickGenerator = ticks;
        axis.Range.Set(low, high);
    }

    public Plot AddPanel(string xLabel, string yLabel, float left, float top, float width, float height)
    {
        var plot = new Plot();
        (plot.Axes.Bottom.Label.Text, plot.Axes.Left.Label.Text) = (xLabel, yLabel);
        foreach (IAxis axis in new IAxis[] { plot.Axes.Bottom, plot.Axes.Left })
        {
            (axis.Label.FontSize, axis.Label.Bold, axis.TickLabelStyle.FontSize) = (TextSize + 1, false, TextSize - 1);
        }

        plot.Grid.MajorLineColor = Color.FromHex("#E8E8E8");
        (plot.Legend.FontSize, plot.Legend.SymbolWidth, plot.Legend.Alignment) = (TextSize - 1, 44, Alignment.UpperLeft);
        (plot.Legend.ShadowColor, plot.Legend.OutlineColor) = (Colors.Transparent, Color.FromHex("#BBBBBB"));
        plot.Layout.Fixed(new PixelPadding(left: 88, right: 26, bottom: 58, top: 18));
        plot.RenderManager.ClearCanvasBeforeEachRender = false;
        panels.Add((plot, new(left, left + width, top + height, top)));
        return plot;
    }

    public void Save(string path)
    {
        (int width, int height) = ((int)panels.Max(panel => panel.Place.Right), (int)panels.Max(panel => panel.Place.Bottom));
        byte[] bytes = OutputPaths.Extension(path) == ".svg" ? AsSvg(width, height) : AsPng(width, height);
        AtomicFile.Write(path, stream => stream.Write(bytes));
        panels.ForEach(panel => panel.Plot.Dispose());
    }

    private byte[] AsPng(int width, int height)
    {
        using var surface = SKSurface.Create(new SKImageInfo(width * PngScale, height * PngScale));
        surface.Canvas.Scale(PngScale);
        Draw(surface.Canvas);
        using SKImage image = surface.Snapshot();
        using SKData png = image.Encode(SKEncodedImageFormat.Png, 100);
        return png.ToArray();
    }

    // An SVG names its font and does not hold it, so readers without Inter get a similar one.
    private byte[] AsSvg(int width, int height)
    {
        using var svg = new MemoryStream();
        using (SKCanvas canvas = SKSvgCanvas.Create(new SKRect(0, 0, width, height), svg))
        {
            Draw(canvas);
        }

        string family = $"font-family=\"{BundledFont.Name}";
        return Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(svg.ToArray())
            .Replace($"{family}\"", $"{family}, Helvetica, Arial, sans-serif\"", StringComparison.Ordinal));
    }

    private void Draw(SKCanvas canvas)
    {
        foreach ((Plot plot, PixelRect place) in panels)
        {
            int state = canvas.Save();
            canvas.Translate(place.Left, place.Top);
            plot.Render(canvas, (int)place.Width, (int)place.Height);
            canvas.RestoreToCount(state);
        }
    }
}
