namespace FastRate.Discrete;

/// <summary>A link that chooses a power level; or without levels, a step of the rate table.</summary>
/// <param name="Noise">Over its direct gain, in the unit of the powers.</param>
/// <param name="Weight">What a bit of its rate is worth.</param>
/// <param name="Cost">What a unit of its power costs.</param>
/// <param name="Limit">The most power that it may have.</param>
internal readonly record struct Chooser(double Noise, double Weight, double Cost, double Limit)
{
    public double MaxSinr { get; init; }

    /// <summary>What its levels are shares of.</summary>
    public double Full { get; init; }

    /// <summary>The range of its choice, within its limit and cap. It is empty if nothing will do.</summary>
    public int Least { get; init; }

    /// <inheritdoc cref="Least"/>
    public int Most { get; init; }

    /// <summary>With levels, in bits. A choice of steps says it in its range.</summary>
    public double MinRate { get; init; }

    /// <summary>The first link of an exclusive set that holds it; or its own number.</summary>
    public int Group { get; init; }

    public bool IsInGroup { get; init; }
}
