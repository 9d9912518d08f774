using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Prices;

/// <summary>
/// At an optimum each power is the best response to the cost π + λ, where π = Aᵀ q is the harm that it does. This
/// evaluates that over the box in intervals, and keeps only the powers that it can give.
/// </summary>
internal sealed class Stationarity<T>(Instance<T> instance, Box<T> box, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private const double Unbounded = double.PositiveInfinity;

    private readonly Vec<T> leastHarm = arena.Vector<T>(), mostHarm = arena.Vector<T>();
    private readonly Vec<T> leastCost = arena.Vector<T>(), mostCost = arena.Vector<T>();

    /// <summary>False if the box holds no optimum.</summary>
    [MethodImpl(Hot)]
    public bool Apply()
    {
        T up = instance.Up, down = instance.Down;
        bool rateMayBind = false;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            Links<T> links = instance.LinksAt(k);
            leastHarm[k] = links.Harm(box.Lower[k], box.Upper[k], box.Loud[k]) * down;
            mostHarm[k] = links.Harm(box.Upper[k], box.Lower[k], box.Quiet[k]) * up;
            rateMayBind |= T.AnyLess(box.Lower[k], instance.Target[k] * box.Loud[k] * up);
        }

        instance.Transposed.MultiplyAdd(leastHarm, instance.Zero, leastCost);
        instance.Transposed.MultiplyAdd(mostHarm, instance.Zero, mostCost);
        (double leastPrice, double mostPrice) = instance.HasBudget ? BudgetPriceRange(rateMayBind) : (0, 0);
        if (leastPrice > mostPrice)
        {
            return false;
        }

        // A binding minimum rate has a price with no known ceiling. It adds to every cost but its own link's, so the
        // upper ends still hold, save that such a link may sit at its minimum. The lower ends do not.
        bool empty = false;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            Links<T> links = instance.LinksAt(k);
            T highLevel = links.Level((leastCost[k] + leastPrice) * down) * up;
            T most = T.Max(links.Response(highLevel, box.Quiet[k], box.Loud[k]), instance.Target[k] * box.Loud[k]);
            box.Upper[k] = T.Min(box.Upper[k], most * up);
            if (!rateMayBind)
            {
                T lowLevel = instance.Weight[k] / T.MultiplyAdd(mostCost[k] + mostPrice, up, Links<T>.TinyPrice) * down;
                T least = links.Response(lowLevel, box.Loud[k], box.Quiet[k]) * down;
                box.Lower[k] = T.Max(box.Lower[k], T.Min(least, instance.Limit[k]));
            }

            empty |= T.AnyLess(box.Upper[k], box.Lower[k]);
        }

        return !empty;
    }

    // Scaling powers and noise together changes no rate, which gives λ P = Σ n q less what the own limits take.
    [MethodImpl(Hot)]
    private (double Least, double Most) BudgetPriceRange(bool rateMayBind)
    {
        double least = box.SpendsAll ? instance.Noise.Dot(leastHarm, instance.Stride) / instance.Budget * instance.Down : 0;
        if (rateMayBind)
        {
            return (least, Unbounded);
        }

        bool maySpendAll = box.Upper.Sum(instance.Stride) * instance.Up >= instance.Budget;
        double most = maySpendAll ? (instance.Noise.Dot(mostHarm, instance.Stride) / instance.Budget * instance.Up) + Links<T>.TinyPrice : 0;
        T floor = least, negatedCeiling = -most, up = instance.Up, down = instance.Down;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            // A link that is below its own limit gains at most λ from more power; one that is on, at least λ.
            Links<T> links = instance.LinksAt(k);
            T leastGain = (links.LeastMarginal(box.Upper[k], box.Quiet[k], box.Loud[k]) * down) - T.MultiplyAdd(mostCost[k], up, Links<T>.TinyPrice);
            T mostGain = (links.MostMarginal(box.Lower[k], box.Quiet[k], box.Loud[k]) * up) - (leastCost[k] * down);
            floor = T.IfLess(box.Upper[k], instance.OwnLimit[k], T.Max(floor, leastGain), floor);
            negatedCeiling = T.IfLess(0, box.Lower[k], T.Max(negatedCeiling, 0 - mostGain), negatedCeiling);
        }

        return (T.Largest(floor), -T.Largest(negatedCeiling));
    }
}
