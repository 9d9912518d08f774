using System.Numerics.Tensors;
using FastRate.Model.Goals;

using FastRate.Discrete;

namespace FastRate.Carriers;

/// <summary>The best feasible powers on all carriers. Whatever is offered is first moved within the limits.</summary>
internal sealed unsafe class BestPowers(Spectrum spectrum, Yardstick yardstick, Arena arena, Func<ChoicePolisher> polisher)
{
    /// <summary>The bits by which a rate may fall short. It is well within what we promise.</summary>
    public const double Shortfall = 2e-10;

    private const int MostLifts = 12;

    // A link that has less than this share of its sum is as good as off, and is not scaled up to it.
    private const double LeastShareToScale = 1e-3;

    // Lifted links harm each other, so each lift overshoots, and by more than the last.
    private const double FirstOvershoot = 1.05, OvershootGrowth = 0.3;

    // A Newton step holds only nearby, so a lift doubles a power at most this often.
    private const int MostDoublings = 4;

    // Powers with a smaller load are not scaled up, which could overflow.
    private const double LeastLoad = 1e-200;

    private readonly NativeBuffer<double> best = arena.Buffer<double>(), trial = arena.Buffer<double>();
    private readonly double* rates = arena.Zeros<double>(arena.MaxLinks), spent = arena.Zeros<double>(arena.MaxLinks);
    private readonly double* factors = arena.Zeros<double>(arena.MaxLinks), missed = arena.Zeros<double>(arena.MaxLinks);

    /// <summary>What discrete choices are polished for.</summary>
    public (PriceList Prices, Clock Clock, bool Climbs) Guide { get; set; }

    public Span<double> Power => best.Span(spectrum.PowerCount);

    /// <summary>The rates of the last offer, before any link was lifted.</summary>
    public Span<double> OfferedRates => new(missed, spectrum.Links);

    private Span<double> Trial => trial.Span(spectrum.PowerCount);

    private Span<double> Rates => new(rates, spectrum.Links);

    private Span<double> Spent => new(spent, spectrum.Links);

    private Span<double> Factors => new(factors, spectrum.Links);

    /// <summary>Returns whether the powers would have been the best, had they not missed a minimum rate.</summary>
    /// <param name="power">Any powers.</param>
    /// <param name="sums">What each link's powers are scaled to add up to; or empty.</param>
    public bool Offer(ReadOnlySpan<double> power, ReadOnlySpan<double> sums = default)
    {
        for (int at = 0; at < power.Length; at++)
        {
            Trial[at] = power[at] > 0 ? Math.Min(power[at], LimitAt(at)) : 0;
        }

        spectrum.Sets?.Enforce(Trial);
        if (spectrum.IsDiscrete)
        {
            OfferChoices();
            return false;
        }

        spectrum.AddUp(Trial, Spent);
        for (int k = 0; k < spectrum.Links; k++)
        {
            factors[k] = !sums.IsEmpty && spent[k] > LeastShareToScale * sums[k] ? sums[k] / spent[k] : 1;
        }

        FitBudgets();
        double value = Evaluate();
        Rates.CopyTo(OfferedRates);
        bool missesRates = false;
        for (int lift = 0; value > yardstick.Best && lift < MostLifts; lift++)
        {
            if (!ChooseLifts(overshoot: FirstOvershoot + (OvershootGrowth * lift)))
            {
                Trial.CopyTo(Power);
                yardstick.Best = value;
                break;
            }

            Scale();
            (value, missesRates) = (Evaluate(), true);
        }

        return missesRates;
    }

    /// <summary>They last until the next call or offer.</summary>
    public Sums SumsOf(ReadOnlySpan<double> power)
    {
        spectrum.Rates(power, Rates);
        spectrum.AddUp(power, Spent);
        return new(Rates, Spent);
    }

    // No scaling leads from one choice to another.
    private void OfferChoices()
    {
        for (int kicks = -1; kicks < (Guide.Climbs ? 1 : 0); kicks++)
        {
            polisher().Polish(Trial, Guide.Prices.OfRates, Guide.Prices.Slopes.OfPowers, (kicks, 0), Guide.Clock);
            spectrum.Enforce(Trial);
            double value = spectrum.Value(SumsOf(Trial));
            for (int k = 0; k < spectrum.Links; k++)
            {
                value = spectrum.MinRate[k] - rates[k] > Shortfall ? double.NegativeInfinity : value;
            }

            if (value > yardstick.Best)
            {
                Trial.CopyTo(Power);
                yardstick.Best = value;
            }
        }
    }

    private double LimitAt(int at) => spectrum.LimitAt(at / spectrum.Links, at % spectrum.Links);

    // Scaling only the links of an overdrawn budget spares the others.
    private void FitBudgets()
    {
        TensorPrimitives.Multiply(Spent, Factors, Spent);
        for (int budget = 0; budget < spectrum.BudgetCount; budget++)
        {
            ReadOnlySpan<double> coefficients = spectrum.Budget(budget);
            double use = TensorPrimitives.Dot(coefficients, Spent);
            for (int k = 0; use > 1 && k < coefficients.Length; k++)
            {
                (factors[k], spent[k]) = coefficients[k] > 0 ? (factors[k] / use, spent[k] / use) : (factors[k], spent[k]);
            }
        }

        Scale();
    }

    // Raising all powers together raises every rate, so they are scaled until a limit just binds. An efficiency may lose by that.
    private double Evaluate()
    {
        spectrum.AddUp(Trial, Spent);
        double load = spectrum.Goal.CountsPower ? 1 : 0;
        for (int budget = 0; budget < spectrum.BudgetCount; budget++)
        {
            load = Math.Max(load, TensorPrimitives.Dot(spectrum.Budget(budget), Spent));
        }

        for (int at = 0; load < 1 && at < spectrum.PowerCount; at++)
        {
            load = Trial[at] > 0 ? Math.Max(load, Trial[at] / LimitAt(at)) : load;
        }

        TensorPrimitives.Multiply(Trial, load > LeastLoad ? 1 / load : 1, Trial);
        spectrum.Enforce(Trial);
        return spectrum.Value(SumsOf(Trial));
    }

    // A Newton step on the scale of each link that falls short, as if its rate were spread evenly over the carriers that it uses.
    private bool ChooseLifts(double overshoot)
    {
        bool any = false;
        for (int k = 0; k < spectrum.Links; k++)
        {
            double missing = spectrum.MinRate[k] - rates[k], used = 0;
            for (int at = k; missing > Shortfall && at < spectrum.PowerCount; at += spectrum.Links)
            {
                used += Trial[at] > 0 ? 1 : 0;
            }

            double slope = used * (1 - Math.Pow(2, -rates[k] / used));
            factors[k] = slope > 0 ? Math.Pow(2, Math.Min(overshoot * missing / slope, MostDoublings)) : 1;
            any |= missing > Shortfall;
        }

        return any;
    }

    private void Scale()
    {
        for (int carrier = 0; carrier < spectrum.Carriers; carrier++)
        {
            Span<double> power = spectrum.On(carrier, Trial);
            for (int k = 0; k < power.Length; k++)
            {
                power[k] = double.MinNative(power[k] * factors[k], spectrum.LimitAt(carrier, k));
            }
        }
    }
}
