using System.Numerics;
using System.Runtime.InteropServices;
using FastRate.Data.Arrays;

namespace FastRate.Data.Reading;

/// <summary>Numbers as they are parsed: in memory at first, and in a temporary file once they are many.</summary>
internal sealed class NumberStore(InputFile owner)
{
    private const int PairBytes = 2 * sizeof(double), MostInMemory = 4 << 20;

    private Stream stream = owner.Own(new MemoryStream());

    public long Count { get; private set; }

    public bool AnyComplex { get; private set; }

    public void Add(Complex value, bool isComplex)
    {
        if (stream is MemoryStream { Length: >= MostInMemory } held)
        {
            held.WriteTo(stream = owner.Own(ScratchFile.Create()));
        }

        stream.Write(MemoryMarshal.AsBytes<double>([value.Real, value.Imaginary]));
        (Count, AnyComplex) = (Count + 1, AnyComplex || isComplex);
    }

    /// <summary>The numbers from one on, for a <see cref="StoredArray"/>.</summary>
    public (StoredNumbers Real, StoredNumbers? Imaginary) From(long first, bool isComplex)
    {
        var real =
            new StoredNumbers(stream, first * PairBytes, new('f', sizeof(double), !BitConverter.IsLittleEndian), PairBytes);
        return (real, isComplex ? real with { Offset = real.Offset + sizeof(double) } : null);
    }
}
