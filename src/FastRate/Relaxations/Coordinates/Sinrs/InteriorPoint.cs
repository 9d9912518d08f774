using FastRate.Search;

namespace FastRate.Relaxations.Coordinates.Sinrs;

/// <summary>
/// Finds prices for a box of ratios. To maximise its <see cref="Envelope{T}"/> within the limits is a convex problem, on which
/// this takes primal-dual Newton steps. Nothing is proved by them.
/// </summary>
/// <remarks>
/// A step is solved for in y, where a sliver is as well-conditioned as any box. It is taken in ln p, where the limits are
/// straight; so the heights y within the box and those that the powers give agree only at the end. Each constraint's multiplier
/// is held as its <i>gap</i>: the product with the room that the constraint has left.
/// </remarks>
internal sealed class InteriorPoint<T>(Workspace<T> workspace, SinrBox<T> box, LeastPowers<T> least, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // The start is this share of the way up each interval, or so much less again while that is beyond a limit.
    private const double FirstShare = 0.4, Retreat = 0.5;
    private const int MostRetreats = 8;

    // It starts with this room below the nearest limit, and with gaps of this share of what a rate spans. Smaller ones can stall.
    private const double FirstRoom = 0.15, FirstGap = 0.1;

    // A step aims at this share of the mean gap, and leaves at least this share of each room and multiplier.
    private const double Aim = 0.25, LeastLeft = 0.05;

    // Where noise hardly matters, a Newton step would scale all powers without measure.
    private const double MostRise = 2;

    private readonly Instance<T> instance = workspace.Instance;
    private readonly Envelope<T> envelope = new(workspace.Instance, box, arena);
    private readonly DenseSystem<T> system = new(workspace.Clock, arena);
    private readonly Vec<T> width = arena.Vector<T>(), height = arena.Vector<T>(), room = arena.Vector<T>();
    private readonly Vec<T> lowGap = arena.Vector<T>(), highGap = arena.Vector<T>(), limitGap = arena.Vector<T>();
    private readonly Vec<T> weight = arena.Vector<T>(), pull = arena.Vector<T>(), cost = arena.Vector<T>();
    private readonly Vec<T> given = arena.Vector<T>(), excess = arena.Vector<T>(), rise = arena.Vector<T>();
    private double budgetGap, budgetRoom, sum, constraints, aim;

    /// <summary>The powers, and γ at the heights.</summary>
    public readonly Vec<T> Power = arena.Vector<T>(), Ratio = arena.Vector<T>();

    /// <summary>λ. The prices m are in the box.</summary>
    public double TotalPrice { get; private set; }

    /// <summary>About the envelope at the powers, below which no prices can bring the bound.</summary>
    public double Value { get; private set; }

    /// <summary>About how far the bound at the present prices is above <see cref="Value"/>.</summary>
    public double Gap => aim / Aim * constraints;

    /// <summary>It returns false if it finds no point inside the limits.</summary>
    [MethodImpl(Hot)]
    public bool TryStart()
    {
        envelope.Fit();
        T links = 0, span = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            width[k] = box.UnlessSilent(k, box.Height(k, box.Upper[k]), 1);
            links += box.UnlessSilent(k, 1, 0);
            span += envelope.Slope(k, box.Lower[k]) * width[k];
        }

        constraints = (3 * T.Sum(links)) + (instance.HasTotal ? 1 : 0);
        if (T.Sum(links) == 0 || !TryFindInside())
        {
            return false;
        }

        double gap = FirstGap * T.Sum(span) / T.Sum(links);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            lowGap[k] = highGap[k] = limitGap[k] = box.UnlessSilent(k, gap, 0);
        }

        // Spare power would lift a sliver's ratios out of their intervals.
        T scale = instance.HasMinRates ? 1 : Math.Exp(-FirstRoom) / workspace.Feasible.Load(least.Power);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            Power[k] = least.Power[k] * scale;
        }

        (aim, budgetGap) = (gap * Aim, instance.HasTotal ? gap : 0);
        return TrySetPrices();
    }

    /// <summary>It returns false if it is stuck.</summary>
    [MethodImpl(Hot)]
    public bool TryStep()
    {
        WriteSystem();
        if (!system.TryEliminate(isSymmetric: true) || system.Solved < instance.Count)
        {
            return false;
        }

        system.BackSubstitute();
        double sumRise = FindRises(), share = LongestShare(sumRise);
        T gaps = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T step = system.Right[k] + excess[k];
            gaps += (lowGap[k] = box.UnlessSilent(k, NextGap(lowGap[k], step / height[k], share), 0))
                + (highGap[k] = box.UnlessSilent(k, NextGap(highGap[k], step / (height[k] - width[k]), share), 0))
                + (limitGap[k] = box.UnlessSilent(k, NextGap(limitGap[k], 0 - (rise[k] / room[k]), share), 0));
            height[k] = T.MultiplyAdd(share, step, height[k]);
            Power[k] *= T.Exp(rise[k] * share);
        }

        if (instance.HasTotal)
        {
            // The total alone is curved in ln p.
            budgetGap = T.Largest(NextGap(budgetGap, -sumRise / budgetRoom, share));
            T scale = Math.Min(sum * Math.Exp(share * sumRise) / Power.Sum(instance.Stride), 1);
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                Power[k] *= scale;
            }
        }

        // After a short step the point is off centre, and needs a more modest aim.
        aim = (T.Sum(gaps) + budgetGap) / constraints * Math.Max(Aim, (1 - share) * (1 - share));
        return share > 0 && TrySetPrices();
    }

    /// <param name="gap">The last one.</param>
    /// <param name="widening">The share by which the whole step would widen the room.</param>
    /// <param name="share">How much of the step is taken.</param>
    [MethodImpl(Inline)]
    private T NextGap(T gap, T widening, T share) =>
        T.Max(aim - (gap * widening), gap * LeastLeft) * T.MultiplyAdd(share, widening, 1);

    [MethodImpl(Hot)]
    private bool TryFindInside()
    {
        double share = FirstShare;
        for (int retreats = 0; retreats < MostRetreats; retreats++, share *= Retreat)
        {
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                Ratio[k] = box.Lower[k] * T.Exp(height[k] = width[k] * share);
            }

            if (least.TryFind(Ratio))
            {
                return true;
            }
        }

        return false;
    }

    // A multiplier on a power reaches y through ∂p/∂y = M diag(p).
    [MethodImpl(Hot)]
    private bool TrySetPrices()
    {
        sum = Power.Sum(instance.Stride);
        budgetRoom = Math.Log(instance.TotalPower / sum);
        TotalPrice = budgetGap / (sum * budgetRoom);
        instance.Interference(Power, given);
        T value = 0, ofBudget = 1 / (sum * budgetRoom);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T power = box.UnlessSilent(k, Power[k], 1), ratio = given[k] = Power[k] / given[k];
            T aimedAt = Ratio[k] = box.Lower[k] * T.Exp(height[k]);
            excess[k] = box.UnlessSilent(k, Logarithm.OfRatio(ratio, aimedAt), 0);
            room[k] = box.UnlessSilent(k, Logarithm.OfOnePlusRatio(T.Max(instance.Limit[k] - power, 0), power), 1);
            T own = 1 / (power * room[k]);
            weight[k] = box.UnlessSilent(k, T.MultiplyAdd(limitGap[k], own, TotalPrice), 0);
            rise[k] = box.UnlessSilent(k, own + ofBudget, 0);
            value += envelope.Value(k, aimedAt, height[k]);
        }

        if (!least.TryFindReach(given))
        {
            return false;
        }

        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T charged = 0, pulled = 0;
            for (nint j = 0; j < instance.Count; j++)
            {
                charged = T.MultiplyAdd(weight.At(j), least.Reach(j)[k], charged);
                pulled = T.MultiplyAdd(rise.At(j), least.Reach(j)[k], pulled);
            }

            (cost[k], box.Price[k], pull[k]) = (charged, charged * Power[k], pulled * Power[k]);
            value -= box.Price[k] * T.Abs(excess[k]);
        }

        Value = T.Sum(value);
        return true;
    }

    // With D = ∂p/∂y and the costs c, the powers' own curvature is diag(c) D + Dᵀ diag(c) − diag(m).
    [MethodImpl(Hot)]
    private void WriteSystem()
    {
        (int count, int stride, Vec<T> diagonal, Vec<T> ofSum) = (instance.Count, instance.Stride, given, rise);
        system.Clear(count);
        for (nint k = 0; k < stride; k += T.Count)
        {
            T below = 1 / height[k], above = 1 / (width[k] - height[k]), span = Power[k] * room[k];
            T stiffness = (lowGap[k] * below * below) + (highGap[k] * above * above) + envelope.Bend(k, Ratio[k]);
            T force = T.MultiplyAdd(below - above - pull[k], aim, envelope.Slope(k, Ratio[k]));
            system.Right[k] = box.UnlessSilent(k, force - (stiffness * excess[k]), 0);
            diagonal[k] = box.UnlessSilent(k, stiffness - box.Price[k], 1);
            (weight[k], ofSum[k]) = (box.UnlessSilent(k, limitGap[k] * (1 - room[k]) / (span * span), 0), 0);
        }

        for (int j = 0; j < count; j++)
        {
            if (Power.At(j) > 0)
            {
                (Vec<T> reach, Vec<T> row, Vec<T> square) = (least.Reach(j), system[j], system.NextSquare());
                for (nint k = 0; k < stride; k += T.Count)
                {
                    T change = square[k] = reach[k] * Power[k];
                    row[k] = T.MultiplyAdd(cost.At(j), change, row[k]);
                    ofSum[k] += change;
                }

                for (int k = 0; k <= j; k++)
                {
                    system[k].At(j) += cost.At(j) * square.At(k);
                }

                system.AddSquare(weight.At(j));
            }

            system[j].At(j) += diagonal.At(j);
        }

        if (instance.HasTotal)
        {
            ofSum.CopyTo(system.NextSquare(), stride);
            system.AddSquare(TotalPrice * (1 - budgetRoom) / (sum * budgetRoom));
        }
    }

    /// <summary>Works out what the step adds to each ln p, and returns what it adds to ln Σ p.</summary>
    [MethodImpl(Hot)]
    private double FindRises()
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            (weight[k], rise[k]) = (system.Right[k] * Power[k], 0);
        }

        for (int j = 0; j < instance.Count; j++)
        {
            rise.At(j) = Power.At(j) > 0 ? least.Reach(j).Dot(weight, instance.Stride) / Power.At(j) : 0;
        }

        return rise.Dot(Power, instance.Stride) / sum;
    }

    /// <summary>The share of the step that leaves some of every room.</summary>
    [MethodImpl(Hot)]
    private double LongestShare(double sumRise)
    {
        T taken = sumRise / budgetRoom;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T step = system.Right[k] + excess[k], ofBox = T.Max(step / (width[k] - height[k]), 0 - (step / height[k]));
            T ofPower = T.Max(rise[k] / room[k], T.Abs(rise[k]) * (1 / MostRise));
            taken = box.UnlessSilent(k, T.Max(taken, T.Max(ofBox, ofPower)), taken);
        }

        return (1 - LeastLeft) / Math.Max(T.Largest(taken), 1 - LeastLeft);
    }
}
