using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Bounds;

/// <summary>How much less each receiver would hear if its price rose, for cautious Newton steps on μ.</summary>
internal static class Reactions
{
    /// <summary>Writes Σ a √(−∂p̄/∂c), whose square is at least the slope even if all prices move at once.</summary>
    [MethodImpl(Hot)]
    public static void Measure<T>(Instance<T> instance, Box<T> box, Vec<T> rootOfSlope, Vec<T> reaction)
        where T : unmanaged, ILanes<T>
    {
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            // From the chord to the far end, for a link that is at an end of its interval.
            T weight = T.Max(instance.Weight[k], Tuning.LeastWeight), width = box.Upper[k] - box.Lower[k];
            T marginal = weight / (box.Quiet[k] + box.Point[k]), cost = T.Max(box.Cost[k], marginal * Tuning.LeastCostInSlope);
            T costSpan = (width * cost * cost / weight) + T.Abs(box.Cost[k] - marginal);
            rootOfSlope[k] = T.Sqrt(width / (costSpan + Precision<T>.Tiny));
        }

        instance.Coupling.MultiplyAdd(rootOfSlope, instance.Zero, reaction);
    }
}
