using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Prices;

/// <summary>Chooses where to cut a box in two: along the link whose interval is worth the most at its prices.</summary>
internal sealed class Splitting<T>(Instance<T> instance, Box<T> box, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private const double NarrowestShare = 1e-14;

    private readonly Vec<T> worth = arena.Vector<T>();

    /// <summary>False if every interval is as narrow as the arithmetic allows.</summary>
    [MethodImpl(Hot)]
    public bool TryChoose(out int link, out double at)
    {
        T largest = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T upper = box.Upper[k], width = upper - box.Lower[k];
            T price = T.Abs(box.Cost[k] + box.RatePrice[k]) + (T.Max(instance.Weight[k], 1e-6) / (box.Quiet[k] + upper));
            worth[k] = T.IfLess(T.MultiplyAdd(upper, NarrowestShare, 1e-100), width, width * price, 0);
            largest = T.Max(largest, worth[k]);
        }

        double most = T.Largest(largest);
        link = most > 0 ? worth.First(instance.Count).IndexOf(most) : -1;
        if (link < 0)
        {
            at = 0;
            return false;
        }

        // Below the middle, because rates bend the most at low power.
        double from = box.Lower.At(link), to = box.Upper.At(link);
        at = Math.Max(from + (0.3 * (to - from)), Math.Sqrt(from * to));
        return true;
    }
}
