using FastRate.Model;

namespace FastRate.Native;

/// <summary>Lays the points of a rate region out as the instances of a batch are.</summary>
internal readonly ref struct RegionWriter
{
    private readonly Span<double> power, rates, schedules;
    private readonly int powers, scheduleLength;

    /// <summary>Checks the buffers, so that a long trace does not end in an error.</summary>
    public RegionWriter(Problem problem, int points, in Outputs outputs)
    {
        (powers, scheduleLength) = (problem.PowerCount, problem.ScheduleLength);
        power = outputs.Power;
        rates = outputs.Rates(points, problem.Links);
        schedules = outputs.Schedules((long)points * scheduleLength);
        if (rates.IsEmpty && points > 0)
        {
            throw new ArgumentException("rates is null.");
        }

        Require.PowerAndRates(power, rates, power.IsEmpty ? 0 : (long)points * powers, rates.Length);
        Require.Schedules(schedules, schedules.Length, power, rates);
    }

    public void Write(ReadOnlySpan<RegionPoint> points)
    {
        power.Clear();
        rates.Clear();
        schedules.Clear();
        for (int index = 0; index < points.Length; index++)
        {
            Solution solution = points[index].Solution;
            (rates[2 * index], rates[(2 * index) + 1]) = (points[index].Rate0, points[index].Rate1);
            if (!power.IsEmpty)
            {
                solution.Power.CopyTo(power[(index * powers)..]);
            }

            for (int slot = 0; slot < solution.Slots.Count && !schedules.IsEmpty; slot++)
            {
                Span<double> target = schedules[((index * scheduleLength) + (slot * (1 + powers)))..];
                target[0] = solution.Slots[slot].Share;
                solution.Slots[slot].Power.CopyTo(target[1..]);
            }
        }
    }
}
