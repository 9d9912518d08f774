using System.Numerics.Tensors;

namespace FastRate.Engine;

/// <summary>
/// Lifts the links that a search left a hair under their SINR caps, since a user who looks such an SINR up in a table loses a
/// whole step. Where a limit is in the way, the other links give up a little power.
/// </summary>
internal sealed class CapLift(Arena arena)
{
    /// <summary>A search ends with its gap nearly used up, so it gets only this share, and the rest pays for the lift.</summary>
    public const double GapLeft = 0.98;

    // The shares of a cap that count as being at it; that any order of summing still reaches it from; and that a lift adds.
    private const double Near = 1 - 1e-5, Enough = 1 + 1e-12, LeastMargin = 1e-11;

    // The share of their power that the others give up grows by a factor from try to try.
    private const double Growth = 8, MostGiven = 1e-3;
    private const double NearMinRate = 1e-2, RateTolerance = 1e-10;
    private const int MostRounds = 64;

    private readonly NativeBuffer<Sender> senders = arena.Buffer<Sender>();
    private readonly NativeBuffer<bool> isTight = arena.Buffer<bool>();
    private int count;

    private Span<Sender> Senders => senders.Span(count);

    /// <summary>The powers keep their limits, and will still. It returns whether it changed any.</summary>
    public bool TryLift(Problem problem, Span<double> power)
    {
        double shortfall = IsAnyNear(problem, power) ? Gather(problem, power) : 0;
        if (!(shortfall > 0))
        {
            return false;
        }

        // A margin like the shortfall ends the rounds early. The second pass does without the links that are at their limits.
        double margin = Math.Max(LeastMargin, shortfall / 4);
        for (int pass = 0; pass < 2; pass++)
        {
            for (double given = 0; given < MostGiven; given = Math.Max(given, 4 * margin) * Growth)
            {
                if (TrySettle(problem, power, given, margin, needsAll: pass == 0) && KeepsTheRest(problem, power))
                {
                    SpendTotal(problem, power);
                    return true;
                }
            }
        }

        Undo(power);
        return false;
    }

    /// <summary>Puts back the powers that the last lift was given.</summary>
    public void Undo(Span<double> power)
    {
        foreach (ref readonly Sender one in Senders)
        {
            power[one.At] = one.Before;
        }
    }

    // A total alone is always spent, and raising all powers together lowers no SINR.
    private static void SpendTotal(Problem problem, Span<double> power)
    {
        if (problem is { TotalPower: double total, MaxPower: [], MaxCarrierPower: [], BudgetCount: 0, Goal.CountsPower: false })
        {
            TensorPrimitives.Multiply(power, total / TensorPrimitives.Sum<double>(power), power);
            PowerLimits.ScaleDown(problem, power);
        }
    }

    [MethodImpl(Inline)]
    private static double SinrOf(Problem problem, ReadOnlySpan<Sender> all, int index)
    {
        ref readonly Sender own = ref all[index];
        ReadOnlySpan<double> gains = problem.Channel.Into(own.Link, own.Carrier);
        double heard = own.Noise + (own.Self * own.Power);
        for (int other = own.First; other < own.End; other++)
        {
            heard += other == index ? 0 : gains[all[other].Column] * all[other].Power;
        }

        return gains[own.Column] * own.Power / (heard * problem.SinrGap);
    }

    // Most slots need no lift, and vectors tell that in a fraction of the time.
    [MethodImpl(Hot)]
    private static bool IsAnyNear(Problem problem, ReadOnlySpan<double> power)
    {
        const double Rounding = 1e-14;
        Channel channel = problem.Channel;
        Span<double> sent = stackalloc double[channel.Senders];
        Span<int> on = stackalloc int[problem.Links];
        for (int carrier = 0; carrier < problem.Carriers; carrier++)
        {
            ReadOnlySpan<double> own = power.Slice(carrier * on.Length, on.Length);
            int found = 0;
            for (int k = 0; k < own.Length; k++)
            {
                on[found] = k;
                found += own[k] > 0 ? 1 : 0;
            }

            sent.Clear();
            foreach (int k in on[..found])
            {
                sent[channel.SenderOf(k)] += own[k];
            }

            foreach (int k in on[..found])
            {
                ReadOnlySpan<double> gains = channel.Into(k, carrier);
                double signal = gains[channel.SenderOf(k)] * own[k], enough = signal / (problem.SinrGap * problem.MaxSinrOf[k]);
                double all = TensorPrimitives.Dot(gains, sent) + problem.NoiseAt(k, carrier)
                    + (problem.SelfInterferenceOf[k] * own[k]);
                double heard = all - signal, error = Rounding * all;
                if ((heard + error) * Enough >= enough && (heard - error) * Near <= enough)
                {
                    return true;
                }
            }
        }

        return false;
    }

