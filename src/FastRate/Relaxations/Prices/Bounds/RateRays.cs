using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Bounds;

/// <summary>
/// Minimum rates without prices of their own, so that each lane can hold a node. A link's best response keeps to
/// p ≥ γ I, and along that ray its term is still convex in I. What that costs it then shows in μ.
/// </summary>
internal sealed class RateRays<T>(Instance<T> instance, Box<T> box, Ends<T> ends, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private readonly Vec<T> quietLeast = arena.Vector<T>(), loudLeast = arena.Vector<T>();
    private readonly Vec<T> rootOfSlope = box.Scratch[1], reaction = box.Scratch[2], leastPrice = box.Scratch[3];

    /// <summary>Only one line can be a power's floor, so a link takes the ray or l, whichever is mostly higher.</summary>
    [MethodImpl(Hot)]
    public void Choose()
    {
        (ends.QuietLeast, ends.LoudLeast) = (quietLeast, loudLeast);
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T lower = box.Lower[k], target = instance.Target[k] * instance.Down;
            T quiet = target * box.Quiet[k], loud = target * box.Loud[k];
            quietLeast[k] = T.IfLess(lower * lower, quiet * loud, quiet, lower);
            loudLeast[k] = T.IfLess(lower * lower, quiet * loud, loud, lower);
        }
    }

    /// <summary>
    /// A link at its most power can keep its rate only if the others stay under I⁺, which a tie does not charge them for. This
    /// works out a cautious Newton step on μ towards that, given what the relaxed point makes each receiver hear.
    /// </summary>
    [MethodImpl(Hot)]
    public void FindLeastPrices(Vec<T> heard)
    {
        Reactions.Measure(instance, box, rootOfSlope, reaction);
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T price = box.InterferencePrice[k], loud = box.Loud[k];
            T stepped = price + ((heard[k] - loud) / T.MultiplyAdd(reaction[k], reaction[k], Precision<T>.Tiny));
            leastPrice[k] = T.IfLess(0, instance.Target[k], T.Min(stepped, (price * 2) + (1 / (loud + box.Upper[k]))), 0);
        }
    }

    [MethodImpl(Hot)]
    public void KeepLeastPrices()
    {
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            box.InterferencePrice[k] = Precision<T>.AsPrice(T.Max(box.InterferencePrice[k], leastPrice[k]));
        }
    }
}
