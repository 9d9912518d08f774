using System.Numerics;

namespace FastRate.Data.Arrays;

/// <summary>An array that was parsed from text.</summary>
internal sealed class MemoryArray(string name, string format, long[] shape, double[] elements) : FlatArray(name, format, shape)
{
    public static MemoryArray FromText(string name, long[] shape, List<Complex> values, bool isComplex, TableFacts table)
    {
        double Element(Complex value) => isComplex ? (value.Real * value.Real) + (value.Imaginary * value.Imaginary) : value.Real;
        return new(name, "text", shape, [.. values.Select(Element)]) { IsComplex = isComplex, Table = table };
    }

    protected override void ReadRun(long start, Span<double> values) => elements.AsSpan((int)start, values.Length).CopyTo(values);
}
