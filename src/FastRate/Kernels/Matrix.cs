namespace FastRate.Kernels;

/// <summary>A square matrix stored by columns, padded with zeros to <paramref name="stride"/> each way.</summary>
internal readonly unsafe struct Matrix<T>(double* data, int size, int stride)
    where T : unmanaged, ILanes<T>
{
    // A large matrix is read a few columns at a time, so that the prefetcher can follow each of them.
    private const int CachedSize = 64;
    private const int StreamedColumns = 8;

    [MethodImpl(Inline)]
    public Vec<T> Column(nint l) => new(data + (l * stride));

    /// <summary>result = offset + M x. The result must not be x.</summary>
    [MethodImpl(Hot)]
    public void MultiplyAdd(Vec<T> x, Vec<T> offset, Vec<T> result)
    {
        nint step = stride, columns = (size + 1) & ~1;
        nint tile = size <= CachedSize ? columns : StreamedColumns;
        for (nint first = 0; first < columns; first += tile, offset = result)
        {
            nint last = Math.Min(first + tile, columns), k = 0;

            // Even and odd columns have sums of their own, to hide the latency of the additions.
            for (; k + T.Count < step; k += 2 * T.Count)
            {
                T even = offset[k], odd = 0, nextEven = offset[k + T.Count], nextOdd = 0;
                var entries = (T*)(data + (first * step) + k);
                for (nint l = first; l < last; l += 2)
                {
                    var beside = (T*)((double*)entries + step);
                    T xEven = x.At(l), xOdd = x.At(l + 1);
                    even = T.MultiplyAdd(entries[0], xEven, even);
                    nextEven = T.MultiplyAdd(entries[1], xEven, nextEven);
                    odd = T.MultiplyAdd(beside[0], xOdd, odd);
                    nextOdd = T.MultiplyAdd(beside[1], xOdd, nextOdd);
                    entries = (T*)((double*)beside + step);
                }

                result[k] = even + odd;
                result[k + T.Count] = nextEven + nextOdd;
            }

            if (k < step)
            {
                T even = offset[k], odd = 0;
                double* entries = data + (first * step) + k;
                for (nint l = first; l < last; l += 2, entries += 2 * step)
                {
                    even = T.MultiplyAdd(*(T*)entries, x.At(l), even);
                    odd = T.MultiplyAdd(*(T*)(entries + step), x.At(l + 1), odd);
                }

                result[k] = even + odd;
            }
        }
    }
}
