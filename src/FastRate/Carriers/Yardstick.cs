using FastRate.Search;

namespace FastRate.Carriers;

/// <summary>The best objective so far, and what follows from it for a relaxation.</summary>
internal sealed class Yardstick
{
    // HiGHS resolves no finer share of the objective than this.
    private const double FinestGap = 2e-9;

    // Leaves room for the roundings of the reported numbers.
    private const double Inside = 1 - 1e-6;

    // The share of the tolerance that the best may use up by falling. The rest covers roundings.
    private const double UsableGap = 0.999;

    // As shares of the size: the coarsest resolution, that without feasible powers, and that without a mixture either.
    private const double Coarsest = 0.03, WithoutPowers = 0.01, WithoutMixture = 1e-3;

    private Tolerance tolerance;

    /// <summary>−∞ until feasible powers are known.</summary>
    public double Best { get; set; }

    /// <summary>A bound up to this is good enough.</summary>
    public double Cutoff => double.IsFinite(Best) ? Best + GapAt(Best) : Best;

    /// <summary>About the size of the objective, and above 0.</summary>
    public double Size { get; set; }

    public void Reset(Tolerance asked, double size) => (tolerance, Best, Size) = (asked, double.NegativeInfinity, size);

    /// <summary>How far the best could fall and still be within the gap of a bound.</summary>
    public double LeastUnder(double bound) =>
        Math.Min(Best, bound - (UsableGap * tolerance.At(Math.Max(Math.Abs(Best) - GapAt(Best), 0))));

    /// <summary>
    /// The differences that matter in a relaxation that reaches this value: the gap, or more if that value cannot be ruled out.
    /// </summary>
    public double Resolution(double value) =>
        double.IsFinite(Best) ? Math.Max(GapAt(Best), Math.Min(value - Cutoff, Coarsest * Size))
        : double.IsFinite(value) ? Math.Max(GapAt(value), WithoutPowers * Size)
        : WithoutMixture * Size;

    private double GapAt(double value) => Math.Max(tolerance.At(Math.Abs(value)) * Inside, FinestGap * Size);
}
