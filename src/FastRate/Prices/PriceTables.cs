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
    private Techniques techniques;

    /// <summary>For each link, the last one before it that it can swap with and change nothing; or −1.</summary>
    public readonly int[] EarlierTwin = new int[arena.MaxLinks];

    /// <summary>Each link's place in the order of falling SNR: the root in which it is at its limit.</summary>
    public readonly Vec<T> RootOf = arena.Vector<T>();

    public bool HasTwins { get; private set; }

    public bool HasSortedRows { get; private set; }

    /// <summary>Some limit binds at an optimum. With a total alone that is the total.</summary>
    public bool SpendsAll { get; private set; }

    /// <summary>With per-link limits alone, the search has a root for each link that might be the first at its limit.</summary>
    public bool HasLimitRoots { get; private set; }

    public bool Uses(Techniques technique) => (techniques & technique) != 0;

    public double* SortedGains(int receiver) => sortedGains.Data + (receiver * instance.Count);

    public int* SortedLinks(int receiver) => sortedLinks.Data + (receiver * instance.Count);

    public void Build(Techniques chosen)
    {
        techniques = chosen;
        SpendsAll = Uses(Techniques.BindingLimit) && instance.BudgetOnly;
        HasLimitRoots = Uses(Techniques.BindingLimit) && !instance.HasBudget && instance.Count <= MostRoots;
        HasSortedRows = Uses(Techniques.Knapsack) && instance.HasBudget && instance.Count <= MostSorted && TrySortRows();
        HasTwins = Uses(Techniques.Twins) && instance.Count <= MostTwins && FindTwins();
        if (HasLimitRoots)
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
        RootOf.Fill(instance.Count, instance.Stride);
        for (int k = 0; k < instance.Count; k++)
        {
            int rank = 0;
            double weakness = instance.Noise.At(k) * instance.InverseLimit.At(k);
            for (int l = 0; l < instance.Count; l++)
            {
                double other = instance.Noise.At(l) * instance.InverseLimit.At(l);
                rank += (l < k ? other <= weakness : other < weakness) ? 1 : 0;
            }

            RootOf.At(k) = rank;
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
