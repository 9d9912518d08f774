using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Bounds;

/// <summary>
/// The price bound where powers are on levels: each link takes the best of its levels, at the better end of its interference.
/// Caps and minimum rates need no prices, since they only move a level's ends. It holds for any prices.
/// </summary>
internal sealed unsafe class LevelBound<T>(Instance<T> instance, Box<T> box, Arena arena) : IBoxBound<T>
    where T : unmanaged, ILanes<T>
{
    // The price of a sum is looked for in this many halvings of its logarithm, from this share of the most that it could be.
    private const int Bisections = 6;
    private const double LeastPrice = 1.0 / 256;

    private readonly LevelTerms<T> terms = new(instance, box, arena);
    private readonly Vec<T> quietTerm = arena.Vector<T>(), loudTerm = arena.Vector<T>(), ones = arena.Vector<T>();
    private readonly Vec<T> heard = box.Scratch[2];

    // What the prices of the rows add to the bound.
    private double rowIncome;

    public BoundSettings Settings =>
        new(MostSteps: 1, EarlyReductions: 0, MostCuts: 1, PowerShare: Tuning.LevelCut, InterferenceShare: 0);

    public void Prepare() => ones.Fill(1, instance.Stride);

    [MethodImpl(Hot)]
    public void Begin()
    {
        terms.Begin();
        for (int step = 0; step < Tuning.LevelSteps; step++)
        {
            SetCosts();
            if (step == 0 && (instance.HasTotal || instance.HasRows))
            {
                PriceSums();
            }

            Respond();
            MovePrices(Tuning.FirstStep);
        }
    }

    [MethodImpl(Hot)]
    public void Evaluate(int step, T distance, ref Estimate<T> estimate)
    {
        SetCosts();
        Respond();
        T sum = 0, size = 0;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            sum += T.Max(quietTerm[k], loudTerm[k]);
            size += T.MultiplyAdd(box.Cost[k], box.Upper[k], terms.MostIncome(k));
        }

        // A NaN or an overflow anywhere reaches the size, and from there the bound.
        T income = (instance.HasTotal ? box.TotalPrice * instance.TotalPower : 0) + (rowIncome + instance.Refund);
        estimate.Margin = (instance.Total(size) + income) * instance.Rounding;
        estimate.Bound = instance.Total(sum) + income + estimate.Margin;
    }

    public void Improve(int step) => MovePrices(Tuning.LastStep);

    /// <summary>The bound's margin, which is part of the slack, covers the rounding of every level's term.</summary>
    [MethodImpl(Hot)]
    public void Tighten(T slack)
    {
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            terms.Keep(k, T.Max(quietTerm[k], loudTerm[k]) - slack);
        }
    }

    public T Narrow(T slack) => 1;

    /// <summary>
    /// Only powers are cut: first those of the links that have both much to earn and much harm to do. Weighing the chords' errors
    /// instead, or cutting interference, saves no nodes.
    /// </summary>
    [MethodImpl(Hot)]
    public void Advise(Vec<T> powerWorth, Vec<T> interferenceWorth)
    {
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            // Any link that is still open can be cut, whatever became of the prices.
            T span = box.Upper[k] - box.Lower[k], harm = span * box.Cost[k];
            harm = T.IfLess(0, harm, harm + Tuning.SpanWorth, Tuning.SpanWorth);
            T open = span * T.RoughInverse(box.Upper[k] + Precision<T>.Tiny);
            powerWorth[k] = harm * (terms.MostRate(k) + Tuning.SpanWorth) * open;
        }
    }

    // Rounded down, because cheaper power can only raise the bound.
    [MethodImpl(Hot)]
    private void SetCosts()
    {
        instance.Transposed.MultiplyAdd(box.InterferencePrice, instance.PowerCost, box.Cost);
        rowIncome = !T.IsSingle && instance.HasRows ? instance.Rows.Charge(box.RowPrice, box.Cost) : 0;
        T totalPrice = box.TotalPrice, down = instance.Down;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            box.Cost[k] = (box.Cost[k] + totalPrice) * down;
        }
    }

    [MethodImpl(Hot)]
    private void Respond()
    {
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            terms.Respond(k, box.Cost[k], out T whenQuiet, out T whenLoud, out T atQuiet, out T atLoud);
            (quietTerm[k], loudTerm[k]) = (whenQuiet, whenLoud);
            box.Point[k] = T.MultiplyAdd(Box<T>.UsualBlend, atLoud - atQuiet, atQuiet);
        }
    }

    // Towards the price at which the two ends tie. A link that would stay at its cap feels no harm.
    [MethodImpl(Hot)]
    private void MovePrices(T share)
    {
        bool hasCaps = !T.IsSingle && instance.HasCaps;
        if (hasCaps)
        {
            instance.Interference(box.Point, heard);
        }

        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T price = box.InterferencePrice[k], toTie = (quietTerm[k] - loudTerm[k]) * T.RoughInverse(box.Loud[k] - box.Quiet[k]);
            toTie = hasCaps ? T.IfLess(heard[k] * instance.Cap[k], box.Point[k], 0 - price, toTie) : toTie;
            box.InterferencePrice[k] = Precision<T>.AsPrice(T.MultiplyAdd(share, toTie, price));
        }
    }

    private void PriceSums()
    {
        if (instance.HasTotal)
        {
            box.TotalPrice = Reprice(ones, instance.TotalPower, box.TotalPrice);
        }

        for (int row = 0; !T.IsSingle && row < instance.Rows.Count; row++)
        {
            box.RowPrice[row] = T.Largest(Reprice(instance.Rows[row], 1, box.RowPrice[row]));
        }
    }

    /// <summary>Returns about the least price at which the relaxed point keeps a sum, and makes the costs follow.</summary>
    [MethodImpl(Hot)]
    private T Reprice(Vec<T> coefficients, T limit, T before)
    {
        // A price at which the whole limit costs more than the open links can earn is seldom of use.
        T rates = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            rates += T.IfLess(0, coefficients[k] * (box.Upper[k] - box.Lower[k]), terms.MostRate(k), 0);
        }

        T excess = Use(coefficients, 0 - before) - limit, high = T.IfLess(0, excess, instance.Total(rates) / limit, 0);
        T low = high * LeastPrice;
        for (int step = 0; step < Bisections && T.AnyLess(0, high); step++)
        {
            T middle = T.Sqrt(low * high);
            excess = Use(coefficients, middle - before) - limit;
            (low, high) = (T.IfLess(0, excess, middle, low), T.IfLess(0, excess, high, middle));
        }

        T price = Precision<T>.AsPrice(T.Sqrt(low * high));
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            box.Cost[k] = T.MultiplyAdd(price - before, coefficients[k], box.Cost[k]);
        }

        return price;
    }

    [MethodImpl(Hot)]
    private T Use(Vec<T> coefficients, T surcharge)
    {
        T used = 0;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            if (T.AnyLess(0, coefficients[k]))
            {
                T cost = T.MultiplyAdd(surcharge, coefficients[k], box.Cost[k]);
                terms.Respond(k, cost, out _, out _, out T atQuiet, out T atLoud);
                used = T.MultiplyAdd(coefficients[k], T.MultiplyAdd(Box<T>.UsualBlend, atLoud - atQuiet, atQuiet), used);
            }
        }

        return instance.Total(used);
    }
}
