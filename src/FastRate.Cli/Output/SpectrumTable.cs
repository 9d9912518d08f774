using System.Text;
using FastRate.Data.Results;

namespace FastRate.Cli.Output;

/// <summary>Each link's power on the carriers, in a few lines however many there are.</summary>
internal static class SpectrumTable
{
    private const int MostBands = 16, LinksAcross = 5;

    /// <summary>Beyond a few carriers, a line is the mean over a band of them. Beyond a few links, a line is a link.</summary>
    public static string Of(ResultRow row)
    {
        int links = row.Shape.Links;
        bool linksAreColumns = links <= LinksAcross;
        int bands = Math.Min(row.Carriers, linksAreColumns ? MostBands : LinksAcross);
        Range[] ranges =
            [.. Enumerable.Range(0, bands).Select(band => (band * row.Carriers / bands)..((band + 1) * row.Carriers / bands))];
        string[] bandNames = [.. ranges.Select(NameOf)];
        double[][] means = [.. Enumerable.Range(0, links).Select(row.SpectrumOf)
            .Select(spectrum => Array.ConvertAll(ranges, range => spectrum[range].Average()))];

        var text = new StringBuilder(bands < row.Carriers ? "Mean power on a carrier\n" : "Power on each carrier\n");
        void Line(string first, IEnumerable<string> cells) =>
            text.Append(first.PadLeft(15)).AppendJoin("", cells.Select(cell => cell.PadLeft(12))).Append('\n');
        if (linksAreColumns)
        {
            Line("Carriers", means.Select((_, link) => $"Link {link}"));
            foreach ((int band, string name) in bandNames.Index())
            {
                Line(name, means.Select(link => $"{link[band]:G4}"));
            }
        }
        else
        {
            Line("Link \\ carriers", bandNames);
            foreach ((int link, double[] powers) in means.Index())
            {
                Line($"{link}", powers.Select(power => $"{power:G4}"));
            }
        }

        return text.Append('\n').ToString();
    }

    private static string NameOf(Range band) =>
        band.End.Value - band.Start.Value == 1 ? $"{band.Start}" : $"{band.Start}-{band.End.Value - 1}";
}
