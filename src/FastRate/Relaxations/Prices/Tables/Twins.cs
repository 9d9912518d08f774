namespace FastRate.Relaxations.Prices.Tables;

/// <summary>
/// Pairs of links of which one is the better in every way. Giving it the higher of their two SINRs takes no more power, and loses
/// nothing. So some optimum has each pair's SINRs in that order.
/// </summary>
internal sealed class Twins(Arena arena)
{
    // Beyond this size the pairs cost more than they can save in any search that ends.
    private const int MostLinks = 512;

    // Links that are less alike are told apart by the bound anyway.
    private const double LeastLikeness = 0.8;

    private readonly Pair[] pairs = new Pair[Math.Min(arena.MaxLinks, MostLinks)];
    private int count;

    /// <summary>Each link with the nearest that is better, in the order of their noise.</summary>
    public ReadOnlySpan<Pair> All => pairs.AsSpan(0, count);

    [MethodImpl(Hot)]
    public bool TryFind<T>(Instance<T> instance)
        where T : unmanaged, ILanes<T>
    {
        count = 0;
        for (int worse = 0; worse < instance.Count && instance.Count <= MostLinks; worse++)
        {
            (Pair nearest, double noise) = (new(-1, worse, LeastLikeness), instance.Noise.At(worse));
            for (int better = instance.Count - 1; better >= 0; better--)
            {
                // Of exact twins, the earlier counts as the better.
                double own = instance.Noise.At(better);
                if ((own <= noise & own > nearest.Likeness * noise) && better != worse
                    && Likeness(instance, better, worse) is double likeness && likeness > nearest.Likeness
                    && (better < worse || Likeness(instance, worse, better) == 0))
                {
                    nearest = new(better, worse, likeness);
                }
            }

            if (nearest.Better >= 0)
            {
                int place = count++;
                for (; place > 0 && instance.Noise.At(pairs[place - 1].Worse) > noise; place--)
                {
                    pairs[place] = pairs[place - 1];
                }

                pairs[place] = nearest;
            }
        }

        return count > 0;
    }

    /// <summary>The least ratio of what the two hear; 0 unless the first is the better.</summary>
    [MethodImpl(Hot)]
    private static double Likeness<T>(Instance<T> instance, int a, int b)
        where T : unmanaged, ILanes<T>
    {
        Vec<T> fromA = instance.Coupling.Column(a), fromB = instance.Coupling.Column(b);
        Vec<T> intoA = instance.Transposed.Column(a), intoB = instance.Transposed.Column(b);
        bool isBetter = intoA.At(b) <= intoB.At(a) && instance.Noise.At(a) <= instance.Noise.At(b)
            && instance.Weight.At(a) >= instance.Weight.At(b) && instance.Self.At(a) <= instance.Self.At(b)
            && instance.Limit.At(a) >= instance.Limit.At(b) && instance.Target.At(a) >= instance.Target.At(b)
            && instance.PowerCost.At(a) <= instance.PowerCost.At(b)
            && (!instance.HasCaps || instance.Cap.At(a) >= instance.Cap.At(b));
        for (int l = 0; isBetter && l < instance.Count; l++)
        {
            isBetter = l == a || l == b || (fromA.At(l) <= fromB.At(l) & intoA.At(l) <= intoB.At(l));
        }

        double least = isBetter ? instance.Noise.At(a) / instance.Noise.At(b) : 0;
        for (int l = 0; isBetter && l < instance.Count; l++)
        {
            least = intoB.At(l) > 0 ? Math.Min(least, intoA.At(l == a ? b : l) / intoB.At(l)) : least;
        }

        return least;
    }

    /// <summary>
    /// With their SINRs in order, the better link hears no more, and has at least this share of the other's power.
    /// </summary>
    public readonly record struct Pair(int Better, int Worse, double Likeness);
}
