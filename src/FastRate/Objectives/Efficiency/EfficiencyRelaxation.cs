using FastRate.Heuristics;
using FastRate.Search;

namespace FastRate.Objectives.Efficiency;

/// <summary>The work on the nodes of a search for a sum of efficiencies, one at a time with a link in each lane.</summary>
internal unsafe struct EfficiencyRelaxation<T> : IRelaxation
    where T : unmanaged, ILanes<T>
{
    private const int Steps = 2, MostRounds = 8, StepsToPeak = 14;

    // Shares of what keeps a node open. Pricing its constraints costs as much as several nodes.
    private const double WorthPricing = 0.3, PricingError = 0.05, WorthAnotherRound = 0.2;

    // A power is cut if the chords and tangents explain less than this share of what keeps a node open.
    private const double Explained = 0.1;

    // The rounds that lower the root's powers to their peaks. Each gains less than the last.
    private const int RootRounds = 4;

    // The least share of the way up at which a power is cut, since a geometric mean is useless at a lower end of 0.
    private const double PowerCut = 0.3;

    // The search for a peak halves a logarithm, so it starts from this share of the limit instead of 0.
    private const double LowestPeak = 1e-30;

    // An interval narrower than this share of its end is not cut, since rounding would hide the gain.
    private const double Unsplittable = 1e-12;

    private readonly Workspace<T> workspace;
    private readonly Instance<T> instance;
    private readonly Efficiencies<T> efficiencies;
    private readonly Incumbent<T> incumbent;
    private readonly EfficiencyBox<T> box;
    private readonly EfficiencyBound<T> bound;
    private readonly Vec<T> leastPower, trial, interference;
    private double distance;

    public EfficiencyRelaxation(Workspace<T> workspace, Efficiencies<T> efficiencies, Incumbent<T> incumbent)
    {
        leastPower = workspace.MinimumRates.Least;
        (this.workspace, instance, this.efficiencies, this.incumbent) = (workspace, workspace.Instance, efficiencies, incumbent);
        (box, trial, interference) = (new(instance, workspace.Arena), workspace.Arena.Vector<T>(), workspace.Arena.Vector<T>());
        bound = new(instance, efficiencies, box, workspace.Clock, workspace.Arena);
    }

    public readonly int NodeLength => box.Length;

    public readonly int Width => 1;

    public readonly int RootCount => 1;

    public readonly void Prepare() => box.Prepare();

    /// <summary>
    /// Beyond its peak, a link's power only harms, unless its minimum rate needs it. More interference moves the peak up, so each
    /// round lowers the next one's.
    /// </summary>
    public readonly void WriteRoot(int index, double* node)
    {
        instance.Limit.CopyTo(trial, instance.Stride);
        for (int round = 0; round < RootRounds && !workspace.Clock.Expired; round++)
        {
            instance.Interference(trial, interference);
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                T loud = interference[k] * instance.Up;
                trial[k] = T.Min(trial[k], T.Max(BeyondPeak(k, loud), instance.Target[k] * loud * instance.Up));
            }
        }

        box.Open(trial);
        if (instance.HasMinRates && IsBelowAllFeasible(leastPower))
        {
            leastPower.CopyTo(box.Lower, instance.Stride);
        }

        Copy(box.Data, node);
    }

    [MethodImpl(Hot)]
    public double Bound(double* nodes, Span<double> bounds)
    {
        Copy(nodes, box.Data);
        if (!box.TryPropagate())
        {
            return bounds[0] = double.NegativeInfinity;
        }

        bound.Begin();
        for (int step = 0; step < Steps; step++)
        {
            bound.Improve();
        }

        // Written so that a NaN keeps the parent's bound.
        double priced = bound.Evaluate(), cutoff = workspace.Best.Cutoff;
        bounds[0] = priced < bounds[0] ? priced : bounds[0];
        bool isMoving = bound.IsConstrained;
        for (int round = 0; round < MostRounds && isMoving && bounds[0] > cutoff; round++)
        {
            double before = priced;
            bound.FindPoint();
            if (bound.Misfit() > WorthPricing * (priced - cutoff))
            {
                bound.PriceConstraints(PricingError * (bounds[0] - cutoff), trial);
                OfferTrial();
            }

            bound.Improve();
            (priced, cutoff) = (bound.Evaluate(), workspace.Best.Cutoff);
            bounds[0] = priced < bounds[0] ? priced : bounds[0];
            isMoving = Math.Abs(before - priced) > WorthAnotherRound * (priced - cutoff);
        }

        if (bounds[0] > cutoff)
        {
            double plain = BoundWithoutPrices();
            bounds[0] = plain < bounds[0] ? plain : bounds[0];
            distance = priced - cutoff;
            Offer();

            // Prices that do worse than none have run away.
            if (!(priced < plain))
            {
                box.Price.Fill(0, instance.Stride);
                box.ClearConstraintPrices();
            }
        }

        return double.NegativeInfinity;
    }

    [MethodImpl(Hot)]
    public readonly int Divide(int index, double* subproblems)
    {
        (int side, double worth) = Choose(withInterference: true);
        if (!(worth * instance.Count > Explained * distance))
        {
            bound.WeighWidths();
            (side, worth) = Choose(withInterference: false);
        }

        if (!(worth > 0))
        {
            return 0;
        }

        // I⁻ follows l in memory, as I⁺ follows u. The side that holds the relaxed point comes first.
        (double low, double high) = (box.Lower.At(side), box.Upper.At(side));
        double at = side >= instance.Stride
            ? Math.Sqrt(low) * Math.Sqrt(high)
            : Math.Max(low + (PowerCut * (high - low)), Math.Sqrt(low * high));
        bool isAbove = (side >= instance.Stride ? interference.At(side - instance.Stride) : bound.Point.At(side)) > at;
        Copy(box.Data, subproblems);
        Copy(box.Data, subproblems + box.Length);
        subproblems[(isAbove ? box.Length : 0) + side] = at;
        subproblems[(isAbove ? 0 : box.Length) + (2 * instance.Stride) + side] = at;
        return 2;
    }

    // By y ≤ γ I(y). Where the minimum rates are nearly in conflict, propagation would creep up to y for ever.
    private readonly bool IsBelowAllFeasible(Vec<T> power)
    {
        instance.Interference(power, interference);
        bool isBelow = true;
        for (int k = 0; k < instance.Count; k++)
        {
            isBelow &= power.At(k) >= 0 && power.At(k) <= instance.Target.At(k) * interference.At(k) * instance.Down;
        }

        return isBelow;
    }

    // f falls where m r / r′ is above 1 + m p. That ratio is (I + p) ln(1 + p / I), which only grows with less interference or
    // with self-interference.
    private readonly T BeyondPeak(nint k, T loud)
    {
        var plain = new Links<T>(1, 0, anySelf: false);
        T low = instance.Limit[k] * LowestPeak, high = instance.Limit[k];
        for (int step = 0; step < StepsToPeak; step++)
        {
            T middle = T.Sqrt(low * high), falls = (efficiencies.Draw[k] * plain.Rate(middle, loud) * instance.Down)
                - (efficiencies.Drawn(k, middle) / (loud + middle));
            (low, high) = (T.IfLess(0, falls, low, middle), T.IfLess(0, falls, middle, high));
        }

        return T.IfLess(0, efficiencies.Weight[k], high, 0);
    }

    private readonly void Copy(double* from, double* to) => new Vec<T>(from).CopyTo(new(to), box.Length);

    [MethodImpl(Inline)]
    private readonly double BoundWithoutPrices()
    {
        T sum = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            sum += efficiencies.At(k, box.Upper[k], box.Quiet[k]) * efficiencies.Drawn(k, box.Upper[k]) / efficiencies.Drawn(
                k, box.Lower[k]);
        }

        return T.Sum(sum) * instance.Up;
    }

    [MethodImpl(Inline)]
    private readonly void Offer()
    {
        bound.FindPoint();
        bound.Point.CopyTo(trial, instance.Stride);
        OfferTrial();
    }

    private readonly void OfferTrial()
    {
        workspace.Feasible.MakeFeasible(trial, interference);
        if (efficiencies.Sum(trial, interference) is double value && value > workspace.Best.Value)
        {
            incumbent.Keep(trial, value);
        }
    }

    private readonly (int Side, double Worth) Choose(bool withInterference)
    {
        (int chosen, double most) = (0, 0);
        for (int side = 0; side < (withInterference ? 2 : 1) * instance.Stride; side++)
        {
            double worth = side < instance.Stride
                ? bound.PowerWorth.At(side)
                : bound.InterferenceWorth.At(side - instance.Stride);
            bool isWide = box.Upper.At(side) - box.Lower.At(side) > (box.Upper.At(side) * Unsplittable) + Precision<T>.Tiny;
            (chosen, most) = isWide && worth > most ? (side, worth) : (chosen, most);
        }

        return (chosen, most);
    }
}
