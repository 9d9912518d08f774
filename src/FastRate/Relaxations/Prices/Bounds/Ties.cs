using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Bounds;

/// <summary>Moves each price μ towards the value at which its link earns the same at both ends of its interference.</summary>
internal sealed class Ties<T>(Instance<T> instance, Box<T> box, Ends<T> ends)
    where T : unmanaged, ILanes<T>
{
    private readonly Vec<T> lastPrice = box.Scratch[2];

    /// <summary>
    /// A step that proves nothing needs only the difference of the two rates, which is one logarithm. It returns how far the
    /// ends were from their ties, in nats, over the prices that fall and over those that rise.
    /// </summary>
    [MethodImpl(Hot)]
    public (T Fall, T Rise) Move(T share)
    {
        T net = 0, rise = 0;
        Vec<T> quiets = box.Quiet, louds = box.Loud, costs = box.Cost, prices = box.InterferencePrice;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T atQuiet = ends.QuietPower[k], atLoud = ends.LoudPower[k], quiet = quiets[k], loud = louds[k];
            T lost = instance.LinksAt(k).Loss(atQuiet, quiet, atLoud, loud) - (costs[k] * (atQuiet - atLoud));
            T price = lastPrice[k] = prices[k], width = loud - quiet, apart = lost - (price * width);
            prices[k] = Precision<T>.AsPrice(T.MultiplyAdd(apart, share * T.RoughInverse(width), price));
            (net, rise) = (net + apart, rise + T.Max(apart, 0));
        }

        return (rise - net, rise);
    }

    /// <summary>
    /// Among many weak links, prices that fall turn all of them on, and prices that rise turn all off. Whole steps would swing
    /// between the two all the way down the tree. So a rise that follows a fall is cut back to where their secant ends. A price
    /// on the total steadies the costs without that.
    /// </summary>
    [MethodImpl(Inline)]
    public void Damp(T fall, T rise)
    {
        rise = T.IfLess(0, box.TotalPrice, 0, rise);
        T swing = fall * Tuning.Swing;
        if (T.AnyLess(swing, rise))
        {
            T kept = T.IfLess(swing, rise, T.Min(fall * T.RoughInverse(fall + rise), 1), 1);
            for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
            {
                T last = lastPrice[k];
                box.InterferencePrice[k] = Precision<T>.AsPrice(T.MultiplyAdd(kept, box.InterferencePrice[k] - last, last));
            }
        }
    }

    /// <summary>A bound leaves the terms at both ends, so this step is nearly free.</summary>
    [MethodImpl(Inline)]
    public void MoveAfterBound(T share)
    {
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T toTie = (ends.QuietTerm[k] - ends.LoudTerm[k]) * T.RoughInverse(box.Loud[k] - box.Quiet[k]);
            box.InterferencePrice[k] = Precision<T>.AsPrice(T.MultiplyAdd(share, toTie, box.InterferencePrice[k]));
        }
    }
}
