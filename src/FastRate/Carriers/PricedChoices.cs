using FastRate.Discrete;
using FastRate.Exact;

namespace FastRate.Carriers;

/// <summary>A priced carrier with a rate table or power levels. No carrier alone overdraws a budget.</summary>
internal sealed class PricedChoices(Spectrum spectrum, RateRanges ranges, Arena arena, ISearchMaker maker) : IPricedCarrier
{
    private const int KicksPerLink = 4;

    private readonly ChoiceProblem problem = new(spectrum, arena, maker.OverChoices(arena));

    public double FreeBound(int onCarrier, PriceList atPrices)
    {
        double bound = 0;
        bool isByStation = spectrum.Sets is { OfStations: true };
        for (int sender = 0; sender < (isByStation ? spectrum.Channel.Stations : spectrum.Links); sender++)
        {
            double most = 0;
            foreach (int k in isByStation ? spectrum.Channel.UsersOf(sender) : new ReadOnlySpan<int>(in sender))
            {
                most = Math.Max(most, atPrices.OfRates[k] * spectrum.RateAlone(onCarrier, k));
            }

            bound += most;
        }

        return bound * (1 + spectrum.Rounding);
    }

    public void Load(int onCarrier, PriceList atPrices)
    {
        problem.Begin(onCarrier);
        for (int k = 0; k < spectrum.Links; k++)
        {
            (double, double) range = (ranges.Least(onCarrier)[k], ranges.Most(onCarrier)[k]);
            problem.Add(k, (atPrices.OfRates[k], atPrices.Cost[k]), double.PositiveInfinity, range, 0);
        }

        problem.End();
        problem.Climber.Reseed(onCarrier);
        for (int budget = 0; budget < spectrum.BudgetCount; budget++)
        {
            problem.AddBudget(spectrum.Budget(budget), 1);
        }
    }

    // The least choices of the ranges decide whether there are any.
    public bool TryImprove(Span<double> power, Clock clock, bool looksFurther) =>
        double.IsFinite(problem.Improve(power, looksFurther ? KicksPerLink * problem.Kept.Length : 0, clock));

    public SubproblemResult Solve(Span<double> power, in SubproblemPlan plan)
    {
        if (plan.Search.Toolkit.For(spectrum.Features).Has(Techniques.ChoiceClimbs))
        {
            TryImprove(power, plan.Clock, looksFurther: true);
        }

        SubproblemResult result = problem.Solve(power, plan);
        return result with { State = result.State with { Nodes = Math.Max(result.State.Nodes, 1) } };
    }
}
