using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Decompositions.Mixtures;

/// <summary>
/// Chooses the carrier whose average falls the furthest short of its mixture, and there the link whose range among the columns
/// moves the rates the most. The cut halves that movement, which at a high SNR is far below the middle of the range.
/// </summary>
internal sealed unsafe class CutChoice(Spectrum spectrum, Arena arena)
{
    // A rate without a price may still be the one that is missed.
    private const double LeastPrice = 1e-3;

    private const int Halvings = 8;

    private readonly CarrierMix mix = new(spectrum, arena);
    private readonly double* point = arena.Zeros<double>(arena.MaxLinks), atLow = arena.Zeros<double>(arena.MaxLinks);
    private readonly double* rates = arena.Zeros<double>(arena.MaxLinks);

    /// <summary>Null if no carrier is mixed.</summary>
    public Cut? Choose(ColumnPool pool, PriceList prices)
    {
        (int worstBundle, int worst, double most) = (0, -1, 0);
        for (int bundle = 0; bundle < pool.Bundles; bundle++)
        {
            for ((int carrier, int end) = pool.CarriersOf(bundle); carrier < end; carrier++)
            {
                double lost = mix.TryMix(pool, bundle, carrier) ? Lost(prices) : 0;
                (worstBundle, worst, most) = lost > most ? (bundle, carrier, lost) : (worstBundle, worst, most);
            }
        }

        return worst < 0 ? null : CutOn(pool, worstBundle, worst, prices);
    }

    // One link's gain does not make up for another's minimum rate.
    private double Lost(PriceList prices)
    {
        (double free, double constrained, double least) = (0, 0, LeastPrice * prices.LargestOfRates);
        for (int k = 0; k < spectrum.Links; k++)
        {
            double missing = mix.Rates[k] - mix.RatesOfAverage[k];
            (free, constrained) = spectrum.MinRate[k] > 0
                ? (free, constrained + (Math.Max(missing, 0) * (prices.OfRates[k] + least)))
                : (free + (missing * prices.OfRates[k]), constrained);
        }

        return Math.Max(free, 0) + constrained;
    }

    private Cut? CutOn(ColumnPool pool, int bundle, int carrier, PriceList prices)
    {
        mix.TryMix(pool, bundle, carrier);
        (int link, double most) = (-1, 0);
        for (int k = 0; k < spectrum.Links; k++)
        {
            double moved = TryRange(pool, bundle, carrier, k, out _, out double top) ? Moved(carrier, k, top, prices) : 0;
            (link, most) = moved > most ? (k, moved) : (link, most);
        }

        if (link < 0 || !TryRange(pool, bundle, carrier, link, out double low, out double high))
        {
            return null;
        }

        low += 1e-13 * high;
        for (int step = 0; step < Halvings; step++)
        {
            double middle = Math.Sqrt(low) * Math.Sqrt(high);
            (low, high) = Moved(carrier, link, middle, prices) < most / 2 ? (middle, high) : (low, middle);
        }

        return new(carrier, link, Math.Sqrt(low) * Math.Sqrt(high));
    }

    /// <summary>The link's powers among the columns, if they differ. It notes the rates at the lower end.</summary>
    private bool TryRange(ColumnPool pool, int bundle, int carrier, int k, out double low, out double high)
    {
        (low, high) = (double.PositiveInfinity, 0);
        for (int column = 0; column < pool.ColumnsOf(bundle).Length; column++)
        {
            double power = spectrum.On(carrier, pool.Power(column))[k];
            (low, high) = pool.ColumnsOf(bundle)[column].Share > 0 ? (Math.Min(low, power), Math.Max(high, power)) : (low, high);
        }

        RatesAt(carrier, k, low, atLow);
        return high - low > 1e-10 * high;
    }

    private double Moved(int carrier, int k, double power, PriceList prices)
    {
        RatesAt(carrier, k, power, rates);
        (double moved, double least) = (0, LeastPrice * prices.LargestOfRates);
        for (int l = 0; l < spectrum.Links; l++)
        {
            moved += (prices.OfRates[l] + least) * Math.Abs(rates[l] - atLow[l]);
        }

        return moved;
    }

    private void RatesAt(int carrier, int k, double power, double* result)
    {
        mix.Average.CopyTo(new(point, spectrum.Links));
        point[k] = power;
        spectrum.RatesOn(carrier, new(point, spectrum.Links), new(result, spectrum.Links));
    }
}
