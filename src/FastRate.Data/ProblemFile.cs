using FastRate.Data.Arrays;
using FastRate.Data.Layouts;
using FastRate.Data.Reading;
using FastRate.Data.Text;

namespace FastRate.Data;

/// <summary>
/// A file of one problem or many: JSON, JSON Lines, text, XLSX, NPY, NPZ, MAT or HDF5, told apart by content. A fault of the
/// whole file is an <see cref="InvalidDataException"/>; a bad instance is an entry with an error.
/// </summary>
/// <example><code>
/// using var file = ProblemFile.Open("channels.npy", new ReadOptions { Noise = [0.01], MaxPower = [1] });
/// foreach (ProblemEntry entry in file.Read()) { … }
/// </code></example>
public sealed class ProblemFile : IDisposable
{
    private readonly InputFile input;
    private readonly IInstanceSource source;
    private readonly ReadOptions options;
    private readonly FieldSources fields;
    private readonly ColumnPlan? columns;
    private (long Count, InstanceShape Shape)? size;

    private ProblemFile(Stream stream, ReadOptions? chosen)
    {
        options = chosen ?? new();
        input = new InputFile(stream);
        try
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(options.Links ?? 1, 1, "links");
            ArgumentOutOfRangeException.ThrowIfLessThan(options.Take ?? 1, 1, "take");
            Association.Check(options);
            (fields, columns) = (new(options.Sources), ColumnsOf(options));
            IReadOnlyList<NumericArray>? arrays =
                input.OpenArraysUnlessJson(new(options.ChosenLayout, columns) { HasStations = options.HasStations });
            string? noStations = Association.FaultWithoutStations(options);
            source = noStations is not null && arrays is not null ? throw new ArgumentException(noStations, nameof(options))
                : arrays is null ? new JsonProblems(input.OpenText, options)
                : ArrayInstances.Open(fields.Others(arrays), options, columns);
            if (noStations is not null && (input.CanSeek || fields.Any) && SizeOfBatch().Shape is { Links: > 0, Stations: 0 })
            {
                throw new ArgumentException(noStations, nameof(options));
            }

            source.Warnings.AddRange(arrays is null ? [] : fields.PassedOver(arrays, options, columns?.Fields ?? []));
            source.Warnings.AddRange(fields.Any ? fields.Load(arrays, SizeOfBatch()) : []);
        }
        catch
        {
            input.Dispose();
            throw;
        }
    }

    /// <summary>How the file is being read, for people to check: its format, array, unit and orientation.</summary>
    public string Description => $"{source.Description}, as {InstanceBuilder.Describe(options, source.IsComplex)}";

    /// <summary>
    /// Sentences for people, wherever the file could have been read in another way: which of several arrays was read, what
    /// was passed over, and what may have been labels.
    /// </summary>
    public IReadOnlyList<string> Warnings => source.Warnings;

    /// <summary>The instances in the file, whatever is taken of them; null unless that is known without reading them.</summary>
    internal long? Count => source.Size?.Count;

    /// <summary>Measuring a JSON file met an instance that bears on which methods a study runs.</summary>
    internal bool MayDivideMethods { get; private set; }

    /// <summary>The gains keep their batch axes or carriers last.</summary>
    internal bool BatchIsLast => source is ArrayInstances { BatchIsLast: true };

    /// <summary>Opens a file.</summary>
    public static ProblemFile Open(string path, ReadOptions? options = null) => new(InputFile.OpenRead(path), options);

    /// <summary>Reads a stream from its start, and disposes of it when done.</summary>
    public static ProblemFile Open(Stream stream, ReadOptions? options = null) =>
        new(stream ?? throw new ArgumentNullException(nameof(stream)), options);

    /// <summary>The instances in order, read as they are asked for. Only one enumeration may run at a time.</summary>
    public IEnumerable<ProblemEntry> Read() => Read(_ => true);

    /// <summary>Closes the file.</summary>
    public void Dispose() => input.Dispose();

    internal IEnumerable<ProblemEntry> Read(Func<long, bool> wanted)
    {
        long index = 0;
        foreach (RawInstance raw in source.Read())
        {
            if (wanted(index))
            {
                yield return InstanceBuilder.Build(index, fields.Any ? fields.Apply(raw, index) : raw, options, source.IsComplex);
            }

            if (++index == options.Take)
            {
                break;
            }
        }
    }

    /// <summary>
    /// The number of instances and a shape that holds each, if that can be known. For JSON it takes a pass over the file.
    /// </summary>
    internal (long Count, InstanceShape Shape)? Measure()
    {
        // JSON from a stream that cannot seek is read as it arrives, and only once.
        if (size is null && input.CanSeek)
        {
            long take = options.Take ?? long.MaxValue;
            (long count, InstanceShape shape) = source.Size is var (all, each)
                ? (all, ShapeOf(new() { Shape = each }))
                : SizeOf(source.Read().TakeWhile((_, index) => index < take));
            size = (Math.Min(count, take), shape.Keeping(options.Links));
        }

        return size;
    }

    /// <summary>In a batch that holds only matrices, a fault that is not in a matrix is in the options.</summary>
    internal bool IsFaultOfEveryInstance(ProblemEntry entry) =>
        source.Size is not null && entry.Error is not null && !PowerGains.IsAboutGain(entry.Error)
        && !(columns?.Fields ?? []).Concat(fields.Names).Any(name => entry.Error.Contains(name, StringComparison.Ordinal));

    /// <summary>The SHA-256 of the file. It must not be asked for during an enumeration.</summary>
    internal string Fingerprint() => input.Fingerprint();

    private static ColumnPlan? ColumnsOf(ReadOptions options)
    {
        try
        {
            return options.Columns is null ? null
                : options.ChosenLayout is Layout.FlatRows or Layout.FlatColumns ? ColumnPlan.Parse(options.Columns)
                : throw new FormatException("it applies only to the layouts flat-rows and flat-columns.");
        }
        catch (FormatException error)
        {
            throw new ArgumentException($"--columns {options.Columns}: {error.Message}", "columns", error);
        }
    }

    private InstanceShape ShapeOf(RawInstance raw) =>
        raw.Shape.With(options.Objective ?? raw.Objective, options.TimeSharing ?? raw.TimeSharing) with
        {
            HasParts = raw.Part is not null,
            HasSteps = (options.RateTable ?? raw.RateTable) is not null,
        };

    private (long Count, InstanceShape Shape) SizeOf(IEnumerable<RawInstance> instances)
    {
        (long count, InstanceShape shape) = (0, default);
        foreach (RawInstance raw in instances)
        {
            (count, shape) = (count + 1, shape.Covering(ShapeOf(raw)));
            MayDivideMethods |= raw.MayDivideMethods;
        }

        return (count, shape);
    }

    private BatchSize SizeOfBatch()
    {
        input.MakeSeekable();
        (long count, InstanceShape shape) = source.Size ?? SizeOf(source.Read());
        return new(count, shape, Math.Min(count, options.Take ?? count), shape.Keeping(options.Links).Links, BatchIsLast);
    }
}
