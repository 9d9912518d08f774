namespace FastRate.Data.Arrays;

/// <summary>An array in a file. Its shape is the one that the program that wrote it shows.</summary>
internal abstract class NumericArray(string name, string format, long[] shape)
{
    public string Name => name;

    public string Format => format;

    public long[] Shape => shape;

    /// <summary>The first axis changes fastest in storage, as in MATLAB and Fortran.</summary>
    public bool IsColumnMajor { get; init; }

    /// <summary>Its elements are read as their squared magnitudes.</summary>
    public bool IsComplex { get; init; }

    public string ShapeText => shape.Length == 0 ? "one number" : string.Join(" × ", shape);

    /// <summary>The number of elements, as a double so that a false header cannot overflow it.</summary>
    public double Length => shape.Aggregate(1.0, (product, length) => product * length);

    /// <summary>Called once, on the array that was chosen. It checks that the file holds what it promises.</summary>
    public virtual void Open()
    {
    }

    /// <summary>Reads a range along the axis that changes slowest or fastest, and all of the others, in storage order.</summary>
    public abstract void Read(Slab slab, Span<double> values);

    public double[] ReadAll()
    {
        var values = new double[(int)Length];
        Read(Slab.Whole, values);
        return values;
    }

    /// <summary>The element at an index, from all of them in storage order.</summary>
    public double At(double[] values, params ReadOnlySpan<long> index)
    {
        long offset = 0;
        for (int step = 0; step < index.Length; step++)
        {
            int axis = IsColumnMajor ? index.Length - 1 - step : step;
            offset = (offset * shape[axis]) + index[axis];
        }

        return values[offset];
    }
}

/// <summary>Part of one axis of an array: <paramref name="Count"/> of its <paramref name="AxisLength"/> places.</summary>
internal readonly record struct Slab(int Axis, bool IsSlowest, long AxisLength, long Start, int Count)
{
    public static Slab Whole => new(-1, IsSlowest: true, AxisLength: 1, Start: 0, Count: 1);
}

/// <summary>Something in a file that is not an array of numbers. It is listed, and says what to do if it is chosen.</summary>
internal sealed class UnreadableArray(string name, string format, string reason) : NumericArray(name, format, [0])
{
    public string Reason => reason;

    public override void Open() => throw new InvalidDataException($"{Name} {reason}");

    public override void Read(Slab slab, Span<double> values) => Open();
}

/// <summary>An array whose elements can be read in runs.</summary>
internal abstract class FlatArray(string name, string format, long[] shape) : NumericArray(name, format, shape)
{
    public override void Read(Slab slab, Span<double> values)
    {
        int others = values.Length / slab.Count;
        if (slab.IsSlowest)
        {
            ReadRun(slab.Start * others, values);
            return;
        }

        for (int run = 0; run < others; run++)
        {
            ReadRun((run * slab.AxisLength) + slab.Start, values.Slice(run * slab.Count, slab.Count));
        }
    }

    protected abstract void ReadRun(long start, Span<double> values);
}
