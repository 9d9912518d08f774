using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Bounds;

internal static class X
{
    public static double G(string n, double d) => Environment.GetEnvironmentVariable(n) is string s ? double.Parse(s) : d;
    public static readonly double Pre = G("PRE", 2), Steps = G("STEPS", 2), S1 = G("S1", 0.7), S2 = G("S2", 0.5), Ic = G("IC", 0), Own = G("OWN", 1), Mode = G("MODE", 0), Pw = G("PW", 1), Cuts = G("CUTS", 1), G2 = G("G2", 1);
}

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
    private readonly Vec<T> heard = box.Scratch[2], blame = box.Scratch[3];

    // What the prices of the rows add to the bound.
    private double rowIncome;

    public BoundSettings Settings => new(
        MostSteps: (int)X.Steps, EarlyReductions: 0, MostCuts: (int)X.Cuts, PowerShare: Tuning.PowerCut, InterferenceShare: X.Ic);

    public void Prepare() => ones.Fill(1, instance.Stride);

    [MethodImpl(Hot)]
    public void Begin()
    {
        terms.Begin();
        for (int step = 0; step < (int)X.Pre; step++)
        {
            SetCosts();
            if (step == 0 && (instance.HasTotal || instance.HasRows))
            {
                PriceSums();
            }

            Respond();
            MovePrices(X.S1);
        }
    }

    [MethodImpl(Hot)]
    public void Evaluate(int step, T distance, ref Estimate<T> estimate)
    {
        SetCosts();
        Respond();
        T sum = 0, size = 0, apart = 0;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            sum += T.Max(quietTerm[k], loudTerm[k]);
            size += T.MultiplyAdd(box.Cost[k], box.Upper[k], terms.MostIncome(k));
            apart += T.Abs(quietTerm[k] - loudTerm[k]);
        }

        // A NaN or an overflow anywhere reaches the size, and from there the bound.
        T income = (instance.HasTotal ? box.TotalPrice * instance.TotalPower : 0) + (rowIncome + instance.Refund);
        estimate.Margin = (instance.Total(size) + income) * instance.Rounding;
        estimate.Bound = instance.Total(sum) + income + estimate.Margin;
        estimate.Promise = instance.Total(apart) * Tuning.PromiseOfTies;
    }

    public void Improve(int step) => MovePrices(X.S2);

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

    /// <summary>A chord's error is blamed on the links that widen its interval, and on its own link.</summary>
    [MethodImpl(Hot)]
    public void Advise(Vec<T> powerWorth, Vec<T> interferenceWorth)
    {
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T quiet = box.Quiet[k], width = box.Loud[k] - quiet, rise = (T.Sqrt(quiet * box.Loud[k]) - quiet) * (X.Ic > 0 ? X.Ic : X.G2);
            T cost = box.Cost[k], lower = box.Lower[k], upper = box.Upper[k], price = box.InterferencePrice[k];
            T there = instance.RateAt(k, upper, quiet + rise) - (cost * upper);
            there = T.Max(there, (instance.TopLevel > 1 ? instance.RateAt(k, lower, quiet + rise) : T.IfLess(0, lower, there, 0)) - (instance.TopLevel > 1 ? cost * lower : 0));
            T perWidth = T.RoughInverse(width), chord = T.MultiplyAdd(rise * perWidth, loudTerm[k] - quietTerm[k], quietTerm[k]);
            T error = T.Max(chord - T.MultiplyAdd(price, quiet + rise - instance.Noise[k], there), 0);
            (interferenceWorth[k], blame[k]) = (error, error * perWidth);
        }

        instance.Transposed.MultiplyAdd(blame, instance.Zero, heard);
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T span = box.Upper[k] - box.Lower[k], own = span * T.RoughInverse(box.Upper[k] + Precision<T>.Tiny);
            T worth = X.Mode == 0 ? (span * heard[k]) + (own * interferenceWorth[k] * X.Own)
                : X.Mode == 1 ? span * box.Cost[k] + (own * interferenceWorth[k] * X.Own)
                : X.Mode == 2 ? T.Sqrt(span * heard[k] * own * (interferenceWorth[k] + (X.Own * 0.1)))
                : X.Mode == 3 ? T.Sqrt(span * box.Cost[k] * own * (interferenceWorth[k] + (X.Own * 0.1)))
                : span * box.Cost[k] * own * terms.MostRate(k);

            // Any link that is still open can be cut, whatever became of the prices.
            worth = T.IfLess(0, worth, worth * X.Pw, 0);
            powerWorth[k] = T.MultiplyAdd(own, (terms.MostRate(k) + 1) * Tuning.SpanWorth, worth);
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
        // The price never gains more than all rates together, and the links' lower ends leave it the rest of the limit.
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
                terms.Respond(k, T.MultiplyAdd(surcharge, coefficients[k], box.Cost[k]), out _, out _, out T atQuiet, out T atLoud);
                used = T.MultiplyAdd(coefficients[k], T.MultiplyAdd(Box<T>.UsualBlend, atLoud - atQuiet, atQuiet), used);
            }
        }

        return instance.Total(used);
    }
}
