using FastRate.Dc;
using FastRate.Heuristics;
using FastRate.Kernels;
using FastRate.Model;
using FastRate.Prices;
using FastRate.Search;

namespace FastRate.Engine;

/// <summary>Turns the options into a search by either global method, and its progress into the user's units.</summary>
internal sealed class GlobalSearch<T, TSingle> : ISearchObserver
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    // A large search that is still this far from a proof after a while gets a bound from groups of links instead.
    private const int FewestLinksForGroups = 24;
    private const double HopelessGap = 0.3;
    private static readonly TimeSpan LongestBeforeGroups = TimeSpan.FromSeconds(2),
        ShortestLimitForGroups = TimeSpan.FromMilliseconds(5);

    private readonly Workspace<T> workspace;
    private readonly Normaliser<T> normaliser;
    private readonly Groups<T> groups;
    private readonly List<Incumbent<T>> incumbents;
    private readonly DcSettings dcSettings = new();
    private PriceSearch<T, TSingle>? prices;
    private BranchAndBound<DcRelaxation<T>>? dc;
    private Problem problem = null!;
    private SolverOptions options = null!;
    private CancellationToken cancellation;
    private Action<SearchProgress>? progress;
    private int threads;
    private bool climbs;
    private double groupBound;
    private TimeSpan nextReport, groupsAt;

    public GlobalSearch(Workspace<T> workspace, Normaliser<T> normaliser, Groups<T> groups, Incumbent<T> callersIncumbent) =>
        (this.workspace, this.normaliser, this.groups, incumbents) = (workspace, normaliser, groups, [callersIncumbent]);

    public Vec<T> BestPower
    {
        get
        {
            Incumbent<T> best = incumbents[0];
            foreach (Incumbent<T> incumbent in incumbents)
            {
                best = incumbent.Value > best.Value ? incumbent : best;
            }

            return best.Power;
        }
    }

    public bool IsDue => workspace.Clock.Elapsed is TimeSpan now && (now >= nextReport || now >= groupsAt);

    /// <summary>Forgets the last solve's answers.</summary>
    public void Begin(in Request request, bool usesHeuristics)
    {
        (problem, options, cancellation, climbs) = (request.Problem, request.Options, request.Cancellation, usesHeuristics);
        (threads, progress) = (request.Threads, request.Progress);
        (nextReport, groupBound) = (progress is null ? TimeSpan.MaxValue : options.ProgressInterval, double.PositiveInfinity);
        (double absolute, double relative) = options.Gaps;
        workspace.Best.Reset(absolute / normaliser.RateUnit, relative, workspace.Instance.Rounding);
        foreach (Incumbent<T> incumbent in incumbents)
        {
            incumbent.Reset(climbs);
        }
    }

    /// <summary>The bound that it returns is in the user's units.</summary>
    public SearchState Run(bool matrixLoaded)
    {
        Instance<T> instance = workspace.Instance;
        var state = new SearchState(instance.InterferenceFreeBound(), 0, false);
        if (matrixLoaded && instance.Count > 0 && !workspace.Clock.Expired)
        {
            groupsAt = WhenToTryGroups();

            // Long dives keep the pool quiet; short ones bring the bound down sooner, which is what a large problem is after.
            var plan = new SearchPlan(
                state.Bound, threads, options.NodeLimit ?? long.MaxValue, options.SearchMemory,
                DiveLength: Math.Clamp(16_384 / instance.Count, 1, 1024),
                BreadthFirst: false, progress is null && groupsAt == TimeSpan.MaxValue ? null : this);
            state = options.Method == Method.Dc
                ? RunDc(plan)
                : (prices ??= new(workspace, IncumbentOf)).Run(plan, options.Techniques, BestPower);
        }

        return state with { Bound = InBits(state.Bound) };
    }

    public void Observe(SearchState state)
    {
        double objective = workspace.Best.Value * normaliser.RateUnit;
        if (workspace.Clock.Elapsed >= groupsAt)
        {
            TimeSpan until = groupsAt * 3.5;
            groupsAt = TimeSpan.MaxValue;
            if (InBits(state.Bound) > (1 + HopelessGap) * objective)
            {
                groupBound = groups.Bound(problem, options, InBits(state.Bound), until, cancellation) + normaliser.BoundInBits(0);
            }
        }

        if (workspace.Clock.Elapsed >= nextReport)
        {
            Report(objective, Math.Max(objective, InBits(state.Bound)), state.Nodes);
        }
    }

    public void Report(double objective, double bound, long nodes)
    {
        if (progress is not null)
        {
            TimeSpan now = workspace.Clock.Elapsed;
            nextReport = options.ProgressInterval < TimeSpan.MaxValue - now ? now + options.ProgressInterval : TimeSpan.MaxValue;
            progress(new() { Objective = objective, UpperBound = bound, Nodes = nodes, Elapsed = now });
        }
    }

    // Only a solve that the clock may end anyway, so that the others give the same answer on every run.
    private TimeSpan WhenToTryGroups()
    {
        bool applies = workspace.Instance.Count >= FewestLinksForGroups && options.UsesGroups;
        return !applies || !(options.TimeLimit >= ShortestLimitForGroups) ? TimeSpan.MaxValue
            : options.TimeLimit / 4 is TimeSpan quarter && quarter < LongestBeforeGroups ? quarter
            : LongestBeforeGroups;
    }

    private SearchState RunDc(SearchPlan plan)
    {
        dc ??= new(MakeDcRelaxation, workspace.Search);
        dcSettings.AsPublished = options.PaperSettings;
        dcSettings.SolvesPrograms = options.Techniques.Has(Techniques.LinearPrograms);
        return dc.Run(options.PaperSettings
            ? plan with { Threads = 1, DiveLength = 1, BreadthFirst = true }
            : plan with { DiveLength = 4 });
    }

    private DcRelaxation<T> MakeDcRelaxation(int member) => new(workspace, dcSettings, IncumbentOf(member));

    private double InBits(double bound) =>
        Math.Min(
            normaliser.BoundInBits(Math.Min(bound + LowerBound.AbsoluteRounding, workspace.Instance.InterferenceFreeBound())),
            groupBound);

    private Incumbent<T> IncumbentOf(int member)
    {
        while (incumbents.Count <= member)
        {
            incumbents.Add(new(workspace));
            incumbents[^1].Reset(climbs);
        }

        return incumbents[member];
    }
}
