using System.Numerics.Tensors;
using FastRate.Kernels;
using FastRate.Model;

namespace FastRate;

/// <summary>
/// K interfering links. A solver chooses powers p ≥ 0 to maximise Σ w_k r_k in bit/s/Hz, where
/// r_k = log2(1 + g_kk p_k / (Γ (σ_k + s_k p_k + Σ_{l≠k} g_kl p_l))).
/// </summary>
/// <remarks>
/// A per-link property takes one number for all links, or one for each; an empty span restores its default. Setters
/// copy their input, leave the problem as it was if they throw, and allocate only for more links than ever before. So
/// one problem can be
/// changed in place between solves. Several solvers may read a problem at once, while nothing changes it.
/// </remarks>
public sealed class Problem
{
    /// <summary>The largest number of links.</summary>
    public const int MaxLinks = 4096;

    private double[] gains = [];

    /// <summary>Makes a problem from K × K power gains, row after row. A row is a receiver.</summary>
    /// <exception cref="ArgumentException">The matrix is not square, or a gain is negative or not finite.</exception>
    public Problem(ReadOnlySpan<double> gains) => Gains = gains;

    /// <summary>Makes a problem from power gains indexed [receiver, transmitter].</summary>
    /// <inheritdoc cref="Problem(ReadOnlySpan{double})" path="/exception"/>
    public Problem(double[,] gains) => Gains = GainMatrix.Flatten(gains);

    /// <summary>Makes a problem from power gains indexed [receiver][transmitter].</summary>
    /// <inheritdoc cref="Problem(ReadOnlySpan{double})" path="/exception"/>
    public Problem(double[][] gains) => Gains = GainMatrix.Flatten(gains);

    /// <summary>K, the number of links.</summary>
    public int Links { get; private set; }

    /// <summary>
    /// The power gains: element k × K + l is from transmitter l to receiver k. A matrix of another size changes K, and
    /// properties that hold a number for each link must then be set again.
    /// </summary>
    public ReadOnlySpan<double> Gains
    {
        get => gains.AsSpan(0, Links * Links);
        set
        {
            int links = GainMatrix.Check(value);
            if (gains.Length < value.Length)
            {
                gains = new double[value.Length];
                foreach (PerLink perLink in (ReadOnlySpan<PerLink>)[NoiseOf, MaxPowerOf, WeightOf, MinRateOf, SelfInterferenceOf])
                {
                    perLink.Reserve(links);
                }
            }

            value.CopyTo(gains);
            Links = links;
        }
    }

    /// <summary>σ &gt; 0, the noise power at each receiver. Required.</summary>
    public ReadOnlySpan<double> Noise
    {
        get => NoiseOf.Values;
        set => NoiseOf.Set(value, Links);
    }

    /// <summary>The limit on Σ p. When it is the only limit, the global methods spend all of it.</summary>
    /// <remarks>This, <see cref="MaxPower"/> or both must be set.</remarks>
    public double? TotalPower
    {
        get;
        set => field = value is double total ? Require.AtLeast(0, total, "totalPower") : null;
    }

    /// <summary>The limit on each link's power.</summary>
    public ReadOnlySpan<double> MaxPower
    {
        get => MaxPowerOf.Values;
        set => MaxPowerOf.Set(value, Links);
    }

    /// <summary>w ≥ 0, the weight of each link's rate; 1 by default.</summary>
    public ReadOnlySpan<double> Weights
    {
        get => WeightOf.Values;
        set => WeightOf.Set(value, Links);
    }

    /// <summary>The least rate of each link in bit/s/Hz; 0 by default.</summary>
    public ReadOnlySpan<double> MinRates
    {
        get => MinRateOf.Values;
        set => MinRateOf.Set(value, Links);
    }

    /// <summary>s ≥ 0, the gain from each transmitter to its own receiver that acts as noise; 0 by default.</summary>
    public ReadOnlySpan<double> SelfInterference
    {
        get => SelfInterferenceOf.Values;
        set => SelfInterferenceOf.Set(value, Links);
    }

    /// <summary>Γ ≥ 1, the gap to capacity as a plain ratio; 1 by default.</summary>
    public double SinrGap
    {
        get;
        set => field = Require.AtLeast(1, value, "sinrGap");
    } = 1;

    internal PerLink NoiseOf { get; } = new("noise", double.NaN, allowsZero: false);

    internal PerLink MaxPowerOf { get; } = new("maxPower", double.PositiveInfinity);

    internal PerLink WeightOf { get; } = new("weights", 1);

    internal PerLink MinRateOf { get; } = new("minRates", 0);

    internal PerLink SelfInterferenceOf { get; } = new("selfInterference", 0);

