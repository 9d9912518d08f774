using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Bounds;

/// <summary>
/// What each link can earn at each level of its box. At one level the term is convex in the interference, between the kink of a
/// cap and the most that a minimum rate allows, so only those two ends matter.
/// </summary>
internal sealed unsafe class LevelTerms<T>(Instance<T> instance, Box<T> box, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // The rates at l and at u do not depend on the prices, so links that are on or off need no logarithm after the first step.
    private readonly Level* outer = arena.Zeros<Level>(2 * ((arena.MaxStride / T.Count) + 1));

    [MethodImpl(Hot)]
    public void Begin()
    {
        Level* next = outer;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count, next += 2)
        {
            T lower = box.Lower[k];
            next[1] = At(k, box.Upper[k]);
            next[0] = instance.TopLevel > 1 || instance.HasMinRates ? At(k, lower) : OffOr(next[1], k, lower);
        }
    }

    /// <summary>The best level at each end, and its term.</summary>
    [MethodImpl(Inline)]
    public void Respond(nint k, T cost, out T quietTerm, out T loudTerm, out T quietPower, out T loudPower)
    {
        Level* ends = OuterAt(k);
        T price = box.InterferencePrice[k], lower = box.Lower[k], upper = box.Upper[k];
        (quietPower, loudPower) = (lower, lower);
        (quietTerm, loudTerm) = (ends[0].WhenQuiet(price, cost * lower), ends[0].WhenLoud(price, cost * lower));
        Consider(ends[1], upper, price, cost, ref quietTerm, ref loudTerm, ref quietPower, ref loudPower);
        for (int level = 1; level < instance.TopLevel; level++)
        {
            if (IsInside(k, level, out T power))
            {
                Consider(At(k, power), power, price, cost, ref quietTerm, ref loudTerm, ref quietPower, ref loudPower);
            }
        }
    }

    /// <summary>No level earns more than this before it pays for its power.</summary>
    [MethodImpl(Inline)]
    public T MostIncome(nint k) => T.MultiplyAdd(box.InterferencePrice[k], box.Loud[k] - instance.Noise[k], MostRate(k));

    /// <summary>What the highest level earns at the quiet end.</summary>
    [MethodImpl(Inline)]
    public T MostRate(nint k) => T.Max(OuterAt(k)[1].QuietRate, 0);

    /// <summary>Narrows a link to the levels whose term is not below what is needed. A NaN cuts nothing.</summary>
    [MethodImpl(Inline)]
    public void Keep(nint k, T needed)
    {
        Level* ends = OuterAt(k);
        T price = box.InterferencePrice[k], cost = box.Cost[k], lower = box.Lower[k], upper = box.Upper[k];
        T from = T.IfLess(ends[0].Best(price, cost * lower), needed, upper, lower);
        T to = T.IfLess(ends[1].Best(price, cost * upper), needed, lower, upper);
        for (int level = 1; level < instance.TopLevel; level++)
        {
            if (IsInside(k, level, out T power))
            {
                T term = At(k, power).Best(price, cost * power);
                (from, to) = (T.IfLess(term, needed, from, T.Min(from, power)), T.IfLess(term, needed, to, T.Max(to, power)));
            }
        }

        (box.Lower[k], box.Upper[k]) = (from, to);
    }

    [MethodImpl(Inline)]
    private static void Consider(
        in Level level, T power, T price, T cost, ref T quietTerm, ref T loudTerm, ref T quietPower, ref T loudPower)
    {
        T quiet = level.WhenQuiet(price, cost * power), loud = level.WhenLoud(price, cost * power);
        (quietPower, loudPower) = (T.IfLess(quietTerm, quiet, power, quietPower), T.IfLess(loudTerm, loud, power, loudPower));
        (quietTerm, loudTerm) = (T.Max(quietTerm, quiet), T.Max(loudTerm, loud));
    }

    [MethodImpl(Inline)]
    private Level* OuterAt(nint k) => outer + (2 * ((nuint)k / (nuint)T.Count));

    // In the lanes whose box lacks the level, an end of the box stands for it.
    [MethodImpl(Inline)]
    private bool IsInside(nint k, int level, out T power)
    {
        power = box.Clip(k, instance.LevelAt(k, level));
        return T.AnyLess(0, T.Min(power - box.Lower[k], box.Upper[k] - power));
    }

    [MethodImpl(Inline)]
    private Level OffOr(in Level on, nint k, T power) => new()
    {
        QuietRate = T.IfLess(0, power, on.QuietRate, 0),
        LoudRate = T.IfLess(0, power, on.LoudRate, 0),
        QuietRise = T.IfLess(0, power, on.QuietRise, box.Quiet[k] - instance.Noise[k]),
        LoudRise = on.LoudRise,
    };

    [MethodImpl(Inline)]
    private Level At(nint k, T power)
    {
        T quiet = box.Quiet[k], loud = box.Loud[k], start = quiet, penalty = 0;
        if (instance.HasMinRates)
        {
            T allowed = T.IfLess(0, instance.Target[k], power / instance.Target[k] * instance.Up, loud);
            (penalty, loud) = (T.IfLess(allowed, quiet, Precision<T>.ProhibitiveCost, 0), T.Max(T.Min(allowed, loud), quiet));
        }

        if (!T.IsSingle && instance.HasCaps)
        {
            // Up to the kink the rate stays as it is at the quiet end, and the income from interference only rises.
            start = T.Min(T.Max(power / instance.Cap[k] * instance.Up, quiet), loud);
        }

        return new()
        {
            QuietRate = instance.RateAt(k, power, quiet) - penalty,
            LoudRate = instance.RateAt(k, power, loud) - penalty,
            QuietRise = start - instance.Noise[k],
            LoudRise = loud - instance.Noise[k],
        };
    }

    /// <summary>A level's rate at each end, and how far that end is above the noise.</summary>
    private struct Level
    {
        public T QuietRate, LoudRate, QuietRise, LoudRise;

        [MethodImpl(Inline)]
        public readonly T WhenQuiet(T price, T paid) => T.MultiplyAdd(price, QuietRise, QuietRate) - paid;

        [MethodImpl(Inline)]
        public readonly T WhenLoud(T price, T paid) => T.MultiplyAdd(price, LoudRise, LoudRate) - paid;

        [MethodImpl(Inline)]
        public readonly T Best(T price, T paid) => T.Max(WhenQuiet(price, paid), WhenLoud(price, paid));
    }
}
