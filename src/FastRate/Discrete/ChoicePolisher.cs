using System.Numerics.Tensors;

namespace FastRate.Discrete;

/// <summary>
/// Turns any powers on all carriers into valid choices, and improves them. It takes each carrier in turn, with what that spends
/// of each budget and a part of what is left; or less a part of what is overdrawn.
/// </summary>
internal sealed unsafe class ChoicePolisher(Spectrum spectrum, Arena arena, ChoiceProblem problem)
{
    // A carrier gets this many even shares of what is left, since few use all of theirs.
    private const double Shares = 2;
    private const int FewLinks = 12;

    // The margins of least powers overdraw a budget by less than this share.
    private const double MostOfMargins = 1e-5;

    private readonly NativeBuffer<double> spare = arena.Buffer<double>(), allowed = arena.Buffer<double>();
    private readonly double* sums = arena.Zeros<double>(arena.MaxLinks);

    /// <param name="power">N × K, which it changes.</param>
    /// <param name="weights">What a bit of each link's rate is worth.</param>
    /// <param name="costs">What a unit of each link's power costs; or empty.</param>
    /// <param name="effort">The kicks for each carrier, or −1 only to make the choices valid; and their seed.</param>
    /// <param name="clock">Stops the climbs. Every carrier is still made valid.</param>
    public void Polish(
        Span<double> power, ReadOnlySpan<double> weights, ReadOnlySpan<double> costs, (int Kicks, int Seed) effort, Clock clock)
    {
        Span<double> left = spare.Span(spectrum.BudgetCount);
        if (Measure(power, left) is > 0 and < MostOfMargins && spectrum is { Levels: null, Carriers: > 1 })
        {
            DropMargins(power, weights, clock);
            Measure(power, left);
        }

        allowed.Reserve(spectrum.BudgetCount);
        for (int carrier = 0; carrier < spectrum.Carriers; carrier++)
        {
            Span<double> own = spectrum.On(carrier, power);
            double share = Math.Min(Shares / (spectrum.Carriers - carrier), 1);
            for (int budget = 0; budget < left.Length; budget++)
            {
                double used = Use(budget, own);
                (allowed.Data[budget], left[budget]) = (Math.Max(used + (share * left[budget]), 1e-200), left[budget] + used);
            }

            Load(carrier, own, weights, costs, effort.Kicks);
            if (carrier == 0)
            {
                problem.Climber.Reseed(effort.Seed);
            }

            problem.Improve(own, clock.Expired ? Math.Min(effort.Kicks, 0) : effort.Kicks, clock);
            for (int budget = 0; budget < left.Length; budget++)
            {
                left[budget] -= Use(budget, own);
            }
        }
    }

    /// <summary>Writes the share of each budget that is left, and returns the least overdraft above 0, if any.</summary>
    private double Measure(ReadOnlySpan<double> power, Span<double> left)
    {
        spectrum.AddUp(power, new(sums, spectrum.Links));
        double overdraft = double.PositiveInfinity;
        for (int budget = 0; budget < left.Length; budget++)
        {
            left[budget] = 1 - Use(budget, new(sums, spectrum.Links));
            overdraft = left[budget] < 0 ? Math.Min(overdraft, -left[budget]) : overdraft;
        }

        return overdraft;
    }

    // Steps that fill a budget exactly overdraw it by their margins, and one carrier could not make up for all without a step.
    private void DropMargins(Span<double> power, ReadOnlySpan<double> weights, Clock clock)
    {
        allowed.Span(spectrum.BudgetCount).Fill(1);
        for (int carrier = 0; carrier < spectrum.Carriers; carrier++)
        {
            Load(carrier, spectrum.On(carrier, power), weights, default, kicks: -1);
            problem.Carrier.Margin = (1 + StepTable.Aim) / 2;
            problem.Improve(spectrum.On(carrier, power), -1, clock);
        }
    }

    private double Use(int budget, ReadOnlySpan<double> power) =>
        TensorPrimitives.Dot(spectrum.Budget(budget), power);

    // Stations keep their users, unless those are few: all others would make the climb many times as long. A link without a price
    // keeps its rate.
    private void Load(
        int carrier, ReadOnlySpan<double> power, ReadOnlySpan<double> weights, ReadOnlySpan<double> costs, int kicks)
    {
        bool onlyOn = kicks < 0 || (spectrum.Links > FewLinks && spectrum.Features.Has(Features.ByStation | Features.Exclusive));
        problem.Begin(carrier);
        for (int k = 0; k < spectrum.Links; k++)
        {
            if (power[k] > 0 || !onlyOn)
            {
                double limit = double.PositiveInfinity;
                for (int budget = 0; budget < spectrum.BudgetCount; budget++)
                {
                    double coefficient = spectrum.Budget(budget)[k];
                    limit = coefficient > 0
                        ? Math.Min(limit, allowed.Data[budget] * (1 + (LevelList.Leeway / 8)) / coefficient)
                        : limit;
                }

                double weight = power[k] > 0 ? Math.Max(weights[k], double.Epsilon) : weights[k];
                problem.Add(k, (weight, costs.IsEmpty ? 0 : costs[k]), limit, (0, double.PositiveInfinity), 0);
            }
        }

        problem.End();
        for (int budget = 0; budget < spectrum.BudgetCount; budget++)
        {
            problem.AddBudget(spectrum.Budget(budget), allowed.Data[budget]);
        }
    }
}
