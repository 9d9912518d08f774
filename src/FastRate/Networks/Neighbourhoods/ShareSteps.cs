namespace FastRate.Networks.Neighbourhoods;

/// <summary>
/// Moves shares towards the neighbourhoods whose optimum they raise least, by Adam's steps on their logarithms. All of a
/// member's shares follow its share of the weight, and each also moves on its own.
/// </summary>
internal static unsafe class ShareSteps<T>
    where T : unmanaged, ILanes<T>
{
    // The least share of a weight, and of anything else beside that. A share of 0 could never grow again.
    private const double LeastWeight = 1e-4, LeastRatio = 1e-3;

    // Added to the running means of the slope and of its square, to keep them from becoming subnormal.
    private const double MeanFloor = 1e-20, SquareFloor = 1e-14;

    /// <summary>Divides each share by the total of its account.</summary>
    [MethodImpl(Hot)]
    public static void Normalise(Block block, float* totals)
    {
        float* shares = block.Shares;
        for (nint k = 0; k < block.Size; k += Precision<T>.Lanes)
        {
            for (nint at = k, end = block.Columns * block.Height; at < end; at += block.Height)
            {
                *(T*)(shares + at) *= T.Inverse(*(T*)(totals + at) + Precision<T>.Tiny);
            }
        }
    }

    /// <summary>Share × gradient, whose total over an account is the mean gradient there.</summary>
    [MethodImpl(Hot)]
    public static void WeighGradients(Block block, float* weighed)
    {
        float* shares = block.Shares, gradients = block.Gradients;
        for (nint k = 0; k < block.Size; k += Precision<T>.Lanes)
        {
            for (nint at = k, end = block.Columns * block.Height; at < end; at += block.Height)
            {
                *(T*)(weighed + at) = *(T*)(shares + at) * *(T*)(gradients + at);
            }
        }
    }

    /// <summary>Takes one step, and uses up the mean gradients.</summary>
    [MethodImpl(Hot)]
    public static void Move(Block block, float* meanGradients, float rate)
    {
        float* shares = block.Shares, gradients = block.Gradients, means = block.Means, squares = block.Squares;
        nint height = block.Height, end = block.Columns * height;
        for (nint k = 0; k < block.Size; k += Precision<T>.Lanes)
        {
            T beta = *(T*)(shares + k), perBeta = T.RoughInverse(beta + Precision<T>.Tiny), together = 0;
            for (nint at = k; at < end; at += height)
            {
                T slope = *(T*)(shares + at) * perBeta * (*(T*)(gradients + at) - *(T*)(meanGradients + at));
                *(T*)(meanGradients + at) = slope;
                together += slope;
            }

            // Rows beyond the members have no shares, and get none.
            T common = Direction(together, (T*)(means + k), (T*)(squares + k)) * rate, own = rate * Defaults.OwnStep;
            beta = T.IfLess(0, beta, T.Max(beta * Shrinkage(common), LeastWeight), 0);
            *(T*)(shares + k) = beta;
            for (nint at = k + height; at < end; at += height)
            {
                T step = T.MultiplyAdd(Direction(*(T*)(meanGradients + at), (T*)(means + at), (T*)(squares + at)), own, common);
                *(T*)(shares + at) = T.Max(*(T*)(shares + at) * Shrinkage(step), beta * LeastRatio);
            }
        }
    }

    [MethodImpl(Inline)]
    private static T Direction(T slope, T* mean, T* square)
    {
        T m = *mean = T.MultiplyAdd(*mean, Defaults.MeanMemory, T.MultiplyAdd(slope, 1 - Defaults.MeanMemory, MeanFloor));
        T v = *square =
            T.MultiplyAdd(*square, Defaults.SquareMemory, T.MultiplyAdd(slope * slope, 1 - Defaults.SquareMemory, SquareFloor));
        return T.Min(T.Max(m * T.RoughInverse(T.Sqrt(v)), -1), 1);
    }

    /// <summary>About e^−step.</summary>
    [MethodImpl(Inline)]
    private static T Shrinkage(T step) => T.MultiplyAdd(step, T.MultiplyAdd(step, 0.5, -1), 1);
}
