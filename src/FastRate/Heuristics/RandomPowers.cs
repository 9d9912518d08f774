namespace FastRate.Heuristics;

/// <summary>
/// Draws each power evenly up to its limit, or among off and the levels. Links take their turns in a random order, so that sums
/// and exclusive sets favour none of them.
/// </summary>
internal sealed class RandomPowers(Headroom headroom, Arena arena)
{
    private readonly NativeBuffer<int> turns = arena.Buffer<int>();

    /// <summary>Without levels, sums may pass their limits, for <see cref="PowerLimits.Enforce"/> to scale down.</summary>
    public void Allocate(Problem problem, long seed, Span<double> power)
    {
        var dice = new Dice(SeedFor(problem, seed));
        Span<int> order = turns.Span(power.Length);
        for (int at = 0; at < order.Length; at++)
        {
            int other = dice.Below(at + 1);
            order[at] = order[other];
            order[other] = at;
        }

        headroom.Reset(problem, power);
        foreach (int at in order)
        {
            (int carrier, int k) = Math.DivRem(at, problem.Links);
            double drawn = problem.Levels is LevelList levels
                ? LevelWithin(problem, k, carrier, levels.Shares[..(dice.Below(levels.Top + 1) + 1)])
                : dice.Uniform() * problem.LimitAt(k, carrier);
            if (drawn > 0 && headroom.IsFree(problem, k, power.Slice(carrier * problem.Links, problem.Links)))
            {
                headroom.Take(k, power[at] = drawn);
            }
        }
    }

    // The gains tell the instances of a batch apart. Their last bits are left out, since those of a power of 10 vary by platform.
    private static ulong SeedFor(Problem problem, long seed)
    {
        ulong hash = Mix((ulong)seed);
        foreach (double gain in problem.Channel.Stored)
        {
            hash = Mix(hash + ((BitConverter.DoubleToUInt64Bits(gain + 0.0) + (1UL << 31)) >> 32));
        }

        return hash;
    }

    // One step of SplitMix64.
    private static ulong Mix(ulong state)
    {
        state += 0x9E3779B97F4A7C15;
        state = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
        state = (state ^ (state >> 27)) * 0x94D049BB133111EB;
        return state ^ (state >> 31);
    }

    // The highest of these shares for which there is still room.
    private double LevelWithin(Problem problem, int k, int carrier, ReadOnlySpan<double> shares)
    {
        (double full, double most) = (problem.FullPowerAt(k, carrier), Headroom.FullPower(problem, k, carrier));
        int level = shares.Length - 1;
        while (level > 0 && !(shares[level] * full <= most && headroom.Fits(k, shares[level] * full)))
        {
            level--;
        }

        return shares[level] * full;
    }
}
