using System.CommandLine;
using FastRate.Data;
using FastRate.Data.Reading;

namespace FastRate.Cli.Flags;

/// <summary>--rate-table and --power-levels.</summary>
internal sealed class DiscreteFlags(Command command)
{
    private readonly Flag table = new(command, DiscreteFields.TableFlag, "NAME|file:PATH",
        "Rates come from steps: lte-cqi, nr-mcs, wifi-mcs, bits:15, SINR:RATE,… or a file with a row for each.");
    private readonly Flag levels = new(command, DiscreteFields.LevelsFlag, "on-off|SHARE,…",
        "Each power is 0 or one of these shares of its limit, such as 0dB,-6dB or 1,0.25.");

    // A pipe can be read only once.
    private (ParseResult Parsed, double[] Pairs)? known;

    /// <summary>The file that the table comes from, if any.</summary>
    public string? PathOf(ParseResult parsed) => FieldSources.FileOf(table.Text(parsed) ?? "")?.Path;

    public ReadOptions AddTo(ReadOptions options, ParseResult parsed)
    {
        if (table.Text(parsed) is string steps && known?.Parsed != parsed)
        {
            known = (parsed, table.Convert(steps, ParseTable));
        }

        return options with
        {
            RateTable = known?.Parsed == parsed ? known.Value.Pairs : null,
            PowerLevels = levels.Text(parsed) is string shares ? levels.Convert(shares, ParseLevels) : null,
        };
    }

    private static string[] Items(string text) => text.Trim('[', ']').Split(',', StringSplitOptions.TrimEntries);

    private static double[] ParseTable(string text)
    {
        static double[] Step(string item) => item.Split(':') is [string threshold, string rate]
            ? [Quantities.Ratio(threshold), Quantities.Number(rate)]
            : throw new FormatException("expected SINR:RATE for each step, such as 0dB:1,10dB:3.");
        double[] pairs = FieldSources.FileOf(text) is var (path, array) ? ReadFile(path, array)
            : File.Exists(text) && text.Contains('.') ? throw new FormatException($"for a file, write file:{text}.")
            : text is [] || char.IsLetter(text[0]) ? DiscreteFields.Preset(text)
            : [.. Items(text).SelectMany(Step)];
        return new Problem([1.0]) { RateTable = pairs }.RateTable.ToArray();
    }

    private static double[] ReadFile(string path, string? array)
    {
        try
        {
            return RateTableFile.Read(path, array);
        }
        catch (InvalidDataException error)
        {
            throw new FormatException(error.Message, error);
        }
    }

    private static double[] ParseLevels(string text)
    {
        double[] shares = DiscreteFields.IsOnOff(text) ? [1]
            : text is [] || char.IsLetter(text[0]) ? throw new FormatException("expected on-off, or shares such as 1,0.25.")
            : Array.ConvertAll(Items(text), Quantities.Ratio);

        // In 0,-6dB the first would be off, and not 0 dB.
        return Items(text).DistinctBy(item => char.IsLetter(item.LastOrDefault())).Count() > 1
            ? throw new FormatException("write dB after every level or after none.")
            : new Problem([1.0]) { PowerLevels = shares }.PowerLevels.ToArray();
    }
}
