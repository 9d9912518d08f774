namespace FastRate;

/// <summary>One slot of a schedule.</summary>
public sealed class Slot
{
    internal Slot(double share, double[] power) => (Share, Power) = (share, power);

    /// <summary>Its share of the time. Those of a schedule add up to 1.</summary>
    public double Share { get; }

    /// <summary>Each link's power during it; with carriers, carrier after carrier.</summary>
    public double[] Power { get; }
}
