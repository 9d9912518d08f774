using FastRate.Data.Scenarios;

namespace FastRate.Data;

/// <summary>
/// The downlink of hexagonal cells, whose users are the links. Sites spiral out from the centre, so 7, 19, 37, … cells make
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

    /// <summary>
    /// The users that share each station's power; 1 by default. The number of links must be a multiple of it, and link k is in
    /// cell k / this.
    /// </summary>
    public int UsersPerCell { get; init => field = (int)Within(value, 1, Problem.MaxLinks, "usersPerCell"); } = 1;

    /// <summary>
    /// The carriers into which the band is cut; 1 by default. They share the path loss and the shadowing, and each fades on its
    /// own. More carriers leave the gains of the first ones as they were.
    /// </summary>
    public int Carriers { get; init => field = (int)Within(value, 1, Problem.MaxCarriers, "carriers"); } = 1;

    /// <summary>The noise power at each receiver on each carrier, in watts: that of the band over the carriers.</summary>
    public override double Noise => 3.16e-13 / Carriers;

    /// <summary>The limit on each station's power over all its users and carriers, in watts.</summary>
    public override double MaxPower => 20;

    private protected override int CarrierCount => Carriers;

    /// <summary>Gives each station a budget.</summary>
    internal void AddStationBudgets(Problem problem, ReadOnlySpan<double> stationPower)
    {
        int[] serving = [.. Enumerable.Range(0, problem.Links).Select(link => link / UsersPerCell)];
        Downlink.AddStationBudgets(problem, problem.Links / UsersPerCell, serving, stationPower);
    }

    private protected override void Limit(Problem problem)
    {
        if (UsersPerCell == 1)
        {
            base.Limit(problem);
        }
        else
        {
            AddStationBudgets(problem, [MaxPower]);
        }
    }

    private protected override void CheckLinks(int links)
    {
        base.CheckLinks(links);
        if (links % UsersPerCell != 0)
        {
            throw new ArgumentException(
                $"links is {links}, but it counts the users of all cells, so it must be a multiple of {UsersPerCell}.",
                nameof(links));
        }
    }

    private protected override void Draw(Span<double> gains, int links, ref SeededRandom random)
    {
        Position[] sites = [.. Sites().Take(links / UsersPerCell)];
        double inner = NearestUser * NearestUser, outer = SiteDistance * SiteDistance / 4;
        double[] unfaded = Carriers > 1 ? new double[links * sites.Length] : [];
        for (int k = 0; k < links; k++)
        {
            Position user = random.Around(sites[k / UsersPerCell], Math.Sqrt(inner + ((outer - inner) * random.Uniform())));
            for (int site = 0; site < sites.Length; site++)
            {
                double loss = 128.1 + (37.6 * PortableMath.Log10(user.DistanceTo(sites[site]) / 1000))
                    + (ShadowingDb * random.Normal());
                double gain = PortableMath.FromDecibels(-loss);
                Fade(gains, (k * sites.Length) + site, gain, ref random);
                if (Carriers > 1)
                {
                    unfaded[(k * sites.Length) + site] = gain;
                }
            }
        }

        for (int path = unfaded.Length; path < Carriers * unfaded.Length; path++)
        {
            Fade(gains, path, unfaded[path % unfaded.Length], ref random);
        }
    }

    // A path is from a station to a user on a carrier, so it is the gain from every link of that station.
    private void Fade(Span<double> gains, int path, double gain, ref SeededRandom random)
    {
        double fade = random.Exponential();
        gains.Slice(path * UsersPerCell, UsersPerCell).Fill(gain * (Fading ? fade : 1));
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
