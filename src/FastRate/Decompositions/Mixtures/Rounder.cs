using System.Numerics.Tensors;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Decompositions.Mixtures;

/// <summary>
/// Turns a mixture into powers. The average of a carrier's columns keeps every budget, and loses little unless they have different
/// links on. Such a carrier is contested: it takes one of its columns instead, and is the one to branch on.
/// </summary>
internal sealed unsafe class Rounder(Spectrum spectrum, BestPowers best, Arena arena)
{
    private const int MostMargins = 3;

    private readonly NativeBuffer<double> averages = arena.Buffer<double>(), chosen = arena.Buffer<double>();
    private readonly NativeBuffer<double> vectors = arena.Buffer<double>();
    private int contested;

    /// <summary>The powers of the last rounding, before they were scaled.</summary>
    public Span<double> Chosen => chosen.Span(spectrum.PowerCount);

    private Span<double> Average => averages.Span(spectrum.PowerCount);

    private Span<double> MixedRates => Vector(0);

    private Span<double> Rates => Vector(1);

    // How far the choices so far have moved each link's sums from the mixture's.
    private Span<double> RateDrift => Vector(2);

    private Span<double> PowerDrift => Vector(3);

    private Span<double> Margins => Vector(4);

    private Span<double> Point => Vector(5);

    /// <summary>Offers the roundings. Where they miss a minimum rate, it mixes again with a margin on that rate.</summary>
    public void Round(ColumnGeneration generation)
    {
        vectors.Reserve(6 * spectrum.Links);
        Margins.Clear();
        for (int attempt = 0; attempt <= MostMargins; attempt++)
        {
            Choose(generation.Pool, generation.Centre);
            if (contested > 0)
            {
                best.Offer(Chosen, generation.Master.Spent);
            }

            if (!best.Offer(Average) || attempt == MostMargins)
            {
                return;
            }

            for (int k = 0; k < spectrum.Links; k++)
            {
                double lost = generation.Master.Rates[k] - best.OfferedRates[k];
                Margins[k] = Math.Max(Margins[k], lost * (1.05 + (0.5 * attempt)));
            }

            if (!generation.TryWithMargins(Margins))
            {
                return;
            }
        }
    }

    /// <summary>Where to cut the carrier whose average falls the furthest short of its mixture; null if none is mixed.</summary>
    public Cut? ChooseCut(ColumnPool pool, PriceList prices)
    {
        vectors.Reserve(6 * spectrum.Links);
        (int worstBundle, int worst, double most) = (0, -1, 0);
        for (int bundle = 0; bundle < pool.Bundles; bundle++)
        {
            for ((int carrier, int end) = pool.CarriersOf(bundle); carrier < end; carrier++)
            {
                double lost = 0;
                for (int k = Mix(pool, bundle, carrier) ? 0 : spectrum.Links; k < spectrum.Links; k++)
                {
                    // A link's gain makes up for no other link's missing its minimum rate.
                    double missing = MixedRates[k] - Rates[k];
                    lost += spectrum.MinRate[k] > 0 ? Math.Max(missing, 0) * (prices.OfRates[k] + (1e-3 * Largest(prices)))
                        : missing * prices.OfRates[k];
                }

                (worstBundle, worst, most) = lost > most ? (bundle, carrier, lost) : (worstBundle, worst, most);
            }
        }

        return worst < 0 ? null : CutOn(pool, worstBundle, worst, prices);
    }

    private static double Largest(PriceList prices) => TensorPrimitives.Max<double>(prices.OfRates);

    private Span<double> Vector(int index) => new(vectors.Data + (index * spectrum.Links), spectrum.Links);

