using FastRate.Exact;
using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Decompositions.Mixtures;

/// <summary>One carrier at given prices as a part: maximise ν·r − c·p over its box. Each thread has its own.</summary>
internal sealed class PricedCarrier(Spectrum spectrum, CarrierBoxes boxes, Arena arena, IExactSearch search)
{
    private readonly Part part = new(arena);
    private readonly int[] kept = new int[arena.MaxLinks];
    private PriceList prices = null!;
    private int carrier;

    // What the links that are left out could add.
    private double leftOut;

    /// <summary>A bound that needs no search: no link hears another.</summary>
    public double FreeBound(int onCarrier, PriceList atPrices)
    {
        (carrier, prices) = (onCarrier, atPrices);
        double bound = 0;
        for (int k = 0; k < spectrum.Links; k++)
        {
            bound += ProfitAlone(k);
        }

        return bound;
    }

    [MethodImpl(Hot)]
    public void Load(int onCarrier, PriceList atPrices)
    {
        (carrier, prices, leftOut) = (onCarrier, atPrices, 0);
        ReadOnlySpan<double> lower = spectrum.On(carrier, boxes.Lower), upper = spectrum.On(carrier, boxes.Upper);
        double faint = prices.LargestOfRates / Magnitudes.WidestRatio;
        int count = 0;
        for (int k = 0; k < spectrum.Links; k++)
        {
            // A link whose first bit costs more than it brings is off.
            bool counts = prices.OfRates[k] > faint && spectrum.MaxSinr(k) * Magnitudes.WidestRatio >= 1;
            bool isKept = lower[k] > 0 || (counts && upper[k] > 0 && Worth(k) > prices.Cost[k] * spectrum.Noise(carrier, k));
            leftOut += !isKept ? ProfitAlone(k) : counts ? 0 : Worth(k) * RateAlone(k, upper[k]) * (1 + spectrum.Rounding);
            kept[count] = k;
            count += isKept ? 1 : 0;
        }

        part.Resize(count);
        for (int i = 0; i < count; i++)
        {
            int k = kept[i];
            bool counts = prices.OfRates[k] > faint && spectrum.MaxSinr(k) * Magnitudes.WidestRatio >= 1;
            part.Links[i] = new(spectrum.Noise(carrier, k), counts ? Worth(k) : 0, spectrum.Self(carrier, k), upper[k])
            {
                Cost = prices.Cost[k],
                Floor = lower[k],
                MaxSinr = counts ? spectrum.MaxSinr(k) : double.PositiveInfinity,
            };
            ReadOnlySpan<double> gains = spectrum.GainsInto(carrier, k);
            Span<double> heard = part.Heard(i);
            for (int j = 0; j < count; j++)
            {
                heard[j] = j == i ? 0 : gains[kept[j]] * spectrum.Loss(carrier, k);
            }
        }

        if (!lower.ContainsAnyExcept(0))
        {
            AddStations();
        }
    }

    /// <summary>Improves the carrier's powers in place.</summary>
    public void Improve(Span<double> power, Clock clock, bool looksFurther)
    {
        if (Start(power))
        {
            search.Improve(part, clock, looksFurther);
        }

        Finish(power);
    }

    /// <summary>The same with a bound on the profit.</summary>
    public PartResult Solve(Span<double> power, in PartPlan plan)
    {
        PartResult result = Start(power) ? search.Solve(part, plan) : default;
        Finish(power);
        return result with { State = result.State with { Bound = result.State.Bound + leftOut } };
    }

    // For a nat.
    private double Worth(int k) => prices.OfRates[k] / Logarithm.Ln2;

    private double RateAlone(int k, double power) =>
        Logarithm.OfOnePlus(Math.Min(power / spectrum.Noise(carrier, k), spectrum.MaxSinr(k)));

    // Waterfilling. A link that is too weak for a box of its own is bounded at its limit.
    private double ProfitAlone(int k)
    {
        double noise = spectrum.Noise(carrier, k), cost = prices.Cost[k];
        double most = spectrum.Loss(carrier, k) > 0 ? spectrum.On(carrier, boxes.Upper)[k] : spectrum.Limit[k];
        double power = Math.Min(Math.Min(most, spectrum.MaxSinr(k) * noise), cost > 0 ? (Worth(k) / cost) - noise : most);
        power = Math.Max(power, spectrum.On(carrier, boxes.Lower)[k]);
        double gain = power > 0 ? Worth(k) * RateAlone(k, power) : 0;
        return (gain * (1 + spectrum.Rounding)) - (cost * power * (1 - spectrum.Rounding)) + (Worth(k) / Magnitudes.WidestRatio);
    }

    // No carrier alone may overdraw a budget. That is left to the prices, unless it shows that some links are one station's users.
    private void AddStations()
    {
        for (int budget = 0; budget < spectrum.BudgetCount; budget++)
        {
            ReadOnlySpan<double> shares = spectrum.Budget(budget);
            if (spectrum.Links - shares.Count(0.0) > 1)
            {
                Span<double> row = part.AddRow();
                for (int i = 0; i < row.Length; i++)
                {
                    row[i] = shares[kept[i]];
                }
            }
        }

        part.RowsAreOptional = true;
    }

    private bool Start(ReadOnlySpan<double> power)
    {
        for (int i = 0; i < part.Count; i++)
        {
            part.Power[i] = power[kept[i]];
        }

        return part.Count > 0;
    }

    private void Finish(Span<double> power)
    {
        power.Clear();
        for (int i = 0; i < part.Count; i++)
        {
            power[kept[i]] = part.Power[i];
        }

        boxes.Clip(carrier, power, power);
    }
}
