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
    public const int CellClass = 1, CharClass = 4, SparseClass = 5, DoubleClass = 6, LastNumericClass = 15;

    private const string Format = "MAT";
    private const uint ComplexFlag = 0x800;

    public static bool HasHeader(ReadOnlySpan<byte> head) =>
        head.Length >= HeaderLength
        && head[124..HeaderLength] is [0, 1 or 2, (byte)'I', (byte)'M'] or [1 or 2, 0, (byte)'M', (byte)'I'];

    public static List<NumericArray> List(Stream file, InputFile owner)
    {
        file.Position = HeaderLength - 2;
        var reader = new Mat5File(file, bigEndian: file.ReadByte() == 'M', owner);
        List<NumericArray> arrays = [];
        for (long at = HeaderLength; at < file.Length && arrays.Count < Limits.Arrays;)
        {
            Mat5Element element = reader.ElementAt(file, at);
            if (element.Type is not (Mat5Element.Matrix or Mat5Element.Compressed) || element.Offset + element.Size > file.Length)
            {
                throw new InvalidDataException(
                    $"The variable at byte {at} promises more than the file holds, or is not one. "
                    + "The file was cut short or damaged.");
            }

            arrays.Add(reader.Describe(element));
            at = element.End;
        }

        return arrays.FindAll(array => array.Name.Length > 0);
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

    private NumericArray Describe(Mat5Element stored)
    {
        using ZLibStream? inflated = stored.Type == Mat5Element.Compressed ? Inflate(stored) : null;
        Stream start = inflated ?? file;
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
        string name = Quoting.Visible(Encoding.Latin1.GetString(Next()));
        bool isComplex = (flags & ComplexFlag) != 0;
        Stream OpenWhole()
        {
            if (inflated is null)
            {
                return file;
            }

            Limits.CheckDecompressed(end, stored.Size, name);
            using ZLibStream whole = Inflate(stored);
            return owner.Own(ScratchFile.Holding(whole, end, name));
        }

        SparseParts Sparse() => LocateSparse(OpenWhole(), dataStart, end, name, isComplex);
        (StoredNumbers, StoredNumbers?) Dense() => LocateDense(OpenWhole(), dataStart, end, name, shape, isComplex);
        return kind switch
        {
            SparseClass when shape.Length == 2 =>
                new SparseArray(name, Format, shape, Sparse) { IsColumnMajor = true, IsComplex = isComplex },
            >= DoubleClass and <= LastNumericClass =>
                new StoredArray(name, Format, shape, Dense) { IsColumnMajor = true, IsComplex = isComplex },
            CellClass => new UnreadableArray(name, Format, "is a cell array. In MATLAB, stack its matrices with cat(3, c{:})."),
            CharClass => new UnreadableArray(name, Format, "is text."),
            _ => new UnreadableArray(
                name, Format, "is a struct or an object. In MATLAB, save its fields as variables: save(file, '-struct', name)."),
        };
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

    private SparseParts LocateSparse(Stream stream, long at, long end, string name, bool isComplex)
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

        return new(Next(), Next(), Next(), isComplex ? Next() : null);
    }
}
