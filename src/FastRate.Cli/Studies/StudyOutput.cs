using System.CommandLine;
using System.Globalization;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using FastRate.Cli.Flags;
using FastRate.Cli.Output;
using FastRate.Data.Results;
using FastRate.Data.Text;
using FastRate.Engine;

namespace FastRate.Cli.Studies;

/// <summary>One row of a tidy table: text, numbers or null, by column name.</summary>
internal sealed class TidyRow : OrderedDictionary<string, object?>;

/// <summary>The flags that say where a study's table and plot go.</summary>
internal sealed class StudyFlags(Command command)
{
    private readonly Flag output =
        new(command, "--output", "FILE", "Also write the table as tidy .csv or .json, with all that is needed to repeat it.");
    private readonly Flag plot = new(command, "--plot", "FILE", "Draw the result, as .png or .svg.");

    public StudyOutput Read(ParseResult parsed, SolverOptions options, params string?[] inputs)
    {
        string? path = OutputPaths.Check(output, parsed, inputs, ".csv", ".json");
        return new(path, OutputPaths.Check(plot, parsed, inputs, ".png", ".svg"), parsed, options);
    }
}

/// <summary>Writes a study's rows with their provenance: in JSON beside them, and in CSV as columns of each.</summary>
internal sealed class StudyOutput
{
    public StudyOutput(string? tablePath, string? plotPath, ParseResult parsed, SolverOptions options)
    {
        (TablePath, PlotPath) = (tablePath, plotPath);
        Assembly library = typeof(Solver).Assembly;
        Provenance = new()
        {
            ["version"] = library.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion,
            ["command"] = $"fastrate {string.Join(' ', parsed.Tokens.Select(token => ShellWord(token.Value)))}",
            ["absoluteGap"] = options.Gaps.Absolute,
            ["relativeGap"] = options.Gaps.Relative,
            ["timeLimitSeconds"] = options.TimeLimit?.TotalSeconds,
            ["nodeLimit"] = options.NodeLimit,
            ["seed"] = null,
            ["inputSha256"] = null,
            ["processor"] = ProcessorName(),
            ["cores"] = Environment.ProcessorCount,
            ["vectorBits"] = IEngine.HardwareWidth,
            ["system"] = $"{RuntimeInformation.OSDescription}, {RuntimeInformation.FrameworkDescription}",
        };
    }

    public string? TablePath { get; }

    public string? PlotPath { get; }

    public TidyRow Provenance { get; }

    /// <summary>Names the objective and its unit, unless it is the sum rate, whose columns do.</summary>
    public void Describe(ObjectiveUnits units)
    {
        if (units.Objective != Objective.SumRate)
        {
            (Provenance["objectiveName"], Provenance["unit"]) = (units.Goal.Name, units.Unit);
        }
    }

    public static void SaveCsv(string path, IEnumerable<IEnumerable<KeyValuePair<string, object?>>> rows) =>
        AtomicFile.Write(path, stream => WriteCsv(stream, rows));

    /// <summary>
    /// Writes nothing for no rows, so that an interrupted study does not replace an earlier one with an empty file.
    /// </summary>
    public void Save(IReadOnlyList<TidyRow> rows, Action<string> plot)
    {
        if (rows.Count > 0 && TablePath is not null)
        {
            if (OutputPaths.Extension(TablePath) == ".csv")
            {
                SaveCsv(TablePath, rows.Select(row => row.Concat(Provenance)));
            }
            else
            {
                AtomicFile.Write(TablePath, stream => WriteJson(stream, rows));
            }
        }

        if (rows.Count > 0 && PlotPath is not null)
        {
            plot(PlotPath);
        }
    }

    private static object? Finite(object? value) => value is double number && !double.IsFinite(number) ? null : value;

    private static string ShellWord(string word) =>
        word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || "-_./:,=+".Contains(letter))
            ? word
            : $"'{word.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    private static string ProcessorName()
    {
        IEnumerable<string> facts = File.Exists("/proc/cpuinfo") ? File.ReadLines("/proc/cpuinfo") : [];
        return facts.FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))?.Split(':', 2)[^1].Trim()
            ?? Environment.GetEnvironmentVariable("PROCESSOR_IDENTIFIER")
            ?? RuntimeInformation.ProcessArchitecture.ToString();
    }

    private static void WriteCsv(Stream stream, IEnumerable<IEnumerable<KeyValuePair<string, object?>>> rows)
    {
        static string? Shown(object? value) =>
            value is string words ? Quoting.CsvCell(words) : Convert.ToString(Finite(value), CultureInfo.InvariantCulture);
        var text = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };
        foreach ((int place, IEnumerable<KeyValuePair<string, object?>> row) in rows.Index())
        {
            if (place == 0)
            {
                text.WriteLine(string.Join(',', row.Select(cell => cell.Key)));
            }

            text.WriteLine(string.Join(',', row.Select(cell => Shown(cell.Value))));
        }

        text.Flush();
    }

    private static void WriteCells(Utf8JsonWriter json, TidyRow row)
    {
        foreach ((string name, object? value) in row)
        {
            json.WritePropertyName(name);
            JsonSerializer.Serialize(json, Finite(value));
        }
    }

    private void WriteJson(Stream stream, IReadOnlyList<TidyRow> rows)
    {
        using var json = new Utf8JsonWriter(stream, new() { Indented = true });
        json.WriteStartObject();
        WriteCells(json, Provenance);
        json.WriteStartArray("rows");
        foreach (TidyRow row in rows)
        {
            json.WriteStartObject();
            WriteCells(json, row);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }
}
