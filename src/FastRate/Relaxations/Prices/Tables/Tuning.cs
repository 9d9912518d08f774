namespace FastRate.Relaxations.Prices.Tables;

/// <summary>
/// The price method's measured numbers. Each was chosen for the least time over Rayleigh, cellular and sparse networks, and
/// none can make a bound wrong.
/// </summary>
internal static class Tuning
{
    /// <summary>A box that the reductions shrink to this share of its size gains more from a second bound than a cut.</summary>
    public const double WorthBoundingAgain = 0.82;

    /// <summary>Powers below the first, and shrinking by less than the second, do not count: they could go on for ever.</summary>
    public const double LeastPowerToShrink = 1e-3, LeastShrinking = 1e-4;

    /// <summary>
    /// A box is given up once its margin for rounding is this share of the gap, and it is within so many margins of the cutoff.
    /// </summary>
    public const double DecisiveMargin = 0.8, MarginsToGiveUp = 3;

    /// <summary>A margin of more roundings than this comes from prices that ran away, and cutting may cure it.</summary>
    public const double MostUsualRoundings = 1e3;

    /// <summary>A root holds one link above this share of its limit, and the links of earlier roots below it.</summary>
    public const double NearlyAll = 0.999;

    /// <summary>With this many links at their limits, each of their roots would search the same region again.</summary>
    public const int LinksAtLimitForOneRoot = 3;

    /// <summary>From this many links on, at this many nats each, reductions are worth repeating.</summary>
    public const double ManyLinks = 5, HighRate = 1.8;

    /// <summary>
    /// With this share of the links on, those that are off do not count against that mean. More of them make it harder.
    /// </summary>
    public const double MostlyOn = 0.7;

    /// <summary>
    /// From this many nats each, rates are near enough to linear in the logarithms. Among fewer links it takes more, since the
    /// ellipsoid does more for the plain bound there.
    /// </summary>
    [MethodImpl(Inline)]
    public static double LeastRateForLogBound(int links) => links > MostLinksForTrial ? 2.6 : 3.5;

    /// <summary>With fewer links on, the ellipsoid is hardly smaller than the box, and costs a fifth of a node.</summary>
    public const double LinksForEllipsoid = 4;

    /// <summary>
    /// A link with less room than this share of its radius adds less at the end of its interval than as an axis.
    /// </summary>
    public const double LeastRoomForAxis = 0.3;

    /// <summary>A box is bounded again if the ellipsoid leaves less than this share of its chords' errors.</summary>
    public const double ErrorWorthBoundingAgain = 0.85;

    /// <summary>Rounds of p ≥ γ I converge too slowly once minimum rates multiply a link's spare power by this much.</summary>
    public const double SliverGain = 3;

    /// <summary>The sum of the powers tells little to a receiver whose couplings differ by more than this factor.</summary>
    public const double MostUnevenness = 1.5;

    /// <summary>With no more than this share of the links on, those that are on harm the others enough to decide them.</summary>
    public const double FewOn = 0.25;

    /// <summary>
    /// Where the upper ends add up to this many totals, the knapsack is tighter than n + A u, which saves a product.
    /// </summary>
    public const double FarOverTotal = 2;

    /// <summary>A link counts as on from this SINR, so that a tiny minimum rate does not make it so.</summary>
    public const double LeastSinrOn = 0.02;

    /// <summary>Up to this size, the bound that was not chosen is at times a hundred times quicker, so it gets a trial.</summary>
    public const int MostLinksForTrial = 16;

    /// <summary>Where noise is more than this share of what links hear, rates are far from linear in the logarithms.</summary>
    public const double MostNoiseForLogBound = 0.4;

    /// <summary>
    /// The shares of the way to a tie that μ moves: twice before the bound, and once after it for the node's children. At low
    /// SNR the links answer each other so strongly that equal steps would swing ever wider down the tree.
    /// </summary>
    public const double FirstStep = 1, SecondStep = 0.75, LastStep = 0.35;

    /// <summary>Prices swing if the second step raises them by more than this share of what the first lowered them.</summary>
    public const double Swing = 0.3;

    /// <summary>With minimum rates there are this many steps along rays, or up to twice as many with prices.</summary>
    public const int RateSteps = 4;