    // Lists the powers above 0, and returns the largest share that a link at its cap lacks.
    [MethodImpl(Hot)]
    private double Gather(Problem problem, ReadOnlySpan<double> power)
    {
        count = power.Length - power.Count(0);
        Span<Sender> all = Senders;
        Span<bool> tight = isTight.Span(problem.Features.Has(Features.MinRates) ? problem.Links : 0);
        for (int k = 0; k < tight.Length; k++)
        {
            tight[k] = problem.MinRateOf[k] > 0 && problem.RateOf(k, power) < problem.MinRateOf[k] * (1 + NearMinRate);
        }

        double shortfall = 0;
        for (int carrier = 0, end = 0, links = problem.Links; carrier < problem.Carriers; carrier++)
        {
            int first = end;
            for (int k = 0, at = carrier * links; k < links; k++, at++)
            {
                if (power[at] != 0)
                {
                    ref Sender one = ref all[end++];
                    (one.At, one.Link, one.Carrier, one.Column) = (at, k, carrier, problem.Channel.SenderOf(k));
                    (one.Noise, one.Self) = (problem.NoiseAt(k, carrier), problem.SelfInterferenceOf[k]);
                    one.Power = one.Before = power[at];
                }
            }

            for (int index = first; index < end; index++)
            {
                ref Sender one = ref all[index];
                (one.First, one.End) = (first, end);
                (double sinr, double cap) = (SinrOf(problem, all, index), problem.MaxSinrOf[one.Link]);
                bool isCapped = cap > 0 && sinr >= cap * Near;
                one.Target = isCapped ? cap * Enough : !tight.IsEmpty && tight[one.Link] ? sinr : 0;
                shortfall = isCapped ? Math.Max(shortfall, 1 - (sinr / one.Target)) : shortfall;
            }
        }

        return shortfall;
    }

    [MethodImpl(Hot)]
    private bool TrySettle(Problem problem, Span<double> power, double given, double margin, bool needsAll)
    {
        Span<Sender> all = Senders;
        foreach (ref Sender one in all)
        {
            one.Power = one.Before * (1 - given);
        }

        for (int first = 0; first < all.Length; first = all[first].End)
        {
            (bool hasRisen, bool isStuck) = (true, false);
            for (int round = 0; hasRisen && round < MostRounds; round++)
            {
                (hasRisen, isStuck) = (false, false);
                for (int index = first; index < all[first].End; index++)
                {
                    ref Sender one = ref all[index];
                    if (one.Target > 0 && one.Target / SinrOf(problem, all, index) is > 1 and double lack)
                    {
                        double raised = Math.Min(one.Power * lack * (1 + margin), problem.LimitAt(one.Link, one.Carrier));
                        (hasRisen, isStuck) = (hasRisen || raised > one.Power, isStuck || raised == one.Power);
                        one.Power = raised;
                    }
                }
            }

            if (hasRisen || (isStuck && needsAll))
            {
                return false;
            }
        }

        foreach (ref readonly Sender one in all)
        {
            power[one.At] = one.Power;
        }

        return true;
    }

    private static bool KeepsTheRest(Problem problem, ReadOnlySpan<double> power)
    {
        bool isKept = PowerLimits.Load(problem, power) <= 1;
        for (int k = 0; isKept && problem.Features.Has(Features.MinRates) && k < problem.Links; k++)
        {
            isKept = problem.MinRateOf[k] == 0 || problem.RateOf(k, power) >= problem.MinRateOf[k] - RateTolerance;
        }

        return isKept;
    }

    /// <summary>A link on a carrier. Those of its carrier lie from First to End. A target of 0 lets it give way.</summary>
    private struct Sender
    {
        public double Power, Before, Target, Noise, Self;
        public int At, Link, Carrier, Column, First, End;
    }
}
