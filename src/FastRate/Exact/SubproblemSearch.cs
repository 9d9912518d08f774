using System.Numerics.Tensors;
using FastRate.Heuristics;
using FastRate.Presolve;
using FastRate.Search;

namespace FastRate.Exact;

/// <summary>Solves subproblems by the price method, in a workspace of its own.</summary>
internal sealed class SubproblemSearch<T, TSingle> : IExactSearch, ISearchObserver
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    private readonly Workspace<T> workspace;
    private readonly Instance<T> instance;
    private readonly GlobalSearch<T, TSingle> search;
    private readonly Stations<T> stations;
    private readonly MinimumRates<T> minimumRates;
    private readonly Vec<T> power;
    private ISearchObserver? observer;
    private double powerUnit, rateUnit;

    /// <param name="arena">As large as the largest subproblem.</param>
    /// <param name="makeRivals">As for a <see cref="GlobalSearch{T, TSingle}"/>.</param>
    public SubproblemSearch(Arena arena, RivalFactory<T>? makeRivals)
    {
        workspace = new(arena);
        (instance, search, power) = (workspace.Instance, new(workspace, makeRivals), arena.Vector<T>());
        (stations, minimumRates) = (workspace.Stations, new(instance, workspace.Clock, arena));
    }

    public bool IsDue => observer!.IsDue;

    public SubproblemResult Solve(Subproblem subproblem, in SubproblemPlan plan)
    {
        workspace.Clock.StartWithin(plan.Clock, plan.TimeShare);
        if (!TryLoad(subproblem, plan.Search.Techniques))
        {
            return new(double.NegativeInfinity, new(double.NegativeInfinity, 0), SolveStatus.Unsolved, 0);
        }

        bool usesHeuristics = plan.Search.Techniques.Has(Techniques.Heuristics);
        Begin(subproblem, plan.Tolerance with { Absolute = plan.Tolerance.Absolute / rateUnit }, usesHeuristics);
        workspace.Best.Expect((plan.Known / rateUnit) + instance.Refund, (plan.Enough / rateUnit) + instance.Refund);
        if (plan.Start != SubproblemStart.None)
        {
            StartFrom(subproblem);
        }

        if (usesHeuristics && plan.Start != SubproblemStart.Searched && instance.Count > 1)
        {
            search.LocalSearch.Seed();
        }

        observer = plan.Search.Observer;
        SearchState state = search.ByPrices(plan.Search with { Observer = observer is null ? null : this });
        return new(TakeBest(subproblem), InOwnUnits(state), workspace.Clock.Reason, state.Nodes > 0 ? search.Work : 0);
    }

    public double Improve(Subproblem subproblem, Clock clock, bool looksFurther)
    {
        workspace.Clock.StartWithin(clock, 1);
        if (!TryLoad(subproblem, Techniques.All))
        {
            return double.NegativeInfinity;
        }

        Begin(subproblem, default, usesHeuristics: true);
        StartFrom(subproblem);
        if (looksFurther && instance.Count > 1)
        {
            search.LocalSearch.Seed();
        }
        else
        {
            search.Incumbents.Callers.Polish();
        }

        return TakeBest(subproblem);
    }

    public void Observe(double objective, SearchState state) =>
        observer!.Observe((objective - instance.Refund) * rateUnit, InOwnUnits(state));

    private SearchState InOwnUnits(SearchState state) =>
        state with { Bound = ((workspace.Certain(state.Bound) * instance.Up) - (instance.Refund * instance.Down)) * rateUnit };

    [MethodImpl(Inline)]
    private void Begin(Subproblem subproblem, Tolerance tolerance, bool usesHeuristics)
    {
        search.Begin(tolerance, usesHeuristics);
        if (instance.HasMinRates && subproblem.LacksAnchor)
        {
            search.Incumbents.Callers.Keep(minimumRates.Least, instance.Evaluate(minimumRates.Least, power));
        }
    }

    [MethodImpl(Inline)]
    private void StartFrom(Subproblem subproblem)
    {
        power.Fill(0, instance.Stride);
        for (int k = 0; k < instance.Count; k++)
        {
            power.At(k) = subproblem.Power[instance.Original[k]] / powerUnit;
        }

        search.StartFrom(power);
    }

    [MethodImpl(Inline)]
    private double TakeBest(Subproblem subproblem)
    {
        Incumbent<T> best = search.Incumbents.Best;
        stations.KeepOneUser(best.Power);
        subproblem.Power.Clear();
        for (int k = 0; k < instance.Count; k++)
        {
            subproblem.Power[instance.Original[k]] =
                Math.Min(best.Power.At(k) * powerUnit, subproblem.Links[instance.Original[k]].Limit);
        }

        return (best.Value - instance.Refund) * rateUnit;
    }

    [MethodImpl(Hot)]
    private bool TryLoad(Subproblem subproblem, Techniques techniques)
    {
        (powerUnit, rateUnit) = (0, 0);
        (instance.HasMinRates, instance.HasSelf, instance.HasCosts, instance.Refund) = (false, false, false, 0);
        foreach (ref readonly NormalLink link in subproblem.Links)
        {
            (powerUnit, rateUnit) = (Math.Max(powerUnit, link.Limit), Math.Max(rateUnit, link.Weight));
            instance.HasMinRates |= link.Target > 0;
            instance.HasSelf |= link.Self > 0;
            instance.HasCosts |= link.Cost > 0;
        }

        rateUnit = rateUnit > 0 ? rateUnit : 1;
        instance.Resize(subproblem.Count);
        (instance.TotalPower, instance.TotalOnly) = (subproblem.Total / powerUnit, true);
        instance.PowerCost.Fill(0, instance.Stride);
        double discount = 1 - (Instance<T>.DiscountRoundings * Precision<T>.Rounding(subproblem.Count + subproblem.RowCount));
        for (int k = 0; k < subproblem.Count; k++)
        {
            ref readonly NormalLink link = ref subproblem.Links[k];
            bool ownLimit = link.Limit < subproblem.Total;
            instance.TotalOnly &= !ownLimit;
            instance.SetLink(
                k, link.Noise / powerUnit, link.Weight / rateUnit, link.Self, link.Limit / powerUnit, ownLimit, link.Target);
            instance.PowerCost.At(k) = link.Cost * discount * powerUnit / rateUnit;
            if (link.MaxSinr < double.PositiveInfinity)
            {
                instance.SetCap(k, link.MaxSinr);
            }

            instance.Original[k] = k;
            Vec<T> row = instance.Transposed.Column(k);
            row[instance.Stride - T.Count] = 0;
            subproblem.Heard(k).CopyTo(row.First(subproblem.Count));
        }

        instance.Pad();
        instance.MirrorRows(0, instance.Stride);
        stations.Forget();
        if (subproblem.RowCount > 0)
        {
            LoadRows(subproblem, techniques);
        }

        if (instance.HasMinRates && subproblem.LacksAnchor)
        {
            return TryAnchor();
        }

        if (instance.HasMinRates)
        {
            power.Fill(0, instance.Stride);
            for (int k = 0; k < instance.Count; k++)
            {
                power.At(k) = subproblem.Links[instance.Original[k]].Anchor / powerUnit;
            }

            workspace.Feasible.AnchorAt(power);
        }

        return true;
    }

    // Rates that are too near the edge to decide are dropped, which can only raise the bound.
    private bool TryAnchor()
    {
        SolveStatus status = minimumRates.Decide();
        if (status == SolveStatus.Feasible)
        {
            workspace.Feasible.AnchorAt(minimumRates.Least);
            instance.Refund = instance.PowerCost.Dot(minimumRates.Least, instance.Stride);
        }
        else
        {
            instance.HasMinRates = false;
            instance.Target.Fill(0, instance.Stride);
        }

        return status != SolveStatus.Infeasible;
    }

    private void LoadRows(Subproblem subproblem, Techniques techniques)
    {
        for (int row = 0; row < subproblem.RowCount; row++)
        {
            TensorPrimitives.Multiply(subproblem.Row(row), powerUnit, instance.Rows.Add().First(subproblem.Count));
        }

        if (techniques.Has(Techniques.Stations))
        {
            stations.Absorb(techniques.Has(Techniques.UserDominance));
        }

        if (subproblem.RowsAreOptional)
        {
            instance.Rows.Clear(instance.Stride);
        }

        instance.SettleRows();
    }
}
