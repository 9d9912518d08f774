using System.Numerics.Tensors;
using FastRate.Heuristics;
using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;
using FastRate.Search;

namespace FastRate.Exact;

/// <summary>Solves parts by the price method, in a workspace of its own.</summary>
internal sealed class PartSearch<T, TSingle> : IExactSearch, ISearchObserver
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    private readonly Workspace<T> workspace;
    private readonly Instance<T> instance;
    private readonly GlobalSearch<T, TSingle> search;
    private readonly Stations<T> stations;
    private readonly Vec<T> power;
    private ISearchObserver? observer;
    private double powerUnit, rateUnit;

    /// <param name="arena">As large as the largest part.</param>
    /// <param name="makeRivals">As for a <see cref="GlobalSearch{T, TSingle}"/>.</param>
    public PartSearch(Arena arena, RivalFactory<T>? makeRivals)
    {
        workspace = new(arena);
        (instance, search, power) = (workspace.Instance, new(workspace, makeRivals), arena.Vector<T>());
        stations = workspace.Stations;
    }

    public bool IsDue => observer!.IsDue;

    public PartResult Solve(Part part, in PartPlan plan)
    {
        workspace.Clock.StartWithin(plan.Clock, plan.TimeShare);
        Load(part, plan.Search.Techniques);
        bool usesHeuristics = plan.Search.Techniques.Has(Techniques.Heuristics);
        search.Begin(plan.Tolerance with { Absolute = plan.Tolerance.Absolute / rateUnit }, usesHeuristics);
        workspace.Best.Expect((plan.Known / rateUnit) + instance.FloorOutlay, (plan.Enough / rateUnit) + instance.FloorOutlay);
        if (plan.Start != PartStart.None)
        {
            StartFrom(part);
        }

        if (usesHeuristics && plan.Start != PartStart.Searched && instance.Count > 1)
        {
            search.LocalSearch.Seed();
        }

        observer = plan.Search.Observer;
        SearchState state = search.ByPrices(plan.Search with { Observer = observer is null ? null : this });
        return new(TakeBest(part), InPartsUnits(state), workspace.Clock.Reason, state.Nodes > 0 ? search.Work : 0);
    }

    public double Improve(Part part, Clock clock, bool looksFurther)
    {
        workspace.Clock.StartWithin(clock, 1);
        Load(part, Techniques.All);
        search.Begin(default, usesHeuristics: true);
        StartFrom(part);
        if (looksFurther && instance.Count > 1)
        {
            search.LocalSearch.Seed();
        }
        else
        {
            search.Incumbents.Callers.Polish();
        }

        return TakeBest(part);
    }

    public void Observe(double objective, SearchState state) => observer!.Observe((objective - instance.FloorOutlay) * rateUnit, InPartsUnits(state));

    private SearchState InPartsUnits(SearchState state) =>
        state with { Bound = ((workspace.Certain(state.Bound) * instance.Up) - (instance.FloorOutlay * instance.Down)) * rateUnit };

    [MethodImpl(Inline)]
    private void StartFrom(Part part)
    {
        for (int k = 0; k < part.Count; k++)
        {
            power.At(k) = part.Power[k] / powerUnit;
        }

        search.StartFrom(power);
    }

    [MethodImpl(Inline)]
    private double TakeBest(Part part)
    {
        Incumbent<T> best = search.Incumbents.Best;
        stations.KeepOneUser(best.Power);
        for (int k = 0; k < part.Count; k++)
        {
            part.Power[k] = Math.Min(best.Power.At(k) * powerUnit, part.Links[k].Limit);
        }

        return (best.Value - instance.FloorOutlay) * rateUnit;
    }

    [MethodImpl(Hot)]
    private void Load(Part part, Techniques techniques)
    {
        (powerUnit, rateUnit) = (0, 0);
        (instance.HasMinRates, instance.HasSelf, instance.HasCosts, instance.HasFloors) = (false, false, false, false);
        foreach (ref readonly PartLink link in part.Links)
        {
            (powerUnit, rateUnit) = (Math.Max(powerUnit, link.Limit), Math.Max(rateUnit, link.Weight));
            instance.HasMinRates |= link.Target > 0;
            instance.HasSelf |= link.Self > 0;
            instance.HasCosts |= link.Cost > 0 || link.Floor > 0;
            instance.HasFloors |= link.Floor > 0;
        }

        rateUnit = rateUnit > 0 ? rateUnit : 1;
        instance.Resize(part.Count);
        (instance.Budget, instance.BudgetOnly) = (part.Total / powerUnit, true);
        power.Fill(0, instance.Stride);
        instance.PowerCost.Fill(0, instance.Stride);
        instance.Floor.Fill(0, instance.Stride);
        double discount = 1 - (Instance<T>.DiscountRoundings * Precision<T>.Rounding(part.Count + part.RowCount));
        for (int k = 0; k < part.Count; k++)
        {
            ref readonly PartLink link = ref part.Links[k];
            bool ownLimit = link.Limit < part.Total;
            instance.BudgetOnly &= !ownLimit;
            instance.SetLink(
                k, link.Noise / powerUnit, link.Weight / rateUnit, link.Self, link.Limit / powerUnit, ownLimit, link.Target);
            instance.PowerCost.At(k) = link.Cost * discount * powerUnit / rateUnit;
            instance.Floor.At(k) = link.Floor / powerUnit;
            if (link.MaxSinr < double.PositiveInfinity)
            {
                instance.SetCap(k, link.MaxSinr);
            }

            power.At(k) = link.Anchor / powerUnit;
            Vec<T> row = instance.Transposed.Column(k);
            row[instance.Stride - T.Count] = 0;
            part.Heard(k).CopyTo(row.First(part.Count));
        }

        instance.Pad();
        instance.MirrorRows(0, instance.Stride);
        instance.FloorOutlay = instance.HasFloors ? instance.PowerCost.Dot(instance.Floor, instance.Stride) : 0;
        stations.Forget();
        if (part.RowCount > 0)
        {
            LoadRows(part, techniques);
        }

        if (instance.HasMinRates)
        {
            workspace.Feasible.AnchorAt(power);
        }
    }

    private void LoadRows(Part part, Techniques techniques)
    {
        for (int row = 0; row < part.RowCount; row++)
        {
            TensorPrimitives.Multiply(part.Row(row), powerUnit, instance.Rows.Add().First(part.Count));
        }

        if (techniques.Has(Techniques.Stations))
        {
            stations.Absorb();
        }

        if (part.RowsAreOptional)
        {
            instance.Rows.Clear(instance.Stride);
        }

        instance.SettleRows();
    }
}
