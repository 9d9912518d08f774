using System.Text.Json;
using System.Text.Json.Serialization;
using FastRate.Cli.Output;
using FastRate.Data.Results;

namespace FastRate.Cli.Studies;

/// <summary>
/// Makes a table and a plot of measurements. Its settable properties are all that this takes, and a shard's record stores them,
/// so merging needs no input.
/// </summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(CompareStudy), "compare")]
[JsonDerivedType(typeof(SweepStudy), "sweep")]
[JsonDerivedType(typeof(ScaleStudy), "scale")]
internal abstract class Study
{
    private readonly List<Measurement> round = [];

    /// <summary>In each round.</summary>
    public required long Instances { get; init; }

    public ObjectiveUnits Units { get; set; }

    /// <summary>Lines to put under the table.</summary>
    public string Notes { get; set; } = "";

    public required TidyRow Provenance { get; init; }

    /// <summary>How often it goes through the instances: once for each SNR, say.</summary>
    public abstract int Rounds { get; }

    /// <summary>The trials in a measurement.</summary>
    public abstract int Width { get; }

    /// <summary>Its measurements need their whole results.</summary>
    public virtual bool ShowsPowers => false;

    public static Study Of(RunRecord run, string path)
    {
        try
        {
            return run.Study?.Deserialize<Study>(StudyJson.Options) is { Instances: > 0, Width: > 0 } study
                && study.Instances * study.Rounds == run.Instances ? study : throw new JsonException("Its sizes do not agree.");
        }
        catch (Exception error) when (error is JsonException or NotSupportedException)
        {
            throw new InvalidDataException($"{path}{RunRecord.Suffix} is damaged. {error.Message}", error);
        }
    }

    /// <summary>Takes the units and the notes from the instances that have been read.</summary>
    public void Describe(Running.Input input, Running.MethodChoice choice) =>
        (Units, Notes) = (input.Units, $"{choice.Note}{Data.Text.Quoting.Visible(input.Reading)}\n");

    /// <summary>Takes the measurements in order. After an interruption, some may be missing.</summary>
    public abstract void Add(Measurement measurement, Terminal terminal);

    /// <param name="terminal">Gets the table.</param>
    /// <param name="output">Where the files go.</param>
    /// <param name="notes">Lines to put under the table.</param>
    public abstract void Report(Terminal terminal, StudyOutput output, string notes);

    /// <summary>The measurements of a round, if this one completes it.</summary>
    protected List<Measurement>? Completed(Measurement measurement)
    {
        if (round.Count > 0 && round[0].Index / Instances != measurement.Index / Instances)
        {
            round.Clear();
        }

        round.Add(measurement);
        return round.Count == Instances ? round : null;
    }
}
