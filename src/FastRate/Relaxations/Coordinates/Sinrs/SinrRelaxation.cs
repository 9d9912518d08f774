using FastRate.Heuristics;
using FastRate.Relaxations.Coordinates.Terms;
using FastRate.Search;

namespace FastRate.Relaxations.Coordinates.Sinrs;

/// <summary>
/// The work on one box of the ratios γ = p / I. There a minimum rate is just a lower end, and the limits are a convex set; so
/// all that the bound loses is what the rates are convex in ln γ. A node holds γ⁻ and γ⁺.
/// </summary>
internal unsafe struct SinrRelaxation<T> : IRelaxation
    where T : unmanaged, ILanes<T>
{
    // Steps end once the bound's excess over the envelope is this share of the envelope's over the cutoff, or of the tolerance.
    private const double CloseEnough = 0.5, CloseToTolerance = 0.1;
    private const int MostSteps = 24;

    // While the steps' own gap is this many times the distance to the cutoff, a bound would decide nothing.
    private const double GapTooWide = 2;

    // A silent link is cut at this share of γ⁺, and at no more than this ratio. Its error is its whole rate, so the cut is low.
    private const double SilentCut = 0.1, MostSilentCut = 0.5;

    // Where no link has any error, the one whose rate spans the most is cut.
    private const double TieBreak = 1e-4;

    private readonly Instance<T> instance;
    private readonly LowerBound best;
    private readonly Incumbent<T> incumbent;
    private readonly SinrBox<T> box;
    private readonly LeastPowers<T> least;
    private readonly InteriorPoint<T> point;
    private readonly SinrBound<T> bound;
    private readonly Vec<T> heard, worth, cutAt;
    private int cutLink;
    private bool boundsAgain;

    public SinrRelaxation(Workspace<T> workspace, Incumbent<T> incumbent, Arena arena)
    {
        (instance, best, this.incumbent) = (workspace.Instance, workspace.Best, incumbent);
        (box, least) = (new(instance, arena), new(instance, arena));
        (point, bound) = (new(workspace, box, least, arena), new(instance, box, arena));
        (heard, worth, cutAt) = (arena.Vector<T>(), arena.Vector<T>(), arena.Vector<T>());
    }

    public readonly int NodeLength => 2 * instance.Stride;

    public readonly int Width => 1;

    public readonly int RootCount => 1;

    public readonly void Prepare()
    {
    }

    public readonly void WriteRoot(int index, double* node)
    {
        Vec<T> lower = new(node), upper = new(node + instance.Stride);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            (lower[k], upper[k]) = (instance.Target[k], instance.Limit[k] / instance.Noise[k] * instance.Up);
        }
    }

    [MethodImpl(Hot)]
    public double Bound(double* nodes, Span<double> bounds)
    {
        new Vec<T>(nodes).CopyTo(box.Lower, instance.Stride);
        new Vec<T>(nodes + instance.Stride).CopyTo(box.Upper, instance.Stride);
        if (!least.TryFind(box.Lower))
        {
            return bounds[0] = double.NegativeInfinity;
        }

        LowerUpperEnds();
        double found = Minimise(out bool hasPoint), cutoff = best.Cutoff;
        bounds[0] = found < bounds[0] ? found : bounds[0];
        if (bounds[0] <= cutoff)
        {
            return double.NegativeInfinity;
        }

        incumbent.Offer(hasPoint ? point.Power : least.Power);
        ChooseCut(hasPoint);
        cutLink = Trimming.IsAllRounding(found, bound.Margin, best) ? -1 : cutLink;
        Trim((found - cutoff) * instance.Up);
        return cutoff;
    }

    public readonly int Divide(int index, double* children)
    {
        int count = cutLink < 0 ? 0 : boundsAgain ? 1 : 2;
        for (int child = 0; child < count; child++)
        {
            box.Lower.CopyTo(new(children + (child * NodeLength)), instance.Stride);
            box.Upper.CopyTo(new(children + (child * NodeLength) + instance.Stride), instance.Stride);
        }

        if (count == 2)
        {
            children[instance.Stride + cutLink] = children[NodeLength + cutLink] = cutAt.At(cutLink);
        }

        return count;
    }

    // A slack can grow until some limit binds, and the link then hears its own echo too: γ ≤ γ⁻ + t / (I + (A M)_kk t).
    [MethodImpl(Hot)]
    private readonly void LowerUpperEnds()
    {
        instance.Interference(least.Power, heard);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T perSlack = 0, all = 0, echo = 0;
            for (nint j = 0; j < instance.Count; j++)
            {
                T reach = least.Reach(j)[k];
                perSlack = T.Max(perSlack, reach * (1 / ((instance.Limit.At(j) * instance.Up) - least.Power.At(j))));
                (all, echo) = (all + reach, T.MultiplyAdd(instance.Coupling.Column(j)[k], reach, echo));
            }

            perSlack = T.Max(perSlack, all / ((instance.TotalPower * instance.Up) - least.Sum));
            T most = (box.Lower[k] + (instance.Up / (T.MultiplyAdd(heard[k], perSlack, echo) * instance.Down))) * instance.Up;
            box.Upper[k] = T.IfLess(most, box.Upper[k], most, box.Upper[k]);
        }
    }

    /// <summary>Returns the bound at the last prices, whose terms it leaves for trimming.</summary>
    [MethodImpl(Hot)]
    private readonly double Minimise(out bool hasPoint)
    {
        double found = bound.WithoutPrices(), cutoff = best.Cutoff, tolerance = cutoff - best.Value;
        hasPoint = found > cutoff && point.TryStart();
        for (int step = 1; hasPoint; step++)
        {
            bool isLast = !point.TryStep() || step == MostSteps;
            double distance = point.Value - cutoff;
            if (isLast || point.Gap <= GapTooWide * Math.Max(Math.Abs(distance), tolerance))
            {
                found = bound.At(point.Power, point.TotalPrice);
                if (isLast || found <= cutoff
                    || found - point.Value <= Math.Max(CloseEnough * distance, CloseToTolerance * tolerance))
                {
                    return found;
                }
            }
        }

        // A start that failed may have left prices.
        return bound.WithoutPrices();
    }

    // The link whose term is furthest above what it has at the point.
    [MethodImpl(Hot)]
    private void ChooseCut(bool hasPoint)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T lower = box.Lower[k], upper = box.Upper[k], middle = T.Sqrt(lower * upper), at = hasPoint ? point.Ratio[k] : lower;
            T error = T.Max(bound.Term[k] - box.Term(k, at), 0) + ((box.Rate(k, upper) - box.Rate(k, lower)) * TieBreak);
            worth[k] = T.IfLess(T.MultiplyAdd(lower, 1 + Precision<T>.Unsplittable, SinrBox<T>.LeastRatio), upper, error, 0);
            T cut = box.UnlessSilent(k, hasPoint ? T.Sqrt(at * middle) : middle, T.Min(upper * SilentCut, MostSilentCut));

            // A cut outside the interval, or a NaN, would have the same box bounded again for ever.
            T half = (lower + upper) * 0.5;
            cutAt[k] = T.IfLess(lower, cut, T.IfLess(cut, upper, cut, half), half);
        }

        cutLink = worth.IndexOfLargest(instance.Count);
        cutLink = worth.At(cutLink) > 0 ? cutLink : -1;
    }

    [MethodImpl(Hot)]
    private void Trim(double slack)
    {
        for (nint k = 0; k < instance.Stride && slack > 0; k += T.Count)
        {
            (T lower, T upper) = (box.Lower[k], box.Upper[k]);
            Trimming.Apply(box, k, bound.Term[k] - slack, ref lower, ref upper);
            (box.Lower[k], box.Upper[k]) = (lower, upper);
        }

        boundsAgain = cutLink >= 0 && !(box.Lower.At(cutLink) < cutAt.At(cutLink) && cutAt.At(cutLink) < box.Upper.At(cutLink));
    }
}
