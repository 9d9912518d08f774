namespace FastRate;

/// <summary>A point on the edge of the rate region of two links.</summary>
public sealed class RegionPoint
{
    internal RegionPoint(double rate0, double rate1, Solution solution) => (Rate0, Rate1, Solution) = (rate0, rate1, solution);

    /// <summary>The rate of link 0 in bit/s/Hz.</summary>
    public double Rate0 { get; }

    /// <summary>The rate of link 1 in bit/s/Hz.</summary>
    public double Rate1 { get; }

    /// <summary>
    /// Powers or slots that give at least those rates. The ratio of its upper bound to its objective says how much further out
    /// the edge could be.
    /// </summary>
    public Solution Solution { get; }
}
