using System.Numerics.Tensors;
using FastRate.Exact;

namespace FastRate.Carriers;

/// <summary>A priced carrier as a subproblem of links. Unless it keeps the budgets, they are left to the prices.</summary>
internal sealed class PricedLinks(Spectrum spectrum, CarrierTerms terms, Arena arena, ISubproblemSearch search, bool keepsBudgets)
    : IPricedCarrier
{
    private readonly Subproblem subproblem = new(arena) { RowsAreOptional = !keepsBudgets, LacksAnchor = true };

    public double FreeBound(int onCarrier, PriceList atPrices)
    {
        terms.Set(onCarrier, atPrices);
        double bound = 0;
        for (int k = 0; k < spectrum.Links; k++)
        {
            bound += terms.ProfitAlone(k, atPrices.Cost[k]);
        }

        return bound;
    }

    [MethodImpl(Hot)]
    public void Load(int onCarrier, PriceList atPrices)
    {
        terms.Set(onCarrier, atPrices);
        terms.ChooseLinks();
        ReadOnlySpan<int> kept = terms.Kept;
        subproblem.Resize(kept.Length);
        for (int i = 0; i < kept.Length; i++)
        {
            subproblem.Links[i] = terms.LinkOf(kept[i]);
            ReadOnlySpan<double> gains = spectrum.Channel.Into(kept[i], onCarrier);
            Span<double> heard = subproblem.Heard(i);
            for (int j = 0; j < kept.Length; j++)
            {
                heard[j] = j == i ? 0 : gains[spectrum.Channel.SenderOf(kept[j])] * spectrum.Loss(onCarrier, kept[i]);
            }
        }

        AddStations();
        for (int index = 0; index < spectrum.Sets?.Count; index++)
        {
            Deafen(spectrum.Sets[index]);
        }
    }

    public bool TryImprove(Span<double> power, Clock clock, bool looksFurther)
    {
        bool isFeasible = !Start(power) || search.Improve(subproblem, clock, looksFurther) > double.NegativeInfinity;
        Finish(power);
        return isFeasible;
    }

    public SubproblemResult Solve(Span<double> power, in SubproblemPlan plan)
    {
        SubproblemResult result = Start(power) ? search.Solve(subproblem, plan) : default;
        Finish(power);
        return result with { State = result.State with { Bound = result.State.Bound + terms.LeftOut } };
    }

    // No carrier alone may overdraw a budget. That is left to the prices, unless it shows that some links are one station's
    // users.
    private void AddStations()
    {
        for (int budget = 0; budget < spectrum.BudgetCount; budget++)
        {
            ReadOnlySpan<double> coefficients = spectrum.Budget(budget);
            if (spectrum.Links - coefficients.Count(0.0) > 1)
            {
                Span<double> row = subproblem.AddRow();
                for (int i = 0; i < row.Length; i++)
                {
                    row[i] = coefficients[terms.Kept[i]];
                }
            }
        }
    }

    private void Deafen(ReadOnlySpan<int> set)
    {
        double unit = TensorPrimitives.Max(spectrum.Limit);
        foreach (int receiver in set)
        {
            int i = terms.Kept.BinarySearch(receiver);
            foreach (int mate in i >= 0 ? set : [])
            {
                if (mate != receiver && terms.Kept.BinarySearch(mate) is >= 0 and int j)
                {
                    subproblem.Heard(i)[j] = ExclusiveSets.Coupling(subproblem.Links[i].Noise / unit);
                }
            }
        }
    }

    private bool Start(ReadOnlySpan<double> power)
    {
        for (int i = 0; i < subproblem.Count; i++)
        {
            subproblem.Power[i] = power[terms.Kept[i]];
        }

        return subproblem.Count > 0;
    }

    private void Finish(Span<double> power)
    {
        power.Clear();
        for (int i = 0; i < subproblem.Count; i++)
        {
            power[terms.Kept[i]] = subproblem.Power[i];
        }

        spectrum.Sets?.Enforce(power);
    }
}