    /// <summary>Checks that nothing required is missing, and that each per-link property fits the number of links.</summary>
    /// <exception cref="ArgumentException">The message names the field.</exception>
    public void Validate()
    {
        ValidateChannel();
        if (TotalPower is null && MaxPower.IsEmpty)
        {
            throw new ArgumentException("The power has no limit: give totalPower, maxPower or both.", "totalPower");
        }
    }

    /// <summary>The weighted sum rate of any powers, in bit/s/Hz. Limits and minimum rates are not checked.</summary>
    /// <param name="power">K powers.</param>
    /// <param name="rates">Receives the K rates, unless it is empty.</param>
    /// <exception cref="ArgumentException">A span does not fit, or a power is negative or not finite.</exception>
    public double Evaluate(ReadOnlySpan<double> power, Span<double> rates = default)
    {
        ValidateChannel();
        Require.PowerAndRates(power, rates, Links);
        Require.EachAtLeastZero(power, nameof(power));
        return SumRate(power, rates);
    }

    /// <summary>Whether powers keep every limit and minimum rate.</summary>
    /// <param name="power">K powers.</param>
    /// <param name="tolerance">The share by which a limit may be passed, and the bits by which a rate may fall short.</param>
    /// <exception cref="ArgumentException">The problem is incomplete, or the span does not fit.</exception>
    public bool IsFeasible(ReadOnlySpan<double> power, double tolerance = 1e-9)
    {
        Validate();
        Require.PowerAndRates(power, default, Links);
        Require.AtLeast(0, tolerance, nameof(tolerance));
        double total = 0;
        for (int k = 0; k < Links; k++)
        {
            total += power[k];
            if (!(power[k] >= 0 && power[k] <= LimitOf(k) * (1 + tolerance))
                || (MinRateOf[k] > 0 && !(RateOf(k, power) >= MinRateOf[k] - tolerance)))
            {
                return false;
            }
        }

        return !(total > TotalPower * (1 + tolerance));
    }

    /// <summary>A copy that shares nothing with this problem.</summary>
    public Problem Clone()
    {
        var copy = new Problem(Gains);
        copy.CopyAllButGains(this);
        return copy;
    }

    internal void CopyAllButGains(Problem source)
    {
        (TotalPower, SinrGap) = (source.TotalPower, source.SinrGap);
        NoiseOf.CopyFrom(source.NoiseOf);
        MaxPowerOf.CopyFrom(source.MaxPowerOf);
        WeightOf.CopyFrom(source.WeightOf);
        MinRateOf.CopyFrom(source.MinRateOf);
        SelfInterferenceOf.CopyFrom(source.SelfInterferenceOf);
    }

    internal ReadOnlySpan<double> GainsInto(int receiver) => gains.AsSpan(receiver * Links, Links);

    internal double DirectGain(int k) => gains[(k * Links) + k];

    /// <summary>The most that a link can have, under both kinds of limit.</summary>
    internal double LimitOf(int k) => Math.Min(MaxPowerOf[k], TotalPower ?? double.PositiveInfinity);

    // The diagonal is skipped: taking the signal out of the sum would cancel at high SINR.
    internal double InterferenceAt(int k, ReadOnlySpan<double> power)
    {
        ReadOnlySpan<double> row = GainsInto(k);
        if (row.Length > 4)
        {
            return TensorPrimitives.Dot(row[..k], power[..k]) + TensorPrimitives.Dot(row[(k + 1)..], power[(k + 1)..]);
        }

        // So short a row is not worth compiling the vector code for.
        double sum = 0;
        for (int l = 0; l < row.Length; l++)
        {
            sum += l == k ? 0 : row[l] * power[l];
        }

        return sum;
    }

    internal double SumRate(ReadOnlySpan<double> power, Span<double> rates)
    {
        double sum = 0;
        for (int k = 0; k < Links; k++)
        {
            double rate = RateOf(k, power);
            sum += WeightOf[k] * rate;
            if (!rates.IsEmpty)
            {
                rates[k] = rate;
            }
        }

        return sum;
    }

    private double RateOf(int k, ReadOnlySpan<double> power)
    {
        if (power[k] == 0)
        {
            return 0;
        }

        double heard = NoiseOf[k] + (SelfInterferenceOf[k] * power[k]) + InterferenceAt(k, power);
        return Logarithm.OfOnePlus(DirectGain(k) * power[k] / heard / SinrGap) / Logarithm.Ln2;
    }

    private void ValidateChannel()
    {
        if (Noise.IsEmpty)
        {
            throw new ArgumentException("noise is missing: give one positive number, or one for each link.", "noise");
        }

        foreach (PerLink field in (ReadOnlySpan<PerLink>)[NoiseOf, MaxPowerOf, WeightOf, MinRateOf, SelfInterferenceOf])
        {
            field.CheckLength(field.Values.Length, Links);
        }
    }
}
