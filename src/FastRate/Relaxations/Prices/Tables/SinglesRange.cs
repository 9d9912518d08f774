namespace FastRate.Relaxations.Prices.Tables;

/// <summary>The problems that singles can search: no formula can overflow on them, or lose a price to underflow.</summary>
internal static class SinglesRange
{
    private const double LeastNoise = 1e-12, MostNoise = 1e4, LeastWeight = 1e-6, LeastLimit = 1e-4, LeastTarget = 1e-9;

    // Of a coupling, a cost or a minimum SINR.
    private const double Largest = 1e8;

    // A best response multiplies s (s + 1) by the highest water level, and divides that by the noise.
    private const double MostSelf = 4, LeastNoiseWithSelf = 1e-10;

    [MethodImpl(Hot)]
    public static bool Holds<T>(Instance<T> instance)
        where T : unmanaged, ILanes<T>
    {
        bool fits = true;
        T largest = 0;
        for (int link = 0; fits && link < instance.Count; link++)
        {
            fits = instance.Noise.At(link) is >= LeastNoise and <= MostNoise && instance.Weight.At(link) >= LeastWeight
                && instance.Limit.At(link) >= LeastLimit && instance.PowerCost.At(link) <= Largest
                && instance.Target.At(link) is 0 or (>= LeastTarget and <= Largest)
                && (!instance.HasSelf || (instance.Self.At(link) <= MostSelf && instance.Noise.At(link) >= LeastNoiseWithSelf));
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                largest = T.Max(largest, instance.Coupling.Column(link)[k]);
            }
        }

        return fits && T.Largest(largest) <= Largest;
    }
}
