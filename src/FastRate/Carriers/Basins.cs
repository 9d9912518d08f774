namespace FastRate.Carriers;

/// <summary>
/// A few local optima for each carrier. As the prices move, a climb follows one of them, and would never see another overtake it.
/// Threads may work on different carriers at once.
/// </summary>
internal sealed unsafe class Basins(Spectrum spectrum, Arena arena)
{
    private const int Most = 4;

    // Each carrier's, the last used first.
    private readonly NativeBuffer<double> points = arena.Buffer<double>();
    private readonly NativeBuffer<int> counts = arena.Buffer<int>();

    public void Reset()
    {
        points.Reserve((long)Most * spectrum.PowerCount);
        counts.Span(spectrum.Carriers).Clear();
    }

    /// <summary>Writes the powers that profit the most, and makes them the first.</summary>
    [MethodImpl(Hot)]
    public void TakeBest(int carrier, PriceList prices, Span<double> power, Span<double> rates)
    {
        (int best, double most) = (0, double.NegativeInfinity);
        for (int basin = 0; basin < counts.Data[carrier] && counts.Data[carrier] > 1; basin++)
        {
            spectrum.RatesOn(carrier, Points(carrier, basin, 1), rates);
            double profit = prices.Profit(rates, Points(carrier, basin, 1));
            (best, most) = profit > most ? (basin, profit) : (best, most);
        }

        Points(carrier, best, 1).CopyTo(power);
        Points(carrier, 0, best).CopyTo(Points(carrier, 1, best));
        Follow(carrier, power);
    }

    /// <summary>Moves the first one.</summary>
    public void Follow(int carrier, ReadOnlySpan<double> power) => power.CopyTo(Points(carrier, 0, 1));

    /// <summary>Adds a new first one, in place of the one that has been idle the longest.</summary>
    public void Add(int carrier, ReadOnlySpan<double> power)
    {
        int others = Math.Min(counts.Data[carrier], Most - 1);
        Points(carrier, 0, others).CopyTo(Points(carrier, 1, others));
        counts.Data[carrier] = others + 1;
        Follow(carrier, power);
    }

    private Span<double> Points(int carrier, int first, int count) =>
        new(points.Data + (((carrier * Most) + first) * spectrum.Links), count * spectrum.Links);
}
