using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Bounds;

/// <summary>
/// The price bound in logarithms, which is far tighter where many links are on at high SINR. With ξ = ln(p + δ) and
/// z = ln(I + e), a rate is convex in each, so with prices m on z and d on ξ it is largest at a corner of its rectangle.
/// And z is convex in ξ, so it lies above its tangent at any point p̄, which gives d. The box's prices are m here.
/// </summary>
internal sealed class LogBound<T>(Instance<T> instance, Box<T> box, Arena arena) : IBoxBound<T>
    where T : unmanaged, ILanes<T>
{
    // No side counts as narrower than this. And where no link has any error, the widest is cut.
    private const double Narrowest = 1e-9, TieBreak = 1e-6;

    // δ, and n + e. Both ξ and z are measured from their least values, l + δ and n + e.
    private readonly Vec<T> shift = arena.Vector<T>(), floor = arena.Vector<T>();

    // The rectangle: ξ at u, z at each end, and the rate at each corner.
    private readonly Vec<T> span = arena.Vector<T>(), quietZ = arena.Vector<T>(), loudZ = arena.Vector<T>();
    private readonly Vec<T> lowQuiet = arena.Vector<T>(), lowLoud = arena.Vector<T>(), highQuiet = arena.Vector<T>(),
        highLoud = arena.Vector<T>();

    // At the relaxed point.
    private readonly Vec<T> crossTalk = arena.Vector<T>(), harm = arena.Vector<T>(), pointXi = arena.Vector<T>(),
        pointZ = arena.Vector<T>();

    // A link's term at u less its term at l.
    private readonly Vec<T> lead = arena.Vector<T>();
    private readonly Vec<T> error = box.Scratch[2];

    // Cutting an interference gains nothing here.
    public BoundSettings Settings =>
        new(MostSteps: Tuning.LogSteps, EarlyReductions: 2, MostCuts: 1, PowerShare: Tuning.LogPowerCut, InterferenceShare: 0);

    public void Prepare()
    {
    }

    [MethodImpl(Hot)]
    public void Begin()
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            // A rate is convex in ξ as long as δ ≤ I. The least δ that keeps l + δ clear of 0 disturbs z the least.
            T clear = T.Min(box.Quiet[k], T.Max(box.Upper[k], Precision<T>.Tiny)) * Tuning.LogShift;
            shift[k] = T.Max(clear - box.Lower[k], 0);
            box.Point[k] = box.Clip(k, box.Point[k]);
        }

        // z is convex as long as n + e ≥ A δ.
        Hear(shift, floor);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T noise = instance.Noise[k], self = instance.Self[k], lower = box.Lower[k], upper = box.Upper[k];
            T least = floor[k] = T.Max(floor[k] * instance.Up, noise);
            span[k] = Logarithm.OfOnePlusRatio(upper - lower, lower + shift[k]);
            quietZ[k] = Logarithm.OfOnePlusRatio(T.MultiplyAdd(self, lower, box.Quiet[k] - noise), least);
            loudZ[k] = Logarithm.OfOnePlusRatio(T.MultiplyAdd(self, upper, box.Loud[k] - noise), least);
        }

        RatesAtEnds(box.Lower, lowQuiet, lowLoud);
        RatesAtEnds(box.Upper, highQuiet, highLoud);
    }

    [MethodImpl(Hot)]
    public void Evaluate(int step, T distance, ref Estimate<T> estimate)
    {
        Hear(box.Point, crossTalk);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            harm[k] = box.InterferencePrice[k] * T.Inverse(floor[k] + crossTalk[k]);
        }

        instance.Transposed.MultiplyAdd(harm, instance.PowerCost, box.Cost);
        T sum = 0, size = 0, used = 0, paid = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T power = box.Point[k], price = box.InterferencePrice[k];
            T z = pointZ[k] = Logarithm.OfOnePlusRatio(crossTalk[k], floor[k]);
            T xi = pointXi[k] = Logarithm.OfOnePlusRatio(power - box.Lower[k], box.Lower[k] + shift[k]);
            T cost = box.Cost[k] = T.MultiplyAdd(instance.Self[k], harm[k], box.Cost[k]) + box.TotalPrice;
            T slope = (power + shift[k]) * cost, quietPay = price * quietZ[k], loudPay = price * loudZ[k],
                spent = slope * span[k];
            T low = T.Max(lowQuiet[k] + quietPay, lowLoud[k] + loudPay),
                high = T.Max(highQuiet[k] + quietPay, highLoud[k] + loudPay) - spent;
            lead[k] = high - low;
            sum += T.Max(low, high) - (price * z) + (slope * xi);
            size += highQuiet[k] + loudPay + (price * z) + (spent * 2);
            used += power;
            paid = T.MultiplyAdd(instance.PowerCost[k], power, paid);
        }

        T income = (instance.HasTotal ? box.TotalPrice * instance.TotalPower : 0) + instance.Refund;
        T outlay = (box.TotalPrice * instance.Total(used)) + instance.Total(paid);
        estimate.Margin = (instance.Total(size) + income + outlay) * instance.Rounding;
        estimate.Bound = instance.Total(sum) + income - outlay + estimate.Margin;
        estimate.Promise = double.PositiveInfinity;
    }

    /// <summary>Moves each power towards its best response under the envelope of its corners, and m towards a tie.</summary>
    [MethodImpl(Hot)]
    public void Improve(int step)
    {
        T used = 0, fall = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T height = T.Max(loudZ[k] - quietZ[k], Narrowest), width = T.Max(span[k], Narrowest);
            T perHeight = T.RoughInverse(height);
            T cost = T.Max(box.Cost[k], Precision<T>.Tiny), perCost = T.Inverse(width * cost), old = box.Point[k] + shift[k];

            // The envelope bends on the diagonal from (u, I⁻) to (l, I⁺). A rough e^x will do to get there.
            T toDiagonal = ((1 - Placed(pointZ[k] - quietZ[k], perHeight)) * width) - pointXi[k];
            T x = T.Abs(toDiagonal), growth = T.MultiplyAdd(x, T.MultiplyAdd(x, T.MultiplyAdd(x, 1.0 / 6, 0.5), 1), 1);
            T bend = T.IfLess(0, toDiagonal, old * growth, old * T.Inverse(growth));
            T response = T.Min(T.Max(bend, (highLoud[k] - lowLoud[k]) * perCost), (highQuiet[k] - lowQuiet[k]) * perCost);
            T power = box.Clip(k, response - shift[k]), shifted = power + shift[k], spent = shifted * cost * width;

            T tie = (T.Max(lowQuiet[k], highQuiet[k] - spent) - T.Max(lowLoud[k], highLoud[k] - spent)) * perHeight;
            box.InterferencePrice[k] =
                Precision<T>.AsPrice((T.Max(tie, 0) * Tuning.LogStep) + (box.InterferencePrice[k] * (1 - Tuning.LogStep)));
            box.Point[k] = power;
            used += power;
            fall = T.MultiplyAdd(shifted * width, perCost, fall);
        }

        if (instance.HasTotal)
        {
            T newton = (instance.Total(used) - instance.TotalPower) / instance.Total(fall);
            box.TotalPrice = Precision<T>.AsPrice(box.TotalPrice + (newton * Tuning.LogTotalStep));
        }
    }

    /// <summary>A link's term is convex in ξ, so it lies under its chord, which falls from one end of the interval.</summary>
    [MethodImpl(Hot)]
    public void Tighten(T slack)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T drop = T.Abs(lead[k]), lower = box.Lower[k], upper = box.Upper[k];
            if (T.AnyLess(slack, drop))
            {
                T factor = T.Exp(T.Min(slack / drop, 1) * span[k] * instance.Up) * instance.Up;
                T from = box.Clip(k, ((upper + shift[k]) / factor) - shift[k]),
                    to = box.Clip(k, ((lower + shift[k]) * factor) - shift[k]);
                box.Lower[k] = T.IfLess(slack, lead[k], from, lower);
                box.Upper[k] = T.IfLess(slack, 0 - lead[k], to, upper);
            }
        }
    }

    public T Narrow(T slack) => 1;

    /// <summary>Blames each link's error partly on its own interval, and the rest on those that widen its interference.</summary>
    [MethodImpl(Hot)]
    public void Advise(Vec<T> powerWorth, Vec<T> interferenceWorth)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T height = T.Max(loudZ[k] - quietZ[k], Narrowest), own = span[k] * Tuning.OwnBlame;
            T s = pointXi[k] * T.RoughInverse(T.Max(span[k], Narrowest));
            T t = Placed(pointZ[k] - quietZ[k], T.RoughInverse(height));
            T twist = highQuiet[k] - lowQuiet[k] - (highLoud[k] - lowLoud[k]);
            T envelope = lowQuiet[k] + (s * (highQuiet[k] - lowQuiet[k]))
                + (t * (lowLoud[k] - lowQuiet[k])) - (T.Max(s + t - 1, 0) * twist);
            T rate = instance.Weight[k] * Logarithm.OfOnePlusRatio(box.Point[k], instance.Noise[k] + crossTalk[k]);
            T share = T.MultiplyAdd(twist, Tuning.TwistBlame, T.Max(envelope - rate, 0)) * T.RoughInverse(own + height);
            error[k] = share * own;
            harm[k] = share * height
                * T.RoughInverse(T.MultiplyAdd(instance.Self[k], box.Upper[k] - box.Lower[k], box.Loud[k] - box.Quiet[k]));
        }

        // Minimum rates have no prices here, so the power that one still lacks is error too, and its interference is to blame.
        for (nint k = 0; instance.HasMinRates && k < instance.Stride; k += T.Count)
        {
            T lacking = T.Max((instance.Target[k] * (instance.Noise[k] + crossTalk[k])) - box.Point[k], 0);
            harm[k] = T.MultiplyAdd(lacking * box.Cost[k], T.RoughInverse(box.Loud[k] - box.Quiet[k]), harm[k]);
        }

        instance.Transposed.MultiplyAdd(harm, instance.Zero, powerWorth);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T blame = T.MultiplyAdd(instance.Self[k], harm[k], powerWorth[k]);
            powerWorth[k] = T.Max(T.MultiplyAdd(blame, box.Upper[k] - box.Lower[k], error[k]), 0)
                + (span[k] * span[k] * TieBreak);
        }
    }

    /// <summary>Where something lies in an interval, from 0 to 1.</summary>
    [MethodImpl(Inline)]
    private static T Placed(T fromStart, T perLength) => T.Min(T.Max(fromStart * perLength, 0), 1);

    /// <summary>A p + s p: self-interference counts as any other here.</summary>
    [MethodImpl(Inline)]
    private void Hear(Vec<T> power, Vec<T> heard)
    {
        instance.Coupling.MultiplyAdd(power, instance.Zero, heard);
        for (nint k = 0; instance.HasSelf && k < instance.Stride; k += T.Count)
        {
            heard[k] = T.MultiplyAdd(instance.Self[k], power[k], heard[k]);
        }
    }

    [MethodImpl(Hot)]
    private void RatesAtEnds(Vec<T> power, Vec<T> whenQuiet, Vec<T> whenLoud)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            whenQuiet[k] = instance.Weight[k]
                * Logarithm.OfOnePlusRatio(power[k], T.MultiplyAdd(instance.Self[k], box.Lower[k], box.Quiet[k]));
            whenLoud[k] = instance.Weight[k]
                * Logarithm.OfOnePlusRatio(power[k], T.MultiplyAdd(instance.Self[k], box.Upper[k], box.Loud[k]));
        }
    }
}
