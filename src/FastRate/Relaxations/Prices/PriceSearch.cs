using FastRate.Heuristics;
using FastRate.Relaxations.Prices.Nodes;
using FastRate.Relaxations.Prices.Tables;
using FastRate.Search;

namespace FastRate.Relaxations.Prices;

/// <summary>Chooses how the price method searches a problem: which bound, in which layout, and at which precision.</summary>
internal sealed class PriceSearch<T, TSingle>
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    private readonly Workspace<T> workspace;
    private readonly Incumbents<T> incumbents;
    private readonly Instance<T> instance, spread;
    private readonly Instance<TSingle> singles;
    private readonly PriceTables tables;
    private readonly Vec<T> interference;
    private readonly Trees first, second;
    private readonly Tree withRatePrices, withRatePricesBesideRays;

    public PriceSearch(Workspace<T> workspace, Incumbents<T> incumbents)
    {
        Arena arena = workspace.Arena, wide = arena.Own(new Arena((arena.MaxLinks + Matrix.Overrun) * T.Count));
        (this.workspace, this.incumbents, instance) = (workspace, incumbents, workspace.Instance);
        (spread, singles, tables, interference) = (new(wide), new(wide), new(workspace), arena.Vector<T>());
        (first, second) = (MakeTrees(wide, workspace.Nodes), MakeTrees(wide, new(arena)));
        withRatePrices = MakeTree(instance, arena, workspace.Nodes);
        withRatePricesBesideRays = MakeTree(instance, arena, new(arena));
    }

    /// <summary>Adds the trees that suit the problem to a race.</summary>
    public void Enter(Race race, in SearchPlan searchPlan)
    {
        if (workspace.Toolkit.Rehearses)
        {
            foreach (Tree tree in (ReadOnlySpan<Tree>)
                [first.InSingles, first.InDoubles, second.InSingles, second.InDoubles, withRatePrices, withRatePricesBesideRays])
            {
                tree.Hire(searchPlan.Threads);
            }
        }

        bool triesBoth = ChooseSettings(searchPlan);
        SearchPlan plan =
            searchPlan.DiveLength > 0 ? searchPlan : searchPlan with { DiveLength = Tuning.DiveLength(instance.Count) };
        double work = NodeWork.InSingles(instance.Count, instance.HasTotal);
        bool roomyGap = HasRoomyGap(), singlesFirst = roomyGap && SinglesHold();

        // Rays are far quicker than prices, but crawl where many rates bind. They leave it to propagation to find the boxes in
        // which no powers meet the rates.
        bool followsRays = roomyGap && tables.Uses(Techniques.RateRays) && tables.Uses(Techniques.RatePropagation);
        bool spreads = tables.Uses(Techniques.Lanes) && (!instance.HasMinRates || followsRays || instance.HasLevels);
        Tree? priced = spreads && (!instance.HasConstraints || instance.HasLevels) ? null
            : (spreads ? withRatePricesBesideRays : withRatePrices).Reset(
                plan with { DiveLength = Tuning.PricedDiveLength }, work * NodeWork.WithRatePrices);
        if (spreads)
        {
            race.Add(Reset(first, plan, work, singlesFirst, priced));
        }

        if (priced is not null)
        {
            race.Add(priced);
        }

        if (spreads && triesBoth && !plan.SkipsTrials)
        {
            race.Add(Reset(second, plan with { IsOnTrial = true }, work, singlesFirst, priced));
        }
    }

    // Singles may have to give some node up.
    [MethodImpl(Inline)]
    private Tree Reset(Trees trees, in SearchPlan plan, double work, bool singlesFirst, Tree? priced)
    {
        work *= trees.UsesLogBound ? NodeWork.InLogarithms : instance.HasMinRates ? NodeWork.AlongRays / NodeWork.InDoubles : 1;
        trees.InDoubles.Reset(plan, work * NodeWork.InDoubles, successor: priced);
        return singlesFirst ? trees.InSingles.Reset(plan, work, successor: trees.InDoubles) : trees.InDoubles;
    }

    /// <inheritdoc cref="Unfolding.Run"/>
    public SearchState Unfold(in SearchPlan plan, int parts, List<OpenBox> boxes)
    {
        ChooseSettings(plan);
        bool spreads = tables.Uses(Techniques.Lanes) && !instance.HasConstraints;
        (Tree tree, int row) = spreads ? (first.InDoubles, instance.Count) : (withRatePrices, instance.Stride);
        Tree probed = spreads && HasRoomyGap() && SinglesHold() ? first.InSingles : tree;
        return new Unfolding(tree, probed, tables, workspace.Clock, instance.Count, row)
            .Run(plan with { RootBound = instance.InterferenceFreeBound() }, parts, boxes);
    }

    private Trees MakeTrees(Arena wide, NodeStore store)
    {
        var trees = new Trees();
        trees.InSingles = MakeTree(singles, wide, store, trees);
        trees.InDoubles = MakeTree(spread, wide, store, trees);
        return trees;
    }

    // Exact prices for minimum rates and rows take a search that differs from node to node, which the lanes of a spread copy
    // cannot share.
    private Tree MakeTree<TLanes>(Instance<TLanes> layout, Arena arena, NodeStore store, Trees? owner = null)
        where TLanes : unmanaged, ILanes<TLanes>
    {
        bool isSpread = owner is not null;
        void Prepare(bool isFirstTurn)
        {
            (tables.UsesRays, tables.UsesLogBound) = (isSpread && instance.HasMinRates, owner is { UsesLogBound: true });

            // The search may have found an answer with more links on than local search did.
            tables.UsesEllipsoid = tables.UsesEllipsoid || (!isFirstTurn && SuitsEllipsoid(CharacterSoFar()));
            if (isSpread && isFirstTurn)
            {
                layout.Spread(instance);
            }
        }

        PriceRelaxation<TLanes, T> Relaxation(int member) => new(workspace, layout, arena, tables, incumbents.Of(member));
        return new(new BranchAndBound<PriceRelaxation<TLanes, T>>(Relaxation, workspace, store), Prepare);
    }

    [MethodImpl(Inline)]
    private bool HasRoomyGap()
    {
        double outlay = instance.HasCosts ? LargestOutlay() : 0;
        double finestGap = Tuning.FinestGapOfSingles(instance.Count) * (workspace.Best.Value + outlay);
        return workspace.Best.Cutoff - workspace.Best.Value >= finestGap + (4 * Instance<T>.SinglesDiscount * outlay);
    }

    [MethodImpl(Inline)]
    private bool SinglesHold() => tables.Uses(Techniques.Singles) && !tables.HasSliver && SinglesRange.Holds(instance);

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

    [MethodImpl(Inline)]
    private Character CharacterSoFar() => Character.Of(instance, incumbents.Best.Power, workspace.Best.Value, interference);

    [MethodImpl(Inline)]
    private bool SuitsEllipsoid(in Character character) =>
        tables.Uses(Techniques.Ellipsoid) && (character.SuitsEllipsoid || workspace.Forces(Techniques.Ellipsoid));

    // It returns whether the other bound deserves a trial.
    [MethodImpl(Hot)]
    private bool ChooseSettings(in SearchPlan plan)
    {
        (tables.Roots, Character character) = (plan.Roots, CharacterSoFar());
        tables.Build(instance, oneRoot: character.SuitsOneRoot);
        tables.ManyAreOn = tables.Uses(Techniques.RepeatedReductions)
            && (character.ManyAreOn || workspace.Forces(Techniques.RepeatedReductions));
        tables.UsesEllipsoid = SuitsEllipsoid(character);
        tables.FewOfManyAreOn =
            character.LinksOn <= Tuning.FewOn * instance.Count && instance.Count >= Tuning.MostLinksForTrial
                && !instance.HasCosts;
        bool mayChoose = tables.Uses(Techniques.LogBound) && !workspace.Forces(Techniques.LogBound);
        first.UsesLogBound = mayChoose ? character.SuitsLogarithms : tables.Uses(Techniques.LogBound);
        second.UsesLogBound = !first.UsesLogBound;
        return mayChoose && (instance.Count <= Tuning.MostLinksForTrial || (instance.HasMinRates && tables.ManyAreOn));
    }

    /// <summary>The trees of one bound, which take turns with the same memory.</summary>
    private sealed class Trees
    {
        public Tree InSingles = null!, InDoubles = null!;
        public bool UsesLogBound;
    }
}
