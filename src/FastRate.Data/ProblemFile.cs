using FastRate.Data.Reading;

namespace FastRate.Data;

/// <summary>
/// A file of one problem or many: JSON, JSON Lines, text, NPY, NPZ, MAT or HDF5, told apart by content. A fault of the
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
    private (long Count, int MostLinks)? size;

    private ProblemFile(Stream stream, ReadOptions? chosen)
    {
        options = chosen ?? new();
        input = new InputFile(stream);
        try
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(options.Links ?? 1, 1, "links");
            ArgumentOutOfRangeException.ThrowIfLessThan(options.Take ?? 1, 1, "take");
            source = input.OpenInstances(options);
        }
        catch
        {
            input.Dispose();
            throw;
        }
    }

    /// <summary>How the file is being read, for people to check: its format, array, unit and orientation.</summary>
    public string Description => $"{source.Description}, as {InstanceBuilder.Describe(options, source.IsComplex)}";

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
                yield return InstanceBuilder.Build(index, raw, options, source.IsComplex);
            }

            if (++index == options.Take)
            {
                break;
            }
        }
    }

    /// <summary>
    /// The number of instances and the most links in any, if that can be known. For JSON it takes a pass over the file.
    /// </summary>
    internal (long Count, int MostLinks)? Measure()
    {
        // JSON from a stream that cannot seek is read as it arrives, and only once.
        if (size is null && input.CanSeek)
        {
            long take = options.Take ?? long.MaxValue;
            (long count, int links) = source.Size ?? source.Read()
                .TakeWhile((_, index) => index < take)
                .Aggregate((Count: 0L, Links: 0), (seen, raw) => (seen.Count + 1, Math.Max(seen.Links, raw.Links)));
            size = (Math.Min(count, take), Math.Min(links, options.Links ?? links));
        }

        return size;
    }

    /// <summary>In a batch that holds only matrices, a fault that is not in a matrix is in the options.</summary>
    internal bool IsFaultOfEveryInstance(ProblemEntry entry) =>
        source.Size is not null && entry.Error?.StartsWith("gains[", StringComparison.Ordinal) == false;

    /// <summary>The SHA-256 of the file. It must not be asked for during an enumeration.</summary>
    internal string Fingerprint() => input.Fingerprint();
}
