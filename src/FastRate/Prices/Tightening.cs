using FastRate.Kernels;
using FastRate.Model;

namespace FastRate.Prices;

/// <summary>
/// Cuts off the powers at which a link's own term has fallen so far that the bound is below the cutoff. At each end of
/// the interference the term is concave in the power, so it lies under its tangents at l and u.
/// </summary>
internal sealed class Tightening<T>(Instance<T> instance, Box<T> box, PriceBound<T> bound)
    where T : unmanaged, ILanes<T>
{
    private const double Nowhere = double.PositiveInfinity;

    /// <summary>Shrinks the box. It returns the share that is left of its size, Σ (u − l) / (u + 0.001).</summary>
    [MethodImpl(Hot)]
    public double Apply(double cutoff)
    {
        double room = bound.Last - cutoff;
        if (!double.IsFinite(room))
        {
            return 1;
        }

        T before = 0, after = 0, slack = room * instance.Up;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T needed = T.Max(bound.QuietTerm[k], bound.LoudTerm[k]) - slack;
            Keep(k, box.Quiet[k], bound.QuietTerm[k], needed, out T quietFrom, out T quietTo);
            Keep(k, box.Loud[k], bound.LoudTerm[k], needed, out T loudFrom, out T loudTo);

            // The end with the larger term keeps its best response, so the interval is never empty.
            T lower = box.Lower[k], upper = box.Upper[k];
            T from = box.Clip(k, T.Min(quietFrom, loudFrom) * instance.Down), to = box.Clip(k, T.Max(quietTo, loudTo) * instance.Up);
            box.Lower[k] = T.Min(from, to);
            box.Upper[k] = T.Max(from, to);
            T scale = 1 / (upper + 0.001);
            before = T.MultiplyAdd(upper - lower, scale, before);
            after = T.MultiplyAdd(to - from, scale, after);
        }

        double size = T.Sum(before);
        return size > 0 ? T.Sum(after) / size : 1;
    }

    /// <summary>The powers at which the term at one end may reach what is needed.</summary>
    [MethodImpl(Hot)]
    private void Keep(nint k, T interference, T peak, T needed, out T from, out T to)
    {
        T lower = box.Lower[k], upper = box.Upper[k];
        T pay = box.InterferencePrice[k] * (interference - instance.Noise[k]);
        T start = lower, end = upper;
        CutByTangent(k, lower, interference, pay, needed, ref start, ref end);
        CutByTangent(k, upper, interference, pay, needed, ref start, ref end);

        // The bound's margin, which is part of the slack, covers the rounding of the peak.
        from = T.IfLess(peak, needed, Nowhere, start);
        to = T.IfLess(peak, needed, -Nowhere, end);
    }

    [MethodImpl(Inline)]
    private void CutByTangent(nint k, T power, T interference, T pay, T needed, ref T from, ref T to)
    {
        Links<T> links = instance.LinksAt(k);
        T rate = links.Rate(power, interference), marginal = links.Marginal(power, interference), cost = box.Cost[k];

        // Raised by the rounding of its height, and of its slope over the whole interval.
        T size = T.MultiplyAdd(marginal, box.Upper[k] - box.Lower[k], T.MultiplyAdd(T.Abs(cost), box.Upper[k] + box.Upper[k], rate + pay));
        T height = T.MultiplyAdd(size + T.Abs(needed), instance.Rounding, rate - (cost * power) + pay);
        T slope = marginal - cost;
        T crossing = power + ((needed - height) / slope);
        from = T.IfLess(0, slope, T.Max(from, crossing), from);
        to = T.IfLess(slope, 0, T.Min(to, crossing), to);
    }
}
