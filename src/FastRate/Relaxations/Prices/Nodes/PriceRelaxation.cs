using FastRate.Heuristics;
using FastRate.Relaxations.Prices.Bounds;
using FastRate.Relaxations.Prices.Reductions;
using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;
using FastRate.Search;

namespace FastRate.Relaxations.Prices.Nodes;

/// <summary>
/// The price method's work on nodes. On a spread instance it takes one node a lane, which keeps the processor busy: within
/// one node, each step has to wait for the last.
/// </summary>
internal unsafe struct PriceRelaxation<T, TPlain> : IRelaxation
    where T : unmanaged, ILanes<T>
    where TPlain : unmanaged, ILanes<TPlain>
{
    // Rounding a problem's numbers to singles changes a sum rate by less than this share.
    private const double SinglesMargin = 16.0 / (1 << 24);

    private readonly Instance<T> instance;
    private readonly Instance<TPlain> plain;
    private readonly PriceTables tables;
    private readonly LowerBound best;
    private readonly Clock clock;
    private readonly Box<T> box;
    private readonly BoxNodes<T> nodes;
    private readonly Propagation<T> propagation;
    private readonly Stationarity<T> stationarity;
    private readonly Splitting<T> splitting;
    private readonly IBoxBound<T> priceBound, logBound, levelBound;
    private readonly Candidates<T, TPlain> candidates;
    private readonly Vec<T> scratchPoint, perWidth, lanes, outcomes;
    private IBoxBound<T> bound;
    private BoundSettings settings;

    public PriceRelaxation(
        Workspace<TPlain> workspace, Instance<T> layout, Arena arena, PriceTables tables, Incumbent<TPlain> incumbent)
    {
        (instance, plain, best, clock, this.tables) = (layout, workspace.Instance, workspace.Best, workspace.Clock, tables);
        Width = ReferenceEquals(layout, plain) ? 1 : Precision<T>.Lanes;
        box = new(arena);
        nodes = new(instance, box, arena);
        propagation = new(instance, box, tables, arena);
        stationarity = new(instance, box, tables);
        splitting = new(instance, box, arena);
        bound = priceBound = new PriceBound<T>(instance, box, tables, arena);
        logBound = new LogBound<T>(instance, box, arena);
        levelBound = new LevelBound<T>(instance, box, arena);
        candidates = new(instance, box, incumbent, workspace.Arena.Vector<TPlain>());
        (scratchPoint, perWidth) = (box.Point, arena.Vector<T>());
        (lanes, outcomes) = (arena.Doubles<T>(T.Count), arena.Doubles<T>(T.Count));
    }

    /// <summary>What becomes of a node that stays open.</summary>
    private enum Outcome
    {
        GiveUp,
        BoundAgain,
        Split,
    }

    public int Width { get; }

    public readonly int NodeLength => nodes.Length;

    public readonly int RootCount => tables.Roots?.Length
        ?? tables.LimitRoots + (instance.HasTotal || instance.HasRows || instance.HasCaps || tables.LimitRoots == 0 ? 1 : 0);

    [MethodImpl(Hot)]
    public void Prepare()
    {
        bound = instance.HasLevels ? levelBound : tables.UsesLogBound ? logBound : priceBound;
        candidates.Prepare();
        propagation.Prepare();
        bound.Prepare();
        settings = bound.Settings;
        nodes.Prepare(tables.UsesLogBound, scratchPoint);
    }

    [MethodImpl(Hot)]
    public readonly void WriteRoot(int index, double* node)
    {
        nodes.WriteWhole(node, plain.Limit.First(plain.Count));
        if (tables.Roots is not null)
        {
            nodes.Narrow(node, tables.Roots[index], plain.Limit.First(plain.Count));
            return;
        }

        for (int root = 0; root <= index && root < tables.LimitRoots; root++)
        {
            int link = tables.HeldLink[root];
            if (root < index)
            {
                nodes.SetHigh(node, link, Tuning.NearlyAll * plain.Limit.At(link));
            }
            else
            {
                BoxNodes<T>.SetLow(node, link, Tuning.NearlyAll * plain.Limit.At(link));
            }
        }
    }

    // Singles solve a problem whose numbers are rounded, so their bounds need a margin on the way out.
    private static double Margin
    {
        [MethodImpl(Inline)]
        get => T.IsSingle ? 1 + SinglesMargin : 1;
    }

    [MethodImpl(Hot)]
    public double Bound(double* stored, Span<double> bounds)
    {
        double trueCutoff = best.Cutoff, cutoff = trueCutoff / (Margin * Margin);
        nodes.Load(stored, bounds.Length);
        Reduce();
        T smallest = Minimise(cutoff, InLanes(bounds) - cutoff, out Estimate<T> estimate, out int steps);
        if (!T.AnyLess(cutoff, smallest) || clock.Expired)
        {
            LeaveAsTheyAre(smallest, cutoff, bounds);
            return double.NegativeInfinity;
        }

        T sizeBefore = Size(first: true);
        T slack = T.IfLess(cutoff, estimate.Bound, (estimate.Bound - cutoff) * instance.Up, double.PositiveInfinity);
        Shrink(slack);
        Decide(estimate, sizeBefore, cutoff, bounds.Length);
        bound.Improve(steps);
        Narrow(slack);
        smallest = WithLastResort(smallest, cutoff);
        nodes.Finish();
        WriteBounds(smallest, bounds);
        candidates.OfferOne(bounds, trueCutoff);
        return tables.Uses(Techniques.Tightening | Techniques.Ellipsoid) ? trueCutoff : double.NegativeInfinity;
    }

    [MethodImpl(Hot)]
    public readonly int Divide(int index, double* children)
    {
        var outcome = (Outcome)double.ConvertToIntegerNative<int>(outcomes.Get(index));
        if (outcome == Outcome.GiveUp)
        {
            candidates.OfferRelaxedPoint(index);
            return 0;
        }

        nodes.Store(index, children);
        if (outcome == Outcome.BoundAgain)
        {
            return 1;
        }

        int cut = 0;
        for (; splitting.PlaceOf(cut, index) is >= 0 and int place; cut++)
        {
            int side = Width == 1 ? place : place / Precision<T>.Lanes;

            // I⁻ follows l in memory, as I⁺ follows u.
            double low = box.Lower.Get(place), high = box.Upper.Get(place);
            double at = nodes.IsPower(side)
                ? Splitting<T>.BetweenPowers(low, high, settings.PowerShare)
                : Splitting<T>.BetweenInterferences(low, high, settings.InterferenceShare);
            nodes.Split(children + (cut * nodes.Length), side, at);
        }

        return cut + 1;
    }

    [MethodImpl(Inline)]
    private static T InEachLane(Outcome outcome) => (int)outcome;

    /// <summary>For nodes that are all discarded, or that the clock stopped.</summary>
    [MethodImpl(Inline)]
    private readonly void LeaveAsTheyAre(T smallest, double cutoff, Span<double> bounds)
    {
        outcomes[0] = InEachLane(Outcome.BoundAgain);
        if (T.AnyLess(cutoff, smallest))
        {
            nodes.Finish();
        }

        WriteBounds(smallest, bounds);
    }

    /// <summary>An open node that is given up keeps its bound for good, so it gets a second one.</summary>
    [MethodImpl(Inline)]
    private readonly T WithLastResort(T smallest, double cutoff) =>
        T.AnyLess(T.IfLess(cutoff, smallest, outcomes[0], InEachLane(Outcome.Split)), InEachLane(Outcome.BoundAgain))
            ? T.Min(smallest, BoundWithoutPrices())
            : smallest;

    [MethodImpl(Inline)]
    private readonly void WriteBounds(T smallest, Span<double> bounds)
    {
        lanes[0] = T.IfLess(0, box.Emptiness, double.NegativeInfinity, smallest);
        for (int lane = 0; lane < bounds.Length; lane++)
        {
            // Written so that a NaN keeps the parent's bound.
            double found = lanes.Get(lane) * Margin;
            bounds[lane] = found < bounds[lane] ? found : bounds[lane];
        }
    }

    // Only the price of a total looks at them.
    [MethodImpl(Inline)]
    private readonly T InLanes(ReadOnlySpan<double> parentBounds)
    {
        lanes[0] = double.PositiveInfinity;
        for (int lane = 0; instance.HasTotal && lane < parentBounds.Length; lane++)
        {
            lanes.Set(lane, parentBounds[lane]);
        }

        return lanes[0];
    }

    [MethodImpl(Hot)]
    private readonly void Reduce()
    {
        propagation.Apply();
        for (int round = 0; round < settings.EarlyReductions && tables.Uses(Techniques.Stationarity) && !clock.Expired; round++)
        {
            stationarity.Apply();
            propagation.Apply();
        }
    }

    /// <summary>Improves the prices while that might discard some node. It returns each node's smallest bound.</summary>
    [MethodImpl(Hot)]
    private readonly T Minimise(double cutoff, T distance, out Estimate<T> estimate, out int step)
    {
        T smallest = T.IfLess(0, box.Emptiness, double.NegativeInfinity, double.PositiveInfinity);
        (estimate, step) = (default, 1);
        if (!T.AnyLess(cutoff, smallest) || clock.Expired)
        {
            return smallest;
        }

        bound.Begin();
        for (; !clock.Expired; bound.Improve(step++))
        {
            bound.Evaluate(step, distance, ref estimate);
            smallest = T.IfLess(estimate.Bound, smallest, estimate.Bound, smallest);
            T hope = T.IfLess(cutoff, smallest, estimate.Bound - estimate.Promise, double.PositiveInfinity);
            if (!T.AnyLess(hope, cutoff) || step == settings.MostSteps)
            {
                break;
            }
        }

        return smallest;
    }

    [MethodImpl(Inline)]
    private readonly void Shrink(T slack)
    {
        if (tables.Uses(Techniques.Tightening))
        {
            bound.Tighten(slack);
        }

        // The intervals of interference are those from before, which still hold.
        if (tables.Uses(Techniques.Stationarity) && !(tables.FewOfManyAreOn && !T.AnyLess(0, instance.Total(box.Lower))))
        {
            stationarity.Apply();
        }
    }

    [MethodImpl(Inline)]
    private readonly void Narrow(T slack) =>
        outcomes[0] = T.IfLess(bound.Narrow(slack), Tuning.ErrorWorthBoundingAgain, InEachLane(Outcome.BoundAgain), outcomes[0]);

    /// <summary>
    /// Every link at its most power and least interference. On a point it is exact, whatever became of the prices.
    /// </summary>
    [MethodImpl(Hot)]
    private readonly T BoundWithoutPrices()
    {
        T sum = 0, paid = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            sum += instance.RateAt(k, box.Upper[k], box.Quiet[k]);
            paid = T.MultiplyAdd(instance.PowerCost[k], box.Lower[k], paid);
        }

        return ((instance.Total(sum) + instance.Refund) * instance.Up) - (instance.Total(paid) * instance.Down);
    }

    /// <summary>About Σ (u − l) / u, always with the u from before the reductions.</summary>
    [MethodImpl(Hot)]
    private readonly T Size(bool first)
    {
        T size = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            if (first)
            {
                perWidth[k] = T.RoughInverse(box.Upper[k] + Tuning.LeastPowerToShrink);
            }

            size = T.MultiplyAdd(box.Upper[k] - box.Lower[k], perWidth[k], size);
        }

        return instance.Total(size);
    }

    [MethodImpl(Hot)]
    private readonly void Decide(in Estimate<T> estimate, T sizeBefore, double cutoff, int count)
    {
        bound.Advise(splitting.PowerWorth, splitting.InterferenceWorth);
        T size = Size(first: false), place = splitting.Choose(settings, estimate.Bound - cutoff);

        // While lanes are idle, two children cost no more than one. A box that is too narrow to split is given up, once it has
        // had a bound at its final size.
        T smallEnough = (sizeBefore * (count < Width ? 0 : Tuning.WorthBoundingAgain)) - Tuning.LeastShrinking;
        T giveUp = InEachLane(Outcome.GiveUp), outcome = T.IfLess(place, 0, giveUp, InEachLane(Outcome.Split));
        outcome = T.IfLess(size, T.IfLess(place, 0, sizeBefore, smallEnough), InEachLane(Outcome.BoundAgain), outcome);

        // So is one that only its margin keeps open, once that margin takes up most of the gap. A margin that is large
        // only because prices ran away is no reason.
        T margin = estimate.Margin, gap = cutoff - best.Value;
        T decisive = T.IfLess(margin, estimate.Bound * (Tuning.MostUsualRoundings * instance.Rounding), margin, 0);
        decisive = T.IfLess(gap * Tuning.DecisiveMargin, margin, decisive * Tuning.MarginsToGiveUp, 0);
        outcomes[0] = T.IfLess(0, decisive, T.IfLess(estimate.Bound - cutoff, decisive, giveUp, outcome), outcome);
    }
}
