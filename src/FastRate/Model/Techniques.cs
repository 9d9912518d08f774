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
    All = ~0,
}
