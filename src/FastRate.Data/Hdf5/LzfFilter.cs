using PureHDF.Filters;

namespace FastRate.Data.Hdf5;

/// <summary>
/// Undoes h5py's LZF compression, in which a control byte starts either a run of literals or a copy of earlier bytes.
/// </summary>
internal sealed class LzfFilter : IH5Filter
{
    private const int Shuffle = 2, Lzf = 32000;

    /// <summary>The size of an element if the dataset that this thread reads was shuffled before LZF, and otherwise 1.</summary>
    [field: ThreadStatic]
    public static int ShuffledSize { get; set; }

    public ushort FilterId => Lzf;

    public string Name => "lzf";

    public static int ShuffledSizeOf(int[] filters, int size) => filters[..Math.Max(Array.IndexOf(filters, Lzf), 0)] switch
    {
        [] => 1,
        [Shuffle] => size,
        _ => throw new InvalidDataException($"This HDF5 file has LZF after another filter, which is not read. {Hdf5Faults.Gzip}"),
    };

    public Memory<byte> Filter(FilterInfo info)
    {
        var bytes = new byte[info.ChunkSize];
        bool unpacks = TryUnpack(info.Buffer.Span, bytes);

        // A chunk that would not shrink is stored as it is. PureHDF takes the mark that says so for that of the filter
        // before, so only the size tells, and the shuffle is left to be undone here.
        return (unpacks, info.Buffer.Length == bytes.Length) switch
        {
            (true, false) => bytes,
            (false, true) => Unshuffled(info.Buffer.Span, bytes),
            (true, true) => throw new InvalidDataException(
                "A chunk of this HDF5 file may or may not be compressed with LZF. " + Hdf5Faults.Gzip),
            _ => throw new InvalidDataException("A chunk of this HDF5 file is damaged: its LZF data does not unpack."),
        };
    }

    public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) =>
        throw new NotSupportedException("Files are only read.");

    private static byte[] Unshuffled(ReadOnlySpan<byte> planes, byte[] bytes)
    {
        int size = Math.Max(ShuffledSize, 1), count = bytes.Length / size;
        for (int i = 0; i < count * size; i++)
        {
            bytes[i] = planes[(i % size * count) + (i / size)];
        }

        return bytes;
    }

    private static bool TryUnpack(ReadOnlySpan<byte> packed, Span<byte> bytes)
    {
        int length = 0;
        for (int at = 0; at < packed.Length;)
        {
            int control = packed[at++], count = control >> 5;
            if (count == 0)
            {
                if (at + control >= packed.Length || !packed.Slice(at, control + 1).TryCopyTo(bytes[length..]))
                {
                    return false;
                }

                (at, length) = (at + control + 1, length + control + 1);
                continue;
            }

            if (at + (count == 7 ? 1 : 0) >= packed.Length)
            {
                return false;
            }

            count += 2 + (count == 7 ? packed[at++] : 0);
            int from = length - ((control & 31) << 8) - packed[at++] - 1;
            if (from < 0 || length + count > bytes.Length)
            {
                return false;
            }

            // The copy may overlap what it writes.
            for (; count > 0; count--)
            {
                bytes[length++] = bytes[from++];
            }
        }

        return length == bytes.Length;
    }
}
