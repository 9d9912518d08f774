using System.Runtime.InteropServices;
using FastRate.Data.Arrays;
using FastRate.Data.Reading;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace FastRate.Data.Hdf5;

/// <summary>A dataset of real or complex numbers. With its axes stored in reverse, it is column-major.</summary>
internal sealed class Hdf5Array(Hdf5File file, NativeDataset dataset, string name, long[] shape, ElementType type)
    : NumericArray(name, file.Format, shape)
{
    private readonly H5DatasetAccess access = new(ChunkCache: new ChunkCache());
    private IndexedChunks? chunks;
    private int shuffledSize;

    public static NumericArray Describe(Hdf5File file, NativeDataset dataset, string name, bool isReversed)
    {
        IH5DataType stored = dataset.Type;
        bool isComplex = stored.Class == H5DataTypeClass.Compound && stored.Compound.Members is [var real, var imaginary]
            && (real.Name, imaginary.Name) is ("r", "i") or ("real", "imag") or ("re", "im")
            && real.Offset == 0 && imaginary.Offset == real.Type.Size && stored.Size == 2 * real.Type.Size
            && imaginary.Type.Class == real.Type.Class;
        IH5DataType part = isComplex ? stored.Compound.Members[0].Type : stored;
        char kind = part.Class switch
        {
            H5DataTypeClass.FloatingPoint => 'f',
            H5DataTypeClass.FixedPoint => part.FixedPoint.IsSigned ? 'i' : 'u',
            _ => '?',
        };
        var type = new ElementType(kind, part.Size, IsBigEndian: false);
        if (!type.IsKnown || dataset.Layout.Class == H5DataLayoutClass.VirtualStorage
            || dataset.Space.Type == H5DataspaceType.Null)
        {
            return new UnreadableArray(name, file.Format, "is not an array of numbers stored in this file.");
        }

        IEnumerable<long> axes = dataset.Space.Dimensions.Select(length => (long)Math.Min(length, long.MaxValue));
        long[] shape = [.. isReversed ? axes.Reverse() : axes];
        return new Hdf5Array(file, dataset, name, shape, type)
        {
            IsColumnMajor = isReversed,
            HasOnlyMatrices = isReversed,
            IsComplex = isComplex,
        };
    }

    public override void Open() => file.Guarded(() =>
    {
        double bytes = Length * dataset.Type.Size;
        if (dataset.Layout.Class == H5DataLayoutClass.Chunked)
        {
            // Chunks that were never written take no room, but so many of them are no data.
            Limits.CheckDecompressed(bytes, file.Length, Name);
            chunks = IndexedChunks.IfNeeded(dataset);
            shuffledSize = LzfFilter.ShuffledSizeOf(Internals.FiltersOf(dataset), dataset.Type.Size);
            double chunkBytes = dataset.Layout.Chunks.Aggregate((double)dataset.Type.Size, (product, length) => product * length);
            if (chunkBytes > Math.Min(Limits.ChunkBytes, (double)file.Length * Limits.DeflateRatio))
            {
                throw new InvalidDataException(
                    $"The chunks of {Name} are larger than the limit of {Limits.ChunkBytes >> 20} MiB, "
                    + "or than the file can hold.");
            }
        }
        else if (bytes > file.Length)
        {
            throw new InvalidDataException(
                $"{Name} promises {bytes:F0} bytes, which is more than the file holds. It was cut short or damaged.");
        }
    });

    public override void Read(Slab slab, Span<double> values)
    {
        HyperslabSelection? selection = null;
        ulong[] starts = new ulong[Shape.Length], counts = [.. dataset.Space.Dimensions];
        if (slab.Axis >= 0)
        {
            int axis = IsColumnMajor ? Shape.Length - 1 - slab.Axis : slab.Axis;
            (starts[axis], counts[axis]) = ((ulong)slab.Start, (ulong)slab.Count);
            selection = new(Shape.Length, starts, counts);
        }

        int size = dataset.Type.Size, count = values.Length;
        var bytes = new byte[(long)count * size <= Array.MaxLength ? count * size : Limits.CheckHeld(double.MaxValue, Name)];
        LzfFilter.ShuffledSize = shuffledSize;
        file.Guarded(() =>
        {
            if (chunks is null)
            {
                ReadRaw(bytes, selection, count);
            }
            else
            {
                chunks.Read(starts, counts, size, bytes, ReadRaw);
            }
        });
        for (int i = 0; i < count; i++)
        {
            double real = type.Decode(bytes.AsSpan(i * size));
            double imaginary = IsComplex ? type.Decode(bytes.AsSpan((i * size) + type.Size)) : 0;
            values[i] = IsComplex ? (real * real) + (imaginary * imaginary) : real;
        }
    }

    // PureHDF copies bytes into any type of the right size.
    private void ReadRaw(byte[] bytes, Selection? selection, int count)
    {
        void As<TElement>()
            where TElement : unmanaged =>
            dataset.Read(access, MemoryMarshal.Cast<byte, TElement>(bytes.AsSpan()), selection, memoryDims: [(ulong)count]);

        Action read = dataset.Type.Size switch
        {
            1 => As<byte>,
            2 => As<short>,
            4 => As<int>,
            8 => As<long>,
            _ => As<System.Numerics.Complex>,
        };
        read();
    }
}
