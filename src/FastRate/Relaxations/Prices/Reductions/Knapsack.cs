using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Reductions;

/// <summary>
/// Narrows the interference under a total power. A receiver hears the most when the spare power goes to the links that
/// it hears best; and if all must be spent, the least when it goes to those that it hears worst.
/// </summary>
internal sealed unsafe class Knapsack<T>(Instance<T> instance, Box<T> box, PriceTables tables, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private readonly Vec<T> width = box.Scratch[2];
    private readonly NativeBuffer<Lanes128> single = arena.Buffer<Lanes128>();

    /// <summary>Narrows the interference at l and at u, which is not yet rounded.</summary>
    [MethodImpl(Hot)]
    public void Apply(Vec<T> least, Vec<T> most)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            width[k] = box.Upper[k] - box.Lower[k];
        }

        T spare = instance.TotalPower - instance.Total(box.Lower), error = 2 * instance.Rounding * instance.TotalPower;
        T mostSpent = T.Max(spare + error, 0), leastSpent = T.Max(spare - error, 0) * box.SpendsAll;
        if (instance.Nodes == 1)
        {
            NarrowOneNode(least, most, T.Largest(mostSpent), T.Largest(leastSpent));
            return;
        }

        for (nint link = 0, k = 0; link < instance.Count; link++, k += T.Count)
        {
            T atLower = least[k];
            most[k] = T.Min(most[k], atLower + tables.Strongest.Fill(link, (T*)width.Data, mostSpent));
            least[k] = atLower + tables.Weakest.Fill(link, (T*)width.Data, leastSpent);
        }
    }

    // Each receiver has an order of its own, so one node's receivers cannot share a vector.
    [MethodImpl(Hot)]
    private void NarrowOneNode(Vec<T> least, Vec<T> most, double mostSpent, double leastSpent)
    {
        Lanes128* widths = single.Reserve(instance.Count);
        for (int link = 0; link < instance.Count; link++)
        {
            widths[link] = width.At(link);
        }

        for (int link = 0; link < instance.Count; link++)
        {
            double atLower = least.At(link);
            most.At(link) =
                Math.Min(most.At(link), atLower + Lanes128.Largest(tables.Strongest.Fill<Lanes128>(link, widths, mostSpent)));
            least.At(link) = atLower + Lanes128.Largest(tables.Weakest.Fill<Lanes128>(link, widths, leastSpent));
        }
    }
}
