using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using FastRate.Data.Reading;
using FastRate.Data.Text;

namespace FastRate.Data.Arrays;

/// <summary>The header of NumPy's NPY format, versions 1 to 3.</summary>
internal static partial class NpyHeader
{
    private const int LongestHeader = 1 << 16;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static NumericArray OpenFile(Stream file, bool takesTruth = false)
    {
        file.Position = 0;
        return Read(file, "the array", "NPY", file.Length, () => file, takesTruth);
    }

    /// <summary>
    /// Reads a header from the start of an NPY of this length. The array gets its numbers from <paramref name="openWhole"/>.
    /// </summary>
    public static NumericArray Read(
        Stream start, string name, string format, long length, Func<Stream> openWhole, bool takesTruth)
    {
        string header = ReadText(start, name, out int dataOffset);
        Match type = TypeEntry().Match(header), order = OrderEntry().Match(header), axes = ShapeEntry().Match(header);
        if (!order.Success || !axes.Success || !header.Contains("descr", StringComparison.Ordinal))
        {
            throw new InvalidDataException($"The header of {name} is damaged: {Quoting.Excerpt(header)}");
        }

        char kind = type.Groups["kind"].Value.FirstOrDefault();
        kind = kind == 'b' && takesTruth ? 'u' : kind;
        bool isComplex = kind == 'c', isBigEndian = type.Groups["order"].Value == ">";
        int size = type.Groups["size"].Length > 0 ? int.Parse(type.Groups["size"].Value, CultureInfo.InvariantCulture) : 0;
        ElementType element = isComplex ? new('f', size / 2, isBigEndian) : new(kind, size, isBigEndian);
        if (!element.IsKnown)
        {
            return new UnreadableArray(name, format, kind == 'O'
                ? Advice.ObjectArray
                : "does not hold plain numbers. Save it with dtype=float.");
        }

        long[] shape = [.. axes.Groups["length"].Captures.Select(axis => long.Parse(axis.Value, CultureInfo.InvariantCulture))];
        double promised = shape.Aggregate((double)size, (product, axis) => product * axis);
        if (promised != length - dataOffset)
        {
            throw new InvalidDataException(
                $"The header of {name} promises {promised:F0} bytes of numbers, but there are {length - dataOffset}. "
                + (promised > length - dataOffset
                    ? "The file was cut short or damaged."
                    : "The file is damaged, or holds several arrays in a row."));
        }

        bool isColumnMajor = order.Groups[1].Value == "True";
        return new StoredArray(name, format, shape, Locate) { IsColumnMajor = isColumnMajor, IsComplex = isComplex };

        (StoredNumbers, StoredNumbers?) Locate()
        {
            var real = new StoredNumbers(openWhole(), dataOffset, element, size);
            return (real, isComplex ? real with { Offset = dataOffset + element.Size } : null);
        }
    }

    /// <summary>A version 1 header for a row-major array of a NumPy type such as &lt;f8.</summary>
    public static byte[] Write(string type, params long[] shape)
    {
        string axes = string.Concat(shape.Select(length => $"{length}, "));
        string text = $"{{'descr': '{type}', 'fortran_order': False, 'shape': ({axes}), }}";
        text = text.PadRight(((text.Length + 11 + 63) / 64 * 64) - 11) + "\n";
        return [.. Magic, 1, 0, (byte)text.Length, (byte)(text.Length >> 8), .. Encoding.ASCII.GetBytes(text)];
    }

    private static string ReadText(Stream start, string name, out int dataOffset)
    {
        Span<byte> preamble = stackalloc byte[12];
        preamble.Clear();
        start.ReadExactly(preamble[..8]);
        int lengthSize = preamble[6] == 1 ? 2 : 4;
        start.ReadExactly(preamble.Slice(8, lengthSize));
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(preamble[8..]);
        if (!preamble.StartsWith(Magic) || preamble[6] is < 1 or > 3 || length > LongestHeader)
        {
            throw new InvalidDataException($"The header of {name} is damaged, or of an NPY version after 3.");
        }

        var text = new byte[length];
        start.ReadExactly(text);
        dataOffset = 8 + lengthSize + text.Length;
        return Encoding.Latin1.GetString(text);
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"](?<order>[<>|=]?)(?<kind>[A-Za-z])(?<size>[0-9]{0,4})['"]""")]
    private static partial Regex TypeEntry();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderEntry();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\(\s*((?<length>[0-9]{1,18})L?\s*(,\s*|(?=\)))){0,32}\)""")]
    private static partial Regex ShapeEntry();
}
