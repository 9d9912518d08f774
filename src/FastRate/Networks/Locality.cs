namespace FastRate.Networks;

/// <summary>Tells networks in which a receiver has a few interferers that matter from those in which all do.</summary>
internal static class Locality
{
    private const int SampledLinks = 32;

    /// <summary>
    /// The mean of (Σ a)² / Σ a² over receivers, which counts those interferers: 2 to 5 in real networks, and half of all
    /// links under Rayleigh fading alone.
    /// </summary>
    [MethodImpl(Hot)]
    public static double Interferers<T>(Instance<T> instance)
        where T : unmanaged, ILanes<T>
    {
        double interferers = 0;
        int step = 1 + (instance.Count / SampledLinks), sampled = 0;
        for (int link = 0; link < instance.Count; link += step, sampled++)
        {
            T sum = 0, squares = 0;
            for (nint l = 0; l < instance.Stride; l += T.Count)
            {
                T heard = instance.Transposed.Column(link)[l] * instance.Limit[l];
                (sum, squares) = (sum + heard, T.MultiplyAdd(heard, heard, squares));
            }

            interferers += T.Sum(sum) * T.Sum(sum) / (T.Sum(squares) + Precision<T>.Tiny);
        }

        return interferers / sampled;
    }
}
