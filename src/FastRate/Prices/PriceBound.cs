using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Prices;

/// <summary>
/// The bound B = λ P − Σ ν_k γ_k n_k + Σ_k max over I ∈ {I⁻, I⁺} of φ_k(I) + μ_k (I − n_k), where φ_k(I) is the most
/// that link k can earn at the cost c = λ + Aᵀ (μ + γ ν) − ν. It holds for any prices; a few steps improve them.
/// </summary>
internal sealed class PriceBound<T>(Instance<T> instance, Box<T> box, Clock clock, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private const int MostSteps = 8;
    private const double Damping = 0.6;
    private const double FirstBlend = 0.3;
    private const int InterruptibleSize = 24;

    // Where minimum rates leave a sliver of a box, their prices can grow until the bound is all rounding.
    private const double RunawayMargin = 1e-8;

    private readonly ConstraintPrices<T> constraints = new(instance, box, arena);
    private readonly Vec<T> charged = arena.Vector<T>(), interferenceCost = arena.Vector<T>(), tie = arena.Vector<T>();
    private readonly Vec<T> quietPower = arena.Vector<T>(), loudPower = arena.Vector<T>(), heard = arena.Vector<T>();

    /// <summary>Each link's term at its two ends, in the last evaluation.</summary>
    public readonly Vec<T> QuietTerm = arena.Vector<T>(), LoudTerm = arena.Vector<T>();

    /// <summary>The bound at the box's present prices, which may not be the smallest that was seen.</summary>
    public double Last { get; private set; }

    /// <summary>How much of the smallest bound is allowance for rounding.</summary>
    public double Margin { get; private set; }

    public void Prepare() => constraints.Prepare();

    /// <summary>Returns the smallest bound seen. Unless that is at most the cutoff, it also sets the relaxed point.</summary>
    [MethodImpl(Hot)]
    public double Improve(double incumbent, double cutoff)
    {
        bool constrained = instance.HasBudget || instance.HasMinRates;
        double smallest = double.PositiveInfinity, previous = double.PositiveInfinity;
        box.Blend.Fill(FirstBlend, instance.Stride);
        for (int step = 0; ; step++)
        {
            SetInterferenceCost();
            if (constrained)
            {
                AdjustConstraintPrices();
            }

            Last = Evaluate(out double margin);
            if (Last < smallest)
            {
                (smallest, Margin) = (Last, margin);
            }

            if (smallest <= cutoff)
            {
                return smallest;
            }

            bool settled = step >= 2 && Math.Abs(previous - Last) < 0.05 * (smallest - incumbent);
            if (settled || step == MostSteps - 1 || (instance.Count > InterruptibleSize && clock.Expired))
            {
                UpdateRelaxedPoint();
                return smallest;
            }

            if (constrained)
            {
                UpdateRelaxedPoint();
            }

            MoveTowardsTie(step == 0 ? 1 : Damping);
            if (instance.HasMinRates && !(margin <= RunawayMargin * cutoff))
            {
                ForgetPrices();
            }

            previous = Last;
        }
    }

    /// <summary>The bound at the box's prices as they are.</summary>
    public double AtPresentPrices()
    {
        SetInterferenceCost();
        return Last = Evaluate(out _);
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

        constraints.Adjust(steps: 3, tolerance: instance.HasMinRates ? 1e-9 : 1e-6);
        if (instance.HasMinRates)
        {
            SetInterferenceCost();
        }
    }

    [MethodImpl(Hot)]
    private double Evaluate(out double margin)
    {
        T sum = 0, size = 0, budgetPrice = box.BudgetPrice, down = instance.Down, up = instance.Up;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            // Rounded down, because cheaper power can only raise the bound.
            T cost = ((interferenceCost[k] + budgetPrice) * down) - (box.RatePrice[k] * up);
            Links<T> links = instance.LinksAt(k);
            T level = links.Level(cost), quiet = box.Quiet[k], loud = box.Loud[k];
            T atQuiet = box.Clip(k, links.Response(level, quiet)), atLoud = box.Clip(k, links.Response(level, loud));
            T quietRate = links.Rate(atQuiet, quiet), loudRate = links.Rate(atLoud, loud);
            T quietProfit = quietRate - (cost * atQuiet), loudProfit = loudRate - (cost * atLoud);

            T price = box.InterferencePrice[k], noise = instance.Noise[k];
            T loudPay = price * (loud - noise), owed = box.RatePrice[k] * instance.Target[k] * noise;
            T quietTerm = T.MultiplyAdd(price, quiet - noise, quietProfit), loudTerm = loudProfit + loudPay;
            sum += T.Max(quietTerm, loudTerm) - owed;
            size += T.MultiplyAdd(T.Abs(cost), atQuiet + atLoud, quietRate + loudRate) + loudPay + owed;

            // The price at which the two ends tie is the slope of the chord. Over a narrow interval that is all
            // rounding, and the slope at a point, the harm, takes its place.
            T width = loud - quiet, narrow = quiet * 1e-7, own = T.MultiplyAdd(instance.Self[k], atQuiet, quiet);
            T rise = T.IfLess(width, narrow, instance.Weight[k] * atQuiet, quietProfit - loudProfit);
            tie[k] = T.Max(rise, 0) / T.IfLess(width, narrow, own * (own + atQuiet), width);

            box.Cost[k] = cost;
            quietPower[k] = atQuiet;
            loudPower[k] = atLoud;
            QuietTerm[k] = quietTerm;
            LoudTerm[k] = loudTerm;
        }

        // A NaN or an overflow anywhere reaches the size, and from there the bound.
        double income = instance.HasBudget ? box.BudgetPrice * instance.Budget : 0;
        margin = (T.Sum(size) + income) * instance.Rounding;
        return T.Sum(sum) + income + margin;
    }

    private void ForgetPrices()
    {
        box.BudgetPrice = 0;
        box.RatePrice.Fill(0, instance.Stride);
        box.InterferencePrice.Fill(0, instance.Stride);
    }

    [MethodImpl(Inline)]
    private void MoveTowardsTie(double share)
    {
        Vec<T> price = box.InterferencePrice;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            price[k] = T.MultiplyAdd(share, tie[k], price[k] * (1 - share));
        }
    }

    [MethodImpl(Hot)]
    private void UpdateRelaxedPoint()
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            box.Point[k] = T.MultiplyAdd(box.Blend[k], loudPower[k] - quietPower[k], quietPower[k]);
        }

        instance.Interference(box.Point, heard);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T where = (heard[k] - box.Quiet[k]) / T.Max(box.Loud[k] - box.Quiet[k], 1e-200);
            box.Blend[k] = (box.Blend[k] + T.Min(T.Max(where, 0), 1)) * 0.5;
        }
    }
}
