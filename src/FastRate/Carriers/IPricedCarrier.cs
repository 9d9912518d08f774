using FastRate.Exact;

namespace FastRate.Carriers;

/// <summary>One carrier at given prices: maximise ν·r − c·p within its ranges. Each thread has its own.</summary>
internal interface IPricedCarrier
{
    /// <summary>A bound that needs no search: no link hears another.</summary>
    double FreeBound(int onCarrier, PriceList atPrices);

    void Load(int onCarrier, PriceList atPrices);

    /// <summary>Improves the carrier's powers in place. False only if none keep its ranges.</summary>
    bool TryImprove(Span<double> power, Clock clock, bool looksFurther);

    /// <summary>The same with a bound on the profit.</summary>
    SubproblemResult Solve(Span<double> power, in SubproblemPlan plan);
}
