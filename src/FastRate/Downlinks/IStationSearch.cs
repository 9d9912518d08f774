using FastRate.Exact;

namespace FastRate.Downlinks;

/// <summary>The search over the stations' powers on one carrier, whatever the vector width.</summary>
internal interface IStationSearch
{
    /// <summary>The problem, which the caller writes.</summary>
    StationCarrier Carrier { get; }

    /// <summary>Improves the stations' powers in place. It climbs from them, and may look further.</summary>
    void Improve(Span<double> sent, Clock clock, bool looksFurther);

    /// <summary>The same with a bound on the profit, which is −∞ if no powers meet the targets.</summary>
    SubproblemResult Solve(Span<double> sent, in SubproblemPlan plan);
}
