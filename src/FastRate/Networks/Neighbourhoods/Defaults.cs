namespace FastRate.Networks.Neighbourhoods;

/// <summary>
/// The neighbourhood bound's measured numbers. They were fitted together, for the least gap at a given work on cellular and
/// device-to-device networks. Few matter to within a factor of two, and none can make a bound wrong.
/// </summary>
internal static class Defaults
{
    /// <summary>The work of the first turn for each link: some 60 rounds, and proofs at the first size.</summary>
    public const double FirstTurn = 5e5;

    /// <summary>Below this size, one link alone beats all together in most neighbourhoods, and the bound is useless.</summary>
    public const int FirstSize = 8;

    /// <summary>How a turn's work is planned. The rest is slack, since a turn that a limit cuts short proves nothing.</summary>
    public const double TuningShare = 0.24, ProofShare = 0.47, PowerShare = 0.04;

    /// <summary>What one more member multiplies the work of a proof by.</summary>
    public const double WorkPerMember = 2.3;

    /// <summary>
    /// With more rounds than this in a turn, more neighbourhoods would use them better; up to this many a link.
    /// </summary>
    public const double UsefulRounds = 3500, MostPerLink = 2;

    /// <summary>The proofs' own share of the gap. A tenth of it would only double their work.</summary>
    public const double ProofGap = 0.14;

    /// <summary>The first step in the logarithm of a share; and how far a share moves on its own, beside its weight.</summary>
    public const double FirstStep = 0.18, OwnStep = 0.38;

    /// <summary>What Adam's running means of the slope, and of its square, keep from round to round.</summary>
    public const double MeanMemory = 0.8, SquareMemory = 0.985;

    /// <summary>The outsiders that a neighbourhood tries at a time, and the rounds that they need to show their worth.</summary>
    public const int OnProbation = 3, RoundsOfProbation = 38;

    /// <summary>The last share of the tuning keeps its members, so that the shares settle.</summary>
    public const double Settling = 0.28;

    /// <summary>The share of the weight that a founder starts with; and a newcomer, as a share of the members' mean.</summary>
    public const float FounderShare = 0.2f, NewcomerShare = 0.15f;

    /// <summary>How much a member's share of its own weight counts towards its worth, beside its couplings.</summary>
    public const float WorthOfWeight = 3.5f;

    /// <summary>The most by which chance raises a score: of an outsider, and of a member that might leave.</summary>
    public const float ChanceToJoin = 4.5f, ChanceToStay = 0.3f;

    /// <summary>The points that a neighbourhood keeps. Half as many miss optima, and more gain nothing.</summary>
    public const int Points = 32;

    /// <summary>
    /// Each round climbs every point by so many steps and makes so many new starts, which then get so many rounds.
    /// </summary>
    public const int Steps = 2, Starts = 2, RoundsToGrow = 6;

    /// <summary>Points whose rates differ by less than this, in nats for each unit of weight, are one optimum.</summary>
    public const float SameOptimum = 0.45f;

    /// <summary>A new start switches a link off if it has over this many nats, and otherwise on.</summary>
    public const float LeastRateOn = 0.3f;

    /// <summary>The share of new starts that have only a few links on.</summary>
    public const float SparseStarts = 0.55f;

    /// <summary>The most that a power falls, or rises over its interference, in a step. Links that jump together swing.</summary>
    public const double MostFall = 0.23, MostRise = 300;
}
