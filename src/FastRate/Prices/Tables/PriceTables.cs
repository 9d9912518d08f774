using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;
using FastRate.Prices.Bounds;

namespace FastRate.Prices.Tables;

/// <summary>What the price method works out once for a problem, and its threads then share.</summary>
internal sealed class PriceTables(Clock clock, Arena arena)
{
    // Beyond these sizes a table costs more than it can save in any search that ends.
    private const int MostRoots = 64;
    private const int MostTwins = 512;

    private readonly double[] snr = new double[MostRoots];
    private Techniques techniques;

    /// <summary>For each link, the last one before it that it can swap with and change nothing; or −1.</summary>
    public readonly int[] EarlierTwin = new int[arena.MaxLinks];

    /// <summary>The link that each root holds at its own limit, in the order of falling SNR.</summary>
    public readonly int[] HeldLink = new int[MostRoots];

    /// <summary>The links that each receiver hears best, and worst.</summary>
    public readonly RankedGains Strongest = new(arena, sign: 1), Weakest = new(arena, sign: -1);

    /// <summary>The logarithmic bound takes the place of the plain one.</summary>
    public bool UsesLogBound { get; set; }

    /// <summary>Minimum rates are kept by <see cref="RateRays{T}"/>, and have no prices.</summary>
    public bool UsesRays { get; set; }

    /// <summary>The best answer so far has many links on at a high rate, which makes reductions worth repeating.</summary>
    public bool ManyAreOn { get; set; }

    /// <inheritdoc cref="Search.SearchPlan.Roots"/>
    public double[][]? Roots { get; set; }

    public bool HasTwins { get; private set; }

    public bool HasRankedGains { get; private set; }

    /// <summary>
    /// Some limit binds at an optimum. So the search can have a root for each link that might be the first near its
    /// own limit, and then one where none is. This counts the first kind.
    /// </summary>
    public int LimitRoots { get; private set; }

    [MethodImpl(Inline)]
    public bool Uses(Techniques technique) => techniques.Has(technique);

    [MethodImpl(Hot)]
    public void Build<T>(Instance<T> instance, Techniques chosen, bool oneRoot)
        where T : unmanaged, ILanes<T>
    {
        // With costs, raising all powers may lose.
        techniques = instance.HasCosts ? chosen & ~Techniques.BindingLimit : chosen;
        HasRankedGains = Uses(Techniques.Knapsack) && instance.HasBudget && Strongest.TryBuild(instance, clock)
            && Weakest.TryBuild(instance, clock);
        HasTwins = Uses(Techniques.Twins) && instance.Count <= MostTwins && !instance.HasRows && FindTwins(instance);
        LimitRoots = 0;
        bool splitsByLimit = Uses(Techniques.BindingLimit) && !oneRoot && instance.Count <= MostRoots;
        for (int k = 0; splitsByLimit && k < instance.Count; k++)
        {
            if (double.IsFinite(instance.OwnLimit.At(k)))
            {
                AddRoot(k, instance.Limit.At(k) / instance.Noise.At(k));
            }
        }
    }

    private static bool AreTwins<T>(Instance<T> instance, int a, int b)
        where T : unmanaged, ILanes<T>
    {
        Vec<T> fromA = instance.Coupling.Column(a), fromB = instance.Coupling.Column(b);
        Vec<T> intoA = instance.Transposed.Column(a), intoB = instance.Transposed.Column(b);
        bool same = fromA.At(b) == fromB.At(a) && instance.PowerCost.At(a) == instance.PowerCost.At(b)
            && instance.Weight.At(a) == instance.Weight.At(b) && instance.Self.At(a) == instance.Self.At(b)
            && instance.OwnLimit.At(a) == instance.OwnLimit.At(b) && instance.Target.At(a) == instance.Target.At(b)
            && (!instance.HasCaps || instance.Cap.At(a) == instance.Cap.At(b));
        for (int l = 0; same && l < instance.Count; l++)
        {
            same = l == a || l == b || (fromA.At(l) == fromB.At(l) && intoA.At(l) == intoB.At(l));
        }

        return same;
    }

    [MethodImpl(Inline)]
    private void AddRoot(int link, double linkSnr)
    {
        int place = LimitRoots++;
        for (; place > 0 && snr[place - 1] < linkSnr; place--)
        {
            (snr[place], HeldLink[place]) = (snr[place - 1], HeldLink[place - 1]);
        }

        (snr[place], HeldLink[place]) = (linkSnr, link);
    }

    [MethodImpl(Hot)]
    private bool FindTwins<T>(Instance<T> instance)
        where T : unmanaged, ILanes<T>
    {
        bool any = false;
        for (int k = 0; k < instance.Count; k++)
        {
            int earlier = k - 1;
            while (earlier >= 0 && !(instance.Noise.At(earlier) == instance.Noise.At(k) && AreTwins(instance, earlier, k)))
            {
                earlier--;
            }

            EarlierTwin[k] = earlier;
            any |= earlier >= 0;
        }

        return any;
    }
}
