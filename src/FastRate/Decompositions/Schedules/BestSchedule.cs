using FastRate.Decompositions.Mixtures;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Decompositions.Schedules;

/// <summary>The best schedule that meets the minimum rates, as a share and the powers for each slot.</summary>
internal sealed unsafe class BestSchedule(Spectrum spectrum, Target target, Arena arena)
{
    private const int MostMargins = 3;

    private readonly NativeBuffer<double> best = arena.Buffer<double>(), trial = arena.Buffer<double>();
    private readonly double* rates = arena.Zeros<double>(arena.MaxLinks), margins = arena.Zeros<double>(arena.MaxLinks);
    private int length;

    public ReadOnlySpan<double> Slots => best.Span(length);

    /// <summary>Offers the mixture. If HiGHS' tolerances let it miss a minimum rate, it mixes again with a margin.</summary>
    public void Offer(ColumnGeneration generation)
    {
        var added = new Span<double>(margins, spectrum.Links);
        added.Clear();
        bool isMixed = generation.HasMixture && generation.Master.Value > target.Best;
        for (int attempt = 0; isMixed && !TryTake(generation.Pool) && attempt < MostMargins; attempt++)
        {
            for (int k = 0; k < spectrum.Links; k++)
            {
                added[k] += rates[k] < spectrum.MinRate[k]
                    ? (2 * (spectrum.MinRate[k] - rates[k])) + (2e-9 * spectrum.MinRate[k])
                    : 0;
            }

            isMixed = generation.TryWithMargins(added);
        }
    }

    /// <summary>Offers the slots that have a share, the longest first. It returns false if they miss a minimum rate.</summary>
    public bool TryTake(ColumnPool pool)
    {
        ReadOnlySpan<ColumnPool.Column> columns = pool.ColumnsOf(0);
        (int width, int count, double sum, int last) = (1 + spectrum.PowerCount, 0, 0, -1);

        // A vertex of the master mixes no more than K + 1.
        while (count <= spectrum.Links && (last = NextLongest(columns, last)) >= 0)
        {
            Span<double> slot = trial.Span(++count * width)[^width..];
            sum += slot[0] = columns[last].Share;
            pool.Power(last).CopyTo(slot[1..]);
        }

        Span<double> schedule = trial.Span(count * width), reached = new(rates, spectrum.Links);
        for (int first = 0; first < schedule.Length; first += width)
        {
            schedule[first] /= sum;
        }

        double value = spectrum.ValueOfSchedule(schedule, reached);
        for (int k = 0; k < spectrum.Links; k++)
        {
            if (reached[k] < spectrum.MinRate[k] - BestPowers.Shortfall)
            {
                return false;
            }
        }

        if (value > target.Best && count > 0)
        {
            (target.Best, length) = (value, schedule.Length);
            schedule.CopyTo(best.Span(length));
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
