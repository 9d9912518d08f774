using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;
using FastRate.Search;

namespace FastRate.Relaxations.Prices.Bounds;

/// <summary>
/// The bound B = λ P − Σ ν_k γ_k n_k + Σ_k max over I ∈ {I⁻, I⁺} of φ_k(I) + μ_k (I − n_k), where φ_k(I) is the most
/// that link k can earn at the cost c = λ + Aᵀ (μ + γ ν) − ν. Further budgets count as the total does.
/// It holds for any prices; a few steps improve them.
/// </summary>
internal sealed unsafe class PriceBound<T> : IBoxBound<T>
    where T : unmanaged, ILanes<T>
{
    // Where minimum rates leave a sliver of a box, prices can grow until the bound is all rounding.
    private const double RunawayMargin = 1e-8, RunawayMarginOfSingles = 1e-3;

    private readonly Instance<T> instance;
    private readonly Box<T> box;
    private readonly PriceTables tables;
    private readonly Ends<T> ends;
    private readonly ConstraintPrices<T> constraints;
    private readonly Ties<T> ties;
    private readonly TotalPrice<T> total;
    private readonly RateRays<T> rays;
    private readonly CappedTerms<T> caps;
    private readonly Tightening<T> tightening;
    private readonly Ellipsoid<T> ellipsoid;
    private readonly PriceAdvice<T> advice;
    private readonly Vec<T> charged, heard, interferenceCost;

    // What the prices of the rows add to the bound.
    private double rowIncome;

    // Below 0 in each lane whose prices have not run away.
    private T runaway;

    public PriceBound(Instance<T> instance, Box<T> box, PriceTables tables, Arena arena)
    {
        (this.instance, this.box, this.tables, ends) = (instance, box, tables, new(arena));
        (constraints, total, rays) = (new(instance, box, arena), new(instance, box, ends), new(instance, box, ends, arena));
        (tightening, advice, caps) =
            (new(instance, box, ends), new(instance, box, ends, tables), new(instance, box, ends, arena));
        (ellipsoid, ties) = (new(instance, box, ends, arena), new(instance, box, ends));
        (charged, heard, interferenceCost) = (box.Scratch[0], box.Scratch[0], box.Scratch[1]);
    }

    public BoundSettings Settings => new(
        MostSteps: PricesConstraints ? 2 * Tuning.RateSteps : StepsToKinks ? Tuning.CapSteps : 1,
        EarlyReductions: tables.ManyAreOn ? 2 : 0,
        MostCuts: tables.ManyAreOn ? 1 : IRelaxation.MostChildren - 1,
        PowerShare: Tuning.PowerCut,
        InterferenceShare: CutsInterference ? Tuning.InterferenceCut(instance.Count) : 0,
        ChordTrust: tables.HasEvenGains ? Tuning.ChordTrustOfEvenGains : instance.HasMinRates ? Tuning.ChordTrustUnderRates : 0);

    // Cutting interference gains no time where rates have prices, and multiplies the boxes along a sliver.
    private bool CutsInterference
    {
        [MethodImpl(Inline)]
        get => !(PricesConstraints && instance.HasMinRates);
    }

    private bool StepsToKinks
    {
        [MethodImpl(Inline)]
        get => !T.IsSingle && instance.HasCaps && !tables.UsesRays;
    }

    private bool PricesConstraints
    {
        [MethodImpl(Inline)]
        get => !T.IsSingle && instance.HasConstraints && !tables.UsesRays;
    }

    public void Prepare() => constraints.Prepare();

    [MethodImpl(Hot)]
    public void Begin()
    {
        (ends.QuietLeast, ends.LoudLeast) = (box.Lower, box.Lower);
        (box.QuietMost, box.LoudMost, ends.ChordStart, ends.ChordStartTerm) = (box.Upper, box.Upper, box.Quiet, ends.QuietTerm);
        if (!T.IsSingle && instance.HasCaps)
        {
            caps.Begin();
        }
        else if (!instance.HasConstraints)
        {
            SetCosts();
            T fall = ties.Move(Tuning.FirstStep).Fall;
            SetCosts();
            ties.Damp(fall, ties.Move(Tuning.SecondStep).Rise);
            return;
        }

        box.Blend.Fill(Box<T>.UsualBlend, instance.Stride);
        if (tables.UsesRays)
        {
            FollowRays();
        }
    }

    [MethodImpl(Hot)]
    public void Evaluate(int step, T distance, ref Estimate<T> estimate)
    {
        if (step > 1 && PricesConstraints)
        {
            UpdateBlend();
        }

        SetCosts(negligible: distance * Tuning.NegligibleGain);
        AddUp(ref estimate);
        if (!T.IsSingle && instance.HasCaps)
        {
            caps.Correct(ref estimate);
        }

        runaway = estimate.Margin - (T.Abs(estimate.Bound) * (T.IsSingle ? RunawayMarginOfSingles : RunawayMargin));
    }

    /// <summary>Moves μ towards the prices at which the two ends tie. Rays have done better than that.</summary>
    [MethodImpl(Hot)]
    public void Improve(int step)
    {
        T share = !(PricesConstraints || StepsToKinks) ? Tuning.LastStep : step == 1 ? Tuning.FirstStep : Tuning.RateStep;
        if (StepsToKinks)
        {
            caps.Improve(share);
        }
        else if (!tables.UsesRays)
        {
            ties.MoveAfterBound(share);
        }

        if (instance.HasConstraints && T.AnyLess(0, T.IfLess(runaway, 0, 0, 1)))
        {
            ForgetRunawayPrices();
        }
    }

    public void Tighten(T slack) => tightening.Apply(slack);

    public T Narrow(T slack) => tables.UsesEllipsoid && instance.Nodes > 1 ? ellipsoid.Apply(slack) : 1;

    [MethodImpl(Hot)]
    public void Advise(Vec<T> powerWorth, Vec<T> interferenceWorth)
    {
        advice.OnPowers(powerWorth);
        if (CutsInterference)
        {
            advice.OnInterferences(interferenceWorth);
        }
    }

    [MethodImpl(Hot)]
    private void FollowRays()
    {
        rays.Choose();
        for (int step = 0; step < Tuning.RateSteps; step++)
        {
            SetCosts();
            UpdateBlend();
            rays.FindLeastPrices(heard);
            ties.Move(Tuning.RateStep);
            rays.KeepLeastPrices();
        }
    }

    private void ForgetRunawayPrices()
    {
        box.TotalPrice = T.IfLess(runaway, 0, box.TotalPrice, 0);
        box.RatePrice.Fill(0, PricesConstraints ? instance.Stride : 0);
        new Span<double>(box.RowPrice, instance.Rows.Count).Clear();
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            box.InterferencePrice[k] = T.IfLess(runaway, 0, box.InterferencePrice[k], 0);
        }
    }

    [MethodImpl(Inline)]
    private void SetCosts() => SetCosts(negligible: double.PositiveInfinity);

    /// <summary>Prices the constraints, and sets the costs and the best responses to them.</summary>
    [MethodImpl(Hot)]
    private void SetCosts(T negligible)
    {
        SetInterferenceCost();
        if (PricesConstraints)
        {
            AdjustConstraintPrices();
        }
        else if (instance.HasTotal)
        {
            total.Adjust(interferenceCost, negligible);
        }

        Respond();
    }

    [MethodImpl(Inline)]
    private void SetInterferenceCost()
    {
        Vec<T> price = box.InterferencePrice;
        if (PricesConstraints)
        {
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                charged[k] = T.MultiplyAdd(instance.Target[k], box.RatePrice[k], price[k]);
            }

            price = charged;
        }

        instance.Transposed.MultiplyAdd(price, instance.PowerCost, interferenceCost);
        if (!T.IsSingle)
        {
            rowIncome = instance.HasRows ? instance.Rows.Charge(box.RowPrice, interferenceCost) : 0;
        }
    }

    [MethodImpl(Hot)]
    private void AdjustConstraintPrices()
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            box.Cost[k] = interferenceCost[k] + box.TotalPrice - box.RatePrice[k];
        }

        constraints.Adjust(Tuning.ConstraintSteps, Tuning.ConstraintTolerance);
        SetInterferenceCost();
    }

    // This and the next are one formula. As two short loops, the processor can work on several links at a time.
    [MethodImpl(Hot)]
    private void Respond()
    {
        T totalPrice = box.TotalPrice, down = instance.Down, up = instance.Up;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            // Rounded down, because cheaper power can only raise the bound.
            T cost = (interferenceCost[k] + totalPrice) * down;
            if (PricesConstraints)
            {
                cost -= box.RatePrice[k] * up;
            }

            Links<T> links = instance.LinksAt(k);
            T level = links.Level(cost);
            T quietMost = box.QuietMost[k], loudMost = T.IsSingle ? quietMost : box.LoudMost[k];
            T atQuiet = T.Min(T.Max(links.Response(level, box.Quiet[k]), ends.QuietLeast[k]), quietMost);
            T atLoud = T.Min(T.Max(links.Response(level, box.Loud[k]), ends.LoudLeast[k]), loudMost);
            box.Cost[k] = cost;
            ends.QuietPower[k] = atQuiet;
            ends.LoudPower[k] = atLoud;
        }
    }

    [MethodImpl(Hot)]
    private void AddUp(ref Estimate<T> estimate)
    {
        T sum = 0, size = 0, added = 0, apart = 0, totalPrice = box.TotalPrice;
        Vec<T> quiets = box.Quiet, louds = box.Loud, costs = box.Cost, prices = box.InterferencePrice, noises = instance.Noise;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            Links<T> links = instance.LinksAt(k);
            T quiet = quiets[k], loud = louds[k], atQuiet = ends.QuietPower[k], atLoud = ends.LoudPower[k];
            T cost = costs[k], price = prices[k], noise = noises[k];
            T quietIncome = T.MultiplyAdd(price, quiet - noise, links.Rate(atQuiet, quiet));
            T loudIncome = T.MultiplyAdd(price, loud - noise, links.Rate(atLoud, loud));
            T whenQuiet = quietIncome - (cost * atQuiet), whenLoud = loudIncome - (cost * atLoud);
            T term = T.Max(whenQuiet, whenLoud);
            sum += term;
            added = T.IsSingle ? added + T.Abs(term) : added;
            size += T.MultiplyAdd(T.Abs(cost), atQuiet + atLoud, quietIncome + loudIncome);
            apart += T.Abs(whenQuiet - whenLoud);
            ends.QuietTerm[k] = whenQuiet;
            ends.LoudTerm[k] = whenLoud;
        }

        for (nint k = 0; PricesConstraints && k < instance.Stride; k += T.Count)
        {
            T owed = box.RatePrice[k] * instance.Target[k] * instance.Noise[k];
            sum -= owed;
            size += owed;
        }

        // A NaN or an overflow anywhere reaches the size, and from there the bound.
        T income = instance.HasTotal ? totalPrice * instance.TotalPower : 0;
        income = T.IsSingle ? income : income + (rowIncome + instance.Refund);
        estimate.Margin = (instance.Total(size) + income) * (T.IsSingle ? Precision<T>.Rounding(0) : instance.Rounding);
        if (T.IsSingle)
        {
            // Only the terms that are added up meet K roundings. Singles need that told apart, to reach the usual gap at a large
            // K.
            estimate.Margin = T.MultiplyAdd(added + income, instance.Rounding - Precision<T>.Rounding(0), estimate.Margin);
        }

        estimate.Bound = instance.Total(sum) + income + estimate.Margin;
        estimate.Promise = instance.Total(apart) * Tuning.PromiseOfTies;
    }

    [MethodImpl(Hot)]
    private void UpdateBlend()
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            box.Point[k] = ends.Blended(k, box.Blend[k]);
        }

        instance.Interference(box.Point, heard);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T where = (heard[k] - box.Quiet[k]) * T.RoughInverse(box.Loud[k] - box.Quiet[k]);
            box.Blend[k] = (box.Blend[k] + T.Min(T.Max(where, 0), 1)) * 0.5;
        }
    }
}
