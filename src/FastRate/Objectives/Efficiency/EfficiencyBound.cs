namespace FastRate.Objectives.Efficiency;

/// <summary>
/// The price bound for a sum of efficiencies. Each is convex in its interference, so a link's term is largest at an end of that.
/// There it has no closed best response, so the term is bounded from a tangent at a nearly best one.
/// </summary>
internal sealed unsafe class EfficiencyBound<T>(
    Instance<T> instance, Efficiencies<T> efficiencies, EfficiencyBox<T> box, Clock clock, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // The share of the way to the tie of the two ends that μ moves in a step.
    private const double TieShare = 0.85;

    // Stands for no cap, but gives no NaN when multiplied by a price of 0.
    private const double Huge = 1e100;

    // Keeps a sum of slopes from 0. They can be far smaller than any power or width.
    private const double TinySlope = 1e-200;

    // A power's relative width is worth at least this, so that one with no slope is still cut in the end.
    private const double LeastWorth = 1e-3;

    private readonly Vec<T> cost = arena.Vector<T>(), costSize = arena.Vector<T>();
    private readonly Vec<T> blend = arena.Vector<T>(), heard = arena.Vector<T>(), tie = arena.Vector<T>();
    private readonly EfficiencyPrices<T> prices = new(instance, box, clock, arena);

    /// <summary>The relaxed point, which blends the two responses.</summary>
    public readonly Vec<T> Point = arena.Vector<T>();

    /// <summary>About what cutting each power, and each interference, would take off the bound.</summary>
    public readonly Vec<T> PowerWorth = arena.Vector<T>(), InterferenceWorth = arena.Vector<T>();

    /// <summary>It has more than a limit on each link.</summary>
    public bool IsConstrained => instance.HasConstraints || instance.HasCaps || instance.HasTotal;

    private bool HasOwnConstraints => instance.HasMinRates || instance.HasCaps;

    public void Begin() => blend.Fill(0.5, instance.Stride);

    /// <summary>Moves the responses, and then μ.</summary>
    [MethodImpl(Hot)]
    public void Improve()
    {
        SetCosts();
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T quiet = box.Quiet[k], loud = box.Loud[k], atQuiet = Clip(k, box.QuietPower[k]), atLoud = Clip(k, box.LoudPower[k]),
                own = cost[k];
            box.QuietPower[k] = Clip(k, efficiencies.Respond(k, atQuiet, quiet, own, out T whenQuiet));
            box.LoudPower[k] = Clip(k, efficiencies.Respond(k, atLoud, loud, own, out T whenLoud));
            T width = loud - quiet,
                chord = (whenQuiet - whenLoud - (own * (atQuiet - atLoud))) * T.RoughInverse(T.Max(width, Precision<T>.Tiny));
            T harm = efficiencies.LinksAt(k).Harm(atQuiet, quiet) * T.RoughInverse(efficiencies.Drawn(k, atQuiet));
            T aim = T.IfLess(quiet * Precision<T>.NarrowChord, width, T.Max(chord, 0), harm) + BeyondTie(k);
            box.Price[k] = T.MultiplyAdd(TieShare, aim - box.Price[k], box.Price[k]);
            box.Price[k] = T.IfLess(T.Abs(box.Price[k]), Precision<T>.Tiny, 0, box.Price[k]);
        }
    }

    /// <summary>About what better prices of the constraints could take off the bound, as seen from the point.</summary>
    public double Misfit()
    {
        instance.Interference(Point, heard);
        T worth = 0, sum = 0, broken = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T power = Point[k], at = heard[k], own = box.OwnPrice[k], range = box.RangePrice[k];
            T value = efficiencies.At(k, power, at), least = instance.Target[k] * at;
            T most = instance.HasCaps ? T.Min(instance.Cap[k] * at, Huge) : Huge;
            worth += value;
            broken = T.Max(broken, T.Max(least - power, power - most) / T.Max(T.Max(least, power), Precision<T>.Tiny));
            sum += T.Abs(own * (power - T.IfLess(0, own, most, least)))
                + T.Abs(range * (at - T.IfLess(0, range, box.Loud[k], box.Quiet[k])));
        }

        (double misfit, double excess) = (T.Sum(sum), Math.Max(T.Largest(broken), 0));
        for (int row = 0; row < instance.Rows.Count + (instance.HasTotal ? 1 : 0); row++)
        {
            double limit = row < instance.Rows.Count ? 1 : instance.TotalPower;
            double over = (row < instance.Rows.Count ? instance.Rows.Use(row, Point) : Point.Sum(instance.Stride)) - limit;
            (misfit, excess) = (misfit + (box.BudgetPrices[row] * Math.Max(-over, 0)), Math.Max(excess, over / limit));
        }

        return misfit + (excess * T.Sum(worth));
    }

    /// <summary>Prices the constraints by a model of the terms at the point, and writes the model's best powers.</summary>
    public void PriceConstraints(double error, Vec<T> power)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            tie[k] = box.Price[k] - BeyondTie(k);
        }

        instance.Transposed.MultiplyAdd(tie, instance.Zero, heard);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T at = T.MultiplyAdd(blend[k], box.Loud[k] - box.Quiet[k], box.Quiet[k]);
            T bend = prices.Bend[k] = efficiencies.Bend(k, Point[k], at);
            prices.Slope[k] = efficiencies.Slope(k, Point[k], at) - heard[k] + (bend * (Point[k] - box.Lower[k]));
        }

        prices.Solve(error, power);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            box.Price[k] = tie[k] + BeyondTie(k);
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
            T atQuiet = box.QuietPower[k] = Clip(k, efficiencies.Respond(k, box.QuietPower[k], quiet, cost[k], out _));
            T atLoud = box.LoudPower[k] = Clip(k, efficiencies.Respond(k, box.LoudPower[k], loud, cost[k], out _));
            T whenQuiet = Term(k, atQuiet, quiet, out T quietSlack, out T quietSize, out T quietHarm) + (price * quiet);
            T whenLoud = Term(k, atLoud, loud, out T loudSlack, out T loudSize, out T loudHarm) + (price * loud);
            sum += T.Max(whenQuiet, whenLoud) - (box.Price[k] * instance.Noise[k]);
            size += quietSize + loudSize + (costSize[k] * box.Upper[k])
                + (2 * (T.Abs(box.Price[k]) + T.Abs(OwnOnInterference(k))) * loud);

            // Two tangents that meet under the chord: the most by which that can be above the term.
            T chord = ((whenQuiet - whenLoud) / T.Max(loud - quiet, Precision<T>.Tiny)) + price,
                steep = T.Max(quietHarm - chord, 0),
                flat = T.Max(chord - loudHarm, 0);
            InterferenceWorth[k] = (loud - quiet) * steep * flat / T.Max(steep + flat, TinySlope);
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
                T width = T.Max(box.Loud[k] - box.Quiet[k], Precision<T>.Tiny);
                blend[k] = T.Min(T.Max((heard[k] - box.Quiet[k]) * T.RoughInverse(width), 0), 1);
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
            PowerWorth[k] = width * (own + costSize[k] + (LeastWorth / (box.Upper[k] + box.Quiet[k])));
        }
    }

    [MethodImpl(Inline)]
    private T Clip(nint k, T power) => T.Min(T.Max(power, box.Lower[k]), box.Upper[k]);

    // A price on p ≤ κ I or on p ≥ γ I adds to the link's cost, and this to what it earns for its interference.
    [MethodImpl(Inline)]
    private T OwnOnInterference(nint k) => !HasOwnConstraints ? 0
        : box.OwnPrice[k] * T.IfLess(0, box.OwnPrice[k], instance.Cap[k], instance.Target[k]);

    [MethodImpl(Inline)]
    private T BeyondTie(nint k) => box.RangePrice[k] - OwnOnInterference(k);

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
        double income = instance.Rows.Charge(box.BudgetPrices, cost) + (instance.HasTotal ? total * instance.TotalPower : 0);
        if (!IsConstrained)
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
}
