using System.Buffers.Binary;

namespace FastRate.Data.Arrays;

/// <summary>A tagged piece of a MAT file of version 5 to 7: its type, and the size and place of its content.</summary>
internal readonly record struct Mat5Element(int Type, long Size, long Offset, bool IsBigEndian, byte[]? Inline)
{
    public const int Int8 = 1, Int32 = 5, UInt32 = 6, Double = 9, Matrix = 14, Compressed = 15;

    /// <summary>Where the next element starts. All but compressed ones are padded to 8 bytes.</summary>
    public long End => Inline is not null ? Offset + 4 : Offset + (Type == Compressed ? Size : (Size + 7) & ~7);

    /// <summary>Reads the tag at the stream's position, which is <paramref name="at"/>.</summary>
    public static Mat5Element Read(Stream stream, long at, bool bigEndian)
    {
        var tag = new byte[8];
        stream.ReadExactly(tag);
        uint first = Word(tag, bigEndian);

        // Content of up to 4 bytes may share the 8 with a short tag.
        return first >> 16 is > 0 and <= 4
            ? new((int)(first & 0xFFFF), first >> 16, at + 4, bigEndian, tag[4..])
            : new((int)first, Word(tag.AsSpan(4), bigEndian), at + 8, bigEndian, null);
    }

    public static uint Word(ReadOnlySpan<byte> bytes, bool bigEndian) =>
        bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);

    /// <summary>Reads the content of a short element, whose tag was just read.</summary>
    public byte[] ReadContent(Stream stream, int longest = 4096)
    {
        byte[] content = Inline
            ?? (Size <= longest ? new byte[End - Offset]
                : throw new InvalidDataException("The header of a variable is damaged."));
        if (Inline is null)
        {
            stream.ReadExactly(content);
        }

        return content[..(int)Size];
    }

    /// <summary>Its content as numbers. MATLAB stores doubles as small integers where they fit.</summary>
    public StoredNumbers Numbers(Stream stream, double leastCount, long end, string name)
    {
        (char kind, int size) = Type switch
        {
            1 => ('i', 1),
            2 => ('u', 1),
            3 => ('i', 2),
            4 => ('u', 2),
            5 => ('i', 4),
            6 => ('u', 4),
            7 => ('f', 4),
            9 => ('f', 8),
            12 => ('i', 8),
            13 => ('u', 8),
            _ => throw new InvalidDataException($"The numbers of {name} have the unknown type {Type}. The file is damaged."),
        };
        return leastCount * size <= Size && Offset + Size <= end
            ? new(stream, Offset, new(kind, size, IsBigEndian), size)
            : throw new InvalidDataException($"{name} promises more numbers than the file holds. It was cut short or damaged.");
    }
}
