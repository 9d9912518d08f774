using FastRate.Exact;

namespace FastRate.Carriers;

/// <summary>Holds a priced carrier of each kind, and makes it when it is first needed.</summary>
internal sealed class PricedCarriers(Spectrum spectrum, RateRanges ranges, Arena arena, ISearchMaker maker, bool keepsBudgets)
{
    private readonly CarrierTerms terms = new(spectrum, ranges, arena.MaxLinks);
    private PricedLinks? links;
    private PricedStations? stations;
    private PricedChoices? choices;

    public IPricedCarrier Suitable =>
        spectrum.IsDiscrete ? choices ??= new(spectrum, ranges, arena, maker)
        : IsByStation ? stations ??= new(spectrum, ranges, terms, arena, maker.OverStations(arena, Search))
        : links ??= new(spectrum, terms, arena, Search, keepsBudgets);

    // One user a station keeps no budget that stations share.
    private bool IsByStation => spectrum.Stations is { } map && (!keepsBudgets || map.HasOwnLimitsOnly);

    private ISubproblemSearch Search => field ??= maker.OverLinks(arena);
}
