using FastRate.Search;

namespace FastRate.Discrete;

/// <summary>The tree over the steps of a rate table.</summary>
internal readonly unsafe struct StepRelaxation<T> : IRelaxation
    where T : unmanaged, ILanes<T>
{
    private const int Stored = StepBoxes<T>.Stored;

    // Only a link that is surely on has a price. So on or off is decided first, and first for the links that are most in the way.
    private const double OnOffFirst = 10;

    private readonly ChoiceCarrier carrier;
    private readonly ChoiceIncumbent incumbent;
    private readonly Workspace workspace;
    private readonly StepBoxes<T> boxes;
    private readonly StepBound<T> bound;
    private readonly Vec<T> power, loudness;
    private readonly NativeBuffer<T> widths;

    public StepRelaxation(ChoiceCarrier carrier, ChoiceIncumbent incumbent, Workspace workspace)
    {
        (this.carrier, this.incumbent, this.workspace, boxes) = (carrier, incumbent, workspace, new(carrier, workspace.Arena));
        loudness = workspace.Arena.Vector<T>();
        (bound, power, widths) = (new(carrier, boxes, workspace.Arena), workspace.Arena.Vector<T>(), workspace.Arena.Buffer<T>());
    }

    public int NodeLength => Math.Max(Stored * carrier.Count, 1);

    public int Width => T.Count;

    public int RootCount => 1;

    public void Prepare()
    {
        boxes.Prepare();
        bound.Prepare();
        widths.Reserve(1);
        double top = carrier.Table!.Thresholds[^1];
        for (int k = 0; k < carrier.Count; k++)
        {
            double sum = 0;
            for (int l = 0; l < carrier.Count; l++)
            {
                sum += l == k
                    ? 0
                    : carrier.Conflict(k, l) ? 1 : Math.Min(Math.Sqrt(top * carrier.Heard(k)[l] * carrier.Heard(l)[k]), 1);
            }

            loudness.At(k) = 1 + (OnOffFirst * sum);
        }
    }

    public void WriteRoot(int index, double* node)
    {
        new Span<double>(node, NodeLength).Clear();
        for (int k = 0; k < carrier.Count; k++)
        {
            (node[Stored * k], node[(Stored * k) + 1]) = (carrier.Link(k).Least, carrier.Link(k).Most);
        }
    }

    [MethodImpl(Hot)]
    public double Bound(double* nodes, Span<double> bounds)
    {
        boxes.Read(nodes, bounds.Length, NodeLength);
        boxes.Propagate();
        double cutoff = workspace.Best.Cutoff;
        T lowest = bound.Bound(isPriced: false, 0) + incumbent.Offset;
        widths.Data[0] = SumOfWidths();
        OfferLeast();
        if (T.AnyLess(cutoff, lowest))
        {
            bool isPriced = workspace.Uses(Techniques.StepTangent);
            T tangent = isPriced ? bound.Tangent() : 0,
                reached = isPriced ? bound.Bound(isPriced, tangent) + incumbent.Offset : lowest;
            lowest = T.IfLess(reached, lowest, reached, lowest);
            bound.Reduce(isPriced, T.IfLess(cutoff, reached, reached - cutoff, double.PositiveInfinity));
            bound.RaiseLeast();
        }

        for (int lane = 0; lane < bounds.Length; lane++)
        {
            bounds[lane] = Math.Min(bounds[lane], Lane(lowest, lane));
        }

        return cutoff;
    }

    [MethodImpl(Hot)]
    public int Divide(int index, double* children)
    {
        boxes.Write(index, children);
        ReadOnlySpan<double> rates = carrier.Table!.Rates;
        (int chosen, double most) = (-1, -1);
        for (int k = 0; k < carrier.Count; k++)
        {
            (int least, int highest) = ((int)children[Stored * k], (int)children[(Stored * k) + 1]);
            if (least > highest)
            {
                return 1;
            }

            double stake = carrier.Link(k).Weight * (rates[highest] - rates[least]) * (least == 0 ? loudness.At(k) : 1);
            (chosen, most) = least < highest && stake > most ? (k, stake) : (chosen, most);
        }

        // The reductions may have left one choice, which has not been bounded yet.
        if (chosen < 0)
        {
            return Lane(widths.Data[0], index) > 0 ? 1 : 0;
        }

        (int low, int high) = ((int)children[Stored * chosen], (int)children[(Stored * chosen) + 1]);
        int cut = low == 0 ? 1 : Math.Clamp(carrier.Table.StepFor((rates[low] + rates[high]) / 2), low + 1, high);
        new Span<double>(children, NodeLength).CopyTo(new(children + NodeLength, NodeLength));
        (children[(Stored * chosen) + 1], children[NodeLength + (Stored * chosen)]) = (cut - 1, cut);
        return 2;
    }

    [MethodImpl(Inline)]
    private static double Lane(in T values, int lane) => Unsafe.Add(ref Unsafe.As<T, double>(ref Unsafe.AsRef(in values)), lane);

    private T SumOfWidths()
    {
        T sum = 0;
        foreach (int k in boxes.Alive)
        {
            sum += boxes.Links[k].Most - boxes.Links[k].Least;
        }

        return sum;
    }

    [MethodImpl(Hot)]
    private void OfferLeast()
    {
        ReadOnlySpan<double> rates = carrier.Table!.Rates;
        T profit = T.IfLess(0, boxes.IsEmpty, double.NegativeInfinity, incumbent.Offset);
        foreach (int k in boxes.Alive)
        {
            ref StepBoxes<T>.Link link = ref boxes.Links[k];
            T rate = 0;
            for (int step = Math.Max(link.First, 1), last = Math.Min((int)T.Largest(link.Least), link.Last); step <= last; step++)
            {
                rate = T.IfLess(link.Least, step, rate, rates[step]);
            }

            profit += (rate * carrier.Link(k).Weight) - (link.Power * carrier.Link(k).Cost);
        }

        for (int lane = 0; lane < T.Count; lane++)
        {
            if (Lane(profit, lane) > (double.IsFinite(incumbent.Profit)
                ? workspace.Best.Value * (1 + carrier.Rounding)
                : double.MinValue))
            {
                for (int k = 0; k < carrier.Count; k++)
                {
                    power.At(k) = Lane(boxes.Links[k].Power, lane);
                }

                incumbent.Offer(power.First(carrier.Count));
            }
        }
    }
}
