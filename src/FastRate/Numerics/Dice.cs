namespace FastRate.Numerics;

/// <summary>Quick random numbers for choices that no bound depends on. The same seed gives the same choices.</summary>
internal struct Dice(ulong seed)
{
    private ulong state = (seed + 1) * 0x9E3779B97F4A7C15;

    /// <summary>From 0 up to, but not including, 1.</summary>
    [MethodImpl(Inline)]
    public float Uniform() => (Next() >> 8) * (1f / (1 << 24));

    [MethodImpl(Inline)]
    public int Below(int count) => (int)((Next() * (ulong)count) >> 32);

    // The upper half of a linear congruential generator with Knuth's constants.
    [MethodImpl(Inline)]
    private uint Next() => (uint)((state = (state * 6364136223846793005) + 1442695040888963407) >> 32);
}
