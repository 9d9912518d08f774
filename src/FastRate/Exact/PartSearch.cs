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
    // Margins for rounding are shares of the bound, which costs can make far smaller than the rates. Costs that are lower by
    // more than any of those margins make up for that.
    private const double CostDiscount = 1 - (1.0 / (1 << 18));

    private readonly Workspace<T> workspace;
    private readonly Instance<T> instance;
    private readonly GlobalSearch<T, TSingle> search;
    private readonly Vec<T> power;
    private ISearchObserver? observer;
    private double powerUnit, rateUnit;

    /// <param name="arena">As large as the largest part.</param>
    /// <param name="makeRivals">As for a <see cref="GlobalSearch{T, TSingle}"/>.</param>
    public PartSearch(Arena arena, RivalFactory<T>? makeRivals)
    {
        workspace = new(arena);
        (instance, search, power) = (workspace.Instance, new(workspace, makeRivals), arena.Vector<T>());
    }

    public bool IsDue => observer!.IsDue;

    public PartResult Solve(Part part, in PartPlan plan)
    {
        workspace.Clock.StartWithin(plan.Clock, plan.TimeShare);
        Load(part);
        bool usesHeuristics = plan.Search.Techniques.Has(Techniques.Heuristics);
        search.Begin(plan.Tolerance with { Absolute = plan.Tolerance.Absolute / rateUnit }, usesHeuristics);
        if (plan.Start != PartStart.None)
        {
            for (int k = 0; k < part.Count; k++)
            {
                power.At(k) = part.Power[k] / powerUnit;
            }

            search.StartFrom(power);
        }

        if (usesHeuristics && plan.Start != PartStart.Searched && instance.Count > 1)
        {
            search.LocalSearch.Seed();
        }

        observer = plan.Search.Observer;
        SearchState state = search.ByPrices(plan.Search with { Observer = observer is null ? null : this });
        Incumbent<T> best = search.Incumbents.Best;
        for (int k = 0; k < part.Count; k++)
        {
            part.Power[k] = Math.Min(best.Power.At(k) * powerUnit, part.Links[k].Limit);
        }

        return new(best.Value * rateUnit, InPartsUnits(state), workspace.Clock.Reason, state.Nodes > 0 ? search.Work : 0);
    }

    public void Observe(double objective, SearchState state) => observer!.Observe(objective * rateUnit, InPartsUnits(state));

    private SearchState InPartsUnits(SearchState state) =>
        state with { Bound = workspace.Certain(state.Bound) * rateUnit * instance.Up };

    [MethodImpl(Hot)]
    private void Load(Part part)
    {
        (powerUnit, rateUnit) = (0, 0);
        (instance.HasMinRates, instance.HasSelf, instance.HasCosts) = (false, false, false);
        foreach (ref readonly PartLink link in part.Links)
        {
            (powerUnit, rateUnit) = (Math.Max(powerUnit, link.Limit), Math.Max(rateUnit, link.Weight));
            instance.HasMinRates |= link.Target > 0;
            instance.HasSelf |= link.Self > 0;
            instance.HasCosts |= link.Cost > 0;
        }

        rateUnit = rateUnit > 0 ? rateUnit : 1;
        instance.Resize(part.Count);
        (instance.Budget, instance.BudgetOnly) = (part.Total / powerUnit, true);
        power.Fill(0, instance.Stride);
        instance.PowerCost.Fill(0, instance.Stride);
        for (int k = 0; k < part.Count; k++)
        {
            ref readonly PartLink link = ref part.Links[k];
            bool ownLimit = link.Limit < part.Total;
            instance.BudgetOnly &= !ownLimit;
            instance.SetLink(
                k, link.Noise / powerUnit, link.Weight / rateUnit, link.Self, link.Limit / powerUnit, ownLimit, link.Target);
            instance.PowerCost.At(k) = link.Cost * CostDiscount * powerUnit / rateUnit;
            power.At(k) = link.Anchor / powerUnit;
            Vec<T> row = instance.Transposed.Column(k);
            row[instance.Stride - T.Count] = 0;
            part.Heard(k).CopyTo(row.First(part.Count));
        }

        instance.Pad();
        instance.MirrorRows(0, instance.Stride);
        if (instance.HasMinRates)
        {
            workspace.Feasible.AnchorAt(power);
        }
    }
}