    /// <summary>Each of the priced ones starts from the last, so a few Newton steps on ν will do.</summary>
    public const int ConstraintSteps = 3;

    /// <summary>They end sooner once the constraints are met as finely as a result must meet them.</summary>
    public const double ConstraintTolerance = 1e-9;

    /// <summary>
    /// In the slopes that steer prices, a link has at least this weight, so that one without any still responds.
    /// </summary>
    public const double LeastWeight = 1e-6;

    /// <summary>
    /// There a cost counts as at least this share of the marginal rate, or free power would promise any response.
    /// </summary>
    public const double LeastCostInSlope = 0.3;

    /// <summary>One step lowers λ by at most this share, since links that are off give no warning before they come on.</summary>
    public const double MostFallOfPrice = 0.7;

    /// <summary>With caps, each step is a bound.</summary>
    public const int CapSteps = 3;

    /// <summary>The share of each of those steps.</summary>
    public const double RateStep = 0.75;

    /// <summary>λ is good enough once a step gains less than this share of the parent's distance from the cutoff.</summary>
    public const double NegligibleGain = 0.3;

    /// <summary>Further steps seldom gain more than this many times what the two ends are from a tie.</summary>
    public const double PromiseOfTies = 5;

    /// <summary>How far up an interval of power is cut. Rates bend the most at low power, and more so in logarithms.</summary>
    public const double PowerCut = 0.3, LogPowerCut = 0.11;

    /// <summary>The same between levels.</summary>
    public const double LevelCut = 0.45;

    /// <summary>The whole steps of μ before a bound on levels. More, or a second bound, save too few nodes.</summary>
    public const int LevelSteps = 2;

    /// <summary>
    /// The logarithmic bound's δ, as a share of I⁻. More tightens its chord in ξ, and loosens its tangent of z.
    /// </summary>
    public const double LogShift = 0.55;

    /// <summary>Its evaluations of one node. More save fewer nodes than they cost.</summary>
    public const int LogSteps = 3;

    /// <summary>The shares of a whole step that its prices m and λ move. A whole step would swing.</summary>
    public const double LogStep = 0.9, LogTotalStep = 0.5;

    /// <summary>How much a link's own interval counts towards its error, beside that of its interference.</summary>
    public const double OwnBlame = 0.27;

    /// <summary>
    /// The share of a rectangle's twist that counts as error, since the relaxed point may yet leave its corner.
    /// </summary>
    public const double TwistBlame = 0.05;

    /// <summary>
    /// What a power's span is worth beside a chord's error. The bound is exact in the powers, so that is next to nothing, unless
    /// a cut also orders twins, or tells whether a cap or a budget binds.
    /// </summary>
    public const double SpanWorth = 1e-4, SpanWorthWhereItDecides = 1.0 / 30;

    /// <summary>No chord shows what a minimum rate leaves open.</summary>
    public const double SpanWorthUnderRates = 1.0 / 6;

    /// <summary>A minimum SINR below this adds to the worth of a span only in proportion.</summary>
    public const double TinyTarget = 0.1;

    /// <summary>What is left of that worth while the chords' errors explain why a box is open.</summary>
    public const double SpanWorthBesideChords = 0.01;

    /// <summary>
    /// The multiple at which those errors count. With even gains, a cut along one chord narrows the others too.
    /// </summary>
    public const double ChordTrustUnderRates = 1, ChordTrustOfEvenGains = 5;

    /// <summary>
    /// As a share of the sum rate, a little above what the margins of a bound in singles come to near an optimum. It is also
    /// about the gap below which rays close more slowly than prices of minimum rates.
    /// </summary>
    public static double FinestGapOfSingles(int links) => (256 + (3.5 * links)) / (1 << 23);

    /// <summary>The more links there are, the lower the cut, or the quiet sides of too many cuts would fit together.</summary>
    [MethodImpl(Inline)]
    public static double InterferenceCut(int links) => Math.Min(0.85, 2.24 / Math.Sqrt(links));

    /// <summary>A node with prices for its constraints costs so much more that the queue is no burden.</summary>
    public const int PricedDiveLength = 16;

    /// <summary>
    /// Long dives keep the queue quiet; short ones bring the bound down sooner, which a large problem is after.
    /// </summary>
    public static int DiveLength(int links) => Math.Clamp(16_384 / links, 1, 1024);
}
