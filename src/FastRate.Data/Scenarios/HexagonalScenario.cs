using FastRate.Data.Scenarios;

namespace FastRate.Data;

/// <summary>
/// The downlink of hexagonal cells with one user each. Sites spiral out from the centre, so 7, 19, 37, … links make
/// whole rings. The loss is 128.1 + 37.6 log10(d / 1 km) dB, with log-normal shadowing and Rayleigh fading.
/// </summary>
public sealed class HexagonalScenario : Scenario
{
    private const double NearestUser = 35;

    /// <summary>
    /// The metres between neighbouring sites; 500 by default. Users are uniform in the ring from 35 m to half of it.
    /// </summary>
    public double SiteDistance { get; init => field = Within(value, 2 * NearestUser, 1e6, "siteDistance"); } = 500;

    /// <summary>The standard deviation of the shadowing in dB; 8 by default.</summary>
    public double ShadowingDb { get; init => field = Within(value, 0, 30, "shadowing"); } = 8;

    /// <summary>Whether gains fade; true by default.</summary>
    public bool Fading { get; init; } = true;

    /// <inheritdoc/>
    public override double Noise => 3.16e-13;

    /// <inheritdoc/>
    public override double MaxPower => 20;

    private protected override void Draw(Span<double> gains, int links, ref SeededRandom random)
    {
        Position[] sites = [.. Sites().Take(links)];
        double inner = NearestUser * NearestUser, outer = SiteDistance * SiteDistance / 4;
        for (int k = 0; k < links; k++)
        {
            Position user = random.Around(sites[k], Math.Sqrt(inner + ((outer - inner) * random.Uniform())));
            for (int l = 0; l < links; l++)
            {
                double loss = 128.1 + (37.6 * PortableMath.Log10(user.DistanceTo(sites[l]) / 1000))
                    + (ShadowingDb * random.Normal());
                double fade = random.Exponential();
                gains[(k * links) + l] = PortableMath.FromDecibels(-loss) * (Fading ? fade : 1);
            }
        }
    }

    private IEnumerable<Position> Sites()
    {
        (int Q, int R)[] sides = [(-1, 1), (-1, 0), (0, -1), (1, -1), (1, 0), (0, 1)];
        yield return default;
        for (int ring = 1; ; ring++)
        {
            (int q, int r) = (ring, 0);
            for (int step = 0; step < 6 * ring; step++)
            {
                yield return new(SiteDistance * (q + (r / 2.0)), SiteDistance * r * Math.Sqrt(0.75));
                (q, r) = (q + sides[step / ring].Q, r + sides[step / ring].R);
            }
        }
    }
}
