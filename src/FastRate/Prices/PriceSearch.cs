using FastRate.Heuristics;
using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;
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

    private const long FirstTurn = 4096, TurnGrowth = 8, RayNodesPerPricedNode = 32;

    private readonly Workspace<T> workspace;
    private readonly Instance<T> instance, spread;
    private readonly Instance<TSingle> singles;
    private readonly PriceTables tables;
    private readonly Vec<T> interference;
    private readonly BranchAndBound<PriceRelaxation<T, T>> nodeByNode, inDoubles;
    private readonly BranchAndBound<PriceRelaxation<TSingle, T>> inSingles;

    public PriceSearch(Workspace<T> workspace, Func<int, Incumbent<T>> incumbentOf)
    {
        Arena arena = workspace.Arena, wide = arena.Own(new Arena((arena.MaxLinks + Matrix.Overrun) * T.Count));
        (this.workspace, instance, spread, singles, tables) =
            (workspace, workspace.Instance, new(wide), new(wide), new(workspace.Clock, arena));
        interference = arena.Vector<T>();
        nodeByNode = new(member => new(workspace, instance, arena, tables, incumbentOf(member)), workspace.Search);
        inDoubles = new(member => new(workspace, spread, wide, tables, incumbentOf(member)), workspace.Search);
        inSingles = new(member => new(workspace, singles, wide, tables, incumbentOf(member)), workspace.Search);
    }

    /// <param name="plan">The search's settings.</param>
    /// <param name="techniques">What may be used.</param>
    /// <param name="bestPower">The best answer so far, which tells what kind of problem this is.</param>
    public SearchState Run(SearchPlan plan, Techniques techniques, Vec<T> bestPower)
    {
        ChooseHabits(techniques, bestPower);
        bool roomyGap = workspace.Best.Cutoff - workspace.Best.Value
            >= RoundingsInGap * Precision<TSingle>.Rounding(instance.Count) * workspace.Best.Value;
        if (instance.HasMinRates)
        {
            // Rays leave it to propagation to find the boxes in which no powers meet the rates.
            bool raysWillDo = roomyGap && tables.Uses(Techniques.RateRays) && tables.Uses(Techniques.RatePropagation);
            return raysWillDo ? RunRaysAndPricesInTurns(plan) : RunWithRatePrices(plan);
        }

        if (!(roomyGap && tables.Uses(Techniques.Singles) && SinglesWillDo()))
        {
            return RunInDoubles(plan);
        }

        // Singles may have to give some node up.
        SearchState state = RunInSingles(plan);
        return Settles(state) ? state : RunInDoubles(After(state, plan));
    }

    private static SearchPlan After(SearchState earlier, SearchPlan plan) =>
        plan with { RootBound = earlier.Bound, NodesBefore = earlier.Nodes };

    private bool Settles(SearchState state) =>
        state.Bound <= workspace.Best.Cutoff || workspace.Clock.Reason != SolveStatus.Unsolved;

    // Rays are far quicker, but crawl where rates that depend on each other leave only a sliver. Nothing tells beforehand
    // which it will be, so each way gets ever longer turns.
    private SearchState RunRaysAndPricesInTurns(SearchPlan plan)
    {
        for (long turn = FirstTurn; ; turn *= TurnGrowth)
        {
            long patience = plan.NodesBefore + turn;
            tables.UsesRays = true;
            SearchState state = RunInDoubles(plan with { Patience = patience });
            if (Settles(state))
            {
                return state;
            }

            // If rays had to give some node up, they have no further turn.
            patience = state.Nodes < patience ? long.MaxValue : state.Nodes + (turn / RayNodesPerPricedNode);
            state = RunWithRatePrices(After(state, plan) with { Patience = patience });
            if (Settles(state) || state.Nodes < patience)
            {
                return state;
            }

            plan = After(state, plan);
        }
    }

    // Exact prices for minimum rates take a search that differs from node to node, which lanes cannot share.
    private SearchState RunWithRatePrices(SearchPlan plan)
    {
        tables.UsesRays = false;
        return nodeByNode.Run(plan with { DiveLength = 16 });
    }

    private SearchState RunInSingles(SearchPlan plan)
    {
        singles.Spread(instance);
        return inSingles.Run(plan);
    }

    private SearchState RunInDoubles(SearchPlan plan)
    {
        spread.Spread(instance);
        return inDoubles.Run(plan);
    }

    // The thresholds are about where the choices take equal time, over Rayleigh, cellular and sparse networks.
    [MethodImpl(Hot)]
    private void ChooseHabits(Techniques techniques, Vec<T> power)
    {
        instance.Interference(power, interference);
        T on = 0, atLimit = 0, byNoise = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            on += T.IfLess(0, power[k], 1, 0);
            atLimit += T.IfLess(instance.OwnLimit[k] * 0.999, power[k], 1, 0);

            // What raising all powers gains: up to 1 for a link that only noise holds back.
            byNoise += instance.Noise[k] * power[k] * T.RoughInverse(interference[k] * (interference[k] + power[k]));
        }

        // With several links at their limits, each of their roots would search the same region again.
        tables.Build(instance, techniques, oneRoot: T.Sum(atLimit) >= 3 || techniques.Has(Techniques.OneRootAlways));
        tables.ManyAreOn = techniques.Has(Techniques.ManyOnAlways)
            || (T.Sum(on) >= 5 && workspace.Best.Value >= 2 * instance.Weight.Sum(instance.Stride));
        bool suitsLogarithms = techniques.Has(Techniques.LogBound) && tables.ManyAreOn && T.Sum(byNoise) < 0.4 * T.Sum(on);
        tables.UsesRays = false;
        tables.UsesLogBound = !instance.HasMinRates && (suitsLogarithms || techniques.Has(Techniques.LogBoundAlways));
    }

    /// <summary>No formula can overflow or lose a price to underflow.</summary>
    [MethodImpl(Hot)]
    private bool SinglesWillDo()
    {
        bool fits = !instance.HasSelf;
        T largest = 0;
        for (int link = 0; fits && link < instance.Count; link++)
        {
            fits = instance.Noise.At(link) is >= 1e-12 and <= 1e4 && instance.Weight.At(link) >= 1e-6
                && instance.Limit.At(link) >= 1e-4;
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                largest = T.Max(largest, instance.Coupling.Column(link)[k]);
            }
        }

        return fits && T.Largest(largest) <= 1e8;
    }
}
