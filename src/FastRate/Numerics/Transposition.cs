namespace FastRate.Numerics;

/// <summary>Turns a square of vectors over, by interleaving its two halves once for each halving of its side.</summary>
internal static unsafe class Transposition<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Rows lie a step apart. Those after the last are not read, and count as copies of it.</summary>
    [MethodImpl(Inline)]
    public static void Square(T* from, nint fromStep, nint last, T* to, nint toStep, T* scratch)
    {
        if (Precision<T>.Lanes > 4)
        {
            InterleaveTwice(from, fromStep, last, scratch, 1);
            from = scratch;
            (fromStep, last) = (1, Precision<T>.Lanes - 1);
        }

        if (Precision<T>.Lanes is 4 or 16)
        {
            InterleaveTwice(from, fromStep, last, to, toStep);
            return;
        }

        for (nint row = 0, half = Precision<T>.Lanes / 2; row < half; row++, to += 2 * toStep)
        {
            T first = from[Math.Min(row, last) * fromStep], second = from[Math.Min(row + half, last) * fromStep];
            T.Interleave(first, second, out to[0], out to[toStep]);
        }
    }

    /// <summary>For a processor that has no instruction for it.</summary>
    public static void InterleaveByElements(T a, T b, out T lower, out T upper)
    {
        T* both = stackalloc T[2];
        Vec<T> first = new((double*)&a), second = new((double*)&b), result = new((double*)both);
        for (int lane = 0; lane < Precision<T>.Lanes; lane++)
        {
            result.Set(2 * lane, first.Get(lane));
            result.Set((2 * lane) + 1, second.Get(lane));
        }

        (lower, upper) = (both[0], both[1]);
    }

    [MethodImpl(Hot)]
    private static void InterleaveTwice(T* from, nint fromStep, nint last, T* to, nint toStep)
    {
        nint quarter = Precision<T>.Lanes / 4 * fromStep, end = last * fromStep;
        for (nint at = 0; at < quarter; at += fromStep, to += 4 * toStep)
        {
            T.Interleave(from[Math.Min(at, end)], from[Math.Min(at + (2 * quarter), end)], out T a, out T b);
            T.Interleave(from[Math.Min(at + quarter, end)], from[Math.Min(at + (3 * quarter), end)], out T c, out T d);
            T.Interleave(a, c, out to[0], out to[toStep]);
            T.Interleave(b, d, out to[2 * toStep], out to[3 * toStep]);
        }
    }
}
