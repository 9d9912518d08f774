using FastRate.Exact;
using FastRate.Presolve;
using FastRate.Search;

namespace FastRate.Networks;

/// <summary>
/// The neighbourhood bound where every link hears all the others. Sharing gains nothing there, but few links can be on at once,
/// so the exact search takes far more of them. So these neighbourhoods are large and do not overlap, and each pass has fewer.
/// </summary>
/// <remarks>
/// Caps slow the search so much that larger groups without them often bound better. So such passes get half of the work.
/// </remarks>
internal sealed class DisjointBound<T>(Workspace<T> workspace, Func<Arena, ISubproblemSearch> makeSearch)
    : IRival, ISearchObserver
    where T : unmanaged, ILanes<T>
{
    private const int FewestLinks = 24, FirstSize = 4;
    private const double FewestInterferers = 5;

    // A pass that is cut short is repeated, so it may take this many times the rest of its turn.
    private const double MostOverShare = 4;

    // It seldom closes a gap, so the tree comes first for as long as most of its proofs take, and leaves it a small share.
    private const double TreeHeadStart = 3e8, ShareOfWork = 0.01;

    // A turn is at least the work so far over this, so that turns keep up with the passes, which grow dearer.
    private const int ShortestTurnDivisor = 4;

    // Clustering, and the subproblems' own set-up and local search, for each link and for each pair of links.
    private const double WorkPerLink = 1e4, WorkPerPair = 10.0;

    // A subproblem may take this many times its even share of the time left, since others end early.
    private const double TimeOverShare = 1.5;

    // The gap between the bound and the optimum is so wide that a finer proof would not show.
    private static readonly Tolerance Loose = new(0, 2e-3);

    private readonly Instance<T> instance = workspace.Instance;
    private Partition<T>? partition;
    private Subproblem? subproblem;
    private ISubproblemSearch? search;
    private SearchPlan plan;
    private SearchState state;
    private Passes exact, uncapped;

    public Techniques Technique => Techniques.DisjointNeighbourhoods;

    public bool IsExact => false;

    public bool IsOver => exact.AreOver && uncapped.AreOver;

    public IBounding? Successor => null;

    public double Work { get; private set; }

    public double HeadStart => TreeHeadStart;

    public double Share => ShareOfWork;

    public double ShortestTurn => Math.Max(PassWork, Work / ShortestTurnDivisor);

    /// <summary>At first it expects nothing, so as to be tried.</summary>
    public double Outlook { get; private set; }

    public bool IsDue => plan.Observer!.IsDue;

    private double PassWork => instance.Count * (WorkPerLink + (WorkPerPair * instance.Count));

    public bool TryReset(in SearchPlan searchPlan)
    {
        int groups = (instance.Count + FirstSize - 1) / FirstSize;
        (plan, Work, Outlook, exact, uncapped) = (searchPlan, 0, 0, new(groups, 0), new(instance.HasCaps ? groups : 0, 0));
        return workspace.Forces(Technique)
            ? groups > 1
            : instance.Count >= FewestLinks && Locality.Interferers(instance) >= FewestInterferers;
    }

    public double WorkToReach(double cutoff) => double.PositiveInfinity;

    public SearchState Take(double work, SearchState before)
    {
        (partition, subproblem) = (partition ?? new(instance, workspace.Arena), subproblem ?? new(workspace.Arena));
        (search, state) = (search ?? makeSearch(workspace.Arena), before);
        for (double end = Work + work; Work < end && !IsOver && !workspace.Clock.Expired;)
        {
            bool dropsCaps = !uncapped.AreOver && (exact.AreOver || uncapped.Work < exact.Work);
            ref Passes passes = ref dropsCaps ? ref uncapped : ref exact;
            (int groups, double workBefore) = (passes.Groups, Work);
            double bound = Pass(groups, dropsCaps, workEach: MostOverShare * work / groups, out bool allProved);
            Outlook = Outlook > 0 ? Math.Min(Outlook, bound) : bound;
            state = state with { Bound = Math.Min(state.Bound, bound) };
            passes = new(allProved ? groups * 3 / 4 : groups, passes.Work + Work - workBefore);
        }

        return state;
    }

    public void Observe(double objective, SearchState ofSubproblem) =>
        plan.Observer!.Observe(workspace.Best.Value, state with { Nodes = state.Nodes + ofSubproblem.Nodes });

    /// <summary>The sum of the subproblems' bounds; infinite unless each has one.</summary>
    private double Pass(int groups, bool dropsCaps, double workEach, out bool allProved)
    {
        Clock clock = workspace.Clock;
        (double sum, allProved) = (partition!.TryCluster(groups, clock) ? 0 : double.PositiveInfinity, true);
        Work += PassWork;
        for (int group = 0; group < groups && double.IsFinite(sum); group++)
        {
            Subnetwork.Write(workspace, partition[group], subproblem!);
            foreach (ref NormalLink link in dropsCaps ? subproblem!.Links : default)
            {
                link = link with { MaxSinr = double.PositiveInfinity };
            }

            double nodes = workEach / NodeWork.InSingles(subproblem!.Count, instance.HasTotal);
            long nodesLeft = plan.NodeLimit - state.Nodes,
                nodeLimit = (long)Math.Min(nodes, Math.Min(nodesLeft, Magnitudes.MostNodes));
            SubproblemResult result = search!.Solve(subproblem, new(
                plan with { NodeLimit = nodeLimit, Memory = plan.SideMemory, Observer = plan.Observer is null ? null : this },
                Loose, clock, SubproblemStart.None, TimeShare: Math.Min(1, TimeOverShare / (groups - group))));
            (state, Work) = (state with { Nodes = state.Nodes + result.State.Nodes }, Work + result.Work);
            allProved &= result.Stop == SolveStatus.Unsolved;
            bool stopped = clock.Expired || (result.State.Nodes == nodesLeft && clock.Stop(SolveStatus.NodeLimit));
            sum += stopped && group + 1 < groups ? double.PositiveInfinity : result.State.Bound;
        }

        return sum * instance.Up;
    }

    /// <summary>The passes of one kind: the groups of the next, and the work of those so far.</summary>
    private readonly record struct Passes(int Groups, double Work)
    {
        public bool AreOver => Groups < 2;
    }
}
