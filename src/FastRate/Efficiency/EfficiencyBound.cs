using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Efficiency;

/// <summary>
/// The price bound for a sum of efficiencies. Each is convex in its interference, so a link's term is largest at an end of that.
/// There it has no closed best response, so the term is bounded from a tangent at a nearly best one.
/// </summary>
internal sealed unsafe class EfficiencyBound<T>(
    Instance<T> instance, Efficiencies<T> efficiencies, EfficiencyBox<T> box, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // The share of the way to the tie of the two ends that μ moves in a step.
    private const double TieShare = 0.85;

    private readonly Vec<T> cost = arena.Vector<T>(), costSize = arena.Vector<T>(), fall = arena.Vector<T>();
    private readonly Vec<T> blend = arena.Vector<T>(), heard = arena.Vector<T>();

    /// <summary>The relaxed point, which blends the two responses.</summary>
    public readonly Vec<T> Point = arena.Vector<T>();

    /// <summary>About what cutting each power, and each interference, would take off the bound.</summary>
    public readonly Vec<T> PowerWorth = arena.Vector<T>(), InterferenceWorth = arena.Vector<T>();

    private bool HasOwnConstraints => instance.HasMinRates || instance.HasCaps;

    public void Begin() => blend.Fill(0.5, instance.Stride);

    /// <summary>Moves the responses, and then all prices.</summary>
    [MethodImpl(Hot)]
    public void Improve()
    {
        SetCosts();
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T quiet = box.Quiet[k], loud = box.Loud[k], atQuiet = Clip(k, box.QuietPower[k]), atLoud = Clip(k, box.LoudPower[k]),
                own = cost[k];
            box.QuietPower[k] = Clip(k, efficiencies.Respond(k, atQuiet, quiet, own, out T whenQuiet, out T quietFall));
            box.LoudPower[k] = Clip(k, efficiencies.Respond(k, atLoud, loud, own, out T whenLoud, out T loudFall));
            fall[k] = T.Min(quietFall, loudFall);
            T width = loud - quiet,
                chord = (whenQuiet - whenLoud - (own * (atQuiet - atLoud))) * T.RoughInverse(T.Max(width, 1e-100));
            T harm = efficiencies.LinksAt(k).Harm(atQuiet, quiet) * T.RoughInverse(efficiencies.Drawn(k, atQuiet));
            T tie = T.IfLess(quiet * Precision<T>.NarrowChord, width, T.Max(chord, 0), harm) - OwnOnInterference(k);
            box.Price[k] = T.MultiplyAdd(TieShare, tie - box.Price[k], box.Price[k]);
            box.Price[k] = T.IfLess(T.Abs(box.Price[k]), Precision<T>.Tiny, 0, box.Price[k]);
        }

        if (HasOwnConstraints || instance.HasBudget || instance.HasRows)
        {
            FindPoint();
            PriceConstraints();
        }
    }

    /// <summary>The bound at the present prices, rounded up.</summary>
    [MethodImpl(Hot)]
    public double Evaluate()
    {
        double income = SetCosts();
        T sum = 0, size = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T quiet = box.Quiet[k], loud = box.Loud[k], price = box.Price[k] + OwnOnInterference(k);
            T atQuiet = box.QuietPower[k] = Clip(k, efficiencies.Respond(k, box.QuietPower[k], quiet, cost[k], out _, out _));
            T atLoud = box.LoudPower[k] = Clip(k, efficiencies.Respond(k, box.LoudPower[k], loud, cost[k], out _, out _));
            T whenQuiet = Term(k, atQuiet, quiet, out T quietSlack, out T quietSize, out T quietHarm) + (price * quiet);
            T whenLoud = Term(k, atLoud, loud, out T loudSlack, out T loudSize, out T loudHarm) + (price * loud);
            sum += T.Max(whenQuiet, whenLoud) - (box.Price[k] * instance.Noise[k]);
            size += quietSize + loudSize + (costSize[k] * box.Upper[k])
                + (2 * (T.Abs(box.Price[k]) + T.Abs(OwnOnInterference(k))) * loud);

            // Two tangents that meet under the chord: the most by which that can be above the term.
            T chord = ((whenQuiet - whenLoud) / T.Max(loud - quiet, 1e-100)) + price, steep = T.Max(quietHarm - chord, 0),
                flat = T.Max(chord - loudHarm, 0);
            InterferenceWorth[k] = (loud - quiet) * steep * flat / T.Max(steep + flat, 1e-200);
            PowerWorth[k] = T.Max(quietSlack, loudSlack);
        }

        return T.Sum(sum) + income + ((T.Sum(size) + income) * instance.Rounding);
    }

    /// <summary>Blends the responses by where the interference that they cause lies in each interval.</summary>
    [MethodImpl(Hot)]
    public void FindPoint()
    {
        for (int round = 0; round < 2; round++)
        {
            Blend();
            instance.Interference(Point, heard);
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                blend[k] = T.Min(
                    T.Max((heard[k] - box.Quiet[k]) * T.RoughInverse(T.Max(box.Loud[k] - box.Quiet[k], 1e-100)), 0), 1);
            }
        }

        Blend();
    }

    /// <summary>Sets each power's worth to about how far the objective can move over its interval.</summary>
    public void WeighWidths()
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T width = box.Upper[k] - box.Lower[k], own = T.Abs(efficiencies.Slope(k, Point[k], box.Quiet[k]));
            PowerWorth[k] = width * (own + costSize[k] + (1e-3 / (box.Upper[k] + box.Quiet[k])));
        }
    }

    [MethodImpl(Inline)]
    private T Clip(nint k, T power) => T.Min(T.Max(power, box.Lower[k]), box.Upper[k]);

    // A price on p ≤ κ I or on p ≥ γ I adds to the link's cost, and this to what it earns for its interference.
    [MethodImpl(Inline)]
    private T OwnOnInterference(nint k) => !HasOwnConstraints ? 0
        : box.OwnPrice[k] * T.IfLess(0, box.OwnPrice[k], instance.Cap[k], instance.Target[k]);

    [MethodImpl(Inline)]
    private void Blend()
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            Point[k] = T.MultiplyAdd(blend[k], box.LoudPower[k] - box.QuietPower[k], box.QuietPower[k]);
        }
    }

    /// <summary>
    /// A bound on f − c p over the interval. Where f rises it is concave, and it never rises again once it has fallen, so a
    /// rising tangent holds throughout. Otherwise the rate's tangent over 1 + m p holds, which is convex. Either is largest at an
    /// end.
    /// </summary>
    [MethodImpl(Inline)]
    private T Term(nint k, T power, T interference, out T slack, out T size, out T harm)
    {
        Links<T> links = efficiencies.LinksAt(k);
        T lower = box.Lower[k], upper = box.Upper[k], inverse = T.Inverse(efficiencies.Drawn(k, power));
        T value = links.Rate(power, interference) * inverse, marginal = links.Marginal(power, interference),
            drag = efficiencies.Draw[k] * value;
        T rise = marginal - drag, inverseLower = T.Inverse(efficiencies.Drawn(k, lower));
        T down = (T.IfLess(rise, 0, inverseLower, inverse) * rise) - cost[k];
        T up = (T.IfLess(rise, 0, T.Inverse(efficiencies.Drawn(k, upper)), inverse) * rise) - cost[k];
        slack = T.Max(T.Max(down * (lower - power), up * (upper - power)), 0);
        size = value + ((marginal + drag) * ((inverseLower * (power - lower)) + (inverse * (upper - power))));
        harm = links.Harm(power, interference) * inverse;
        return value - (cost[k] * power) + slack;
    }

    /// <summary>Returns what the budgets' prices add to the bound.</summary>
    [MethodImpl(Hot)]
    private double SetCosts()
    {
        double total = box.BudgetPrices[instance.Rows.Count];
        cost.Fill(total, instance.Stride);
        double income = instance.Rows.Charge(box.BudgetPrices, cost) + (instance.HasBudget ? total * instance.Budget : 0);
        if (!HasOwnConstraints)
        {
            instance.Transposed.MultiplyAdd(box.Price, cost, costSize);
            costSize.CopyTo(cost, instance.Stride);
            return income;
        }

        // Only with these can a price be negative, and a cost be smaller than its terms.
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            (heard[k], Point[k], cost[k]) = (T.Abs(box.Price[k]), cost[k] + T.Abs(box.OwnPrice[k]), cost[k] + box.OwnPrice[k]);
        }

        instance.Transposed.MultiplyAdd(heard, Point, costSize);
        instance.Transposed.MultiplyAdd(box.Price, cost, heard);
        heard.CopyTo(cost, instance.Stride);
        return income;
    }

    // A link whose constraint is broken or priced gets the price at which it would just keep it, and μ takes that up.
    private void PriceConstraints()
    {
        for (nint k = 0; HasOwnConstraints && k < instance.Stride; k += T.Count)
        {
            T at = T.MultiplyAdd(blend[k], box.Loud[k] - box.Quiet[k], box.Quiet[k]), others = cost[k] - box.OwnPrice[k],
                before = OwnOnInterference(k);
            T least = instance.Target[k] * at, most = instance.HasCaps ? instance.Cap[k] * at : double.PositiveInfinity;
            T ofRate = T.IfLess(box.Lower[k], least, T.Min(efficiencies.Slope(k, Clip(k, least), at) - others, 0), 0);
            T ofCap = T.IfLess(most, box.Upper[k], T.Max(efficiencies.Slope(k, Clip(k, most), at) - others, 0), 0);
            box.OwnPrice[k] = T.IfLess(ofRate, 0, ofRate, ofCap);
            box.Price[k] += before - OwnOnInterference(k);
            fall[k] = T.IfLess(0, T.Abs(box.OwnPrice[k]), 0, fall[k]);
        }

        for (int row = 0; row < instance.Rows.Count + (instance.HasBudget ? 1 : 0); row++)
        {
            PriceBudget(row);
        }
    }

    // A Newton step, as if each link that could move that way did.
    private void PriceBudget(int row)
    {
        bool isTotal = row == instance.Rows.Count;
        double excess = isTotal ? Point.Sum(instance.Stride) - instance.Budget : instance.Rows.Use(row, Point) - 1;
        T slope = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T share = isTotal ? 1 : instance.Rows[row][k], room = excess > 0 ? Point[k] - box.Lower[k] : box.Upper[k] - Point[k];
            heard[k] = T.IfLess(0, room, share * T.Min(fall[k], 1e100), 0);
            slope = T.MultiplyAdd(share, heard[k], slope);
        }

        double step = T.Sum(slope) > 0 ? Math.Max(excess / T.Sum(slope), -box.BudgetPrices[row]) : 0;
        box.BudgetPrices[row] += step;
        Point.AddScaled(-step, heard, instance.Stride);
    }
}
