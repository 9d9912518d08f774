using System.Buffers;

namespace FastRate.Data.Arrays;

/// <summary>Real numbers in a stream that can seek, <paramref name="Step"/> bytes apart.</summary>
internal readonly record struct StoredNumbers(Stream Stream, long Offset, ElementType Type, int Step)
{
    private const int Batch = 8192;

    public void Read(long start, Span<double> values)
    {
        byte[] buffer = ArrayPool<byte>.Shared.Rent(Batch * Step);
        for (int done = 0; done < values.Length; done += Batch)
        {
            int count = Math.Min(Batch, values.Length - done);
            Stream.Position = Offset + ((start + done) * Step);
            Stream.ReadExactly(buffer, 0, ((count - 1) * Step) + Type.Size);
            for (int i = 0; i < count; i++)
            {
                values[done + i] = Type.Decode(buffer.AsSpan(i * Step));
            }
        }

        ArrayPool<byte>.Shared.Return(buffer);
    }

    /// <summary>Turns the real parts into squared magnitudes, with these as the imaginary parts.</summary>
    public void AddAsImaginary(long start, Span<double> values)
    {
        var imaginary = new double[values.Length];
        Read(start, imaginary);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = (values[i] * values[i]) + (imaginary[i] * imaginary[i]);
        }
    }
}

/// <summary>
/// A dense array in a stream of bytes. Its numbers are located, and decompressed if need be, only if it is chosen.
/// </summary>
internal sealed class StoredArray(
    string name, string format, long[] shape, Func<(StoredNumbers Real, StoredNumbers? Imaginary)> locate)
    : FlatArray(name, format, shape)
{
    private (StoredNumbers Real, StoredNumbers? Imaginary) parts;

    public override void Open() => parts = parts.Real.Stream is null ? locate() : parts;

    protected override void ReadRun(long start, Span<double> values)
    {
        parts.Real.Read(start, values);
        parts.Imaginary?.AddAsImaginary(start, values);
    }
}
