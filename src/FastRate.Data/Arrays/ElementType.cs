using System.Runtime.InteropServices;

namespace FastRate.Data.Arrays;

/// <summary>How a real number is stored. The kind is NumPy's letter: f, i or u.</summary>
internal readonly record struct ElementType(char Kind, int Size, bool IsBigEndian)
{
    public bool IsKnown => (Kind, Size) is ('f', 2 or 4 or 8) or ('i' or 'u', 1 or 2 or 4 or 8);

    /// <summary>Reads one element, whose bytes it may reorder.</summary>
    public double Decode(Span<byte> bytes)
    {
        if (IsBigEndian == BitConverter.IsLittleEndian)
        {
            bytes[..Size].Reverse();
        }

        return (Kind, Size) switch
        {
            ('f', 8) => MemoryMarshal.Read<double>(bytes),
            ('f', 4) => MemoryMarshal.Read<float>(bytes),
            ('f', _) => (double)MemoryMarshal.Read<Half>(bytes),
            ('i', 8) => MemoryMarshal.Read<long>(bytes),
            ('i', 4) => MemoryMarshal.Read<int>(bytes),
            ('i', 2) => MemoryMarshal.Read<short>(bytes),
            ('i', _) => (sbyte)bytes[0],
            (_, 8) => MemoryMarshal.Read<ulong>(bytes),
            (_, 4) => MemoryMarshal.Read<uint>(bytes),
            (_, 2) => MemoryMarshal.Read<ushort>(bytes),
            _ => bytes[0],
        };
    }
}
