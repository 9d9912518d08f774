using System.Numerics.Tensors;
using FastRate.Presolve;
using FastRate.Search;

namespace FastRate.Exact;

/// <summary>Carries subproblems into a workspace of its own for the exact search, and its answers back.</summary>
internal sealed class SubproblemSearch<T, TSingle> : ISubproblemSearch, ISource<T>, ISearchObserver
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    private readonly Workspace<T> workspace;
    private readonly Instance<T> instance;
    private readonly Loader<T> loader;
    private readonly ExactSearch<T, TSingle> search;
    private readonly Vec<T> scratch;
    private Subproblem loaded = null!;
    private ISearchObserver? observer;

    /// <param name="arena">As large as the largest subproblem.</param>
    /// <param name="makeRivals">As for an <see cref="ExactSearch{T, TSingle}"/>.</param>
    public SubproblemSearch(Arena arena, RivalFactory<T>? makeRivals)
    {
        workspace = new(arena);
        (instance, loader, search, scratch) =
            (workspace.Instance, workspace.Loader, new(workspace, makeRivals), arena.Vector<T>());
    }

    public bool IsDue => observer!.IsDue;

    public ReadOnlySpan<NormalLink> Links => loaded.Links;

    public double Total => loaded.Total;

    public LevelList? Levels => loaded.Levels;

    public SubproblemResult Solve(Subproblem subproblem, in SubproblemPlan plan)
    {
        workspace.Clock.StartWithin(plan.Clock, plan.TimeShare);
        if (!TryBegin(subproblem, plan.Search.Toolkit, plan.Tolerance))
        {
            return new(double.NegativeInfinity, new(double.NegativeInfinity, 0), SolveStatus.Unsolved, 0);
        }

        (double unit, observer) = (loader.WeightUnit, plan.Search.Observer);
        workspace.Best.Expect((plan.Known / unit) + instance.Refund, (plan.Enough / unit) + instance.Refund);
        search.StartFrom(plan.Start == SubproblemStart.None ? default : subproblem.Power);
        if (plan.Start != SubproblemStart.Searched)
        {
            search.Seed();
        }

        SearchState state = search.ByPrices(plan.Search with { Observer = observer is null ? null : this });
        return new(TakeBest(), InOwnUnits(state), workspace.Clock.Reason, state.Nodes > 0 ? search.Work : 0);
    }

    public double Improve(Subproblem subproblem, Clock clock, bool looksFurther)
    {
        workspace.Clock.StartWithin(clock, 1);
        if (!TryBegin(subproblem, Toolkit.Usual, default))
        {
            return double.NegativeInfinity;
        }

        search.StartFrom(subproblem.Power);
        if (!(looksFurther && search.Seed()))
        {
            search.Incumbents.Callers.Polish();
        }

        return TakeBest();
    }

    public void Observe(double objective, SearchState state) =>
        observer!.Observe((objective - instance.Refund) * loader.WeightUnit, InOwnUnits(state));

    public bool TryComplete()
    {
        for (int row = 0; row < loaded.RowCount; row++)
        {
            TensorPrimitives.Multiply(loaded.Row(row), loader.PowerUnit, instance.Rows.Add().First(loaded.Count));
        }

        return true;
    }

    public void WriteHeard(int receiver, Vec<T> row) => loaded.Heard(receiver).CopyTo(row.First(loaded.Count));

    private SearchState InOwnUnits(SearchState state) => state with
    {
        Bound = ((workspace.Certain(state.Bound) * instance.Up) - (instance.Refund * instance.Down)) * loader.WeightUnit,
    };

    /// <summary>False if no powers meet the minimum rates.</summary>
    [MethodImpl(Hot)]
    private bool TryBegin(Subproblem subproblem, Toolkit toolkit, Tolerance tolerance)
    {
        loaded = subproblem;
        loader.TryLoadLinks(this, subproblem.RowCount);
        loader.TryLoadMatrix(this, clock: null);
        workspace.Presolve(toolkit, absorbs: true, subproblem.RowsAreOptional);
        if (instance.HasMinRates && !subproblem.LacksAnchor)
        {
            scratch.Fill(0, instance.Stride);
            for (int k = 0; k < instance.Count; k++)
            {
                scratch.At(k) = subproblem.Links[instance.Original[k]].Anchor / loader.PowerUnit;
            }

            workspace.Feasible.AnchorAt(scratch);
        }
        else if (instance.HasMinRates && workspace.DecideRates(dropsUndecided: true) == SolveStatus.Infeasible)
        {
            return false;
        }

        search.Begin(tolerance with { Absolute = tolerance.Absolute / loader.WeightUnit });
        if (instance.HasMinRates && subproblem.LacksAnchor)
        {
            Vec<T> least = workspace.MinimumRates.Least;
            search.Incumbents.Callers.Keep(least, instance.Evaluate(least, scratch));
        }

        return true;
    }

    [MethodImpl(Inline)]
    private double TakeBest()
    {
        Vec<T> best = search.TakeBest();
        loaded.Power.Clear();
        for (int k = 0; k < instance.Count; k++)
        {
            loaded.Power[instance.Original[k]] =
                Math.Min(best.At(k) * loader.PowerUnit, loaded.Links[instance.Original[k]].Limit);
        }

        return (search.Incumbents.Best.Value - instance.Refund) * loader.WeightUnit;
    }
}
