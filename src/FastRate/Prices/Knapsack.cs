using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Prices;

/// <summary>
/// Narrows the interference under a total power. A receiver hears the most when the spare power goes to the links that
/// it hears best; and if all must be spent, the least when it goes to those that it hears worst.
/// </summary>
internal sealed unsafe class Knapsack<T>(Instance<T> instance, Box<T> box, PriceTables<T> tables, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private readonly Vec<T> width = arena.Vector<T>();

    /// <summary>Expects the box's interference at l and at u, not yet rounded.</summary>
    [MethodImpl(Hot)]
    public void Apply()
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            width[k] = box.Upper[k] - box.Lower[k];
        }

        double spare = instance.Budget - box.Lower.Sum(instance.Stride), error = 2 * instance.Rounding * instance.Budget;
        int count = instance.Count;
        for (int k = 0; k < count; k++)
        {
            double atLower = box.Quiet.At(k);
            box.Loud.At(k) = Math.Min(box.Loud.At(k), atLower + Fill(k, count - 1, -1, spare + error));
            if (box.SpendsAll)
            {
                box.Quiet.At(k) = atLower + Fill(k, 0, 1, spare - error);
            }
        }
    }

    [MethodImpl(Inline)]
    private double Fill(int receiver, nint rank, nint step, double spare)
    {
        double* gains = tables.SortedGains(receiver);
        int* links = tables.SortedLinks(receiver);
        double added = 0;
        for (int left = instance.Count; left > 0 && spare > 0; left--, rank += step)
        {
            double taken = double.MinNative(width.At(links[rank]), spare);
            added += gains[rank] * taken;
            spare -= taken;
        }

        return added;
    }
}
