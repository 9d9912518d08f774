namespace FastRate.Numerics;

/// <summary>
/// Replaces a matrix W ≥ 0 by I + W + W² + …, which solves p = b + W p. Every term is positive, so lowering each step by a few
/// roundings leaves every entry at most the true one, however near the sum is to diverging.
/// </summary>
internal static unsafe class Closure
{
    /// <summary>No entry is given as more, so that no product overflows.</summary>
    public const double Largest = 1e60;

    private const double Down = 1 - (4.0 / (1L << 52));

    /// <summary>Writes a row of W, rounded down.</summary>
    [MethodImpl(Inline)]
    public static void SetRow<T>(Vec<T> row, double factor, Vec<T> source, int stride)
        where T : unmanaged, ILanes<T>
    {
        for (nint l = 0; l < stride; l += T.Count)
        {
            row[l] = T.Min(source[l] * (factor * Down), Largest);
        }
    }

    /// <summary>It returns false if the sum surely diverges.</summary>
    [MethodImpl(Hot)]
    public static bool TryTake<T>(double* rows, int count, int stride)
        where T : unmanaged, ILanes<T>
    {
        for (nint pivot = 0; pivot < count; pivot++)
        {
            Vec<T> source = new(rows + (pivot * stride));
            if (!(source.At(pivot) < 1))
            {
                return false;
            }

            T down = Down, largest = Largest, gain = Down / (1 - source.At(pivot));
            for (nint l = 0; l < stride; l += T.Count)
            {
                source[l] = T.Min(source[l] * gain, largest);
            }

            for (nint k = 0; k < count; k++)
            {
                Vec<T> row = new(rows + (k * stride));
                if (k != pivot && row.At(pivot) > 0)
                {
                    T share = row.At(pivot);
                    for (nint l = 0; l < stride; l += T.Count)
                    {
                        row[l] = T.Min(T.MultiplyAdd(share, source[l], row[l]) * down, largest);
                    }
                }
            }
        }

        for (nint k = 0; k < count; k++)
        {
            rows[(k * stride) + k] = (rows[(k * stride) + k] + 1) * Down;
        }

        return true;
    }
}
