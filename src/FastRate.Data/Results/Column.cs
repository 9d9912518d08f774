using System.Runtime.InteropServices;
using FastRate.Data.Reading;

namespace FastRate.Data.Results;

/// <summary>One variable of an NPZ or MAT file, collected in a scratch file until its length is known.</summary>
internal abstract class Column(string name, string? folder) : IDisposable
{
    public string Name => name;

    public long Rows { get; protected set; }

    protected FileStream Store { get; } = ScratchFile.Create(folder);

    public void Dispose()
    {
        try
        {
            Store.Dispose();
        }
        catch (IOException)
        {
            // The disk filled up, which has been reported. What was still in the buffer is of no use.
        }
    }
}

/// <summary>Rows of numbers in a shape; an empty shape is one number a row.</summary>
internal sealed class NumberColumn(string name, string? folder, params int[] rowShape) : Column(name, folder)
{
    public int[] RowShape => rowShape;

    public int Width { get; } = rowShape.Aggregate(1, (product, length) => product * length);

    /// <summary>Stored as integers where the format has a choice, with −1 for what does not apply.</summary>
    public bool IsInteger { get; init; }

    public void Add(double? value) => Add([value ?? double.NaN]);

    /// <summary>A short row is filled up with NaN.</summary>
    public void Add(ReadOnlySpan<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(values.Length, Width);
        Store.Write(MemoryMarshal.AsBytes(values));
        for (int missing = values.Length; missing < Width; missing++)
        {
            Store.Write(MemoryMarshal.AsBytes<double>([double.NaN]));
        }

        Rows++;
    }

    /// <summary>Whole rows, a block at a time.</summary>
    public IEnumerable<ArraySegment<double>> Blocks()
    {
        var block = new double[Math.Max(1, (1 << 18) / Width) * Width];
        Store.Position = 0;
        for (long left = Rows * Width; left > 0; left -= block.Length)
        {
            var part = new ArraySegment<double>(block, 0, (int)Math.Min(left, block.Length));
            Store.ReadExactly(MemoryMarshal.AsBytes(part.AsSpan()));
            yield return part;
        }
    }
}

internal sealed class TextColumn(string name, string? folder) : Column(name, folder)
{
    private BinaryWriter? writer;

    public int Longest { get; private set; }

    public void Add(string? text)
    {
        (writer ??= new(Store)).Write(text ?? "");
        Longest = Math.Max(Longest, text?.Length ?? 0);
        Rows++;
    }

    public IEnumerable<string> Texts()
    {
        Store.Position = 0;
        var reader = new BinaryReader(Store);
        for (long row = 0; row < Rows; row++)
        {
            yield return reader.ReadString();
        }
    }
}
