using PureHDF.Selections;
using PureHDF.VOL.Native;
using static FastRate.Data.Hdf5.Internals;

namespace FastRate.Data.Hdf5;

/// <summary>
/// Reads a dataset whose chunks PureHDF would look for in the wrong places. HDF5's newer indexes number the chunks over the
/// largest shape that a dataset may grow to, with an unlimited axis slowest; PureHDF numbers them over the present shape. So it
/// is shown the chunks as one pile along the first axis, where both agree, and asked for them one at a time.
/// </summary>
internal sealed class IndexedChunks
{
    private readonly ulong[] chunk, strides, shownShape, shownLargest;

    private IndexedChunks(ulong[] chunk, ulong[] strides, object space)
    {
        (this.chunk, this.strides) = (chunk, strides);
        (shownShape, shownLargest) = ((ulong[])Hidden(space, "Dimensions"), (ulong[])Hidden(space, "MaxDimensions"));
    }

    /// <summary>Reads these elements of the dataset as PureHDF now sees it.</summary>
    public delegate void RawRead(byte[] bytes, Selection selection, int count);

    /// <summary>
    /// Null where PureHDF is right. It tells neither the kind of index nor a way to change the shape in public.
    /// </summary>
    public static IndexedChunks? IfNeeded(NativeDataset dataset)
    {
        object? layout = dataset.Layout.Class == PureHDF.H5DataLayoutClass.Chunked ? Hidden(dataset, "InternalDataLayout") : null;
        string? index = layout?.GetType().Name == "DataLayoutMessage4"
            ? Hidden(Hidden(layout, "Properties"), "IndexingInformation").GetType().Name
            : null;
        if (index is null or "BTree2IndexingInformation" or "SingleChunkIndexingInformation")
        {
            return null;
        }

        (ulong[] shape, ulong[] largest, ulong[] chunk) =
            (dataset.Space.Dimensions, dataset.Space.MaxDimensions, dataset.Layout.Chunks);
        ulong[] Strides(ulong[] over, int slowest)
        {
            var strides = new ulong[shape.Length];
            ulong stride = 1;
            foreach (int axis in Enumerable.Range(0, shape.Length).Reverse().Where(axis => axis != slowest))
            {
                (strides[axis], stride) = (stride, checked(stride * ((over[axis] + chunk[axis] - 1) / chunk[axis])));
            }

            strides[slowest] = stride;
            return strides;
        }

        int slowest = Math.Max(Array.IndexOf(largest, ulong.MaxValue), 0);
        ulong[] truly = Strides(largest, slowest);
        return slowest == 0 && truly.SequenceEqual(Strides(shape, 0))
            ? null
            : new(chunk, truly, Hidden(dataset, "InternalDataspace"));
    }

    /// <summary>Reads a box of the dataset into bytes, with its last axis fastest.</summary>
    public void Read(ulong[] starts, ulong[] counts, int size, Span<byte> bytes, RawRead read)
    {
        ulong[] shape = [.. shownShape], largest = [.. shownLargest];
        ulong[] first = [.. starts.Select((start, axis) => start / chunk[axis])], place = [.. first];
        ulong[] last = [.. starts.Select((start, axis) => (start + counts[axis] - 1) / chunk[axis])];
        try
        {
            if (largest.Contains(ulong.MaxValue))
            {
                chunk.CopyTo(shownLargest, 0);
                shownLargest[0] = ulong.MaxValue;
            }

            do
            {
                ulong number = place.Zip(strides).Aggregate(0UL, (sum, one) => checked(sum + (one.First * one.Second)));
                ulong[] from = [.. place.Select((at, axis) => Math.Max(at * chunk[axis], starts[axis]))];
                ulong[] lengths =
                    [.. place.Select((at, axis) => Math.Min((at + 1) * chunk[axis], starts[axis] + counts[axis]) - from[axis])];
                ulong[] inPile =
                    [.. from.Select((at, axis) => (at % chunk[axis]) + (axis == 0 ? checked(number * chunk[0]) : 0))];
                chunk.CopyTo(shownShape, 0);
                shownShape[0] = checked((number + 1) * chunk[0]);
                int count = (int)lengths.Aggregate(1UL, (product, length) => product * length);
                var piece = new byte[count * size];
                read(piece, new HyperslabSelection(shape.Length, inPile, lengths), count);
                Scatter(piece, [.. from.Zip(starts, (at, start) => at - start)], lengths, counts, size, bytes);
            }
            while (Next(place, first, last));
        }
        finally
        {
            shape.CopyTo(shownShape, 0);
            largest.CopyTo(shownLargest, 0);
        }
    }

    /// <summary>Counts through a box with the last axis fastest; false after its last place.</summary>
    private static bool Next(Span<ulong> place, ReadOnlySpan<ulong> first, ReadOnlySpan<ulong> last)
    {
        int axis = place.Length - 1;
        for (; axis >= 0 && ++place[axis] > last[axis]; axis--)
        {
            place[axis] = first[axis];
        }

        return axis >= 0;
    }

    private static void Scatter(
        ReadOnlySpan<byte> piece, ulong[] from, ulong[] lengths, ulong[] counts, int size, Span<byte> bytes)
    {
        ulong[] place = [.. from], last = [.. from.Zip(lengths, (at, length) => at + length - 1)];
        int run = (int)lengths[^1] * size;
        do
        {
            ulong offset = place.Zip(counts).Aggregate(0UL, (sum, one) => (sum * one.Second) + one.First);
            piece[..run].CopyTo(bytes[((int)offset * size)..]);
            piece = piece[run..];
        }
        while (Next(place.AsSpan(..^1), from, last));
    }
}
