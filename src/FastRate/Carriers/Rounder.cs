using System.Numerics.Tensors;

namespace FastRate.Carriers;

/// <summary>
/// Turns a mixture into powers. The average of a carrier's columns keeps every budget, and loses little unless they have
/// different links on. Such a carrier is contested: it takes one of its columns instead.
/// </summary>
internal sealed unsafe class Rounder(Spectrum spectrum, BestPowers best, Arena arena)
{
    private const int MostMargins = 3;
    private const double Lossless = 1 - 1e-7;

    // The next rounding may lose more than the last, so a margin is a multiple of that loss, which grows with each attempt.
    private const double FirstOvershoot = 1.05, OvershootGrowth = 0.5;

    private readonly NativeBuffer<double> averages = arena.Buffer<double>(), chosen = arena.Buffer<double>();
    private readonly NativeBuffer<double> vectors = arena.Buffer<double>();
    private readonly CarrierMix mix = new(spectrum, arena);
    private int contested;

    /// <summary>The powers of the last rounding, before they were scaled.</summary>
    public Span<double> Chosen => chosen.Span(spectrum.PowerCount);

    private Span<double> Average => averages.Span(spectrum.PowerCount);

    private Span<double> Rates => Vector(0);

    // How far the choices so far have moved each link's sums from the mixture's.
    private Span<double> RateDrift => Vector(1);

    private Span<double> PowerDrift => Vector(2);

    private Span<double> Margins => Vector(3);

    /// <summary>Offers the roundings. Where they miss a minimum rate, it mixes again with a margin on that rate.</summary>
    public void Round(ColumnGeneration generation)
    {
        vectors.Reserve(4 * spectrum.Links);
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
                Margins[k] = Math.Max(Margins[k], lost * (FirstOvershoot + (OvershootGrowth * attempt)));
            }

            if (!generation.TryWithMargins(Margins))
            {
                return;
            }
        }
    }

    private Span<double> Vector(int index) => new(vectors.Data + (index * spectrum.Links), spectrum.Links);

    private void Choose(ColumnPool pool, PriceList prices)
    {
        contested = 0;
        RateDrift.Clear();
        PowerDrift.Clear();
        for (int bundle = 0; bundle < pool.Bundles; bundle++)
        {
            for ((int carrier, int end) = pool.CarriersOf(bundle); carrier < end; carrier++)
            {
                bool isContested = mix.TryMix(pool, bundle, carrier)
                    && TensorPrimitives.Dot(prices.OfRates, mix.RatesOfAverage) < TensorPrimitives.Dot(prices.OfRates, mix.Rates)
                    * Lossless;
                contested += isContested ? 1 : 0;
                mix.Average.CopyTo(spectrum.On(carrier, Average));
                (isContested ? spectrum.On(carrier, pool.Power(Balance(pool, bundle, carrier, prices))) : mix.Average)
                    .CopyTo(spectrum.On(carrier, Chosen));
            }
        }
    }

    /// <summary>The column that keeps the sums the nearest to the mixture's, as the prices weigh them.</summary>
    private int Balance(ColumnPool pool, int bundle, int carrier, PriceList prices)
    {
        TensorPrimitives.Subtract(RateDrift, mix.Rates, RateDrift);
        TensorPrimitives.Subtract(PowerDrift, mix.Average, PowerDrift);
        (int nearest, double least, double unit) = (-1, 0, 1 / prices.LargestOfRates);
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
                    double byRate = spectrum.StandsAlone(k) ? prices.OfRates[k] * unit * (RateDrift[k] + Rates[k]) : 0;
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
