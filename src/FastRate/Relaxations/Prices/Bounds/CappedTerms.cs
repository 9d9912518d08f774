using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Bounds;

/// <summary>
/// The price bound's terms under caps. A capped rate is not convex in I, but it is constant along each ray from the origin. So
/// a term is largest on the edge of its rectangle: at an end of the interference, or at a kink, where l or u just reaches the
/// cap.
/// </summary>
internal sealed class CappedTerms<T>(Instance<T> instance, Box<T> box, Ends<T> ends, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private const double Never = double.NegativeInfinity;

    private readonly Vec<T> quietMost = arena.Vector<T>(), loudMost = arena.Vector<T>();

    // The better kink; the quiet end for a link that has none.
    private readonly Vec<T> kinkAt = arena.Vector<T>(), kinkTerm = arena.Vector<T>();
    private readonly Vec<T> heard = box.Scratch[0], rootOfSlope = box.Scratch[1], reaction = box.Scratch[2];

    /// <summary>Some optimum has no power beyond a cap.</summary>
    [MethodImpl(Hot)]
    public void Begin()
    {
        (box.QuietMost, box.LoudMost, ends.ChordStart, ends.ChordStartTerm) = (quietMost, loudMost, kinkAt, kinkTerm);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            quietMost[k] = box.Clip(k, instance.Cap[k] * box.Quiet[k]);
            loudMost[k] = box.Clip(k, instance.Cap[k] * box.Loud[k]);
        }
    }

    /// <summary>Corrects an evaluation that knew of no caps, but for its responses.</summary>
    [MethodImpl(Hot)]
    public void Correct(ref Estimate<T> estimate)
    {
        T change = 0, size = 0, promise = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T before = T.Max(ends.QuietTerm[k], ends.LoudTerm[k]), lower = box.Lower[k], upper = box.Upper[k];
            T quiet = ends.QuietTerm[k] = T.Min(ends.QuietTerm[k], AtCap(k, ends.QuietPower[k], box.Quiet[k]));
            T loud = ends.LoudTerm[k] = T.Min(ends.LoudTerm[k], AtCap(k, ends.LoudPower[k], box.Loud[k]));
            T low = AtKink(k, lower), high = AtKink(k, upper), kink = T.Max(low, high), power = T.IfLess(low, high, upper, lower);
            T atEnds = T.Max(quiet, loud);
            kinkAt[k] = T.IfLess(Never, kink, power / instance.Cap[k], box.Quiet[k]);
            kinkTerm[k] = T.IfLess(Never, kink, kink, quiet);
            ends.QuietPower[k] = T.IfLess(atEnds, kink, power, ends.QuietPower[k]);
            ends.LoudPower[k] = T.IfLess(atEnds, kink, power, ends.LoudPower[k]);
            change += T.Max(atEnds, kink) - before;
            size += T.IfLess(Never, kink, T.MultiplyAdd(T.Abs(box.Cost[k]) * 2, upper, T.Abs(kink)), 0)
                + T.IfLess(box.Quiet[k] * instance.Cap[k], upper, box.InterferencePrice[k] * box.Loud[k], 0);
            promise += T.Max(kink - atEnds, 0);
        }

        T margin = instance.Total(size) * instance.Rounding;
        estimate.Margin += margin;
        estimate.Bound += instance.Total(change) + margin;
        estimate.Promise += instance.Total(promise) * 5;
    }

    /// <summary>
    /// Moves μ towards a tie of the ends. But between the prices at which a kink ties with each end, the link wants to hear just
    /// what it does at the kink, and μ moves until the others cause that.
    /// </summary>
    [MethodImpl(Hot)]
    public void Improve(T share)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            box.Point[k] = ends.Blended(k, box.BlendAt(k, instance));
        }

        instance.Interference(box.Point, heard);
        Reactions.Measure(instance, box, rootOfSlope, reaction);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T quiet = box.Quiet[k], loud = box.Loud[k], at = kinkAt[k], term = kinkTerm[k];
            T toTie = (ends.QuietTerm[k] - ends.LoudTerm[k]) / (loud - quiet);
            T toQuietTie = (ends.QuietTerm[k] - term) / (at - quiet), toLoudTie = (term - ends.LoudTerm[k]) / (loud - at);
            T newton = (heard[k] - at) / T.MultiplyAdd(reaction[k], reaction[k], Precision<T>.Tiny);

            // Without a kink, the first is a NaN and the comparison fails.
            T move = T.IfLess(toQuietTie, toLoudTie, T.Min(T.Max(newton, toQuietTie), toLoudTie), toTie);
            box.InterferencePrice[k] = Precision<T>.AsPrice(T.MultiplyAdd(share, move, box.InterferencePrice[k]));
        }
    }

    [MethodImpl(Inline)]
    private T AtCap(nint k, T power, T interference) =>
        T.MultiplyAdd(box.InterferencePrice[k], interference - instance.Noise[k], instance.CapRate[k]) - (box.Cost[k] * power);

    [MethodImpl(Inline)]
    private T AtKink(nint k, T power)
    {
        T at = power / instance.Cap[k];
        return T.IfLess(box.Quiet[k], at, T.IfLess(at, box.Loud[k], AtCap(k, power, at), Never), Never);
    }
}
