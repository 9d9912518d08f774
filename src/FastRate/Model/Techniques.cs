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
    Stations = 16_384,
    BudgetPropagation = 32_768,
    CapPropagation = 65_536,
    UserChoice = 131_072,
    UserDominance = 262_144,

    /// <summary>An objective's own method on one carrier. Without it, that is searched as several carriers are.</summary>
    DirectMethods = 524_288,
    SlackPropagation = 1 << 20,
    Switches = 1 << 21,
    SumPropagation = 1 << 22,
    Coordinates = 1 << 23,
    All = (1 << 24) - 1,

    /// <summary>Not part of all: these let small problems test what only large ones would choose.</summary>
    LogBoundAlways = 1 << 24,
    ManyOnAlways = 1 << 25,
    OneRootAlways = 1 << 26,
    NeighbourhoodsAlone = 1 << 27,

    /// <summary>For a warm-up: a search makes all its trees, whichever it needs.</summary>
    MakesAllTrees = 1 << 28,

    /// <summary>The tree in SINRs searches alone wherever it can; or whichever tree in other coordinates suits.</summary>
    SinrsAlone = 1 << 29,
    CoordinatesAlone = 1 << 30,
}

internal static class TechniquesExtensions
{
    /// <summary>Unlike HasFlag, this does not allocate before the runtime has optimised its caller.</summary>
    [MethodImpl(Inline)]
    public static bool Has(this Techniques chosen, Techniques technique) => (chosen & technique) != 0;
}
