namespace FastRate.Downlinks;

/// <summary>A station's user on one carrier. Its gains are over its direct one, so its SINR is p / (noise + Σ a p).</summary>
/// <param name="Noise">In the unit of the powers.</param>
/// <param name="Weight">What a nat of its rate is worth.</param>
/// <param name="Limit">The most that the station may send it.</param>
/// <param name="MaxSinr">Its cap; it may be infinite.</param>
internal readonly record struct User(double Noise, double Weight, double Limit, double MaxSinr)
{
    /// <summary>Stands in at a station that has nobody to serve.</summary>
    public static readonly User Nobody = new(1, 0, 0, 0);

    /// <summary>In nats; only a search that proves fills it in.</summary>
    public double RateAtCap { get; init; }

    /// <summary>What a unit of its power costs.</summary>
    public double Cost { get; init; }

    /// <summary>Its least SINR. A user that has one is the only one of its station.</summary>
    public double Target { get; init; }
}
