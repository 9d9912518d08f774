using System.Numerics.Tensors;

namespace FastRate.Carriers;

/// <summary>
/// Gives each carrier to one link: the one that is furthest from its minimum rate takes its best free carrier, again and again.
/// That meets minimum rates where links are too loud to share a carrier, long before prices would.
/// </summary>
internal sealed unsafe class FrequencyDivision(Spectrum spectrum, Arena arena)
{
    private const int None = -1;

    private readonly NativeBuffer<int> owners = arena.Buffer<int>();
    private readonly double* budget = arena.Zeros<double>(arena.MaxLinks), met = arena.Zeros<double>(arena.MaxLinks);
    private readonly double* owned = arena.Zeros<double>(arena.MaxLinks), logSnr = arena.Zeros<double>(arena.MaxLinks);

    /// <summary>Each link spreads what it has in <paramref name="even"/> over its own carriers.</summary>
    public void Divide(ReadOnlySpan<double> even, Span<double> power, Clock clock)
    {
        Span<int> owner = owners.Span(spectrum.Carriers);
        owner.Fill(None);
        spectrum.AddUp(even, new(budget, spectrum.Links));
        for (int k = 0; k < spectrum.Links; k++)
        {
            (owned[k], logSnr[k], met[k]) = (0, 0, spectrum.MinRate[k] > 0 ? 0 : double.PositiveInfinity);
        }

        for (int k; owner.Contains(None) && !clock.Expired
            && double.IsFinite(met[k = TensorPrimitives.IndexOfMin<double>(new(met, spectrum.Links))]);)
        {
            TakeBest(k, owner);
        }

        power.Clear();
        for (int carrier = 0; carrier < owner.Length; carrier++)
        {
            if (owner[carrier] is int k and not None)
            {
                spectrum.On(carrier, power)[k] = Math.Min(budget[k] / owned[k], spectrum.Limit[k]);
            }
        }
    }

    // Its rate is estimated from the geometric mean of its carriers, which never promises too much without caps.
    private void TakeBest(int k, Span<int> owner)
    {
        (int best, double least) = (None, double.PositiveInfinity);
        for (int carrier = 0; carrier < owner.Length; carrier++)
        {
            (best, least) = owner[carrier] == None && spectrum.Noise(carrier, k) < least
                ? (carrier, spectrum.Noise(carrier, k))
                : (best, least);
        }

        (double count, double logs) = (owned[k] + 1, logSnr[k] - Math.Log(least));
        double sinr = Math.Min(Math.Min(budget[k] / count, spectrum.Limit[k]) * Math.Exp(logs / count), spectrum.MaxSinr(k));
        double share = count * Logarithm.OfOnePlus(sinr) / Logarithm.Ln2 / spectrum.MinRate[k];
        (owner[best], owned[k], logSnr[k], met[k]) =
            share > met[k] ? (k, count, logs, share) : (None, owned[k], logSnr[k], double.PositiveInfinity);
    }
}
