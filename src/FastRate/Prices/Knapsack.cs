using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Prices;

/// <summary>
/// Narrows the interference under a total power. A receiver hears the most when the spare power goes to the links that
/// it hears best; and if all must be spent, the least when it goes to those that it hears worst.
/// </summary>
internal sealed unsafe class Knapsack<T>(Instance<T> instance, Box<T> box, PriceTables tables, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private readonly Vec<T> width = arena.Vector<T>();
    private readonly NativeBuffer<Lanes128> single = arena.Buffer<Lanes128>();

    /// <summary>Expects the box's interference at l and at u, not yet rounded.</summary>
    [MethodImpl(Hot)]
    public void Apply()
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            width[k] = box.Upper[k] - box.Lower[k];
        }

        T spare = instance.Budget - instance.Total(box.Lower), error = 2 * instance.Rounding * instance.Budget;
        T mostSpent = T.Max(spare + error, 0), leastSpent = T.Max(spare - error, 0) * box.SpendsAll;
        if (instance.Nodes == 1)
        {
            NarrowOneNode(T.Largest(mostSpent), T.Largest(leastSpent));
            return;
        }

        for (nint link = 0, k = 0; link < instance.Count; link++, k += T.Count)
        {
            T atLower = box.Quiet[k];
            box.Loud[k] = T.Min(box.Loud[k], atLower + tables.Strongest.Fill(link, (T*)width.Data, mostSpent));
            box.Quiet[k] = atLower + tables.Weakest.Fill(link, (T*)width.Data, leastSpent);
        }
    }

    // Each receiver has an order of its own, so one node's receivers cannot share a vector.
    [MethodImpl(Hot)]
    private void NarrowOneNode(double mostSpent, double leastSpent)
    {
        Lanes128* widths = single.Reserve(instance.Count);
        for (int link = 0; link < instance.Count; link++)
        {
            widths[link] = width.At(link);
        }

        for (int link = 0; link < instance.Count; link++)
        {
            double atLower = box.Quiet.At(link);
            box.Loud.At(link) =
                Math.Min(box.Loud.At(link), atLower + Lanes128.Largest(tables.Strongest.Fill<Lanes128>(link, widths, mostSpent)));
            box.Quiet.At(link) = atLower + Lanes128.Largest(tables.Weakest.Fill<Lanes128>(link, widths, leastSpent));
        }
    }
}
