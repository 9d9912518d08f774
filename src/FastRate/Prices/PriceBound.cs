using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;
using FastRate.Search;

namespace FastRate.Prices;

/// <summary>
/// The bound B = λ P − Σ ν_k γ_k n_k + Σ_k max over I ∈ {I⁻, I⁺} of φ_k(I) + μ_k (I − n_k), where φ_k(I) is the most
/// that link k can earn at the cost c = λ + Aᵀ (μ + γ ν) − ν. It holds for any prices; a few steps improve them.
/// </summary>
internal sealed class PriceBound<T>(Instance<T> instance, Box<T> box, Arena arena) : IBoxBound<T>
    where T : unmanaged, ILanes<T>
{
    private const double Damping = 0.7;

    private const double FirstBlend = 0.2;

    // Where minimum rates leave a sliver of a box, their prices can grow until the bound is all rounding.
    private const double RunawayMargin = 1e-8;

    private readonly ConstraintPrices<T> constraints = new(instance, box, arena);
    private readonly BudgetPrice<T> budget = new(instance, box);
    private readonly Tightening<T> tightening = new(instance, box);
    private readonly Vec<T> charged = arena.Vector<T>(), interferenceCost = arena.Vector<T>(), heard = arena.Vector<T>();
    private readonly Vec<T> quietPower = arena.Vector<T>(), loudPower = arena.Vector<T>();
    private readonly Vec<T> quietTerm = arena.Vector<T>(), loudTerm = arena.Vector<T>();
    private bool ranAway;

    // The more links there are, the more a link that is on hears, and the less its rate bends.
    public Habits Habits => new(
        MostSteps: T.IsSingle ? 3 : instance.HasMinRates ? 8 : 5,
        SplitShare: Math.Clamp(0.12 + (0.011 * instance.Count), 0.2, 0.37),
        EarlyReductions: 0,
        MostCuts: IRelaxation.MostParts - 1);

    public void Prepare() => constraints.Prepare();

    public void Begin()
    {
        ranAway = false;
        box.Blend.Fill(FirstBlend, instance.Stride);
    }

    [MethodImpl(Hot)]
    public void Evaluate(int step, T distance, ref Estimate<T> estimate)
    {
        if (step > 1 && (instance.HasBudget || instance.HasMinRates))
        {
            UpdateBlend();
        }

        SetInterferenceCost();
        T stillToGain = 0;
        if (instance.HasMinRates)
        {
            AdjustConstraintPrices();
        }
        else if (instance.HasBudget)
        {
            stillToGain = budget.Adjust(interferenceCost, T.IfLess(0, distance, distance * 0.3, double.PositiveInfinity));
        }

        Respond();
        AddUp(ref estimate);
        estimate.Promise += stillToGain * 2;
        ranAway = instance.HasMinRates && !T.AnyLess(estimate.Margin, T.Abs(estimate.Bound) * RunawayMargin);
    }

    /// <summary>Moves μ towards the prices at which the two ends tie.</summary>
    [MethodImpl(Hot)]
    public void Improve(int step)
    {
        T share = step == 1 ? 1 : Damping;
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

    [MethodImpl(Hot)]
    public void Advise(Vec<T> worth)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T price = T.Abs(box.Cost[k] + box.RatePrice[k])
                + (T.Max(instance.Weight[k], 1e-6) * T.RoughInverse(box.Quiet[k] + box.Upper[k]));
            worth[k] = (box.Upper[k] - box.Lower[k]) * price;
            box.Point[k] = T.MultiplyAdd(box.Blend[k], loudPower[k] - quietPower[k], quietPower[k]);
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
        estimate.Promise = instance.Total(apart) * (instance.HasMinRates ? 5 : 1.2);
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
