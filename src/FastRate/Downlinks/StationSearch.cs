using FastRate.Exact;
using FastRate.Search;

namespace FastRate.Downlinks;

/// <summary>Proves one carrier of stations, in a workspace of its own.</summary>
internal sealed class StationSearch<T, TSingle> : IStationSearch, ISearchObserver
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    // A node's work for each user and station.
    private const double NodeWork = 2.5;

    private const int DiveLength = 64;

    private readonly Workspace workspace;
    private readonly StationIncumbent incumbent;
    private readonly StationClimber<TSingle> climber;
    private readonly Race race;
    private readonly Tree tree;
    private readonly ISubproblemSearch links;
    private StationNeighbourhoods<T, TSingle>? neighbourhoods;
    private ISearchObserver? observer;

    public StationSearch(Arena arena, ISubproblemSearch links)
    {
        (workspace, Carrier, this.links) = (new(arena), new(arena), links);
        (incumbent, climber, race) = (new(Carrier, workspace.Best, arena.MaxLinks), new(Carrier, links, arena), new(workspace));
        tree = new(new BranchAndBound<StationRelaxation<T>>(_ => new(Carrier, incumbent, workspace), workspace, workspace.Nodes));
    }

    public StationCarrier Carrier { get; }

    public bool IsDue => observer!.IsDue;

    public void Improve(Span<double> sent, Clock clock, bool looksFurther)
    {
        incumbent.Reset(0);
        incumbent.Offer(sent);
        climber.Climb(sent, clock);
        incumbent.Offer(sent);
        if (looksFurther && !clock.Expired)
        {
            climber.Anneal(sent, clock);
            climber.Climb(sent, clock);
            incumbent.Offer(sent);
        }

        TakeBest(sent);
    }

    public SubproblemResult Solve(Span<double> sent, in SubproblemPlan plan)
    {
        workspace.Clock.StartWithin(plan.Clock, plan.TimeShare);
        if (plan.Start == SubproblemStart.Guess && plan.Search.Toolkit.For(Features.None).Has(Techniques.ColumnClimbs))
        {
            Improve(sent, workspace.Clock, looksFurther: true);
        }

        observer = plan.Search.Observer;
        workspace.Best.Reset(plan.Tolerance, Carrier.Rounding);
        incumbent.Reset(Offset(plan.Tolerance));
        incumbent.Offer(sent);
        SearchPlan own = race.Begin(
            plan.Search with { Observer = observer is null ? null : this, DiveLength = DiveLength },
                Carrier.FreeBound() + incumbent.Offset);
        if (!workspace.Clock.Expired)
        {
            Enter(own);
        }

        SearchState state = race.Run();
        TakeBest(sent);
        bool isEmpty = incumbent.Profit == double.NegativeInfinity && state.Bound <= workspace.Best.Cutoff;
        return new(
            incumbent.Profit, isEmpty
                ? state with { Bound = double.NegativeInfinity }
                : WithoutOffset(state), workspace.Clock.Reason,
            race.Work);
    }

    public void Observe(double objective, SearchState state) =>
        observer!.Observe(objective - incumbent.Offset, WithoutOffset(state));

    private void Enter(in SearchPlan plan)
    {
        bool mayCover = plan.Toolkit.For(Features.None).Has(Techniques.StationNeighbourhoods) && Carrier.Stations > 1;
        bool isForced = mayCover && plan.Toolkit.Forced.Has(Techniques.StationNeighbourhoods);
        if (plan.Toolkit.For(Features.None).Has(Techniques.StationTree))
        {
            race.Add(tree.Reset(plan, NodeWork * Carrier.Count * Carrier.Stations));
        }

        if (isForced || (mayCover && Carrier.Stations >= StationNeighbourhoods<T, TSingle>.FewestStations))
        {
            neighbourhoods ??= new(Carrier, incumbent, workspace, new StationSearch<T, TSingle>(workspace.Arena, links));
            race.Add(neighbourhoods.Reset(plan), first: isForced);
        }
    }

    // With only the users on that have targets, any powers that meet those lose less than this. So they would pass the cutoff.
    private double Offset(Tolerance tolerance)
    {
        double offset = Carrier.HasTargets ? (2 * tolerance.Absolute) + Carrier.Rounding : 0;
        foreach (ref readonly User user in Carrier.Users)
        {
            offset += user.Target > 0 ? 2 * user.Cost * user.Limit : 0;
        }

        return offset;
    }

    private SearchState WithoutOffset(SearchState state) =>
        state with { Bound = (state.Bound * (1 + Carrier.Rounding)) - incumbent.Offset + LowerBound.AbsoluteRounding };

    private void TakeBest(Span<double> sent) =>
        incumbent.Sent[..(double.IsFinite(incumbent.Profit) ? sent.Length : 0)].CopyTo(sent);
}
