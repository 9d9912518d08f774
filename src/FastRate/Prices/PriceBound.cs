using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;
using FastRate.Search;

namespace FastRate.Prices;

/// <summary>
/// The bound B = λ P − Σ ν_k γ_k n_k + Σ_k max over I ∈ {I⁻, I⁺} of φ_k(I) + μ_k (I − n_k), where φ_k(I) is the most
/// that link k can earn at the cost c = λ + Aᵀ (μ + γ ν) − ν. It holds for any prices; a few steps improve them.
/// </summary>
internal sealed class PriceBound<T>(Instance<T> instance, Box<T> box, PriceTables tables, Arena arena) : IBoxBound<T>
    where T : unmanaged, ILanes<T>
{
    // The shares of the way to a tie that μ moves: twice before the bound, and once after it for the node's parts. At low
    // SNR the links answer each other so strongly that equal steps would swing ever wider down the tree.
    private const double FirstShare = 1, SecondShare = 0.75, LastShare = 0.35;

    // With minimum rates every step is a bound, and all but the first have this share.
    private const double Damping = 0.7;

    // Where minimum rates leave a sliver of a box, their prices can grow until the bound is all rounding.
    private const double RunawayMargin = 1e-8;

    private readonly ConstraintPrices<T> constraints = new(instance, box, arena);
    private readonly BudgetPrice<T> budget = new(instance, box);
    private readonly Tightening<T> tightening = new(instance, box);
    private readonly Vec<T> charged = box.Scratch[0], heard = box.Scratch[0], interferenceCost = box.Scratch[1];
    private readonly Vec<T> cutPower = box.Scratch[2], cutRise = box.Scratch[3];
    private readonly Vec<T> quietPower = arena.Vector<T>(), loudPower = arena.Vector<T>();
    private readonly Vec<T> quietTerm = arena.Vector<T>(), loudTerm = arena.Vector<T>();
    private bool ranAway;

    public Habits Habits => new(
        MostSteps: instance.HasMinRates ? 4 : 1,
        EarlyReductions: tables.ManyAreOn ? 2 : 0,
        MostCuts: tables.ManyAreOn ? 1 : IRelaxation.MostParts - 1,
        PowerShare: 0.3,
        InterferenceShare: InterferenceShare);

    // The more links there are, the lower the cut, or the quiet sides of too many cuts would fit together.
    private double InterferenceShare => Math.Min(0.85, 2.24 / Math.Sqrt(instance.Count));

    public void Prepare() => constraints.Prepare();

    [MethodImpl(Hot)]
    public void Begin()
    {
        ranAway = false;
        if (instance.HasMinRates)
        {
            box.Blend.Fill(Box<T>.UsualBlend, instance.Stride);
            return;
        }

        SetCosts(double.PositiveInfinity);
        MoveTowardsTie(FirstShare);
        SetCosts(double.PositiveInfinity);
        MoveTowardsTie(SecondShare);
    }

    [MethodImpl(Hot)]
    public void Evaluate(int step, T distance, ref Estimate<T> estimate)
    {
        if (step > 1 && instance.HasMinRates)
        {
            UpdateBlend();
        }

        SetCosts(distance * 0.3);
        AddUp(ref estimate);
        ranAway = instance.HasMinRates && !T.AnyLess(estimate.Margin, T.Abs(estimate.Bound) * RunawayMargin);
    }

    /// <summary>Moves μ towards the prices at which the two ends tie.</summary>
    [MethodImpl(Hot)]
    public void Improve(int step)
    {
        T share = !instance.HasMinRates ? LastShare : step == 1 ? FirstShare : Damping;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T toTie = (quietTerm[k] - loudTerm[k]) * T.RoughInverse(box.Loud[k] - box.Quiet[k]);
            box.InterferencePrice[k] = Precision<T>.AsPrice(T.MultiplyAdd(share, toTie, box.InterferencePrice[k]));
        }

        if (ranAway)
        {
            box.BudgetPrice = 0;
            box.RatePrice.Fill(0, instance.Stride);
            box.InterferencePrice.Fill(0, instance.Stride);
        }
    }

    public void Tighten(T slack) => tightening.Apply(slack, quietTerm, loudTerm, quietPower, loudPower);

    /// <summary>
    /// The bound's error is that of its chords, so an interference is worth how far its chord is off at the cut. A power is
    /// worth a small share of what it spans, and so gets its turn once the chords are nearly exact.
    /// </summary>
    [MethodImpl(Hot)]
    public void Advise(Vec<T> powerWorth, Vec<T> interferenceWorth)
    {
        T cutShare = InterferenceShare, spanShare = instance.HasMinRates || tables.ManyAreOn ? 1.0 / 6 : 1.0 / 30;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            Links<T> links = instance.LinksAt(k);
            T quiet = box.Quiet[k], cost = box.Cost[k], atQuiet = quietPower[k];
            T price = T.Abs(T.IsSingle ? cost : cost + box.RatePrice[k])
                + (T.Max(instance.Weight[k], 1e-6) * T.RoughInverse(quiet + box.Upper[k]));
            T rise = (T.Sqrt(quiet * box.Loud[k]) - quiet) * cutShare;
            T blend = !T.IsSingle && instance.HasMinRates ? box.Blend[k] : Box<T>.UsualBlend;
            powerWorth[k] = (box.Upper[k] - box.Lower[k]) * price * spanShare;
            box.Point[k] = T.MultiplyAdd(blend, loudPower[k] - atQuiet, atQuiet);
            cutPower[k] = box.Clip(k, links.Response(links.Level(cost), quiet + rise));
            cutRise[k] = rise;
        }

        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T quiet = box.Quiet[k], rise = cutRise[k], cut = quiet + rise, power = cutPower[k];
            T income = T.MultiplyAdd(box.InterferencePrice[k], cut - instance.Noise[k], instance.LinksAt(k).Rate(power, cut));
            T chord = T.MultiplyAdd(rise * T.RoughInverse(box.Loud[k] - quiet), loudTerm[k] - quietTerm[k], quietTerm[k]);
            interferenceWorth[k] = chord - (income - (box.Cost[k] * power));
        }
    }

    /// <summary>Prices the constraints, and sets the costs and the best responses to them.</summary>
    [MethodImpl(Hot)]
    private void SetCosts(T negligible)
    {
        SetInterferenceCost();
        if (instance.HasMinRates)
        {
            AdjustConstraintPrices();
        }
        else if (instance.HasBudget)
        {
            budget.Adjust(interferenceCost, negligible);
        }

        Respond();
    }

    // A step that proves nothing needs only the difference of the two rates, which is one logarithm.
    [MethodImpl(Hot)]
    private void MoveTowardsTie(T share)
    {
        Vec<T> quiets = box.Quiet, louds = box.Loud, costs = box.Cost, prices = box.InterferencePrice;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T atQuiet = quietPower[k], atLoud = loudPower[k], quiet = quiets[k], loud = louds[k];
            T lost = instance.LinksAt(k).Loss(atQuiet, quiet, atLoud, loud) - (costs[k] * (atQuiet - atLoud));
            prices[k] = Precision<T>.AsPrice(T.MultiplyAdd(share, (lost * T.RoughInverse(loud - quiet)) - prices[k], prices[k]));
        }
    }

    [MethodImpl(Inline)]
    private void SetInterferenceCost()
    {
        Vec<T> price = box.InterferencePrice;
        if (instance.HasMinRates)
        {
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                charged[k] = T.MultiplyAdd(instance.Target[k], box.RatePrice[k], price[k]);
            }

            price = charged;
        }

        instance.Transposed.MultiplyAdd(price, instance.Zero, interferenceCost);
    }

    [MethodImpl(Hot)]
    private void AdjustConstraintPrices()
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            box.Cost[k] = interferenceCost[k] + box.BudgetPrice - box.RatePrice[k];
        }

        constraints.Adjust(steps: 3, tolerance: 1e-9);
        SetInterferenceCost();
    }

    // This and the next are one formula. As two short loops, the processor can work on several links at a time.
    [MethodImpl(Hot)]
    private void Respond()
    {
        T budgetPrice = box.BudgetPrice, down = instance.Down, up = instance.Up;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            // Rounded down, because cheaper power can only raise the bound.
            T cost = (interferenceCost[k] + budgetPrice) * down;
            if (!T.IsSingle && instance.HasMinRates)
            {
                cost -= box.RatePrice[k] * up;
            }

            Links<T> links = instance.LinksAt(k);
            T level = links.Level(cost);
            T lower = box.Lower[k], upper = box.Upper[k];
            T atQuiet = T.Min(T.Max(links.Response(level, box.Quiet[k]), lower), upper);
            T atLoud = T.Min(T.Max(links.Response(level, box.Loud[k]), lower), upper);
            box.Cost[k] = cost;
            quietPower[k] = atQuiet;
            loudPower[k] = atLoud;
        }
    }

    [MethodImpl(Hot)]
    private void AddUp(ref Estimate<T> estimate)
    {
        T sum = 0, size = 0, apart = 0, budgetPrice = box.BudgetPrice;
        Vec<T> quiets = box.Quiet, louds = box.Loud, costs = box.Cost, prices = box.InterferencePrice, noises = instance.Noise;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            Links<T> links = instance.LinksAt(k);
            T quiet = quiets[k], loud = louds[k], atQuiet = quietPower[k], atLoud = loudPower[k];
            T cost = costs[k], price = prices[k], noise = noises[k];
            T quietIncome = T.MultiplyAdd(price, quiet - noise, links.Rate(atQuiet, quiet));
            T loudIncome = T.MultiplyAdd(price, loud - noise, links.Rate(atLoud, loud));
            T whenQuiet = quietIncome - (cost * atQuiet), whenLoud = loudIncome - (cost * atLoud);
            sum += T.Max(whenQuiet, whenLoud);
            size += T.MultiplyAdd(T.Abs(cost), atQuiet + atLoud, quietIncome + loudIncome);
            apart += T.Abs(whenQuiet - whenLoud);
            quietTerm[k] = whenQuiet;
            loudTerm[k] = whenLoud;
        }

        for (nint k = 0; instance.HasMinRates && k < instance.Stride; k += T.Count)
        {
            T owed = box.RatePrice[k] * instance.Target[k] * instance.Noise[k];
            sum -= owed;
            size += owed;
        }

        // A NaN or an overflow anywhere reaches the size, and from there the bound.
        T income = instance.HasBudget ? budgetPrice * instance.Budget : 0;
        estimate.Margin = (instance.Total(size) + income) * instance.Rounding;
        estimate.Bound = instance.Total(sum) + income + estimate.Margin;
        estimate.Promise = instance.Total(apart) * 5;
    }

    [MethodImpl(Hot)]
    private void UpdateBlend()
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            box.Point[k] = T.MultiplyAdd(box.Blend[k], loudPower[k] - quietPower[k], quietPower[k]);
        }

        instance.Interference(box.Point, heard);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T where = (heard[k] - box.Quiet[k]) * T.RoughInverse(box.Loud[k] - box.Quiet[k]);
            box.Blend[k] = (box.Blend[k] + T.Min(T.Max(where, 0), 1)) * 0.5;
        }
    }
}
