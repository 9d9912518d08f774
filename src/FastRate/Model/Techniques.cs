namespace FastRate.Model;

/// <summary>
/// The parts of a search that only make it faster. Local search nearly always finds the optimum first, which would
/// hide an unsound reduction, so the tests turn each of these off and expect the same optimum.
/// </summary>
[Flags]
internal enum Techniques
{
    None = 0,
    Heuristics = 1,
    Stationarity = 2,
    Tightening = 4,
    Knapsack = 8,
    BindingLimit = 16,
    Twins = 32,
    RatePropagation = 64,
    LinearPrograms = 128,
    Singles = 256,
    LogBound = 512,
    Groups = 1024,
    BackPropagation = 2048,
    RateRays = 4096,
    Neighbourhoods = 8192,
    All = 16_383,

    /// <summary>Not part of all: these let small problems test what only large ones would choose.</summary>
    LogBoundAlways = 16_384,
    ManyOnAlways = 32_768,
    OneRootAlways = 65_536,
    NeighbourhoodsAlone = 131_072,
}

internal static class TechniquesExtensions
{
    /// <summary>Unlike HasFlag, this does not allocate before the runtime has optimised its caller.</summary>
    [MethodImpl(Inline)]
    public static bool Has(this Techniques chosen, Techniques technique) => (chosen & technique) != 0;
}
