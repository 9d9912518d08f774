using FastRate.Exact;
using FastRate.Search;

namespace FastRate.Discrete;

/// <summary>Proves one carrier of discrete choices, in a workspace of its own.</summary>
internal sealed class ChoiceSearch<T> : IChoiceSearch, ISearchObserver
    where T : unmanaged, ILanes<T>
{
    // A node's work for each pair of links.
    private const double NodeWork = 8;
    private const int DiveLength = 256;

    private readonly Workspace workspace;
    private readonly ChoiceIncumbent incumbent;
    private readonly Race race;
    private ISearchObserver? observer;

    public ChoiceSearch(Arena arena)
    {
        (workspace, Carrier) = (new(arena), new(arena));
        (incumbent, race) = (new(Carrier, workspace), new(workspace));
    }

    public ChoiceCarrier Carrier { get; }

    public IChoiceClimber Climber => Carrier.Levels is null ? OfSteps : OfLevels;

    public bool IsDue => observer!.IsDue;

    private StepClimber<T> OfSteps => field ??= new(Carrier, workspace.Arena);

    private LevelWalker OfLevels => field ??= new(Carrier, workspace.Arena);

    private Tree StepTree =>
        field ??= new(new BranchAndBound<StepRelaxation<T>>(_ => new(Carrier, incumbent, workspace), workspace, workspace.Nodes));

    private Tree LevelTree =>
        field ??= new(new BranchAndBound<LevelRelaxation>(_ => new(Carrier, incumbent, workspace), workspace, workspace.Nodes));

    public SubproblemResult Solve(Span<double> power, in SubproblemPlan plan)
    {
        workspace.Clock.StartWithin(plan.Clock, plan.TimeShare);
        workspace.Choose(plan.Search.Toolkit, Carrier.Levels is null ? Features.Table : Features.Levels);
        observer = plan.Search.Observer;

        // With only the links on that must be, any choices lose less than the offset. So they would pass the cutoff.
        (double offset, double free) = (0, 0);
        foreach (ref readonly Chooser link in Carrier.Links)
        {
            offset += link.Least > 0 || link.MinRate > 0 ? (2 * link.Cost * link.Limit) + double.Epsilon : 0;
        }

        for (int k = 0; k < Carrier.Count; k++)
        {
            ref Chooser link = ref Carrier.Link(k);
            free += link.Weight * Carrier.Rate(k, link.Limit * (1 + LevelList.Leeway), link.Noise) * (1 + Carrier.Rounding);
        }

        Tolerance tolerance = offset > 0 ? new(plan.Tolerance.Absolute, plan.Tolerance.Relative * 0.99) : plan.Tolerance;
        offset += offset > 0 ? (2 * tolerance.Absolute) + (Carrier.Rounding * Carrier.Rounding) : 0;
        workspace.Best.Reset(tolerance, Carrier.Rounding);
        incumbent.Reset(offset, Climber, workspace.Uses(Techniques.ChoiceClimbs));
        incumbent.Offer(power);

        // The tree looks only for profits above 0, so it would leave a start that makes a loss as the answer.
        if (incumbent.Profit + offset <= 0)
        {
            power.Clear();
            incumbent.Offer(power);
        }

        free = plan.Search.RootBound > 0 ? Math.Min(free, plan.Search.RootBound) : free;
        SearchPlan own =
            race.Begin(plan.Search with { Observer = observer is null ? null : this, DiveLength = DiveLength }, free + offset);
        if (!workspace.Clock.Expired)
        {
            race.Add((Carrier.Levels is null ? StepTree : LevelTree).Reset(own, 1 + (NodeWork * Carrier.Count * Carrier.Count)));
        }

        SearchState state = race.Run();
        bool isFound = double.IsFinite(incumbent.Profit), isEmpty = !isFound && state.Bound <= workspace.Best.Cutoff;
        incumbent.Power[..(isFound ? power.Length : 0)].CopyTo(power);
        state = isEmpty ? state with { Bound = double.NegativeInfinity } : WithoutOffset(state);
        return new(incumbent.Profit, state, workspace.Clock.Reason, race.Work);
    }

    public void Observe(double objective, SearchState state)
    {
        if (double.IsFinite(incumbent.Profit))
        {
            observer!.Observe(objective - incumbent.Offset, WithoutOffset(state));
        }
    }

    private SearchState WithoutOffset(SearchState state) =>
        state with { Bound = (state.Bound * (1 + Carrier.Rounding)) - incumbent.Offset };
}
