using System.Text.Json;
using System.Text.Json.Serialization;
using FastRate.Data.Reading;

namespace FastRate.Data.Results;

/// <summary>Every N-th instance, from the I-th.</summary>
internal readonly record struct Shard(int Index, int Count)
{
    public static Shard Whole => new(0, 1);

    public bool Has(long instance) => instance % Count == Index;

    /// <summary>The instance that its n-th result is for.</summary>
    public long InstanceAt(long place) => Index + (place * Count);

    public long SizeIn(long instances) => (instances - Index + Count - 1) / Count;

    public override string ToString() => $"{Index}/{Count}";
}

/// <summary>What a batch's results are the results of. It is kept beside them, so that they hold nothing but results.</summary>
/// <param name="Version">Of this format.</param>
/// <param name="InputSha256">The input's content; its name may change.</param>
/// <param name="Instances">In the whole batch.</param>
/// <param name="Links">The most in any instance.</param>
/// <param name="Format">Of the results: json or csv.</param>
/// <param name="Shard">The part of the batch that they cover.</param>
/// <param name="Settings">The flags that change results, and that are not at their defaults.</param>
internal sealed partial record RunRecord(
    int Version, string InputSha256, long Instances, int Links, string Format, Shard Shard,
    SortedDictionary<string, string> Settings)
{
    public const string Suffix = ".run";

    // A run takes the earliest that holds it. A later one stops releases that would take its results for torn ones.
    private const int PlainVersion = 1, CarriersVersion = 2, ObjectivesVersion = 3, StudiesVersion = 4, StationsVersion = 5;
    private const int CurrentVersion = 6;

    /// <summary>The most in any instance; 0 if none has carriers.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int Carriers { get; init; }

    /// <summary>The most in any instance; 0 if the results do not say who is served.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int Stations { get; init; }

    /// <inheritdoc cref="InstanceShape.Slots"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int Slots { get; init; }

    /// <inheritdoc cref="InstanceShape.NamesObjective"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool NamesObjective { get; init; }

    /// <inheritdoc cref="InstanceShape.HasSteps"/>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool HasSteps { get; init; }

    /// <summary>For the results of a split search: the line of one part, from which merging takes the problem.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public string? Part { get; init; }

    /// <summary>For the trials of a study: all else that its table and plot need.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public JsonElement? Study { get; init; }

    [JsonIgnore]
    public InstanceShape Shape => new(Links, Carriers, Stations)
    {
        Slots = Slots,
        NamesObjective = NamesObjective,
        HasParts = Part is not null,
        HasSteps = HasSteps,
    };

    [JsonIgnore]
    public ILineFormat LineFormat => Format == "csv" ? new CsvFormat(Shape) : new JsonLineFormat();

    private bool IsInRange =>
        Shard is { Index: >= 0, Count: > 0 } && Slots is >= 0 and <= InstanceShape.MostSlots
        && Links is >= 0 and <= Problem.MaxLinks && Carriers is >= 0 and <= Problem.MaxCarriers
        && Stations is >= 0 and <= Problem.MaxLinks;

    public static RunRecord Of(
        string inputSha256, long instances, InstanceShape shape, string format, Shard shard,
        SortedDictionary<string, string> settings) =>
        new(VersionFor(shape), inputSha256, instances, shape.Links, format, shard, settings)
        {
            Carriers = shape.Carriers,
            Stations = shape.Stations,
            Slots = shape.Slots,
            NamesObjective = shape.NamesObjective,
            HasSteps = shape.HasSteps,
        };

    public static RunRecord OfStudy(
        string inputSha256, long lines, Shard shard, SortedDictionary<string, string> settings, JsonElement study) =>
        new(StudiesVersion, inputSha256, lines, 0, "json", shard, settings) { Study = study };

    /// <summary>Null if the results have no record.</summary>
    public static RunRecord? Load(string resultsPath)
    {
        string path = resultsPath + Suffix;
        try
        {
            RunRecord? record = File.Exists(path)
                ? JsonSerializer.Deserialize(File.ReadAllBytes(path), Context.Default.RunRecord)
                : null;
            return record?.Version > CurrentVersion
                ? throw new InvalidDataException($"{path} was written by a newer release of fastrate.")
                : record is null or { IsInRange: true } ? record
                : throw new JsonException("A number is out of range.");
        }
        catch (JsonException error)
        {
            throw new InvalidDataException($"{path} is damaged. {error.Message}", error);
        }
    }

    public RunRecord With(Parts.SearchPart part)
    {
        using var line = new MemoryStream();
        part.WriteLine(line);
        string text = System.Text.Encoding.UTF8.GetString(line.ToArray()).TrimEnd();
        return this with { Version = Math.Max(Version, StudiesVersion), Part = text };
    }

    public void Save(string resultsPath) =>
        AtomicFile.Write(resultsPath + Suffix, stream => JsonSerializer.Serialize(stream, this, Context.Default.RunRecord));

    /// <summary>How another run differs from this one in what it solves, or null.</summary>
    public string? DifferenceFrom(RunRecord other)
    {
        if (Study is null != other.Study is null)
        {
            return "one is a study and the other is not";
        }

        if (InputSha256 != other.InputSha256)
        {
            return "the input is not the same";
        }

        static string Setting(RunRecord run, string flag) => run.Settings.GetValueOrDefault(flag, "not set");
        return Settings.Keys.Union(other.Settings.Keys)
            .Where(flag => Setting(this, flag) != Setting(other, flag))
            .Select(flag => $"{flag} is {Setting(this, flag)} in one and {Setting(other, flag)} in the other")
            .FirstOrDefault();
    }

    private static int VersionFor(InstanceShape shape) =>
        shape.HasSteps ? CurrentVersion
        : shape.Stations > 0 ? StationsVersion
        : shape.Slots > 0 || shape.NamesObjective ? ObjectivesVersion
        : shape.Carriers > 0 ? CarriersVersion
        : PlainVersion;

    [JsonSourceGenerationOptions(PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase, WriteIndented = true,
        RespectRequiredConstructorParameters = true, RespectNullableAnnotations = true)]
    [JsonSerializable(typeof(RunRecord))]
    private sealed partial class Context : JsonSerializerContext;
}
