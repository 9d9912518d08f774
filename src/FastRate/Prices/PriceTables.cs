using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Prices;

/// <summary>What the price method works out once for a problem, and its threads then share.</summary>
internal sealed unsafe class PriceTables<T>(Instance<T> instance, Clock clock, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // Beyond these sizes a table costs more than it can save in any search that ends.
    private const int MostRoots = 64;
    private const int MostSorted = 512;
    private const int MostTwins = 512;

    private readonly NativeBuffer<double> sortedGains = arena.Buffer<double>();
    private readonly NativeBuffer<int> sortedLinks = arena.Buffer<int>();
    private readonly Vec<T> snr = arena.Vector<T>();
    private Techniques techniques;

    /// <summary>For each link, the last one before it that it can swap with and change nothing; or −1.</summary>
    public readonly int[] EarlierTwin = new int[arena.MaxLinks];

    /// <summary>The root in which each link is at its own limit, in the order of falling SNR; infinite if it has none.</summary>
    public readonly Vec<T> RootOf = arena.Vector<T>();

    public bool HasTwins { get; private set; }

    public bool HasSortedRows { get; private set; }

    /// <summary>
    /// Some limit binds at an optimum. So the search can have a root for each link that might be the first at its own
    /// limit, and then one where none is and the total is spent. This counts the first kind.
    /// </summary>
    public int LimitRoots { get; private set; }

    /// <summary>False if the search has one root, in which nothing is known to bind.</summary>
    public bool SplitsByLimit { get; private set; }

    public bool Uses(Techniques technique) => (techniques & technique) != 0;

    public double* SortedGains(int receiver) => sortedGains.Data + (receiver * instance.Count);

    public int* SortedLinks(int receiver) => sortedLinks.Data + (receiver * instance.Count);

    public void Build(Techniques chosen)
    {
        techniques = chosen;
        SplitsByLimit = Uses(Techniques.BindingLimit) && (instance.BudgetOnly || instance.Count <= MostRoots);
        HasSortedRows = Uses(Techniques.Knapsack) && instance.HasBudget && instance.Count <= MostSorted && TrySortRows();
        HasTwins = Uses(Techniques.Twins) && instance.Count <= MostTwins && FindTwins();
        LimitRoots = 0;
        if (SplitsByLimit && !instance.BudgetOnly)
        {
            OrderRoots();
        }
    }

    private bool TrySortRows()
    {
        int count = instance.Count;
        sortedGains.Reserve(count * count);
        sortedLinks.Reserve(count * count);
        for (int k = 0; k < count; k++)
        {
            var links = new Span<int>(SortedLinks(k), count);
            var gains = new Span<double>(SortedGains(k), count);
            instance.Transposed.Column(k).First(count).CopyTo(gains);
            for (int l = 0; l < count; l++)
            {
                links[l] = l;
            }

            gains.Sort(links);
            if (clock.Expired)
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(Hot)]
    private void OrderRoots()
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            snr[k] = T.IfLess(instance.Limit[k], instance.OwnLimit[k], 0, instance.Limit[k] / instance.Noise[k]);
            RootOf[k] = double.PositiveInfinity;
        }

        for (int k = 0; k < instance.Count; k++)
        {
            int rank = 0;
            for (int l = 0; l < instance.Count; l++)
            {
                rank += (l < k ? snr.At(l) >= snr.At(k) : snr.At(l) > snr.At(k)) ? 1 : 0;
            }

            if (snr.At(k) > 0)
            {
                RootOf.At(k) = rank;
                LimitRoots++;
            }
        }
    }

    [MethodImpl(Hot)]
    private bool FindTwins()
    {
        bool any = false;
        for (int k = 0; k < instance.Count; k++)
        {
            int earlier = k - 1;
            while (earlier >= 0 && !(instance.Noise.At(earlier) == instance.Noise.At(k) && AreTwins(earlier, k)))
            {
                earlier--;
            }

            EarlierTwin[k] = earlier;
            any |= earlier >= 0;
        }

        return any;
    }

    private bool AreTwins(int a, int b)
    {
        Vec<T> fromA = instance.Coupling.Column(a), fromB = instance.Coupling.Column(b);
        Vec<T> intoA = instance.Transposed.Column(a), intoB = instance.Transposed.Column(b);
        bool same = fromA.At(b) == fromB.At(a)
            && instance.Weight.At(a) == instance.Weight.At(b) && instance.Self.At(a) == instance.Self.At(b)
            && instance.OwnLimit.At(a) == instance.OwnLimit.At(b) && instance.Target.At(a) == instance.Target.At(b);
        for (int l = 0; same && l < instance.Count; l++)
        {
            same = l == a || l == b || (fromA.At(l) == fromB.At(l) && intoA.At(l) == intoB.At(l));
        }

        return same;
    }
}
