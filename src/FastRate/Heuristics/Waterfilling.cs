using System.Numerics;

namespace FastRate.Heuristics;

/// <summary>Waterfilling over the noise alone, and repeated over the interference for the best subset of links.</summary>
internal sealed class Waterfilling<T>(Instance<T> instance, Clock clock, Arena arena)
    where T : unmanaged, ILanes<T>
{
    /// <summary>Up to this many links, every subset is tried.</summary>
    public const int ExhaustiveLinks = 12;

    private const int MostRounds = 100;
    private const double Settled = 1e-12;

    // A link's upper corner is raised by this share, so that rounding does not leave it short of its ceiling there.
    private const double CornerMargin = 1e-15;

    private readonly NativeBuffer<double> levels = arena.Buffer<double>();
    private readonly Vec<T> ceiling = arena.Vector<T>(), floor = arena.Vector<T>(), trial = arena.Vector<T>();
    private readonly Vec<T> previous = arena.Vector<T>(), above = arena.Vector<T>(), soloRate = arena.Vector<T>();
    private readonly int[] order = new int[arena.MaxLinks];

    public void OverNoise(Vec<T> power)
    {
        instance.Limit.CopyTo(ceiling, instance.Stride);
        Pour(instance.Noise, power);
    }

    /// <summary>Keeps the subset whose final point is best, among those that meet the minimum rates if any do.</summary>
    public void OverSubsets(Vec<T> power)
    {
        double best = double.NegativeInfinity;
        power.Fill(0, instance.Stride);
        ceiling.Fill(0, instance.Stride);
        if (instance.Count > ExhaustiveLinks)
        {
            GrowSubset(power);
            return;
        }

        // In Gray-code order, one link changes from each subset to the next.
        for (int subset = 1; subset < 1 << instance.Count && (subset == 1 || !clock.Expired); subset++)
        {
            int k = BitOperations.TrailingZeroCount(subset);
            ceiling.At(k) = ceiling.At(k) > 0 ? 0 : instance.Limit.At(k);
            TryImprove(power, ref best);
        }
    }

    // Starts from the links that have a minimum rate. The others join, best alone first, if the sum rate gains.
    private void GrowSubset(Vec<T> power)
    {
        double best = double.NegativeInfinity;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            soloRate[k] = 0 - instance.LinksAt(k).Rate(instance.Limit[k], instance.Noise[k]);
            ceiling[k] = T.IfLess(0, instance.Target[k], instance.Limit[k], 0);
        }

        Span<int> links = order.AsSpan(0, instance.Count);
        for (int k = 0; k < links.Length; k++)
        {
            links[k] = k;
        }

        soloRate.First(links.Length).Sort(links);
        TryImprove(power, ref best);
        foreach (int k in links)
        {
            if (ceiling.At(k) == 0 && (k == links[0] || !clock.Expired))
            {
                ceiling.At(k) = instance.Limit.At(k);
                ceiling.At(k) = TryImprove(power, ref best) ? ceiling.At(k) : 0;
            }
        }
    }

    /// <summary>Iterates on the links that have a ceiling, all at once, from equal powers.</summary>
    [MethodImpl(Hot)]
    private bool TryImprove(Vec<T> power, ref double best)
    {
        double share = instance.TotalPower / Math.Max(1, instance.Count - ceiling.First(instance.Count).Count(0.0));
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            trial[k] = T.Min(ceiling[k], share);
        }

        bool moving = true;
        for (int round = 0; moving && round < MostRounds && !clock.Expired; round++)
        {
            instance.SparseInterference(trial, floor);
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                floor[k] = T.MultiplyAdd(instance.Self[k], trial[k], floor[k]);
                previous[k] = trial[k];
            }

            Pour(floor, trial);
            moving = false;
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                moving |= T.AnyLess(Settled, T.Abs(trial[k] - previous[k]));
            }
        }

        instance.SparseInterference(trial, floor);
        double value = instance.SumRate(trial, floor);
        bool better = value > best;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            better &= !T.AnyLess(trial[k], instance.Target[k] * floor[k] * instance.Accepted);
        }

        if (better)
        {
            best = value;
            trial.CopyTo(power, instance.Stride);
        }

        return better;
    }

    /// <summary>
    /// p = clip(w × level − floor) at the level that spends the budget. That is linear between the levels at which a
    /// link starts or fills up, so it finds the two around the budget and interpolates.
    /// </summary>
    [MethodImpl(Hot)]
    private void Pour(Vec<T> bottom, Vec<T> power)
    {
        const double Flood = 1e200;
        if (AtLevel(Flood, bottom, power) <= instance.TotalPower)
        {
            return;
        }

        Span<double> corners = levels.Span(2 * instance.Count);
        int count = 0;
        for (int k = 0; k < instance.Count; k++)
        {
            if (power.At(k) > 0)
            {
                corners[count++] = bottom.At(k) / instance.Weight.At(k);
                corners[count++] = (bottom.At(k) + ceiling.At(k)) / instance.Weight.At(k) * (1 + CornerMargin);
            }
        }

        corners[..count].Sort();
        int low = -1, high = count;
        while (high - low > 1)
        {
            int middle = (low + high) / 2;
            (low, high) = AtLevel(corners[middle], bottom, power) <= instance.TotalPower ? (middle, high) : (low, middle);
        }

        double less = AtLevel(low < 0 ? 0 : corners[low], bottom, power);
        double more = AtLevel(high < count ? corners[high] : Flood, bottom, above);
        T share = (instance.TotalPower - less) / (more - less);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            power[k] = T.MultiplyAdd(share, above[k] - power[k], power[k]);
        }
    }

    [MethodImpl(Inline)]
    private double AtLevel(double level, Vec<T> bottom, Vec<T> power)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            power[k] = T.Min(T.Max((instance.Weight[k] * level) - bottom[k], 0), ceiling[k]);
        }

        return power.Sum(instance.Stride);
    }
}
