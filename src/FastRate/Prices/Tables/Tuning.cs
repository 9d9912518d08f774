namespace FastRate.Prices.Tables;

/// <summary>
/// The price method's measured numbers. Each was chosen for the least time over Rayleigh, cellular and sparse networks, and
/// none can make a bound wrong.
/// </summary>
internal static class Tuning
{
    /// <summary>A box that the reductions shrink to this share of its size gains more from a second bound than a cut.</summary>
    public const double WorthBoundingAgain = 0.82;

    /// <summary>A root holds one link above this share of its limit, and the links of earlier roots below it.</summary>
    public const double NearlyAll = 0.999;

    /// <summary>With this many links at their limits, each of their roots would search the same region again.</summary>
    public const int LinksAtLimitForOneRoot = 3;

    /// <summary>From this many links on, at this many nats a unit of weight, reductions are worth repeating.</summary>
    public const double ManyLinks = 5, HighRate = 2;

    /// <summary>Where noise is more than this share of what links hear, rates are far from linear in the logarithms.</summary>
    public const double MostNoiseForLogBound = 0.4;

    /// <summary>
    /// The shares of the way to a tie that μ moves: twice before the bound, and once after it for the node's parts. At low
    /// SNR the links answer each other so strongly that equal steps would swing ever wider down the tree.
    /// </summary>
    public const double FirstStep = 1, SecondStep = 0.75, LastStep = 0.35;

    /// <summary>With minimum rates there are this many steps along rays, or up to twice as many with prices.</summary>
    public const int RateSteps = 4;

    /// <summary>With caps, each step is a bound.</summary>
    public const int CapSteps = 3;

    /// <summary>The share of each of those steps.</summary>
    public const double RateStep = 0.75;

    /// <summary>λ is good enough once a step gains less than this share of the parent's distance from the cutoff.</summary>
    public const double NegligibleGain = 0.3;

    /// <summary>How far up an interval of power is cut. Rates bend the most at low power, and more so in logarithms.</summary>
    public const double PowerCut = 0.3, LogPowerCut = 0.11;

    /// <summary>
    /// The logarithmic bound's δ, as a share of I⁻. More tightens its chord in ξ, and loosens its tangent of z.
    /// </summary>
    public const double LogShift = 0.55;

    /// <summary>The share of the way to a tie that its prices move. A whole step would swing.</summary>
    public const double LogStep = 0.9;

    /// <summary>How much a link's own interval counts towards its error, beside that of its interference.</summary>
    public const double OwnBlame = 0.27;

    /// <summary>What a power's span is worth beside a chord's error: more where many links are on, or rates bind.</summary>
    public const double SpanWorthWhenCrowded = 1.0 / 6, SpanWorth = 1.0 / 30;

    /// <summary>The more links there are, the lower the cut, or the quiet sides of too many cuts would fit together.</summary>
    [MethodImpl(Inline)]
    public static double InterferenceCut(int links) => Math.Min(0.85, 2.24 / Math.Sqrt(links));

    /// <summary>
    /// Long dives keep the queue quiet; short ones bring the bound down sooner, which a large problem is after.
    /// </summary>
    public static int DiveLength(int links) => Math.Clamp(16_384 / links, 1, 1024);
}
