using System.IO.Compression;
using System.Text;
using FastRate.Data.Reading;
using FastRate.Data.Text;

namespace FastRate.Data.Arrays;

/// <summary>
/// MATLAB's files of version 5 to 7: a header, and then one element for each variable, which may be compressed.
/// </summary>
internal sealed class Mat5File(Stream file, bool bigEndian, InputFile owner)
{
    public const int HeaderLength = 128;
    public const int CellClass = 1, StructClass = 2, CharClass = 4, SparseClass = 5, DoubleClass = 6, LastNumericClass = 15;

    private const string Format = "MAT";
    private const uint ComplexFlag = 0x800;

    private readonly List<NumericArray> arrays = [];
    private int visited;

    public static bool HasHeader(ReadOnlySpan<byte> head) =>
        head.Length >= HeaderLength
        && head[124..HeaderLength] is [0, 1 or 2, (byte)'I', (byte)'M'] or [1 or 2, 0, (byte)'M', (byte)'I'];

    public static List<NumericArray> List(Stream file, InputFile owner)
    {
        file.Position = HeaderLength - 2;
        var reader = new Mat5File(file, bigEndian: file.ReadByte() == 'M', owner);
        for (long at = HeaderLength; at < file.Length && reader.arrays.Count < Limits.Arrays;)
        {
            Mat5Element element = reader.ElementAt(file, at);
            if (element.Type is not (Mat5Element.Matrix or Mat5Element.Compressed) || element.Offset + element.Size > file.Length)
            {
                throw new InvalidDataException(
                    $"The variable at byte {at} promises more than the file holds, or is not one. "
                    + "The file was cut short or damaged.");
            }

            reader.Describe(file, element, field: null, depth: 0);
            at = element.End;
        }

        return reader.arrays.FindAll(array => array.Name.Length > 0);
    }

    private Mat5Element ElementAt(Stream stream, long at)
    {
        stream.Position = at;
        return stream.Length - at >= 8
            ? Mat5Element.Read(stream, at, bigEndian)
            : throw new InvalidDataException("The file ends in the middle of a variable. It was cut short or damaged.");
    }

    private ZLibStream Inflate(Mat5Element compressed)
    {
        file.Position = compressed.Offset;
        return new(file, CompressionMode.Decompress, leaveOpen: true);
    }

    /// <summary>Lists a variable whose tag was just read, or with its name given, a field of a struct.</summary>
    private void Describe(Stream holder, Mat5Element stored, string? field, int depth)
    {
        using ZLibStream? inflated = depth == 0 && stored.Type == Mat5Element.Compressed ? Inflate(stored) : null;
        Stream start = inflated ?? holder;
        Mat5Element matrix = inflated is null ? stored : Mat5Element.Read(inflated, 0, bigEndian);
        long dataStart = matrix.Offset, end = matrix.Offset + matrix.Size;
        byte[] Next()
        {
            var element = Mat5Element.Read(start, dataStart, bigEndian);
            dataStart = element.End;
            return element.ReadContent(start);
        }

        uint flags = Next() is { Length: 8 } words
            ? Mat5Element.Word(words, bigEndian)
            : throw new InvalidDataException("The header of a variable is damaged.");
        int kind = (int)(flags & 0xFF);

        // An object has no dimensions before its name.
        long[] shape = kind > LastNumericClass + 1
            ? []
            : [.. Next().Chunk(4).Where(word => word.Length == 4).Select(word => (long)Mat5Element.Word(word, bigEndian))];
        string ownName = Quoting.Visible(Encoding.Latin1.GetString(Next())), name = field ?? ownName;
        bool isComplex = (flags & ComplexFlag) != 0;
        Stream OpenWhole()
        {
            if (inflated is null)
            {
                return holder;
            }

            Limits.CheckDecompressed(end, stored.Size, name);
            using ZLibStream whole = Inflate(stored);
            return owner.Own(ScratchFile.Holding(whole, end, name));
        }

        if (kind == StructClass && name.Length > 0)
        {
            ListFields(OpenWhole, dataStart, end, name, shape, depth);
            return;
        }

        IEnumerable<SparseEntry> Sparse() => ReadSparse(OpenWhole(), dataStart, end, name, shape[1], isComplex);
        (StoredNumbers, StoredNumbers?) Dense() => LocateDense(OpenWhole(), dataStart, end, name, shape, isComplex);
        arrays.Add(kind switch
        {
            SparseClass when shape.Length == 2 =>
                new SparseArray(name, Format, shape, Sparse) { IsComplex = isComplex, IsInStruct = depth > 0 },
            >= DoubleClass and <= LastNumericClass => new StoredArray(name, Format, shape, Dense)
            {
                IsColumnMajor = true,
                HasOnlyMatrices = true,
                IsComplex = isComplex,
                IsInStruct = depth > 0,
            },
            CellClass => new UnreadableArray(name, Format, "is a cell array. In MATLAB, stack its matrices with cat(3, c{:})."),
            CharClass => new UnreadableArray(name, Format, "is text."),
            _ => new UnreadableArray(name, Format, "is an object. In MATLAB, save its numbers as a matrix."),
        });
    }

