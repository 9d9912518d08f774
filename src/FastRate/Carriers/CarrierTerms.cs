using FastRate.Presolve;

namespace FastRate.Carriers;

/// <summary>What prices and ranges make of each link on one carrier, where powers and rates may have any value.</summary>
internal sealed class CarrierTerms(Spectrum spectrum, RateRanges ranges, int maxLinks)
{
    // Both sides of a cut reach this share beyond it, so that no rounding leaves anything between them.
    private const double CutMargin = 1e-12;

    // Keeps a target finite where self-interference puts it out of reach.
    private const double LeastHeadroom = 1e-15;

    private readonly int[] kept = new int[maxLinks];
    private int count;
    private double faint;

    public int Carrier { get; private set; }

    public PriceList Prices { get; private set; } = null!;

    /// <summary>The links that may be on, in their order.</summary>
    public ReadOnlySpan<int> Kept => kept.AsSpan(0, count);

    /// <summary>What the others could add.</summary>
    public double LeftOut { get; private set; }

    public void Set(int carrier, PriceList prices) => (Carrier, Prices) = (carrier, prices);

    [MethodImpl(Hot)]
    public void ChooseLinks()
    {
        (count, LeftOut, faint) = (0, 0, Prices.LargestOfRates / Magnitudes.WidestRatio);
        for (int k = 0; k < spectrum.Links; k++)
        {
            // A link whose first bit costs more than it brings is off, unless it has to be on.
            bool counts = Counts(k), isKept = ranges.Least(Carrier)[k] > 0
                || (counts && Worth(k) > Prices.Cost[k] * spectrum.Noise(Carrier, k));
            LeftOut += isKept && counts ? 0 : ProfitAlone(k, isKept ? 0 : Prices.Cost[k]);
            kept[count] = k;
            count += isKept ? 1 : 0;
        }
    }

    public NormalLink LinkOf(int k) =>
        new(spectrum.Noise(Carrier, k), Counts(k) ? Worth(k) : 0, spectrum.Self(Carrier, k), Limit(k))
        {
            Cost = Prices.Cost[k],
            MaxSinr = MaxSinr(k),
            Target = Target(k),
        };

    /// <summary>Waterfilling, rounded up.</summary>
    public double ProfitAlone(int k, double cost)
    {
        double noise = spectrum.Noise(Carrier, k), most = Math.Min(Limit(k), MaxSinr(k) * noise);
        double power = cost > 0 ? Math.Clamp((Worth(k) / cost) - noise, 0, most) : most;
        double gain = power > 0 ? Worth(k) * Logarithm.OfOnePlus(power / noise) : 0;
        return (gain * (1 + spectrum.Rounding)) - (cost * power * (1 - spectrum.Rounding)) + (Worth(k) / Magnitudes.WidestRatio);
    }

    private double Limit(int k) => spectrum.LimitAt(Carrier, k);

    // For a nat.
    private double Worth(int k) => Prices.OfRates[k] / Logarithm.Ln2;

    // Rates beyond the range count as its end, and the powers can be lowered to that without loss.
    private double MaxSinr(int k) => ranges.Most(Carrier)[k] is < double.PositiveInfinity and double most
        ? Math.Min(spectrum.MaxSinr(k), Logarithm.SinrForRate(most) * (1 + CutMargin))
        : spectrum.MaxSinr(k);

    private double Target(int k)
    {
        double least = ranges.Least(Carrier)[k], sinr = least > 0 ? Logarithm.SinrForRate(least) * (1 - CutMargin) : 0;
        return NormalLink.TargetFor(sinr, spectrum.Self(Carrier, k), LeastHeadroom);
    }

    private bool Counts(int k) =>
        Prices.OfRates[k] > faint && spectrum.Loss(Carrier, k) > 0 && MaxSinr(k) * Magnitudes.WidestRatio >= 1;
}
