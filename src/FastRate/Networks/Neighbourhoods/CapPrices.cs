namespace FastRate.Networks.Neighbourhoods;

/// <summary>
/// Caps as neighbourhoods see them. A capped rate is not convex in its interference, but it is at most θ r + (1 − θ) cap for any
/// θ from 0 to 1. So a link keeps that share of its weight, and the rest goes to the bound as a constant.
/// </summary>
internal sealed unsafe class CapPrices<T>(Instance<T> problem, Network<T> network, Partners<T> partners, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // A share of 0 could never grow again.
    private const double LeastShare = 1e-3;

    private readonly Vec<T> kept = arena.Vector<T>(), capLeft = arena.Vector<T>();

    /// <summary>What the bound has for the weight that was given up, rounded up.</summary>
    public double Income { get; private set; }

    public void Reset()
    {
        kept.Fill(1, problem.Stride);
        Income = 0;
        for (nint k = 0; problem.HasCaps && k < problem.Stride; k += T.Count)
        {
            capLeft[k] = problem.CapRate[k] * problem.Up;
        }

        // A network's rate counts from the link's minimum.
        for (int index = 0; problem.HasCaps && index < network.Substituted; index++)
        {
            ref double left = ref capLeft.At(network.LinkOf(index));
            left = Math.Max(left - network.GuaranteedTo(index), 0);
        }
    }

    /// <summary>θ w.</summary>
    [MethodImpl(Inline)]
    public double WeightOf(int link) => problem.Weight.At(link) * kept.At(link);

    /// <summary>Lowers θ where the neighbourhoods' mean rate is over the cap, and raises it elsewhere.</summary>
    /// <param name="totals">The ledger's, in which a link's account of rate holds that mean.</param>
    /// <param name="rate">The size of a step.</param>
    public void Move(float* totals, double rate)
    {
        for (int link = 0; link < problem.Count; link++)
        {
            double over = totals[partners.RateAccountOf(link)] - (capLeft.At(link) / problem.Weight.At(link));
            Set(link, kept.At(link) * (1 - (rate * Math.Clamp(over, -1, 1))));
        }

        AddUp();
    }

    /// <summary>Sets each link's θ.</summary>
    public void Set(ReadOnlySpan<double> shares)
    {
        for (int link = 0; problem.HasCaps && link < problem.Count; link++)
        {
            Set(link, shares[link]);
        }

        AddUp();
    }

    // Written so that a NaN keeps the whole weight.
    private void Set(int link, double share) =>
        kept.At(link) = share < 1 && double.IsFinite(capLeft.At(link)) ? Math.Max(share, LeastShare) : 1;

    private void AddUp()
    {
        double sum = 0;
        for (int link = 0; link < problem.Count; link++)
        {
            sum += kept.At(link) < 1 ? (1 - kept.At(link)) * capLeft.At(link) : 0;
        }

        Income = sum * problem.Up;
    }
}
