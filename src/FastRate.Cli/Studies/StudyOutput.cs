using System.CommandLine;
using System.Globalization;
using System.Text;
using System.Text.Json;
using FastRate.Cli.Flags;
using FastRate.Cli.Output;
using FastRate.Data.Results;
using FastRate.Data.Text;

namespace FastRate.Cli.Studies;

/// <summary>One row of a tidy table: text, numbers or null, by column name.</summary>
internal sealed class TidyRow : OrderedDictionary<string, object?>;

/// <summary>Writes a study's rows with their provenance: in JSON beside them, and in CSV as columns of each.</summary>
internal sealed record StudyOutput(string? TablePath, string? PlotPath, TidyRow Provenance)
{
    public string? DetailsPath { get; init; }

    /// <summary>Where the trials go, if they are kept.</summary>
    public (string Path, Shard Shard, bool Resume)? Log { get; init; }

    /// <summary>The record of the trials that are resumed, if there are any.</summary>
    public RunRecord? Resumed() =>
        Log is (string path, _, true) && new FileInfo(path) is { Exists: true, Length: > 0 } ? RunRecord.Load(path) : null;

    /// <summary>Stops if a flag asks one of several shards for what takes them all.</summary>
    public void RefuseInShard(Flag flag, ParseResult parsed)
    {
        if (Log?.Shard.Count > 1 && flag.Text(parsed) is not null)
        {
            throw new UsageException($"{flag.Name} needs the whole study, so give it to merge and not to a shard.");
        }
    }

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
