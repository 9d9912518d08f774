using FastRate.Search;

namespace FastRate.Heuristics;

/// <summary>
/// Looks for good powers without a proof. Where few links should be on, it builds sets of them up from each single link.
/// Where many should, it climbs from full power, and then again after switching each link on or off.
/// </summary>
internal sealed class LocalSearch<T>
    where T : unmanaged, ILanes<T>
{
    // About a second of work.
    private const double MostEffort = 1.2e8;

    // What eight links get before a search: enough to build one set of links.
    private const double FewLogarithms = 100;

    // Climbing is dear, so a set of links gets it only if it is this near the best without.
    private const double Promising = 0.93;

    // A seed's effort grows with this power of the links from that size, up to the most effort over the divisor.
    private const int SeedPower = 4, SeedDivisor = 2;
    private const double FewLinks = 8.0;

    // Settling the present powers gets at most the most effort over this, so that the other starts are not held up.
    private const int OpeningDivisor = 20;

    // With more links on than this number and this share, sets that are built from single links are far from the best.
    private const int FewOn = 4;
    private const double FewOnShare = 0.3;

    // A round that gains less than this share has found no other optimum.
    private const double LeastGain = 1e-6;

    // With more links than this, climbing is so dear that only the best set so far gets it.
    private const int MostLinksToClimbAll = 64;

    // A kick switches a link off if it has over this share of its usual power, and otherwise on.
    private const double LeastShareOn = 0.02;

    // For each link, a climb's step costs some logarithms and one for every few links. A matrix beyond the cache is dearer.
    private const int LogarithmsPerStep = 6, MostLinksInCache = 128, LinksPerLogarithmUncached = 2;
    private const double LinksPerLogarithm = 5.0;

    private readonly Instance<T> instance;
    private readonly Incumbent<T> incumbent;
    private readonly Effort effort;
    private readonly Switching<T> switching;
    private readonly LevelSearch<T> onLevels;
    private readonly Vec<T> power, untried;

    public LocalSearch(Workspace<T> workspace, Incumbent<T> incumbent)
    {
        (instance, this.incumbent, effort) = (workspace.Instance, incumbent, new(workspace.Clock));
        (switching, onLevels) = (new(workspace, effort), new(workspace, incumbent));
        (power, untried) = (workspace.Arena.Vector<T>(), workspace.Arena.Vector<T>());
    }

    /// <summary>
    /// For the start of a global search, whose own work grows so fast with K that a small one cannot wait for much.
    /// </summary>
    public void Seed() => Run(Math.Min(FewLogarithms * Math.Pow(instance.Count / FewLinks, SeedPower), MostEffort / SeedDivisor));

    public void Run() => Run(MostEffort);

    [MethodImpl(Hot)]
    private void Run(double logarithms)
    {
        if (instance.HasLevels)
        {
            onLevels.Run(logarithms);
            return;
        }

        effort.Reset(Math.Min(logarithms, MostEffort / OpeningDivisor));
        incumbent.Power.CopyTo(power, instance.Stride);
        Settle(swaps: false);
        if (logarithms > FewLogarithms)
        {
            effort.Reset(logarithms);
            instance.Limit.CopyTo(power, instance.Stride);
            Climb();
            Settle(swaps: false);
        }

        bool manyOn = effort.Remains
            && instance.Count - incumbent.Power.First(instance.Count).Count(0.0) > Math.Max(FewOn, instance.Count * FewOnShare);
        if (!manyOn)
        {
            BuildFromSingleLinks();
        }

        for (double before = 0; effort.Remains && incumbent.Value > before * (1 + LeastGain);)
        {
            before = incumbent.Value;
            incumbent.Power.CopyTo(power, instance.Stride);
            Settle(swaps: true);
            KickEachLink();
        }

        incumbent.Polish();
    }

    [MethodImpl(Hot)]
    private void BuildFromSingleLinks()
    {
        instance.RatesAlone(untried);
        double bestSet = 0, lastClimbed = 0;
        for (int start = 0; start < instance.Count && effort.Remains; start++)
        {
            int link = untried.IndexOfLargest(instance.Count);
            untried.At(link) = -1;
            power.Fill(0, instance.Stride);
            power.At(link) = instance.Limit.At(link);
            double value = switching.Improve(power, swaps: false);
            bestSet = Math.Max(bestSet, value);
            if (value > Promising * bestSet && value != lastClimbed
                && (value == bestSet || instance.Count <= MostLinksToClimbAll))
            {
                lastClimbed = value;
                Climb();
            }
        }
    }

    [MethodImpl(Hot)]
    private void KickEachLink()
    {
        for (int link = 0; link < instance.Count && effort.Remains; link++)
        {
            incumbent.Power.CopyTo(power, instance.Stride);
            double usual = Math.Min(instance.Limit.At(link), instance.TotalPower / 2);
            power.At(link) = power.At(link) > LeastShareOn * usual ? 0 : usual;
            Climb();
        }
    }

    private void Settle(bool swaps)
    {
        incumbent.Keep(power, switching.Improve(power, swaps));
        Climb();
    }

    [MethodImpl(Inline)]
    private void Climb()
    {
        incumbent.Keep(power, incumbent.Climber.Climb(power, Climber<T>.Rough));
        double linksPerLogarithm = instance.Count <= MostLinksInCache ? LinksPerLogarithm : LinksPerLogarithmUncached;
        effort.Spend((incumbent.Climber.Steps + 1) * (LogarithmsPerStep + (instance.Count / linksPerLogarithm)), instance.Stride);
    }
}
