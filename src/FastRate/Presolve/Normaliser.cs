using static FastRate.Model.Magnitudes;

namespace FastRate.Presolve;

/// <summary>Carries a problem into normal form, and powers and bounds back into the user's units.</summary>
internal sealed class Normaliser<T>(Instance<T> instance, Loader<T> loader, int maxLinks) : ISource<T>
    where T : unmanaged, ILanes<T>
{
    // Covers the rounding of 2^r − 1 and of the normal form, so that no feasible powers are lost.
    private const double TargetMargin = 2e-13;

    private readonly NormalLink[] links = new NormalLink[maxLinks];
    private readonly int[] kept = new int[maxLinks];
    private Problem problem = null!;
    private Obstacle obstacle;
    private int count;

    // The factor by which a sum may pass its limit.
    private double leeway;

    public Features Features { get; private set; }

    public ReadOnlySpan<NormalLink> Links => links.AsSpan(0, count);

    public double Total => problem.Total * leeway;

    public LevelList? Levels { get; private set; }

    /// <summary>The user's power for a normal power of 1.</summary>
    public double PowerUnit => loader.PowerUnit;

    /// <summary>The user's weighted bits for a normal rate of 1.</summary>
    public double RateUnit => loader.WeightUnit / Logarithm.Ln2;

    /// <summary>The user's weight for a normal weight of 1.</summary>
    public double WeightUnit => RateUnit * Logarithm.Ln2;

    /// <summary>The most weighted bits that the links which were left out could have.</summary>
    public double LeftOutBits { get; private set; }

    /// <summary>Returns what rules out one link's minimum rate on its own, if anything.</summary>
    /// <param name="given">The problem.</param>
    /// <param name="features">Those of the solve.</param>
    /// <param name="clock">May stop a problem without minimum rates before its matrix is whole.</param>
    /// <param name="isWhole">The matrix was loaded.</param>
    public Obstacle Load(Problem given, Features features, Clock? clock, out bool isWhole)
    {
        (problem, Features, obstacle) = (given, features, default);
        (Levels, leeway) = features.Has(Features.Levels) ? (given.Levels, 1 + LevelList.Leeway) : (null, 1);
        WriteLinks(ChooseLinks());
        isWhole = loader.TryLoadLinks(this) && loader.TryLoadMatrix(this, instance.HasMinRates ? null : clock);
        for (int index = 0; isWhole && index < problem.Sets?.Count; index++)
        {
            Deafen(problem.Sets[index]);
        }

        problem = null!;
        return obstacle;
    }

    [MethodImpl(Hot)]
    public bool TryComplete()
    {
        (double sumOfLimits, bool sharedLimit) = (0, false);
        for (int i = 0; i < count; i++)
        {
            (int k, double noise, double self) = (instance.Original[i] = kept[i], instance.Noise.At(i), instance.Self.At(i));
            if (!(noise * WidestRatio >= 1 && noise <= 2 * WidestRatio && self <= WidestRatio * noise))
            {
                throw OutOfRange(
                    self > WidestRatio * noise ? $"selfInterference[{k}]" : $"gains[{k}][{problem.Channel.SenderOf(k)}]");
            }

            sumOfLimits += instance.Limit.At(i);
            sharedLimit |= double.IsInfinity(instance.OwnLimit.At(i));
        }

        // A link that only the total limits needs it, even if the other limits vanish in the rounded sum.
        bool needsTotal = instance.TotalOnly || sharedLimit || sumOfLimits > instance.TotalPower;
        instance.TotalPower = needsTotal ? instance.TotalPower : double.PositiveInfinity;
        for (int index = 0; index < problem.BudgetCount; index++)
        {
            AddRow(problem.GetBudget(index));
        }

        return obstacle.Kind == Obstacle.Cause.None;
    }

    [MethodImpl(Hot)]
    public void WriteHeard(int receiver, Vec<T> row)
    {
        int k = kept[receiver];
        ReadOnlySpan<double> gains = problem.Channel.Into(k, 0);
        bool isAsGiven = count == gains.Length && problem.Stations == 0;
        gains[..(isAsGiven ? count : 0)].CopyTo(row.First(count));
        for (int j = 0; j < count && !isAsGiven; j++)
        {
            row.At(j) = gains[problem.Channel.SenderOf(kept[j])];
        }

        T loss = problem.SinrGap / problem.DirectGain(k), largest = 0;
        row.At(receiver) = 0;
        for (nint l = 0; l < instance.Stride; l += T.Count)
        {
            row[l] *= loss;
            largest = T.Max(largest, row[l]);
        }

        if (T.Largest(largest) > WidestRatio * instance.Noise.At(receiver))
        {
            throw OutOfRange($"gains[{k}][{problem.Channel.SenderOf(kept[row.IndexOfLargest(count)])}]");
        }
    }

    /// <summary>Writes normal powers in the user's units. They may be over a limit by a rounding.</summary>
    public void Export(Problem given, Vec<T> normal, Span<double> power)
    {
        power.Clear();
        for (int i = 0; i < instance.Count; i++)
        {
            int k = instance.Original[i];
            power[k] = normal.At(i) >= instance.Limit.At(i) * (1 - Magnitudes.FewRoundings)
                ? LimitOf(given, k)
                : normal.At(i) * PowerUnit;
        }
    }

    /// <summary>A bound on the normal form as a bound on the problem, rounded up.</summary>
    public double BoundInBits(double bound) => ((bound * RateUnit) + LeftOutBits) * instance.Up;

    // With levels, the highest that no limit rules out.
    [MethodImpl(Inline)]
    private double LimitOf(Problem given, int k) => Levels is null
        ? given.LimitOf(k)
        : Levels.Shares[Levels.LevelAt(given.LimitOf(k) * leeway, given.FullPowerAt(k, 0))] * given.FullPowerAt(k, 0);

    /// <summary>Returns the largest weight.</summary>
    [MethodImpl(Hot)]
    private double ChooseLinks()
    {
        (double weightUnit, count, LeftOutBits) = (0, 0, 0);
        for (int k = 0; k < problem.Links; k++)
        {
            double snr = problem.DirectGain(k) * LimitOf(problem, k) / problem.NoiseOf[k] / problem.SinrGap;
            (double weight, bool required) = (problem.WeightOf[k], problem.MinRateOf[k] > SmallestMinRate);
            if (double.MinNative(snr, problem.MaxSinrOf[k]) * WidestRatio < 1)
            {
                LeftOutBits += weight * Math.Min(snr, problem.MaxSinrOf[k]) / Logarithm.Ln2;
                Obstacle.Cause cause = snr * WidestRatio < 1 ? Obstacle.Cause.DeadLink : Obstacle.Cause.Cap;
                obstacle = required ? new() { Kind = cause, Link = k } : obstacle;
            }
            else if (weight > 0 || required)
            {
                (kept[count++], weightUnit) = (k, Math.Max(weightUnit, weight));
            }
        }

        return Magnitudes.WeightUnit(weightUnit);
    }

    [MethodImpl(Hot)]
    private void WriteLinks(double weightUnit)
    {
        for (int i = 0; i < count; i++)
        {
            int k = kept[i];
            double loss = problem.SinrGap / problem.DirectGain(k), self = problem.SelfInterferenceOf[k] * loss;
            bool isFaint = problem.WeightOf[k] / weightUnit * WidestRatio < 1;
            LeftOutBits += isFaint ? problem.WeightOf[k] * Math.Log2(4 * WidestRatio) : 0;
            links[i] = new(problem.NoiseOf[k] * loss, isFaint ? 0 : problem.WeightOf[k], self, LimitOf(problem, k))
            {
                Full = Levels is null ? 0 : problem.FullPowerAt(k, 0),
                MaxSinr = problem.MaxSinrOf[k],
                Target = problem.MinRateOf[k] > SmallestMinRate ? TargetOf(k, self) : 0,
            };
        }
    }

    private double TargetOf(int k, double self)
    {
        double sinr = Logarithm.SinrForRate(problem.MinRateOf[k]) * (1 - TargetMargin);
        double target = NormalLink.TargetFor(Math.Min(sinr, 2 * WidestRatio), self, leastHeadroom: 0);
        obstacle = sinr > problem.MaxSinrOf[k] ? new() { Kind = Obstacle.Cause.Cap, Link = k }
            : double.IsInfinity(target) && obstacle.Kind == Obstacle.Cause.None
            ? new() { Kind = Obstacle.Cause.SelfInterference, Link = k }
            : obstacle;
        return Math.Min(target, 2 * WidestRatio);
    }

    private void Deafen(ReadOnlySpan<int> set)
    {
        foreach (int receiver in set)
        {
            int k = kept.AsSpan(0, count).BinarySearch(receiver);
            foreach (int mate in k >= 0 ? set : [])
            {
                if (mate != receiver && kept.AsSpan(0, count).BinarySearch(mate) is >= 0 and int l)
                {
                    instance.Transposed.Column(k).At(l) =
                        instance.Coupling.Column(l).At(k) = ExclusiveSets.Coupling(instance.Noise.At(k));
                }
            }
        }
    }

    // A budget that the limits imply, as they do one on a single link, needs no row.
    private void AddRow(Budget budget)
    {
        Vec<T> row = instance.Rows.Add();
        int members = 0;
        for (int at = 0; at < budget.Links.Length; at++)
        {
            if (budget.Coefficients[at] > 0 && kept.AsSpan(0, count).BinarySearch(budget.Links[at]) is >= 0 and int i)
            {
                row.At(i) = Math.Min(PowerUnit / (budget.Limit * leeway / budget.Coefficients[at]), WidestRatio * WidestRatio);
                members++;
            }
        }

        if (members < 2 || row.Dot(instance.Limit, instance.Stride) <= 1)
        {
            instance.Rows.RemoveAt(instance.Rows.Count - 1);
        }
    }
}
