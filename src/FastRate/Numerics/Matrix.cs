namespace FastRate.Numerics;

internal static class Matrix
{
    /// <summary>
    /// A spread product may read this many elements past a matrix, and read and write as many links past a vector.
    /// </summary>
    public const int Overrun = 3;

    /// <summary>Gains too small to matter become 0, which keeps products from being subnormal and slow.</summary>
    [MethodImpl(Inline)]
    public static float AsSingle(double gain) => gain < 1e-20 ? 0 : (float)gain;
}

/// <summary>A square matrix stored by columns, padded with zeros to <paramref name="stride"/> each way.</summary>
internal readonly unsafe struct Matrix<T>(double* data, int size, int stride, bool spread = false)
    where T : unmanaged, ILanes<T>
{
    // A large matrix is read a few columns at a time, so that the prefetcher can follow each of them.
    private const int CachedSize = 64;
    private const int StreamedColumns = 8;

    // Finding the columns that count pays from this size, while they are at most half and this many.
    private const int FewestForSparse = 24, MostSparseColumns = 64;

    [MethodImpl(Inline)]
    public Vec<T> Column(nint l) => new(data + (l * stride));

    /// <summary>
    /// This matrix, for vectors that hold all lanes of one link and then of the next. For singles it is a
    /// copy in the room given.
    /// </summary>
    [MethodImpl(Hot)]
    public Matrix<TSpread> ForSpread<TSpread>(double* room)
        where TSpread : unmanaged, ILanes<TSpread>
    {
        for (nint at = 0; TSpread.IsSingle && at < (size * stride) + Matrix.Overrun; at++)
        {
            ((float*)room)[at] = Matrix.AsSingle(data[at]);
        }

        return new(TSpread.IsSingle ? room : data, size, stride, spread: true);
    }

    /// <summary>result = offset + M x. The result must be neither of the others.</summary>
    [MethodImpl(Inline)]
    public void MultiplyAdd(Vec<T> x, Vec<T> offset, Vec<T> result)
    {
        if (spread)
        {
            MultiplyEachLane(x, offset, result);
        }
        else
        {
            MultiplyOne(x, offset, result);
        }
    }

    /// <summary>The same for x ≥ 0. It is quicker where most links have an x of 0 in every lane.</summary>
    [MethodImpl(Inline)]
    public void MultiplySparse(Vec<T> x, Vec<T> offset, Vec<T> result)
    {
        if (!spread || size < FewestForSparse || !TryMultiplyFew(x, offset, result))
        {
            MultiplyAdd(x, offset, result);
        }
    }

    /// <summary>result_k = the largest M_kl x_l, for x ≥ 0.</summary>
    [MethodImpl(Hot)]
    public void LargestProducts(Vec<T> x, Vec<T> result)
    {
        if (!spread)
        {
            result.Fill(0, stride);
            for (nint l = 0; l < size; l++)
            {
                for (nint k = 0; k < stride; k += T.Count)
                {
                    result[k] = T.Max(result[k], Column(l)[k] * x.At(l));
                }
            }

            return;
        }

        nint element = T.IsSingle ? sizeof(float) : sizeof(double), step = stride * element;
        for (nint k = 0; k < size; k += 4)
        {
            T m0 = 0, m1 = 0, m2 = 0, m3 = 0;
            byte* column = (byte*)data + (k * element);
            for (T* value = (T*)x.Data, end = value + size; value < end; value++, column += step)
            {
                m0 = T.Max(m0, *value * T.Element(column, 0));
                m1 = T.Max(m1, *value * T.Element(column, 1));
                m2 = T.Max(m2, *value * T.Element(column, 2));
                m3 = T.Max(m3, *value * T.Element(column, 3));
            }

            T* rows = (T*)result.Data + k;
            (rows[0], rows[1], rows[2], rows[3]) = (m0, m1, m2, m3);
        }
    }

    /// <summary>
    /// result_k = √Σ (M_kl x_l)², for a spread matrix. It is a tiny bit more, which covers underflow and keeps it from being
    /// slow.
    /// </summary>
    [MethodImpl(Hot)]
    public void NormsOfProducts(Vec<T> x, Vec<T> result)
    {
        nint element = T.IsSingle ? sizeof(float) : sizeof(double), step = stride * element;
        for (nint k = 0; k < size; k += 4)
        {
            T s0 = Precision<T>.Tiny * Precision<T>.Tiny, s1 = s0, s2 = s0, s3 = s0;
            byte* column = (byte*)data + (k * element);
            for (T* value = (T*)x.Data, end = value + size; value < end; value++, column += step)
            {
                T p0 = *value * T.Element(column, 0), p1 = *value * T.Element(column, 1);
                T p2 = *value * T.Element(column, 2), p3 = *value * T.Element(column, 3);
                (s0, s1) = (T.MultiplyAdd(p0, p0, s0), T.MultiplyAdd(p1, p1, s1));
                (s2, s3) = (T.MultiplyAdd(p2, p2, s2), T.MultiplyAdd(p3, p3, s3));
            }

            T* rows = (T*)result.Data + k;
            (rows[0], rows[1], rows[2], rows[3]) = (T.Sqrt(s0), T.Sqrt(s1), T.Sqrt(s2), T.Sqrt(s3));
        }
    }

    [MethodImpl(Hot)]
    [SkipLocalsInit]
    private bool TryMultiplyFew(Vec<T> x, Vec<T> offset, Vec<T> result)
    {
        nint* columns = stackalloc nint[MostSparseColumns + 1];
        nint count = 0, most = Math.Min(size / 2, MostSparseColumns), element = T.IsSingle ? sizeof(float) : sizeof(double);
        for (nint l = 0; l < size && count <= most; l++)
        {
            columns[count] = l;
            count += T.AnyLess(0, ((T*)x.Data)[l]) ? 1 : 0;
        }

        for (nint k = 0; k < size && count <= most; k += 4)
        {
            T* from = (T*)offset.Data + k, to = (T*)result.Data + k;
            (T s0, T s1, T s2, T s3) = (from[0], from[1], from[2], from[3]);
            for (nint at = 0; at < count; at++)
            {
                T value = ((T*)x.Data)[columns[at]];
                byte* column = (byte*)data + (((columns[at] * stride) + k) * element);
                s0 = T.MultiplyAddElement(value, column, 0, s0);
                s1 = T.MultiplyAddElement(value, column, 1, s1);
                s2 = T.MultiplyAddElement(value, column, 2, s2);
                s3 = T.MultiplyAddElement(value, column, 3, s3);
            }

            (to[0], to[1], to[2], to[3]) = (s0, s1, s2, s3);
        }

        return count <= most;
    }

    // Rows go eight or four at a time, which is what overruns.
    [MethodImpl(Hot)]
    private void MultiplyEachLane(Vec<T> x, Vec<T> offset, Vec<T> result)
    {
        nint element = T.IsSingle ? sizeof(float) : sizeof(double), step = stride * element;
        nint tile = size <= CachedSize ? size : 4 * StreamedColumns;
        for (nint first = 0; first < size; first += tile, offset = result)
        {
            T* from = (T*)x.Data + first, to = from + Math.Min(tile, size - first);
            byte* column = (byte*)data + (first * step);
            nint k = 0;
            for (; k + 4 < size; k += 8)
            {
                EightRows(column + (k * element), step, from, to, (T*)offset.Data + k, (T*)result.Data + k);
            }

            if (k < size)
            {
                FourRows(column + (k * element), step, from, to, (T*)offset.Data + k, (T*)result.Data + k);
            }
        }
    }

    [MethodImpl(Inline)]
    private static void EightRows(byte* column, nint step, T* x, T* end, T* offset, T* result)
    {
        T s0 = offset[0], s1 = offset[1], s2 = offset[2], s3 = offset[3], s4 = offset[4], s5 = offset[5], s6 = offset[6],
            s7 = offset[7];
        do
        {
            T value = *x;
            s0 = T.MultiplyAddElement(value, column, 0, s0);
            s1 = T.MultiplyAddElement(value, column, 1, s1);
            s2 = T.MultiplyAddElement(value, column, 2, s2);
            s3 = T.MultiplyAddElement(value, column, 3, s3);
            s4 = T.MultiplyAddElement(value, column, 4, s4);
            s5 = T.MultiplyAddElement(value, column, 5, s5);
            s6 = T.MultiplyAddElement(value, column, 6, s6);
            s7 = T.MultiplyAddElement(value, column, 7, s7);
            column += step;
        }
        while (++x < end);

        result[0] = s0;
        result[1] = s1;
        result[2] = s2;
        result[3] = s3;
        result[4] = s4;
        result[5] = s5;
        result[6] = s6;
        result[7] = s7;
    }

    [MethodImpl(Inline)]
    private static void FourRows(byte* column, nint step, T* x, T* end, T* offset, T* result)
    {
        T s0 = offset[0], s1 = offset[1], s2 = offset[2], s3 = offset[3];
        do
        {
            T value = *x;
            s0 = T.MultiplyAddElement(value, column, 0, s0);
            s1 = T.MultiplyAddElement(value, column, 1, s1);
            s2 = T.MultiplyAddElement(value, column, 2, s2);
            s3 = T.MultiplyAddElement(value, column, 3, s3);
            column += step;
        }
        while (++x < end);

        result[0] = s0;
        result[1] = s1;
        result[2] = s2;
        result[3] = s3;
    }

    [MethodImpl(Hot)]
    private void MultiplyOne(Vec<T> x, Vec<T> offset, Vec<T> result)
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
