using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Bounds;

/// <summary>
/// Cuts off the powers at which a link's own term of the price bound has fallen by more than the slack. At each end of the
/// interference the term is concave in the power, so it lies under its tangent at the best response.
/// </summary>
internal sealed class Tightening<T>(Instance<T> instance, Box<T> box, Ends<T> ends)
    where T : unmanaged, ILanes<T>
{
    private const double Nowhere = double.PositiveInfinity;

    /// <summary>An infinite slack cuts nothing.</summary>
    [MethodImpl(Hot)]
    public void Apply(T slack)
    {
        T rounding = instance.Rounding;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            // The bound's margin, which is part of the slack, covers the rounding of the terms. This covers that of the slopes.
            T lower = box.Lower[k], upper = box.Upper[k], cost = box.Cost[k], error = upper * rounding;
            T quiet = ends.QuietTerm[k], loud = ends.LoudTerm[k];
            T needed = T.Max(quiet, loud) - T.MultiplyAdd(T.Abs(cost) * 4, error, slack);
            Links<T> links = instance.LinksAt(k);
            Keep(links, box.Quiet[k], ends.QuietPower[k], cost, quiet - needed, out T quietFrom, out T quietTo);
            Keep(links, box.Loud[k], ends.LoudPower[k], cost, loud - needed, out T loudFrom, out T loudTo);
            if (instance.HasMinRates)
            {
                // A ray may be good enough from its quiet end upwards although neither tangent is, so no power along it is cut
                // from above. From below one may be: the term is convex along the ray, whose quiet end has gone by then.
                T rayEnd = ends.LoudLeast[k];
                loudTo = T.IfLess(lower, rayEnd, T.IfLess(loudTo, rayEnd, rayEnd, loudTo), loudTo);
            }

            // The end with the larger term keeps its best response, so the interval is never empty. A NaN cuts nothing.
            T from = T.Min(quietFrom, loudFrom) - error, to = T.Max(quietTo, loudTo) + error;
            if (!T.IsSingle && instance.HasCaps)
            {
                // Where a cap may bind, the term of a given power need not be largest at an end.
                T capped = instance.Cap[k] * box.Quiet[k];
                (from, to) = (T.IfLess(capped, upper, lower, from), T.IfLess(capped, upper, upper, to));
            }

            box.Lower[k] = T.IfLess(lower, from, from, lower);
            box.Upper[k] = T.IfLess(to, upper, to, upper);
        }
    }

    /// <summary>The powers at which the tangent at one end has fallen by no more than there is to spare.</summary>
    [MethodImpl(Inline)]
    private static void Keep(Links<T> links, T interference, T power, T cost, T spare, out T from, out T to)
    {
        T slope = links.Marginal(power, interference) - cost;
        T reach = spare * T.Inverse(T.Max(T.Abs(slope), Precision<T>.TinyPrice));
        from = T.IfLess(spare, 0, Nowhere, T.IfLess(slope, 0, 0, power - reach));
        to = T.IfLess(spare, 0, -Nowhere, T.IfLess(0, slope, Nowhere, power + reach));
    }
}
