using System.Numerics.Tensors;
using FastRate.Model.Goals;

namespace FastRate.Carriers;

/// <summary>
/// Chooses the carrier whose average falls the furthest short of its mixture, and there the link whose rate varies the most among
/// the columns. A cut in the middle of their rates takes fewer nodes than one at their mean.
/// </summary>
internal sealed class CutChoice(Spectrum spectrum, RateRanges ranges, Arena arena)
{
    // A rate without a price may still be the one that is missed.
    private const double LeastPrice = 1e-3;

    // Well above the slack with which a range holds a column.
    private const double NarrowestRange = 1e-6;

    // A cut of a term also lowers one side's bound at once, which a cut of the power does not.
    private const double TermFavour = 2;

    private readonly CarrierMix mix = new(spectrum, arena);
    private readonly PriceList slopes = new(spectrum, arena);

    /// <summary>Null if no carrier is mixed, and no box promises too much.</summary>
    public Cut? Choose(ColumnGeneration generation)
    {
        (ColumnPool pool, PriceList prices) = (generation.Pool, PricesOf(generation));
        (int worstBundle, int worst, double most) = (0, -1, 0);
        for (int bundle = 0; bundle < pool.Bundles; bundle++)
        {
            for ((int carrier, int end) = pool.CarriersOf(bundle); carrier < end; carrier++)
            {
                double lost = !mix.TryMix(pool, bundle, carrier) ? 0
                    : spectrum.IsDiscrete ? CutOn(pool, bundle, carrier, prices).Spread
                    : Lost(prices);
                (worstBundle, worst, most) = lost > most ? (bundle, carrier, lost) : (worstBundle, worst, most);
            }
        }

        Cut? onCarrier = worst < 0 ? null : CutOn(pool, worstBundle, worst, prices).Cut;
        return spectrum.Goal.Shape == Shape.Boxed
            ? CutOfBox(generation.Master, onCarrier is null ? 0 : most) ?? onCarrier
            : onCarrier;
    }

    // A term at the top of its box leaves its rate without a price, although only the mixture may have that rate.
    private PriceList PricesOf(ColumnGeneration generation)
    {
        if (spectrum.Goal.Shape != Shape.Boxed)
        {
            return generation.Centre;
        }

        spectrum.Goal.Slopes(spectrum, new(generation.Master.Rates, generation.Master.Spent), slopes.Slopes);
        TensorPrimitives.Max(slopes.OfRates, generation.Centre.OfRates, slopes.OfRates);
        return slopes;
    }

    // The corners of a box overrate its term by up to the product of its two widths, so the wider one is cut: between its middle
    // and the mixture.
    private Cut? CutOfBox(Master master, double toBeat)
    {
        Cut? cut = null;
        for (int k = 0; k < spectrum.Links; k++)
        {
            (TermBox box, double term, double spent) = (spectrum.Terms[k], master.Demand.Terms[k], master.Demand.Allowed[k]);
            double overrated = term - spectrum.Term(k, master.Rates[k], master.Spent[k]);
            (double least, double most) = (spectrum.Consumed(k, box.LeastSpent), spectrum.Consumed(k, box.MostSpent));
            (double termWidth, double drawnWidth) = (1 - (box.LeastTerm / box.MostTerm), Math.Log(most / least));
            if (overrated > toBeat && Math.Max(termWidth, drawnWidth) > NarrowestRange)
            {
                double middle = double.Lerp(box.LeastSpent, box.MostSpent, 1 / (1 + Math.Sqrt(most / least)));
                (toBeat, cut) = (overrated, termWidth * TermFavour > drawnWidth
                    ? new Cut(Cut.OfTerm, k, (term + ((box.LeastTerm + box.MostTerm) / 2)) / 2)
                    : new Cut(Cut.OfSpent, k, (spent + middle) / 2));
            }
        }

        return cut;
    }

    private double Lost(PriceList prices)
    {
        (double free, double constrained, double least) = (0, 0, LeastPrice * prices.LargestOfRates);
        for (int k = 0; k < spectrum.Links; k++)
        {
            double missing = mix.Rates[k] - mix.RatesOfAverage[k];
            (free, constrained) = spectrum.StandsAlone(k)
                ? (free, constrained + (Math.Max(missing, 0) * (prices.OfRates[k] + least)))
                : (free + (missing * prices.OfRates[k]), constrained);
        }

        return Math.Max(free, 0) + constrained;
    }

    private (Cut? Cut, double Spread) CutOn(ColumnPool pool, int bundle, int carrier, PriceList prices)
    {
        mix.TryMix(pool, bundle, carrier);
        (Cut? cut, double most) = (null, 0);
        for (int k = 0; k < spectrum.Links; k++)
        {
            (double low, double high, double spread) = (double.PositiveInfinity, 0, 0);
            double mean = spectrum.Levels is null ? mix.Rates[k] : mix.Average[k];
            for (int column = 0; column < pool.ColumnsOf(bundle).Length; column++)
            {
                if (pool.ColumnsOf(bundle)[column].Share is > 0 and double share)
                {
                    double rate = ranges.Ranged(carrier, k, spectrum.On(carrier, pool.Power(column)));
                    rate = Math.Clamp(rate, ranges.Least(carrier)[k], ranges.Most(carrier)[k]);
                    (low, high, spread) =
                        (Math.Min(low, rate), Math.Max(high, rate), spread + (share * Math.Abs(rate - mean)));
                }
            }

            spread *= spectrum.Levels is null
                ? prices.OfRates[k] + (LeastPrice * prices.LargestOfRates) + double.Epsilon
                : 1 / high;
            if (spread > most && high - low > NarrowestRange * high)
            {
                (cut, most) = (new(carrier, k, (low + high) / 2), spread);
            }
        }

        return (cut, most);
    }
}
