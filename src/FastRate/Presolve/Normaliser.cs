using System.Numerics.Tensors;
using static FastRate.Model.Magnitudes;

namespace FastRate.Presolve;

/// <summary>Carries a problem into normal form, and powers and bounds back into the user's units.</summary>
internal sealed class Normaliser<T>(Instance<T> instance)
    where T : unmanaged, ILanes<T>
{
    // Covers the rounding of 2^r − 1 and of the normal form, so that no feasible powers are lost.
    private const double TargetMargin = 2e-13;

    private const int TransposeTile = 16;

    /// <summary>The user's power for a normal power of 1.</summary>
    public double PowerUnit { get; private set; }

    /// <summary>The user's weighted bits for a normal rate of 1.</summary>
    public double RateUnit { get; private set; }

    /// <summary>The user's weight for a normal weight of 1.</summary>
    public double WeightUnit => RateUnit * Logarithm.Ln2;

    /// <summary>The most weighted bits that the links which were left out could have.</summary>
    public double LeftOutBits { get; private set; }

    /// <summary>Loads all but the matrix. It returns what rules out one link's minimum rate on its own, if anything.</summary>
    [MethodImpl(Hot)]
    public Obstacle LoadLinks(Problem problem)
    {
        Obstacle obstacle = ChooseLinks(problem, out double weightUnit);
        double total = problem.TotalPower ?? double.PositiveInfinity, sumOfLimits = 0;
        bool ownLimits = false, sharedLimit = false;
        (instance.HasMinRates, instance.HasSelf) = (false, false);
        for (int i = 0; i < instance.Count; i++)
        {
            int k = instance.Original[i];
            double loss = problem.SinrGap / problem.DirectGain(k), limit = problem.LimitOf(k) / PowerUnit;
            double self = problem.SelfInterferenceOf[k] * loss, weight = problem.WeightOf[k] / weightUnit;
            double noise = problem.NoiseOf[k] * loss / PowerUnit;
            if (!(noise * WidestRatio >= 1 && noise <= 2 * WidestRatio && self <= WidestRatio * noise))
            {
                throw OutOfRange(self > WidestRatio * noise ? $"selfInterference[{k}]" : $"gains[{k}][{k}]");
            }

            double sinr = problem.MinRateOf[k] > SmallestMinRate
                ? Logarithm.SinrForRate(problem.MinRateOf[k]) * (1 - TargetMargin)
                : 0;
            double headroom = Math.FusedMultiplyAdd(-Math.Min(sinr, WidestRatio * 2), self, 1);
            if (headroom <= 0 && obstacle.Kind == Obstacle.Cause.None)
            {
                obstacle = new() { Kind = Obstacle.Cause.SelfInterference, Link = k };
            }

            bool ownLimit = problem.OwnLimitOf(k) < total;
            double target = Math.Min(sinr / headroom, WidestRatio * 2);
            instance.SetLink(i, noise, weight * WidestRatio < 1 ? 0 : weight, self, limit, ownLimit, target);
            LeftOutBits += weight * WidestRatio < 1 ? problem.WeightOf[k] * Math.Log2(4 * WidestRatio) : 0;
            sumOfLimits += limit;
            ownLimits |= ownLimit;
            sharedLimit |= !ownLimit;
            instance.HasMinRates |= sinr > 0;
            instance.HasSelf |= self > 0;
        }

        instance.Pad();

        // A link that only the total limits needs the budget, even if the other limits vanish in the rounded sum.
        bool needsTotal = !ownLimits || sharedLimit || sumOfLimits > total / PowerUnit;
        instance.TotalOnly = !ownLimits;
        instance.TotalPower = needsTotal ? total / PowerUnit : double.PositiveInfinity;
        RateUnit = weightUnit / Logarithm.Ln2;
        if (problem.IsWide)
        {
            LoadBudgets(problem);
            LoadCaps(problem, ref obstacle);
        }

        return obstacle;
    }

    /// <summary>Loads the matrix. It returns false if the clock stopped it, which only a large one looks at.</summary>
    [MethodImpl(Hot)]
    public bool TryLoadMatrix(Problem problem, Clock? clock)
    {
        for (int first = 0; first < instance.Stride; first += TransposeTile)
        {
            if (first >= 2 * TransposeTile && clock is { Expired: true })
            {
                return false;
            }

            int last = Math.Min(first + TransposeTile, instance.Stride);
            for (int i = first; i < Math.Min(last, instance.Count); i++)
            {
                LoadRow(problem, i);
            }

            instance.MirrorRows(first, last);
        }

        return true;
    }

    /// <summary>Reads the user's powers as they are, feasible or not. Links beyond their end are off.</summary>
    public void Import(ReadOnlySpan<double> power, Vec<T> normal)
    {
        normal.Fill(0, instance.Stride);
        for (int i = 0; i < instance.Count && instance.Original[i] < power.Length; i++)
        {
            normal.At(i) = power[instance.Original[i]] / PowerUnit;
        }
    }

    /// <summary>Writes normal powers in the user's units. They may be over a limit by a rounding.</summary>
    public void Export(Problem problem, Vec<T> normal, Span<double> power)
    {
        power.Clear();
        for (int i = 0; i < instance.Count; i++)
        {
            int k = instance.Original[i];
            power[k] = normal.At(i) >= instance.Limit.At(i) * (1 - Magnitudes.FewRoundings)
                ? problem.LimitOf(k)
                : normal.At(i) * PowerUnit;
        }
    }

    /// <summary>A bound on the normal form as a bound on the problem, rounded up.</summary>
    public double BoundInBits(double bound) => ((bound * RateUnit) + LeftOutBits) * instance.Up;

    [MethodImpl(Hot)]
    private Obstacle ChooseLinks(Problem problem, out double weightUnit)
    {
        Obstacle obstacle = default;
        int count = 0;
        (PowerUnit, weightUnit, LeftOutBits) = (0, 0, 0);
        for (int k = 0; k < problem.Links; k++)
        {
            double limit = problem.LimitOf(k), weight = problem.WeightOf[k];
            double snr = problem.DirectGain(k) * limit / problem.NoiseOf[k] / problem.SinrGap;
            bool required = problem.MinRateOf[k] > SmallestMinRate;
            if (double.MinNative(snr, problem.MaxSinrOf[k]) * WidestRatio < 1)
            {
                LeftOutBits += weight * Math.Min(snr, problem.MaxSinrOf[k]) / Logarithm.Ln2;
                Obstacle.Cause cause = snr * WidestRatio < 1 ? Obstacle.Cause.DeadLink : Obstacle.Cause.Cap;
                obstacle = required ? new() { Kind = cause, Link = k } : obstacle;
            }
            else if (weight > 0 || required)
            {
                instance.Original[count++] = k;
                (PowerUnit, weightUnit) = (Math.Max(PowerUnit, limit), Math.Max(weightUnit, weight));
            }
        }

        weightUnit = Magnitudes.WeightUnit(weightUnit);
        instance.Resize(count);
        return obstacle;
    }

    // A budget that the limits imply, as they do one on a single link, needs no row.
    private void LoadBudgets(Problem problem)
    {
        ReadOnlySpan<int> kept = instance.Original.AsSpan(0, instance.Count);
        for (int index = 0; index < problem.BudgetCount; index++)
        {
            Budget budget = problem.GetBudget(index);
            Vec<T> row = instance.Rows.Add();
            int members = 0;
            for (int at = 0; at < budget.Links.Length; at++)
            {
                if (budget.Coefficients[at] > 0 && kept.BinarySearch(budget.Links[at]) is >= 0 and int i)
                {
                    row.At(i) = Math.Min(PowerUnit / (budget.Limit / budget.Coefficients[at]), WidestRatio * WidestRatio);
                    members++;
                }
            }

            if (members < 2 || row.Dot(instance.Limit, instance.Stride) <= 1)
            {
                instance.Rows.RemoveAt(instance.Rows.Count - 1);
            }
        }
    }

    private void LoadCaps(Problem problem, ref Obstacle obstacle)
    {
        for (int i = 0; i < instance.Count && !problem.MaxSinr.IsEmpty; i++)
        {
            int k = instance.Original[i];
            instance.SetCap(i, problem.MaxSinrOf[k]);
            if (problem.MinRateOf[k] > SmallestMinRate
                && Logarithm.SinrForRate(problem.MinRateOf[k]) * (1 - TargetMargin) > problem.MaxSinrOf[k])
            {
                obstacle = new() { Kind = Obstacle.Cause.Cap, Link = k };
            }
        }
    }

    [MethodImpl(Hot)]
    private void LoadRow(Problem problem, int i)
    {
        Vec<T> row = instance.Transposed.Column(i);
        int k = instance.Original[i];
        ReadOnlySpan<double> gains = problem.GainsInto(k);
        row[instance.Stride - T.Count] = 0;
        if (instance.Count == problem.Links)
        {
            gains.CopyTo(row.First(instance.Count));
        }
        else
        {
            for (int j = 0; j < instance.Count; j++)
            {
                row.At(j) = gains[instance.Original[j]];
            }
        }

        T loss = problem.SinrGap / gains[k], largest = 0;
        row.At(i) = 0;
        for (nint l = 0; l < instance.Stride; l += T.Count)
        {
            row[l] *= loss;
            largest = T.Max(largest, row[l]);
        }

        if (T.Largest(largest) > WidestRatio * instance.Noise.At(i))
        {
            throw OutOfRange($"gains[{k}][{instance.Original[TensorPrimitives.IndexOfMax<double>(row.First(instance.Count))]}]");
        }
    }
}
