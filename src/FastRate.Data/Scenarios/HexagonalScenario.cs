using FastRate.Data.Scenarios;
using FastRate.Model;

namespace FastRate.Data;

/// <summary>
/// The downlink of hexagonal cells, whose users are the links. Sites spiral out from the centre, so 7, 19, 37, … cells make
/// whole rings. The loss is 128.1 + 37.6 log10(d / 1 km) dB, with log-normal shadowing and Rayleigh fading.
/// </summary>
/// <remarks>
/// A problem has <see cref="Problem.Stations"/> with <see cref="StrongestServes"/>, or if it is too large for gains between
/// links. <see cref="Scenario.Fill"/> always writes those between links.
/// </remarks>
public sealed class HexagonalScenario : Scenario
{
    private const double NearestUser = 35;

    /// <summary>
    /// The metres between neighbouring sites; 500 by default. Users are uniform in the ring from 35 m to half of it.
    /// </summary>
    public double SiteDistance { get; init => field = Within(value, 2 * NearestUser, 1e6, "siteDistance"); } = 500;

    /// <summary>The standard deviation of the shadowing in dB; 8 by default.</summary>
    public double ShadowingDb { get; init => field = Within(value, 0, 30, "shadowing"); } = 8;

    /// <summary>Whether gains fade; true by default. The users and their shadowing are the same either way.</summary>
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

    /// <summary>
    /// Whether each user hears its own station best, by path loss and shadowing; false by default. A user is drawn again until it
    /// does, so every cell keeps its number of users.
    /// </summary>
    public bool StrongestServes { get; init; }

    /// <summary>The noise power at each receiver on each carrier, in watts: that of the band over the carriers.</summary>
    public override double Noise => 3.16e-13 / Carriers;

    /// <summary>The limit on each station's power over all its users and carriers, in watts.</summary>
    public override double MaxPower => 20;

    /// <summary>Problems have stations at any size.</summary>
    internal bool KeepsStations { get; init; }

    private protected override int CarrierCount => Carriers;

    /// <summary>Gives each station a budget.</summary>
    internal void AddStationBudgets(Problem problem, ReadOnlySpan<double> stationPower)
    {
        if (problem.Stations > 0)
        {
            problem.StationPower = stationPower;
        }
        else
        {
            Downlink.AddStationBudgets(problem, problem.Links / UsersPerCell, Serving(problem.Links), stationPower);
        }
    }

    private protected override Problem DrawProblem(int links, long seed, long index)
    {
        bool fitsAsLinks = (Carriers == 1 || links <= Problem.MaxLinksOnCarriers)
            && (long)Carriers * links * links <= Problem.MaxLinks * Problem.MaxLinks;
        if (fitsAsLinks && !StrongestServes && !KeepsStations)
        {
            return base.DrawProblem(links, seed, index);
        }

        CheckLinks(links);
        int stations = links / UsersPerCell;
        GainMatrix.CheckStationSize(Carriers, links, stations);
        var paths = new double[Carriers * links * stations];
        var random = new SeededRandom(seed, index);
        DrawPaths(paths, links, ref random);
        return new(paths, stations, Serving(links));
    }

    private protected override void Limit(Problem problem)
    {
        if (UsersPerCell == 1 && problem.Stations == 0)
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
        // A path is the gain from every link of its station. Going backwards overwrites none before it is spread.
        int paths = gains.Length / UsersPerCell;
        DrawPaths(gains[..paths], links, ref random);
        for (int path = paths - 1; UsersPerCell > 1 && path >= 0; path--)
        {
            gains.Slice(path * UsersPerCell, UsersPerCell).Fill(gains[path]);
        }
    }

    private int[] Serving(int links) => [.. Enumerable.Range(0, links).Select(link => link / UsersPerCell)];

    /// <summary>Users × stations for each carrier.</summary>
    private void DrawPaths(Span<double> paths, int links, ref SeededRandom random)
    {
        Position[] sites = [.. Sites().Take(links / UsersPerCell)];
        var unfaded = new double[Carriers > 1 ? links * sites.Length : sites.Length];
        for (int k = 0; k < links; k++)
        {
            Span<double> means = unfaded.AsSpan(Carriers > 1 ? k * sites.Length : 0, sites.Length);
            bool hearsOwnBest;
            do
            {
                hearsOwnBest = DrawUser(sites, k / UsersPerCell, means, paths[(k * sites.Length)..], ref random);
            }
            while (StrongestServes && !hearsOwnBest);
        }

        for (int path = links * sites.Length; path < paths.Length; path++)
        {
            paths[path] = Faded(unfaded[path % unfaded.Length], ref random);
        }
    }

    /// <summary>Returns whether its own site is the strongest on average.</summary>
    private bool DrawUser(Position[] sites, int own, Span<double> means, Span<double> faded, ref SeededRandom random)
    {
        double inner = NearestUser * NearestUser, outer = SiteDistance * SiteDistance / 4, strongest = 0;
        Position user = random.Around(sites[own], Math.Sqrt(inner + ((outer - inner) * random.Uniform())));
        for (int site = 0; site < sites.Length; site++)
        {
            double loss =
                128.1 + (37.6 * PortableMath.Log10(user.DistanceTo(sites[site]) / 1000)) + (ShadowingDb * random.Normal());
            means[site] = PortableMath.FromDecibels(-loss);
            (faded[site], strongest) = (Faded(means[site], ref random), Math.Max(strongest, means[site]));
        }

        return means[own] == strongest;
    }

    // The fade is drawn even if it is not used, so that all that follows is the same.
    private double Faded(double gain, ref SeededRandom random) =>
        random.Exponential() is double fade && Fading ? gain * fade : gain;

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
