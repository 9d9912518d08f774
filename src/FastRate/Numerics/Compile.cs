[module: SkipLocalsInit]

namespace FastRate.Numerics;

/// <summary>Short names for the two compiler hints that vector code needs.</summary>
internal static class Compile
{
    /// <summary>For formulas on lanes: a call would pass the vectors through memory.</summary>
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>For loops: optimised on first use, and with an inlining budget of their own.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;
}
