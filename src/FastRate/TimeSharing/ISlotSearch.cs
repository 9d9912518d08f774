using FastRate.Carriers;
using FastRate.Exact;
using FastRate.Search;

namespace FastRate.TimeSharing;

/// <summary>Finds the powers of one slot whose rates are worth the most at some prices, within every limit.</summary>
internal interface ISlotSearch
{
    /// <summary>A climb costs little beside a solve of the master.</summary>
    bool ClimbsCheaply { get; }

    void Load(PriceList prices);

    /// <summary>Improves powers in place. The plan's gap is of their worth, and its start is a guess.</summary>
    void Improve(Span<double> power, in SubproblemPlan plan, bool looksFurther);

    /// <summary>The same with a bound on their worth.</summary>
    SubproblemResult Solve(Span<double> power, in SubproblemPlan plan);
}

/// <summary>A slot on one carrier is a subproblem.</summary>
internal sealed class PlainSlot(Spectrum spectrum, Arena arena, ISearchMaker maker) : ISlotSearch
{
    private readonly RateRanges ranges = new(spectrum, arena);

    public bool ClimbsCheaply => true;

    private IPricedCarrier Carrier => Kinds.Suitable;

    private PricedCarriers Kinds => field ??= new(spectrum, ranges, arena, maker, keepsBudgets: true);

    public void Load(PriceList prices)
    {
        ranges.Open();
        Carrier.Load(0, prices);
    }

    public void Improve(Span<double> power, in SubproblemPlan plan, bool looksFurther) =>
        Carrier.TryImprove(power, plan.Clock, looksFurther);

    public SubproblemResult Solve(Span<double> power, in SubproblemPlan plan) => Carrier.Solve(power, plan);
}

/// <summary>A slot on several carriers is a search over them.</summary>
internal sealed class CarrierSlot(Spectrum spectrum, CarrierSearch search, NativeBuffer<double> even) : ISlotSearch
{
    public bool ClimbsCheaply => false;

    public void Load(PriceList prices) => spectrum.Reweigh(prices.OfRates);

    public void Improve(Span<double> power, in SubproblemPlan plan, bool looksFurther) => Search(power, plan, proves: false);

    public SubproblemResult Solve(Span<double> power, in SubproblemPlan plan) => Search(power, plan, proves: true);

    private SubproblemResult Search(Span<double> power, in SubproblemPlan plan, bool proves)
    {
        SearchState state = search.Solve(plan.Search, plan.Tolerance, proves, even.Span(spectrum.PowerCount), power, plan.Clock);
        search.Power.CopyTo(power);
        return new(search.Best, state with { Bound = Math.Max(state.Bound, search.Best) }, SolveStatus.Unsolved, 0);
    }
}
