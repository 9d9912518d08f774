namespace FastRate.Relaxations.Coordinates.Fractions;

/// <summary>Intervals of the fractions x and τ, with those of j that follow from them.</summary>
internal sealed class FractionBox<T>(Instance<T> instance, EvenNetwork<T> network, Arena arena)
    where T : unmanaged, ILanes<T>
{
    public readonly Vec<T> Lower = arena.Vector<T>(), Upper = arena.Vector<T>();

    /// <summary>j⁻ and j⁺.</summary>
    public readonly Vec<T> Quiet = arena.Vector<T>(), Loud = arena.Vector<T>();

    /// <summary>τ⁻ and τ⁺.</summary>
    public double LeastNoise, MostNoise;

    /// <summary>Narrows the box by its linear constraints. It returns false if that leaves nothing.</summary>
    [MethodImpl(Hot)]
    public bool TryNarrow()
    {
        NarrowNoise();
        return LeastNoise <= MostNoise && TryNarrowFractions();
    }

    // The fractions add up to 1 − τ, each is at most L τ, and at some optimum a limit binds.
    [MethodImpl(Hot)]
    private void NarrowNoise()
    {
        T needed = 0, binding = 0, held = 0, following = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T limit = network.Limit[k], perLimit = T.IfLess(0, limit, 1 / limit, 0), capped = limit * LeastNoise;
            (needed, binding) = (T.Max(needed, Lower[k] * perLimit), T.Max(binding, Upper[k] * perLimit));
            held += T.IfLess(capped, Upper[k], 0, Upper[k]);
            following += T.IfLess(capped, Upper[k], limit, 0);
        }

        (double up, double down) = (instance.Up, instance.Down);
        double least = Math.Max(down - Upper.Sum(instance.Stride), (down - T.Sum(held)) / (1 + T.Sum(following)));
        LeastNoise = Math.Max(LeastNoise, Math.Max(least, T.Largest(needed)) * down);
        MostNoise = Math.Min(
            MostNoise, Math.Min(up - Lower.Sum(instance.Stride), Math.Max(T.Largest(binding), network.NoiseAtTotal) * up * up));
    }

    [MethodImpl(Hot)]
    private bool TryNarrowFractions()
    {
        (double up, double down) = (instance.Up, instance.Down);
        T spare = up - LeastNoise - Lower.Sum(instance.Stride), crossing = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            Upper[k] = T.Min(Upper[k], T.Min(Lower[k] + spare, network.Limit[k] * (MostNoise * up)));
        }

        network.Extra.MultiplyAdd(Lower, instance.Zero, Quiet);
        network.Extra.MultiplyAdd(Upper, instance.Zero, Loud);
        T surplus = ((Upper.Sum(instance.Stride) + MostNoise) * up) - down;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            Quiet[k] = T.MultiplyAdd(network.ExtraNoise[k], LeastNoise, Quiet[k]) * down;
            Loud[k] = T.MultiplyAdd(network.ExtraNoise[k], MostNoise, Loud[k]) * up;
            Lower[k] = T.Max(Lower[k], T.Max(Upper[k] - surplus, network.Ray[k] * (Quiet[k] + 1) * down));
            crossing = T.Max(crossing, Lower[k] - Upper[k]);
        }

        return !T.AnyLess(0, crossing);
    }
}
