using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Bounds;

/// <summary>
/// What cutting each side would gain the price bound. Its error is that of its chords, so an interference is worth how far
/// its chord is off at the cut. A power is worth a small share of what it spans, and so gets its turn once the chords are
/// nearly exact.
/// </summary>
internal sealed class PriceAdvice<T>(Instance<T> instance, Box<T> box, Ends<T> ends, PriceTables tables)
    where T : unmanaged, ILanes<T>
{
    private readonly Vec<T> cutPower = box.Scratch[2], cutRise = box.Scratch[3];

    /// <summary>Also sets the box's relaxed point.</summary>
    [MethodImpl(Hot)]
    public void OnPowers(Vec<T> powerWorth)
    {
        T spanShare = instance.HasMinRates ? SpanWorthUnderRates()
            : tables.HasTwins || instance.HasCaps || instance.HasRows ? Tuning.SpanWorthWhereItDecides
            : Tuning.SpanWorth;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T cost = box.Cost[k], upper = box.Upper[k];
            T price = T.Abs(T.IsSingle ? cost : cost + box.RatePrice[k])
                + (T.Max(instance.Weight[k], Tuning.LeastWeight) * T.RoughInverse(box.Quiet[k] + upper));
            powerWorth[k] = (upper - box.Lower[k]) * price * spanShare;
            box.Point[k] = ends.Blended(k, box.BlendAt(k, instance));
        }
    }

    [MethodImpl(Hot)]
    public void OnInterferences(Vec<T> interferenceWorth)
    {
        T cutShare = Tuning.InterferenceCut(instance.Count);
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            Links<T> links = instance.LinksAt(k);
            T quiet = ends.ChordStart[k], rise = (T.Sqrt(quiet * box.Loud[k]) - quiet) * cutShare;
            T response = links.Response(links.Level(box.Cost[k]), quiet + rise);
            if (!T.IsSingle && instance.HasCaps)
            {
                response = T.Min(response, instance.Cap[k] * (quiet + rise));
            }

            cutPower[k] = box.Clip(k, instance.HasMinRates ? T.Max(response, instance.Target[k] * (quiet + rise)) : response);
            cutRise[k] = rise;
        }

        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T quiet = ends.ChordStart[k], rise = cutRise[k], cut = quiet + rise, power = cutPower[k];
            T income = T.MultiplyAdd(box.InterferencePrice[k], cut - instance.Noise[k], instance.RateAt(k, power, cut));
            T along = rise * T.RoughInverse(box.Loud[k] - quiet);
            T chord = T.MultiplyAdd(along, ends.LoudTerm[k] - ends.ChordStartTerm[k], ends.ChordStartTerm[k]);
            interferenceWorth[k] = chord - (income - (box.Cost[k] * power));
        }
    }

    // Chords do not show what a minimum rate that may bind leaves open, but a tiny one leaves little.
    [MethodImpl(Hot)]
    private T SpanWorthUnderRates()
    {
        T most = 0;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            most = T.Max(most, T.IfLess(box.Lower[k], instance.Target[k] * box.Loud[k], instance.Target[k], 0));
        }

        return T.MultiplyAdd(
            T.Min(instance.Largest(most) * (1 / Tuning.TinyTarget), 1), Tuning.SpanWorthUnderRates, Tuning.SpanWorth);
    }
}
