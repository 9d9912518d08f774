using System.Numerics.Tensors;
using FastRate.Carriers;

namespace FastRate.TimeSharing;

/// <summary>The best schedule that meets the minimum rates, as a share and the powers for each slot.</summary>
internal sealed unsafe class BestSchedule(Spectrum spectrum, Yardstick yardstick, Arena arena)
{
    private const int MostMargins = 3;

    // Both are shares: of two powers' sum, and of a minimum rate.
    private const double Nearness = 0.03, FirstMargin = 1e-7;

    // The share of a power that a lift may add.
    private const double LargestLift = 1e-4;

    // A margin is this multiple of what a rate missed, and this share of the rate, since the next mixture may miss by more.
    private const int Overshoot = 2;
    private const double LeastMargin = 2e-9;

    // Each margin for joining costs a solve of the master, so they grow fast, and end below this multiple of the first.
    private const int MarginGrowth = 20;
    private const double MarginRange = 1e3;

    // A lift that falls short is tried again, this many times as large.
    private const int LiftGrowth = 4;

    private readonly NativeBuffer<double> best = arena.Buffer<double>(), trial = arena.Buffer<double>();
    private readonly double* rates = arena.Zeros<double>(arena.MaxLinks), margins = arena.Zeros<double>(arena.MaxLinks);
    private int length;

    public Span<double> Slots => best.Span(length);

    /// <summary>Offers the mixture. If HiGHS' tolerances let it miss a minimum rate, it mixes again with a margin.</summary>
    public void Offer(ColumnGeneration generation)
    {
        var added = new Span<double>(margins, spectrum.Links);
        added.Clear();
        bool isMixed = generation.HasMixture && generation.Master.Value > yardstick.Best;
        for (int attempt = 0; isMixed && !TryTake(generation.Pool) && attempt < MostMargins; attempt++)
        {
            for (int k = 0; k < spectrum.Links; k++)
            {
                added[k] += rates[k] < spectrum.MinRate[k]
                    ? (Overshoot * (spectrum.MinRate[k] - rates[k])) + (LeastMargin * spectrum.MinRate[k])
                    : 0;
            }

            Lift(Read(generation.Pool, joins: false));
            isMixed = generation.TryWithMargins(added);
        }
    }

    /// <summary>Offers the slots that have a share. It returns false if they miss a minimum rate.</summary>
    public bool TryTake(ColumnPool pool) => TryKeep(Read(pool, joins: false), Math.BitIncrement(yardstick.Best));

    /// <summary>
    /// The master makes up for a slot that it lacks by mixing two near it. Their average replaces them, if the objective stays
    /// at least this. That loses a little of some rates, so the minimum rates may need a margin.
    /// </summary>
    public void JoinNearSlots(ColumnGeneration generation, double least)
    {
        var added = new Span<double>(margins, spectrum.Links);
        bool isMixed = generation.HasMixture;
        for (double margin = FirstMargin; isMixed && margin < MarginRange * FirstMargin; margin *= MarginGrowth)
        {
            TensorPrimitives.Multiply(spectrum.MinRate, margin, added);
            isMixed = Read(generation.Pool, joins: true) is var joined && joined.Length < length && !TryKeep(joined, least)
                && generation.TryWithMargins(added);
        }
    }

    // A minimum rate at its link's cap has no room for a margin, and a climb meets a cap only so closely.
    private void Lift(Span<double> schedule)
    {
        double step = 0;
        for (int k = 0; k < spectrum.Links; k++)
        {
            step = IsShort(k) ? Math.Max(step, 2 * (spectrum.MinRate[k] - rates[k]) / Math.Min(rates[k], 1)) : step;
        }

        for (bool isMet = false; !isMet && step is > 0 and < LargestLift; step *= LiftGrowth)
        {
            for (int first = 0; first < schedule.Length; first += 1 + spectrum.PowerCount)
            {
                Span<double> power = schedule.Slice(first + 1, spectrum.PowerCount);
                for (int at = 0, k = 0; at < power.Length; k = ++at % spectrum.Links)
                {
                    power[at] *= IsShort(k) ? 1 + step : spectrum.MinRate[k] > 0 ? 1 : 1 - step;
                }

                spectrum.Enforce(power);
            }

            isMet = TryKeep(schedule, Math.BitIncrement(yardstick.Best));
        }
    }

    private bool IsShort(int k) => rates[k] < spectrum.MinRate[k] - BestPowers.Shortfall;

    /// <summary>The longest first. A vertex of the master mixes no more than K + 1.</summary>
    private Span<double> Read(ColumnPool pool, bool joins)
    {
        ReadOnlySpan<ColumnPool.Column> columns = pool.ColumnsOf(0);
        (int width, int count, double sum, int last) = (1 + spectrum.PowerCount, 0, 0, -1);
        while (count <= spectrum.Links && (last = NextLongest(columns, last)) >= 0)
        {
            int place = joins ? 0 : count;
            while (place < count && !AreNear(new(trial.Data + (place * width) + 1, width - 1), pool.Power(last)))
            {
                place++;
            }

            Span<double> slot = trial.Span((place + 1) * width)[^width..];
            slot[..(place == count ? width : 0)].Clear();
            (count, sum, slot[0]) = (Math.Max(count, place + 1), sum + columns[last].Share, slot[0] + columns[last].Share);
            TensorPrimitives.Lerp(slot[1..], pool.Power(last), columns[last].Share / slot[0], slot[1..]);
            spectrum.Enforce(slot[1..]);
        }

        Span<double> schedule = trial.Span(count * width);
        for (int first = 0; first < schedule.Length; first += width)
        {
            schedule[first] /= sum;
        }

        return schedule;
    }

    private bool TryKeep(ReadOnlySpan<double> schedule, double least)
    {
        double value = spectrum.ValueOfSchedule(schedule, new(rates, spectrum.Links));
        for (int k = 0; k < spectrum.Links; k++)
        {
            if (IsShort(k))
            {
                return false;
            }
        }

        if (value >= least && !schedule.IsEmpty)
        {
            (yardstick.Best, length) = (value, schedule.Length);
            schedule.CopyTo(best.Span(length));
        }

        return true;
    }

    private static bool AreNear(ReadOnlySpan<double> some, ReadOnlySpan<double> others)
    {
        for (int at = 0; at < some.Length; at++)
        {
            if (Math.Abs(some[at] - others[at]) > Nearness * (some[at] + others[at]))
            {
                return false;
            }
        }

        return true;
    }

    private static int NextLongest(ReadOnlySpan<ColumnPool.Column> columns, int last)
    {
        int next = -1;
        for (int column = 0; column < columns.Length; column++)
        {
            double share = columns[column].Share;
            bool isLeft = last < 0 || share < columns[last].Share || (share == columns[last].Share && column > last);
            next = isLeft && share > (next < 0 ? 0 : columns[next].Share) ? column : next;
        }

        return next;
    }
}
