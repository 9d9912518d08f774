namespace FastRate.Numerics;

/// <summary>The product at the heart of forming and of solving a dense system.</summary>
internal static unsafe class Products
{
    /// <summary>Rows are taken four at a time, and columns two vectors at a time.</summary>
    public const int Rows = 4;

    /// <summary>
    /// Adds Σ_p factors[p][i] × terms[p][j] to element (i, j), for four rows i and the columns from first to end. All three
    /// arrays have the same stride, and the first two start at those rows.
    /// </summary>
    [MethodImpl(Hot)]
    public static void Add<T>(double* rows, double* factors, double* terms, int count, nint stride, nint first, nint end)
        where T : unmanaged, ILanes<T>
    {
        for (nint j = first; j < end; j += 2 * T.Count)
        {
            Vec<T> a = new(rows + j), b = new(rows + stride + j), c = new(rows + (2 * stride) + j),
                d = new(rows + (3 * stride) + j);
            T a0 = a[0], a1 = a[T.Count], b0 = b[0], b1 = b[T.Count], c0 = c[0], c1 = c[T.Count], d0 = d[0], d1 = d[T.Count];
            for (double* factor = factors, term = terms + j, last = factors + (count * stride); factor < last; factor += stride,
                term += stride)
            {
                T left = new Vec<T>(term)[0], right = new Vec<T>(term)[T.Count], f = factor[0], g = factor[1];
                (a0, a1) = (T.MultiplyAdd(f, left, a0), T.MultiplyAdd(f, right, a1));
                (b0, b1) = (T.MultiplyAdd(g, left, b0), T.MultiplyAdd(g, right, b1));
                (f, g) = (factor[2], factor[3]);
                (c0, c1) = (T.MultiplyAdd(f, left, c0), T.MultiplyAdd(f, right, c1));
                (d0, d1) = (T.MultiplyAdd(g, left, d0), T.MultiplyAdd(g, right, d1));
            }

            (a[0], a[T.Count], b[0], b[T.Count]) = (a0, a1, b0, b1);
            (c[0], c[T.Count], d[0], d[T.Count]) = (c0, c1, d0, d1);
        }
    }
}
