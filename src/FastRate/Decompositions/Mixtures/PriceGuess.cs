using System.Numerics.Tensors;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Decompositions.Mixtures;

/// <summary>
/// Finds prices of the right size without the master, which would take many rounds to cross orders of magnitude. Each price moves
/// by a factor towards what its constraint asks. The factor grows while the direction holds, and shrinks when it turns.
/// </summary>
internal sealed unsafe class PriceGuess(Spectrum spectrum, Arena arena)
{
    // As logarithms.
    private const double FirstStep = 0.7, LongestStep = 2.5, Fine = 0.1;

    // A price below this share of the objective no longer matters.
    private const double Negligible = 1e-7;

    private readonly NativeBuffer<double> steps = arena.Buffer<double>();
    private readonly double* rates = arena.Zeros<double>(arena.MaxLinks), spent = arena.Zeros<double>(arena.MaxLinks);

    /// <summary>Starts from what scaling some powers would gain, were there no interference.</summary>
    public void Begin(PriceList prices, ReadOnlySpan<double> carrierRates)
    {
        steps.Span(prices.All.Length).Clear();
        for (int k = 0; k < spectrum.Links; k++)
        {
            double slope = 0, budgets = 0;
            for (int at = k; at < carrierRates.Length; at += spectrum.Links)
            {
                slope += 1 - Math.Pow(2, -carrierRates[at]);
            }

            for (int budget = 0; budget < spectrum.BudgetCount; budget++)
            {
                budgets += spectrum.Budget(budget)[k] > 0 ? 1 : 0;
            }

            prices.OfRates[k] = spectrum.Weight[k] + (spectrum.MinRate[k] > 0 ? 0.1 * UsualWeight : 0);
            spent[k] = prices.OfRates[k] * slope / budgets;
        }

        for (int budget = 0; budget < spectrum.BudgetCount; budget++)
        {
            prices.OfBudgets[budget] = 0;
            for (int k = 0; k < spectrum.Links; k++)
            {
                prices.OfBudgets[budget] += spectrum.Budget(budget)[k] > 0 ? spent[k] : 0;
            }
        }

        prices.Settle();
    }

    private double UsualWeight => Magnitudes.WeightUnit(TensorPrimitives.Max(spectrum.Weight));

    /// <summary>Moves the prices, given the powers and rates that they led to. It returns whether any is still far off.</summary>
    public bool Move(PriceList prices, ReadOnlySpan<double> power, ReadOnlySpan<double> carrierRates, double size)
    {
        Span<double> used = new(spent, spectrum.Links), given = new(rates, spectrum.Links);
        spectrum.AddUp(power, used);
        spectrum.AddUp(carrierRates, given);
        bool isFarOff = false;
        for (int k = 0; k < spectrum.Links; k++)
        {
            if (spectrum.MinRate[k] > 0)
            {
                double extra = prices.OfRates[k] - spectrum.Weight[k];
                isFarOff |= Step(ref extra, ref steps.Data[k], 1 - (given[k] / spectrum.MinRate[k]), 1e-3 * UsualWeight);
                prices.OfRates[k] = spectrum.Weight[k] + Math.Min(extra, 1e6 * UsualWeight);
            }
        }

        for (int budget = 0; budget < spectrum.BudgetCount; budget++)
        {
            double excess = TensorPrimitives.Dot(spectrum.Budget(budget), used) - 1;
            isFarOff |= Step(ref prices.OfBudgets[budget], ref steps.Data[spectrum.Links + budget], excess, Negligible * size);
        }

        prices.Settle();
        return isFarOff;
    }

    private static bool Step(ref double price, ref double step, double excess, double least)
    {
        double length = step == 0 ? FirstStep : Math.Min(Math.Abs(step) * (step * excess > 0 ? 1.3 : 0.45), LongestStep);
        step = Math.CopySign(length, excess);
        price = Math.Max(price * Math.Exp(step), least);
        return length > Fine && (excess > 0 || price > least);
    }
}