    // A struct that cannot be read is no reason to refuse the arrays beside it.
    private void ListFields(Func<Stream> open, long at, long end, string name, long[] shape, int depth)
    {
        int listed = arrays.Count;
        try
        {
            Stream stream = open();
            Mat5Element width = ElementAt(stream, at);
            uint letters = width.ReadContent(stream) is { Length: 4 } word ? Mat5Element.Word(word, bigEndian) : 0;
            Mat5Element names = ElementAt(stream, width.End);
            string[] fields = [.. names.ReadContent(stream, longest: 1 << 20).Chunk((int)Math.Clamp(letters, 1, 4096))
                .Select(text => Quoting.Visible(Encoding.Latin1.GetString(text).Split('\0')[0]))];
            double count = shape.Aggregate(1.0, (product, length) => product * length);
            at = names.End;
            for (long item = 0; item < count * fields.Length; item++)
            {
                Mat5Element element = ElementAt(stream, at);
                if (element.Type != Mat5Element.Matrix || (at = element.End) > end || depth >= Limits.Nesting
                    || ++visited > Limits.Arrays / 2)
                {
                    throw new InvalidDataException(
                        at > end || element.Type != Mat5Element.Matrix ? "It is damaged." : Limits.TooManyArrays);
                }

                if (element.Size > 0)
                {
                    string place = count > 1 ? $"({(item / fields.Length) + 1})" : "";
                    Describe(stream, element, $"{name}{place}.{fields[item % fields.Length]}", depth + 1);
                }
            }
        }
        catch (Exception error) when (depth == 0 && error is InvalidDataException or EndOfStreamException)
        {
            arrays.RemoveRange(listed, arrays.Count - listed);
            arrays.Add(new UnreadableArray(name, Format, $"is a struct that cannot be read. {error.Message}"));
        }
    }

    private (StoredNumbers, StoredNumbers?) LocateDense(
        Stream stream, long at, long end, string name, long[] shape, bool isComplex)
    {
        double count = shape.Aggregate(1.0, (product, length) => product * length);
        Mat5Element real = ElementAt(stream, at);
        StoredNumbers numbers = real.Numbers(stream, count, end, name);
        return count * numbers.Step == real.Size
            ? (numbers, isComplex ? ElementAt(stream, real.End).Numbers(stream, count, end, name) : null)
            : throw new InvalidDataException($"{name} holds more numbers than its dimensions say. The file is damaged.");
    }

    private IEnumerable<SparseEntry> ReadSparse(Stream stream, long at, long end, string name, long columns, bool isComplex)
    {
        double[] Next()
        {
            Mat5Element element = ElementAt(stream, at);
            StoredNumbers numbers = element.Numbers(stream, 0, end, name);
            var values = new double[Math.Min(element.Size / numbers.Step, SparseArray.MostEntries)];
            numbers.Read(0, values);
            at = element.End;
            return values;
        }

        return SparseArray.ByColumns(name, columns, Next(), Next(), Next(), isComplex ? Next() : null);
    }
}
