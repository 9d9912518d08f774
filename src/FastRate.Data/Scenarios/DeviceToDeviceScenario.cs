using FastRate.Data.Scenarios;

namespace FastRate.Data;

/// <summary>
/// Transmitters uniform in a square, each with its receiver nearby, under the ITU-1411 line-of-sight loss:
/// 77.18 + 20 log10(d / 72.05 m) dB, with a slope of 40 beyond 72.05 m. Direct links gain 2.5 dB.
/// </summary>
public sealed class DeviceToDeviceScenario : Scenario
{
    private const double ShortestLink = 2;
    private const double Breakpoint = 72.05;

    /// <summary>Links a square kilometre, which sets the square's size; 50 by default.</summary>
    public double Density { get; init => field = Within(value, 1e-3, 1e6, "density"); } = 50;

    /// <summary>A link's length is uniform from 2 m to this; 65 m by default.</summary>
    public double LongestLink { get; init => field = Within(value, ShortestLink, 1e5, "longestLink"); } = 65;

    /// <inheritdoc/>
    public override double Noise => 6.29e-14;

    /// <inheritdoc/>
    public override double MaxPower => 10;

    private protected override void Draw(Span<double> gains, int links, ref SeededRandom random)
    {
        double side = 1000 * Math.Sqrt(links / Density);
        var transmitters = new Position[links];
        foreach (ref Position transmitter in transmitters.AsSpan())
        {
            transmitter = new(side * random.Uniform(), side * random.Uniform());
        }

        for (int k = 0; k < links; k++)
        {
            Position receiver = random.Around(transmitters[k], ShortestLink + ((LongestLink - ShortestLink) * random.Uniform()));
            for (int l = 0; l < links; l++)
            {
                double distance = Math.Max(1, receiver.DistanceTo(transmitters[l]));
                double loss = 77.18 + ((distance <= Breakpoint ? 20 : 40) * PortableMath.Log10(distance / Breakpoint));
                gains[(k * links) + l] = PortableMath.FromDecibels((k == l ? 2.5 : 0) - loss);
            }
        }
    }
}
