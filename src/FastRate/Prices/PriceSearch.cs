using FastRate.Heuristics;
using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;
using FastRate.Prices.Nodes;
using FastRate.Prices.Tables;
using FastRate.Search;

namespace FastRate.Prices;

/// <summary>Chooses how the price method searches a problem: which bound, in which layout, and at which precision.</summary>
internal sealed class PriceSearch<T, TSingle>
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    // Near an optimum the margins of a bound in singles come to about six roundings of the sum rate. That is also about
    // the gap below which rays close more slowly than prices of minimum rates.
    private const double RoundingsInGap = 8;

    private readonly Workspace<T> workspace;
    private readonly Incumbents<T> incumbents;
    private readonly Instance<T> instance, spread;
    private readonly Instance<TSingle> singles;
    private readonly PriceTables tables;
    private readonly Vec<T> interference;
    private readonly Tree inSingles, inDoubles, withRatePrices, withRatePricesBesideRays;

    public PriceSearch(Workspace<T> workspace, Incumbents<T> incumbents)
    {
        Arena arena = workspace.Arena, wide = arena.Own(new Arena((arena.MaxLinks + Matrix.Overrun) * T.Count));
        (this.workspace, this.incumbents, instance) = (workspace, incumbents, workspace.Instance);
        (spread, singles, tables, interference) = (new(wide), new(wide), new(workspace.Clock, arena), arena.Vector<T>());
        inSingles = MakeTree(singles, wide, workspace.Nodes);
        inDoubles = MakeTree(spread, wide, workspace.Nodes);
        withRatePrices = MakeTree(instance, arena, workspace.Nodes);
        withRatePricesBesideRays = MakeTree(instance, arena, new(arena));
    }

    /// <summary>Adds the trees that suit the problem to a schedule.</summary>
    public void Enter(Schedule schedule, in SearchPlan searchPlan)
    {
        if (searchPlan.Techniques.Has(Techniques.MakesAllTrees))
        {
            foreach (Tree tree in (ReadOnlySpan<Tree>)[inSingles, inDoubles, withRatePrices, withRatePricesBesideRays])
            {
                tree.Hire(searchPlan.Threads);
            }
        }

        ChooseSettings(searchPlan, incumbents.Best.Power);
        SearchPlan plan =
            searchPlan.DiveLength > 0 ? searchPlan : searchPlan with { DiveLength = Tuning.DiveLength(instance.Count) };
        double work = NodeWork.InSingles(instance.Count, instance.HasBudget) * (tables.UsesLogBound ? NodeWork.InLogarithms : 1);
        double outlay = instance.HasCosts ? LargestOutlay() : 0;
        bool roomyGap = workspace.Best.Cutoff - workspace.Best.Value
            >= (RoundingsInGap * Precision<TSingle>.Rounding(instance.Count) * (workspace.Best.Value + outlay))
                + (4 * Instance<T>.SinglesDiscount * outlay);
        if (!instance.HasConstraints)
        {
            // Singles may have to give some node up.
            inDoubles.Reset(plan, work * NodeWork.InDoubles);
            bool singlesFirst = roomyGap && tables.Uses(Techniques.Singles) && SinglesWillDo();
            schedule.Add(singlesFirst ? inSingles.Reset(plan, work, successor: inDoubles) : inDoubles);
            return;
        }

        // Rays are far quicker, but crawl where rates that depend on each other leave only a sliver. They leave it to
        // propagation to find the boxes in which no powers meet the rates.
        bool raysWillDo =
            roomyGap && !instance.HasRows && tables.Uses(Techniques.RateRays) && tables.Uses(Techniques.RatePropagation);
        Tree priced = raysWillDo ? withRatePricesBesideRays : withRatePrices;
        if (raysWillDo)
        {
            schedule.Add(inDoubles.Reset(plan, work * NodeWork.AlongRays, successor: priced));
        }

        schedule.Add(priced.Reset(plan with { DiveLength = 16 }, work * NodeWork.WithRatePrices));
    }

    /// <summary>
    /// Searches in doubles until about this many boxes are open, and adds them to a list. If the search ends before that, it
    /// settles for fewer. It returns the largest bound of what it discarded.
    /// </summary>
    public SearchState Unfold(in SearchPlan searchPlan, int wanted, List<(double[] Ends, double Bound)> boxes)
    {
        ChooseSettings(searchPlan, incumbents.Best.Power);
        SearchPlan plan = searchPlan with { RootBound = instance.InterferenceFreeBound() };
        (Tree tree, int row) = instance.HasConstraints ? (withRatePrices, instance.Stride) : (inDoubles, instance.Count);
        long nodes = 0;
        IPausableSearch search = tree.Unfold(plan, wanted, workspace.Clock, ref nodes);
        while (search.OpenCount == 0 && wanted > 1)
        {
            search = tree.Unfold(plan, wanted /= 2, workspace.Clock, ref nodes);
        }

        double closed = search.Drain((node, bound) =>
        {
            var ends = new double[4 * instance.Count];
            for (int end = 0; end < 4; end++)
            {
                node.Slice(end * row, instance.Count).CopyTo(ends.AsSpan(end * instance.Count));
            }

            boxes.Add((ends, bound));
        });
        return new(closed, nodes);
    }

    // Exact prices for minimum rates and rows take a search that differs from node to node, which the lanes of a spread copy
    // cannot share.
    private Tree MakeTree<TLanes>(Instance<TLanes> layout, Arena arena, NodeStore store)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        bool isSpread = !ReferenceEquals(layout, instance);
        void Prepare(bool first)
        {
            tables.UsesRays = isSpread && instance.HasMinRates;
            if (isSpread && first)
            {
                layout.Spread(instance);
            }
        }

        PriceRelaxation<TLanes, T> Relaxation(int member) => new(workspace, layout, arena, tables, incumbents.Of(member));
        return new(new BranchAndBound<PriceRelaxation<TLanes, T>>(Relaxation, workspace, store), Prepare);
    }

    // Margins are shares of the rates, which exceed the objective by the outlay. No link spends more than it would alone.
    private double LargestOutlay()
    {
        T sum = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T cost = instance.PowerCost[k];
            sum += T.Min(cost * instance.Limit[k], T.Max(instance.Weight[k] - (cost * instance.Noise[k]), 0));
        }

        return T.Sum(sum);
    }

    // The best answer so far tells what kind of problem this is.
    [MethodImpl(Hot)]
    private void ChooseSettings(in SearchPlan plan, Vec<T> power)
    {
        (Techniques techniques, tables.Roots) = (plan.Techniques, plan.Roots);
        instance.Interference(power, interference);
        T on = 0, atLimit = 0, byNoise = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            on += T.IfLess(0, power[k], 1, 0);
            atLimit += T.IfLess(instance.OwnLimit[k] * Tuning.NearlyAll, power[k], 1, 0);

            // What raising all powers gains: up to 1 for a link that only noise holds back.
            byNoise += instance.Noise[k] * power[k] * T.RoughInverse(interference[k] * (interference[k] + power[k]));
        }

        bool oneRoot = T.Sum(atLimit) >= Tuning.LinksAtLimitForOneRoot || techniques.Has(Techniques.OneRootAlways);
        tables.Build(instance, techniques, oneRoot);
        tables.ManyAreOn = techniques.Has(Techniques.ManyOnAlways)
            || (T.Sum(on) >= Tuning.ManyLinks && workspace.Best.Value >= Tuning.HighRate * instance.Weight.Sum(instance.Stride));
        bool suitsLogarithms = techniques.Has(Techniques.LogBound) && tables.ManyAreOn
            && T.Sum(byNoise) < Tuning.MostNoiseForLogBound * T.Sum(on);
        tables.UsesLogBound =
            !instance.HasConstraints && !instance.HasCaps && (suitsLogarithms || techniques.Has(Techniques.LogBoundAlways));
    }

    /// <summary>No formula can overflow or lose a price to underflow.</summary>
    [MethodImpl(Hot)]
    private bool SinglesWillDo()
    {
        bool fits = !instance.HasSelf && !instance.HasCaps;
        T largest = 0;
        for (int link = 0; fits && link < instance.Count; link++)
        {
            fits = instance.Noise.At(link) is >= 1e-12 and <= 1e4 && instance.Weight.At(link) >= 1e-6
                && instance.Limit.At(link) >= 1e-4 && instance.PowerCost.At(link) <= 1e8;
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                largest = T.Max(largest, instance.Coupling.Column(link)[k]);
            }
        }

        return fits && T.Largest(largest) <= 1e8;
    }
}
