namespace FastRate.Responses;

/// <summary>
/// Moves the prices along a line, on which the costs are c + t e, until the relaxed point uses up an allowance:
/// e·p̄ = b. Any prices give a valid bound, so nothing here has to be exact.
/// </summary>
internal sealed class LineSearch<T>(Instance<T> instance, Box<T> box, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // A link with no weight jumps from u to l at a cost of 0. A little weight makes that a slope, which can be followed.
    private const double LeastWeight = 1e-6;

    // A step changes what the powers cost by at most this multiple, since huge prices drown the bound in rounding.
    private const int MostCostGrowth = 100;

    // Keeps a divisor from 0.
    private const double Tiny = 1e-100;

    private readonly Vec<T> quietSteps = arena.Vector<T>(), loudSteps = arena.Vector<T>();

    /// <summary>−∂p̄/∂c at the step last tried.</summary>
    public readonly Vec<T> Slope = arena.Vector<T>();

    /// <summary>The last run has left the relaxed point at the step that it returned.</summary>
    public bool IsAtStep { get; private set; }

    /// <summary>
    /// Returns a step from <paramref name="least"/> ≤ 0 to <paramref name="most"/> ≥ 0: Newton's, where that stays
    /// between the steps known to be too short and too long.
    /// </summary>
    [MethodImpl(Hot)]
    public double Run(Vec<T> direction, double allowance, double least, double most, int tries, double tolerance)
    {
        double step = 0;
        bool leastTried = false, mostTried = false;
        for (int attempt = 0; attempt < tries; attempt++)
        {
            (double used, double slope) = Respond(direction, step);
            double excess = used - allowance;
            if (Math.Abs(excess) <= tolerance || (excess > 0 ? step >= most : step <= least))
            {
                IsAtStep = true;
                return step;
            }

            (least, most) = excess > 0 ? (step, most) : (least, step);
            leastTried |= excess > 0;
            mostTried |= excess < 0;
            double next = step + (excess / slope);
            if (!(next > least && next < most))
            {
                bool bracketed = leastTried && mostTried;
                double fallback = bracketed ? (least + most) / 2 : excess < 0 ? least : Math.Min(most, step + Reach(direction));
                next = NearestResponsiveStep(direction, least, most, bracketed ? fallback : step, fallback);
            }

            step = next;
        }

        IsAtStep = false;
        return step;
    }

    /// <summary>
    /// The longest step that is wise. An empty box would reward any step.
    /// </summary>
    [MethodImpl(Hot)]
    public double Reach(Vec<T> direction)
    {
        T present = 0, change = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T upper = box.Upper[k];
            present = T.MultiplyAdd(
                upper, T.Abs(box.Cost[k]) + (T.Max(instance.Weight[k], LeastWeight) / (box.Quiet[k] + upper)), present);
            change = T.MultiplyAdd(upper, T.Abs(direction[k]), change);
        }

        return MostCostGrowth * T.Sum(present) / (T.Sum(change) + Tiny);
    }

    /// <summary>Sets the relaxed point at a step. It returns e·p̄, and how fast that falls with the step.</summary>
    [MethodImpl(Hot)]
    public (double Used, double Slope) Respond(Vec<T> direction, double step)
    {
        T used = 0, fall = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T weight = T.Max(instance.Weight[k], LeastWeight), cost = T.MultiplyAdd(step, direction[k], box.Cost[k]);
            var links = new Links<T>(weight, instance.Self[k], instance.HasSelf);
            T inverse = 1 / T.Max(cost, Tiny), level = weight * inverse;
            T blend = box.Blend[k], lower = box.Lower[k], quietMost = box.QuietMost[k], loudMost = box.LoudMost[k];
            T quiet = T.Min(T.Max(links.Response(level, box.Quiet[k]), lower), quietMost);
            T loud = T.Min(T.Max(links.Response(level, box.Loud[k]), lower), loudMost);
            T quietMoves = T.IfLess(0, (quiet - lower) * (quietMost - quiet), links.ResponseSlope(quiet, box.Quiet[k]), 0);
            T loudMoves = T.IfLess(0, (loud - lower) * (loudMost - loud), links.ResponseSlope(loud, box.Loud[k]), 0);
            T point = T.MultiplyAdd(blend, loud - quiet, quiet);
            T slope = level * inverse * T.MultiplyAdd(blend, loudMoves - quietMoves, quietMoves);
            box.Point[k] = point;
            Slope[k] = slope;
            used = T.MultiplyAdd(direction[k], point, used);
            fall = T.MultiplyAdd(direction[k] * direction[k], slope, fall);
        }

        return (T.Sum(used), T.Sum(fall));
    }

    // In a small box a link leaves its ends only over a narrow range of costs, which bisection would be slow to find.
    // So go to a step at which some link's response is in the middle of its interval.
    [MethodImpl(Hot)]
    private double NearestResponsiveStep(Vec<T> direction, double least, double most, double guess, double fallback)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            var links = new Links<T>(T.Max(instance.Weight[k], LeastWeight), instance.Self[k], instance.HasSelf);
            T middle = (box.Lower[k] + box.QuietMost[k]) * 0.5;
            T perCost = T.IfLess(box.Lower[k], box.QuietMost[k], 1 / direction[k], double.NaN);
            quietSteps[k] = (links.Marginal(middle, box.Quiet[k]) - box.Cost[k]) * perCost;
            loudSteps[k] = (links.Marginal(middle, box.Loud[k]) - box.Cost[k]) * perCost;
        }

        double nearest = fallback, distance = double.PositiveInfinity;
        for (nint i = 0; i < 2 * instance.Count; i++)
        {
            double step = (i & 1) == 0 ? quietSteps.At(i >> 1) : loudSteps.At(i >> 1);
            if (step > least && step < most && Math.Abs(step - guess) < distance)
            {
                (nearest, distance) = (step, Math.Abs(step - guess));
            }
        }

        return nearest;
    }
}
