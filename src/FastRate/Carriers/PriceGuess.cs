using System.Numerics.Tensors;
using FastRate.Model.Goals;

namespace FastRate.Carriers;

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

    // What a minimum rate adds to its price, in usual weights: at first; at least, so that it can grow; and at most.
    private const double FirstExtra = 0.1, LeastExtra = 1e-3, MostExtra = 1e6;

    // A step grows while it keeps its direction, and shrinks when it turns, having passed the right price.
    private const double StepGrowth = 1.3, StepShrinkage = 0.45;

    private readonly NativeBuffer<double> steps = arena.Buffer<double>();

    // How much of the prices follows the objective's slopes, and those slopes.
    private readonly PriceList followed = new(spectrum, arena), wanted = new(spectrum, arena);
    private readonly NativeBuffer<double> slopeSteps = arena.Buffer<double>();
    private readonly double* rates = arena.Zeros<double>(arena.MaxLinks), spent = arena.Zeros<double>(arena.MaxLinks);

    /// <summary>Starts from what scaling some powers would gain, were there no interference.</summary>
    public void Begin(PriceList prices, ReadOnlySpan<double> power, ReadOnlySpan<double> carrierRates)
    {
        spectrum.Goal.Slopes(spectrum, SumsOf(power, carrierRates), followed.Slopes);
        foreach (ref double slope in followed.All[..prices.SlopeCount])
        {
            slope = double.IsFinite(slope) ? slope : 0;
        }

        followed.All.CopyTo(prices.All);
        slopeSteps.Span(prices.SlopeCount).Clear();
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

            prices.OfRates[k] += spectrum.MinRate[k] > 0 ? FirstExtra * UsualWeight : 0;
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

    private double UsualWeight => followed.LargestOfRates is > 0 and double largest ? largest : 1;

    /// <summary>Moves the prices, given the powers and rates that they led to. It returns whether any is still far off.</summary>
    public bool Move(PriceList prices, ReadOnlySpan<double> power, ReadOnlySpan<double> carrierRates, double size)
    {
        Sums sums = SumsOf(power, carrierRates);
        bool isFarOff = spectrum.Goal.Shape != Shape.Linear && FollowSlopes(prices, sums);
        for (int k = 0; k < spectrum.Links; k++)
        {
            if (spectrum.MinRate[k] > 0)
            {
                double extra = prices.OfRates[k] - followed.OfRates[k];
                isFarOff |=
                    Step(ref extra, ref steps.Data[k], 1 - (sums.Rates[k] / spectrum.MinRate[k]), LeastExtra * UsualWeight);
                prices.OfRates[k] = followed.OfRates[k] + Math.Min(extra, MostExtra * UsualWeight);
            }
        }

        for (int budget = 0; budget < spectrum.BudgetCount; budget++)
        {
            double excess = TensorPrimitives.Dot(spectrum.Budget(budget), sums.Spent) - 1;
            isFarOff |= Step(ref prices.OfBudgets[budget], ref steps.Data[spectrum.Links + budget], excess, Negligible * size);
        }

        prices.Settle();
        return isFarOff;
    }

    private Sums SumsOf(ReadOnlySpan<double> power, ReadOnlySpan<double> carrierRates)
    {
        Sums sums = new(new(rates, spectrum.Links), new(spent, spectrum.Links));
        spectrum.AddUp(power, sums.Spent);
        spectrum.AddUp(carrierRates, sums.Rates);
        return sums;
    }

    private bool FollowSlopes(PriceList prices, Sums sums)
    {
        spectrum.Goal.Slopes(spectrum, sums, wanted.Slopes);
        bool isFarOff = false;
        for (int at = 0; at < prices.SlopeCount; at++)
        {
            double before = followed.All[at], distance = before > 0 ? Math.Log(wanted.All[at] / before) : 0;
            double length = NextLength(slopeSteps.Data[at], distance);
            slopeSteps.Data[at] = Math.CopySign(length, distance);
            followed.All[at] *= Math.Exp(Math.Clamp(distance, -length, length));
            prices.All[at] = Math.Max(prices.All[at] - before, 0) + followed.All[at];
            isFarOff |= Math.Min(length, Math.Abs(distance)) > Fine * (spectrum.Goal.CountsPower ? Fine : 1);
        }

        return isFarOff;
    }

    private static double NextLength(double step, double direction) =>
        step == 0 ? FirstStep : Math.Min(Math.Abs(step) * (step * direction > 0 ? StepGrowth : StepShrinkage), LongestStep);

    private static bool Step(ref double price, ref double step, double excess, double least)
    {
        double length = NextLength(step, excess);
        step = Math.CopySign(length, excess);
        price = Math.Max(price * Math.Exp(step), least);
        return length > Fine && (excess > 0 || price > least);
    }
}
