namespace FastRate.Model;

/// <summary>
/// What a problem may have beyond a weighted sum rate under a limit on each link. Nothing runs on a feature that it does not
/// declare, so no set here stands for all of them. A refusal names the first that is in the way.
/// </summary>
[Flags]
internal enum Features
{
    None = 0,
    Carriers = 1 << 0,
    Total = 1 << 1,
    MinRates = 1 << 2,
    SelfInterference = 1 << 3,
    Budgets = 1 << 4,
    Caps = 1 << 5,
    OverlappingBudgets = 1 << 6,
    TimeSharing = 1 << 7,
    MaxMin = 1 << 8,
    ProportionalFair = 1 << 9,
    EnergyEfficiency = 1 << 10,
    SumEnergyEfficiency = 1 << 11,

    /// <summary>The search is being split, or is of one part.</summary>
    Split = 1 << 12,

    /// <summary>A subproblem pays for its power; and is refunded what its minimum rates cost.</summary>
    Costs = 1 << 13,
    Refund = 1 << 14,

    Exclusive = 1 << 15,

    /// <summary>Some of those sets were listed, and so need not be stations.</summary>
    ListedSets = 1 << 16,

    /// <summary>The limit on a link's power differs from carrier to carrier.</summary>
    Masks = 1 << 17,

    /// <summary>The gains are users × stations.</summary>
    ByStation = 1 << 18,

    /// <summary>The links are the users of stations, and some optimum has each serve one user a carrier.</summary>
    OneUserEach = 1 << 19,

    /// <summary>Rates come from a table; and powers from a list of levels.</summary>
    Table = 1 << 20,
    Levels = 1 << 21,
    Discrete = Table | Levels,

    /// <summary>These change no answer, so nothing need handle them. A technique may still need one.</summary>
    Hints = ByStation | OneUserEach,

    /// <summary>What every method takes.</summary>
    Basic = Total | MinRates | SelfInterference,
    Objectives = MaxMin | ProportionalFair | EnergyEfficiency | SumEnergyEfficiency,
}

internal static class FlagSets
{
    /// <summary>Whether it has any of them. Unlike HasFlag, this does not allocate in code that is not yet optimised.</summary>
    [MethodImpl(Inline)]
    public static bool Has(this Features features, Features any) => (features & any) != 0;

    /// <inheritdoc cref="Has(Features, Features)"/>
    [MethodImpl(Inline)]
    public static bool Has(this Techniques techniques, Techniques any) => (techniques & any) != 0;

    /// <summary>Whether it has nothing but these.</summary>
    [MethodImpl(Inline)]
    public static bool AreWithin(this Features features, Features handled) => (features & ~handled) == 0;
}
