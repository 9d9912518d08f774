using System.Text.RegularExpressions;
using FastRate.Data.Arrays;
using FastRate.Data.Text;

namespace FastRate.Data.Reading;

/// <summary>A rate table in a file, with a row for each step. A header may name the columns, and say dB.</summary>
internal static partial class RateTableFile
{
    private const int MostHeadLines = 100;

    /// <summary>Each step's threshold, as a plain ratio, and its rate.</summary>
    /// <param name="path">Of text, a workbook or arrays.</param>
    /// <param name="name">The array to read, if several fit.</param>
    /// <exception cref="InvalidDataException">It holds no such table.</exception>
    public static double[] Read(string path, string? name)
    {
        using var file = new InputFile(
            File.Exists(path) ? InputFile.OpenRead(path) : throw new InvalidDataException("there is no such file."));
        file.MakeSeekable();
        NumericArray array = ArrayChoice.Choose(
            file.OpenArrays(), name, one => one.Shape is [_, 2] ? 1 : 0, $"{DiscreteFields.TableFlag} file:{path}:");
        array.Open();
        if (array.IsComplex || array.Shape is not [> 0 and <= Problem.MaxSteps, >= 2 and <= Problem.MaxSteps and long width])
        {
            throw new InvalidDataException($"it is {array.ShapeText}, but it needs a row of a threshold and a rate "
                + $"for each of up to {Problem.MaxSteps} steps.");
        }

        double[][] rows = [.. Slices.All(array).Chunk((int)width)];
        string[] head = array.Format == "text" ? HeadOf(file) : [array.Name];
        string[] labels = LabelsOf(array, head, (int)width);
        (int threshold, int rate) = ColumnsOf(labels, (int)width);
        string label = labels.ElementAtOrDefault(threshold) ?? "";
        bool isDecibels = Decibels().IsMatch(label);
        if (!isDecibels && !Ratio().IsMatch(label) && head.Concat(labels).Any(Decibels().IsMatch))
        {
            throw new InvalidDataException(
                "it mentions dB, but not as the thresholds' heading. Head the columns sinr_db,rate or sinr_ratio,rate.");
        }

        return !isDecibels && Array.FindIndex(rows, row => row[threshold] < 0) is >= 0 and int step
            ? throw new InvalidDataException(FormattableString.Invariant(
                $"the threshold of step {step} is {rows[step][threshold]}, but a ratio cannot be negative. ")
                + "For dB, head the columns sinr_db,rate.")
            : [.. rows.SelectMany(row => new[] { isDecibels ? Math.Pow(10, row[threshold] / 10) : row[threshold], row[rate] })];
    }

    // The lines before the first that starts with a number. They include comments, in which NumPy saves a header.
    private static string[] HeadOf(InputFile file)
    {
        var reader = new LineReader(file.OpenText());
        List<string> lines = [];
        while (lines.Count < MostHeadLines && reader.Read() is string line && !Numbers().IsMatch(line))
        {
            lines.Add(line);
        }

        return [.. lines.Where(line => line.Any(char.IsLetter))];
    }

    private static string[] LabelsOf(NumericArray array, string[] head, int width)
    {
        string[] given = array.Table?.ColumnLabels ?? [];
        string last = array.Format == "text" ? head.LastOrDefault("").TrimStart('#', '%', '/', ' ') : "";
        string[][] readings = [given, .. ",;\t ".Select(mark => last.Split(mark, StringSplitOptions.RemoveEmptyEntries))];
        return readings.FirstOrDefault(labels => labels.Length == width && labels.Any(Threshold().IsMatch))
            ?? (given.Length >= width ? given[^width..] : []);
    }

    private static (int Threshold, int Rate) ColumnsOf(string[] labels, int width)
    {
        int[] thresholds = [.. Enumerable.Range(0, labels.Length).Where(at => Threshold().IsMatch(labels[at]))];
        int[] rates = [.. Enumerable.Range(0, labels.Length).Except(thresholds).Where(at => Rate().IsMatch(labels[at]))];
        return (thresholds, rates, width) switch
        {
            ([int threshold], [int rate], _) => (threshold, rate),
            ([1], _, 2) or ([], [0], 2) => (1, 0),
            (_, _, 2) => (0, 1),
            _ => throw new InvalidDataException(
                $"it has {width} columns, so its header must name one sinr or sinr_db, and one rate."),
        };
    }

    [GeneratedRegex(@"(?<![A-Za-z])(?i:db|decibels?)(?![a-z])|(?<=[a-z])D[bB]\b|(?i:si?nrdb)|dB")]
    private static partial Regex Decibels();

    [GeneratedRegex("ratio|linear", RegexOptions.IgnoreCase)]
    private static partial Regex Ratio();

    [GeneratedRegex(@"si?nr|thresh|(?<![a-z])db(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex Threshold();

    // A code rate is not a link's rate.
    [GeneratedRegex(@"(?<!cod(e|ing).?)rate|effic|bit|bps", RegexOptions.IgnoreCase)]
    private static partial Regex Rate();

    [GeneratedRegex(@"^[\s""'\[,;|]*[-+\u2212]?[\d.][^A-DF-Za-df-z]*$")]
    private static partial Regex Numbers();
}
