using FastRate.Data.Reading;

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

    /// <summary>It comes from a program or a format in which every vector is a row or a column.</summary>
    public bool HasOnlyMatrices { get; init; }

    public bool IsInStruct { get; init; }

    /// <summary>Null unless it was text or a sheet.</summary>
    public TableFacts? Table { get; init; }

    public string ShapeText => shape.Length == 0 ? "one number" : string.Join(" × ", shape);

    /// <summary>The number of elements, as a double so that a false header cannot overflow it.</summary>
    public double Length => shape.Aggregate(1.0, (product, length) => product * length);

    /// <summary>Called on the array that was chosen. It checks that the file holds what it promises.</summary>
    public virtual void Open()
    {
    }

    /// <summary>Reads a range along one axis, and all of the others, in storage order.</summary>
    public abstract void Read(Slab slab, Span<double> values);

    /// <summary>All elements, in storage order.</summary>
    public double[] ReadAll()
    {
        var values = new double[Limits.CheckHeld(Length, Name)];
        Open();
        Read(Slab.Whole, values);
        return values;
    }

    /// <summary>The elements in storage from one index along an axis to the next.</summary>
    public long StrideOf(int axis) =>
        (IsColumnMajor ? shape[..axis] : shape[(axis + 1)..]).Aggregate(1L, (product, length) => product * length);
}

/// <summary>Some places along one axis of an array.</summary>
internal readonly record struct Slab(int Axis, long Start, int Count)
{
    public static Slab Whole => new(Axis: -1, Start: 0, Count: 1);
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
        if (slab.Axis < 0)
        {
            ReadRun(0, values);
            return;
        }

        long stride = StrideOf(slab.Axis);
        for (int run = 0, length = (int)(stride * slab.Count); run < values.Length / length; run++)
        {
            ReadRun(((run * Shape[slab.Axis]) + slab.Start) * stride, values.Slice(run * length, length));
        }
    }

    protected abstract void ReadRun(long start, Span<double> values);
}
