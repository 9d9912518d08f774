namespace FastRate.Presolve;

/// <summary>
/// What an instance is loaded from. Its gains are over the direct ones, but its powers and weights have any unit.
/// </summary>
internal interface ISource<T> where T : unmanaged, ILanes<T>
{
    /// <summary>Those that the loader does not know pass to the instance, where only what declares them sees it.</summary>
    Features Features => Features.None;

    ReadOnlySpan<NormalLink> Links { get; }

    /// <summary>The limit on Σ p, which no link's limit is above.</summary>
    double Total { get; }

    /// <summary>Null if powers may have any value. Otherwise each link's limit is one of its levels.</summary>
    LevelList? Levels => null;

    /// <summary>Called once the links are loaded, to add the rows. False if no powers meet the minimum rates.</summary>
    bool TryComplete() => true;

    /// <summary>Writes what a receiver hears of each transmitter; 0 of its own.</summary>
    void WriteHeard(int receiver, Vec<T> row);
}

/// <summary>One link, in the terms of <see cref="Instance{T}"/>.</summary>
internal readonly record struct NormalLink(double Noise, double Weight, double Self, double Limit)
{
    /// <summary>c ≥ 0, what a unit of its power costs.</summary>
    public double Cost { get; init; }

    public double MaxSinr { get; init; } = double.PositiveInfinity;

    public double Target { get; init; }

    /// <summary>What any levels are shares of.</summary>
    public double Full { get; init; }

    /// <summary>With minimum rates, these powers meet them all.</summary>
    public double Anchor { get; init; }

    /// <summary>γ for a least SINR: with p ≥ γ I a link has it, in spite of its self-interference.</summary>
    /// <param name="sinr">Over the gap.</param>
    /// <param name="self">s.</param>
    /// <param name="leastHeadroom">Keeps γ finite where s puts the SINR out of reach.</param>
    [MethodImpl(Inline)]
    public static double TargetFor(double sinr, double self, double leastHeadroom) =>
        sinr / Math.Max(Math.FusedMultiplyAdd(-sinr, self, 1), leastHeadroom);
}