    // The link whose range among the columns moves the rates the most. The cut is near the average, which is what the budgets ask for.
    private Cut? CutOn(ColumnPool pool, int bundle, int carrier, PriceList prices)
    {
        (Cut? cut, double most) = (null, 0);
        Span<double> average = spectrum.On(carrier, Average);
        for (int k = 0; k < spectrum.Links; k++)
        {
            (double low, double high) = (average[k], average[k]);
            for (int column = 0; column < pool.ColumnsOf(bundle).Length; column++)
            {
                double power = pool.ColumnsOf(bundle)[column].Share > 0 ? spectrum.On(carrier, pool.Power(column))[k] : average[k];
                (low, high) = (Math.Min(low, power), Math.Max(high, power));
            }

            average.CopyTo(Point);
            Point[k] = low;
            spectrum.RatesOn(carrier, Point, MixedRates);
            Point[k] = high;
            spectrum.RatesOn(carrier, Point, Rates);
            double moved = 0;
            for (int l = 0; l < spectrum.Links; l++)
            {
                moved += (prices.OfRates[l] + (1e-3 * Largest(prices))) * Math.Abs(Rates[l] - MixedRates[l]);
            }

            if (moved > most && high - low > 1e-12 * high)
            {
                (cut, most) = (new(carrier, k, (0.9 * average[k]) + (0.05 * (low + high))), moved);
            }
        }

        return cut;
    }

    private void Choose(ColumnPool pool, PriceList prices)
    {
        contested = 0;
        RateDrift.Clear();
        PowerDrift.Clear();
        for (int bundle = 0; bundle < pool.Bundles; bundle++)
        {
            for ((int carrier, int end) = pool.CarriersOf(bundle); carrier < end; carrier++)
            {
                bool isContested = Mix(pool, bundle, carrier)
                    && TensorPrimitives.Dot<double>(prices.OfRates, Rates) < TensorPrimitives.Dot<double>(prices.OfRates, MixedRates) * (1 - 1e-7);
                contested += isContested ? 1 : 0;
                spectrum.On(carrier, isContested ? pool.Power(Balance(pool, bundle, carrier, prices)) : Average).CopyTo(spectrum.On(carrier, Chosen));
            }
        }
    }

    /// <summary>Writes the carrier's average. If it has several columns, also the rates of the mixture and of the average.</summary>
    [MethodImpl(Hot)]
    private bool Mix(ColumnPool pool, int bundle, int carrier)
    {
        Span<double> average = spectrum.On(carrier, Average);
        ReadOnlySpan<ColumnPool.Column> columns = pool.ColumnsOf(bundle);
        average.Clear();
        MixedRates.Clear();
        for (int column = 0; column < columns.Length; column++)
        {
            ReadOnlySpan<double> power = spectrum.On(carrier, pool.Power(column));
            if (columns[column].Share == 1)
            {
                power.CopyTo(average);
                return false;
            }

            if (columns[column].Share > 0)
            {
                spectrum.RatesOn(carrier, power, Rates);
                TensorPrimitives.MultiplyAdd(Rates, columns[column].Share, MixedRates, MixedRates);
                TensorPrimitives.MultiplyAdd(power, columns[column].Share, average, average);
            }
        }

        spectrum.RatesOn(carrier, average, Rates);
        return true;
    }

    /// <summary>The column that keeps the sums the nearest to the mixture's, as the prices weigh them.</summary>
    private int Balance(ColumnPool pool, int bundle, int carrier, PriceList prices)
    {
        TensorPrimitives.Subtract(RateDrift, MixedRates, RateDrift);
        TensorPrimitives.Subtract(PowerDrift, spectrum.On(carrier, Average), PowerDrift);
        (int nearest, double least, double unit) = (-1, 0, 1 / Largest(prices));
        for (int column = 0; column < pool.ColumnsOf(bundle).Length; column++)
        {
            if (pool.ColumnsOf(bundle)[column].Share > 0)
            {
                ReadOnlySpan<double> power = spectrum.On(carrier, pool.Power(column));
                spectrum.RatesOn(carrier, power, Rates);
                double distance = 0;
                for (int k = 0; k < spectrum.Links; k++)
                {
                    double byPower = prices.Cost[k] * unit * (PowerDrift[k] + power[k]);
                    double byRate = spectrum.MinRate[k] > 0 ? prices.OfRates[k] * unit * (RateDrift[k] + Rates[k]) : 0;
                    distance += (byPower * byPower) + (byRate * byRate);
                }

                (nearest, least) = nearest < 0 || distance < least ? (column, distance) : (nearest, least);
            }
        }

        spectrum.RatesOn(carrier, spectrum.On(carrier, pool.Power(nearest)), Rates);
        TensorPrimitives.Add(RateDrift, Rates, RateDrift);
        TensorPrimitives.Add(PowerDrift, spectrum.On(carrier, pool.Power(nearest)), PowerDrift);
        return nearest;
    }
}
