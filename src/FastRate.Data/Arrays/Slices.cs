using FastRate.Data.Reading;

namespace FastRate.Data.Arrays;

/// <summary>Reads an array piece by piece, in the order of its indices with the last fastest, however it is stored.</summary>
internal static class Slices
{
    private const int BlockElements = 1 << 18;

    /// <summary>The whole array.</summary>
    public static double[] All(NumericArray array) => Along(array, axis: -1).Single();

    /// <summary>For each index along an axis, the elements that have it. An axis of −1 gives one slice of everything.</summary>
    public static IEnumerable<double[]> Along(NumericArray array, int axis)
    {
        long count = axis < 0 ? 1 : array.Shape[axis];
        int area = Limits.CheckHeld(array.Length / count, array.Name), inner = axis < 0 ? area : (int)array.StrideOf(axis);
        int blockLength = (int)Math.Clamp(BlockElements / area, 1, count);
        int[]? places = array.IsColumnMajor ? PlacesInStorage([.. array.Shape.Where((_, other) => other != axis)], area) : null;
        var block = new double[blockLength * area];
        for (long start = 0; start < count; start += blockLength)
        {
            int length = (int)Math.Min(blockLength, count - start);
            array.Read(new(axis, start, length), block.AsSpan(0, length * area));
            for (int slice = 0; slice < length; slice++)
            {
                // A block that is the only slice is not read into again, so it need not be copied.
                yield return count == 1 && places is null ? block : Gather(block, places, area, inner, slice, length);
            }
        }
    }

    private static double[] Gather(double[] block, int[]? places, int area, int inner, int slice, int slices)
    {
        if (places is null && inner == area)
        {
            return block[(slice * area)..((slice + 1) * area)];
        }

        var values = new double[area];
        for (int element = 0; element < area; element++)
        {
            (int outer, int within) = Math.DivRem(places?[element] ?? element, inner);
            values[element] = block[(((outer * slices) + slice) * inner) + within];
        }

        return values;
    }

    private static int[] PlacesInStorage(long[] shape, int area)
    {
        var places = new int[area];
        for (int axis = shape.Length - 1, run = 1, stride = area; axis >= 0; run *= (int)shape[axis--])
        {
            stride /= (int)shape[axis];
            for (int element = run; element < run * shape[axis]; element++)
            {
                places[element] = places[element - run] + stride;
            }
        }

        return places;
    }
}
