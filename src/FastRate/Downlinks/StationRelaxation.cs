using FastRate.Search;

namespace FastRate.Downlinks;

/// <summary>The tree over the stations' powers.</summary>
internal readonly unsafe struct StationRelaxation<T> : IRelaxation
    where T : unmanaged, ILanes<T>
{
    // More rounds of bounding and reducing save nodes, but no time.
    private const int Rounds = 2;

    // Any wide interval is cut in the end, and no cut is so near an end that it would hardly narrow one.
    private const double LeastBlame = 1e-6, LeastShare = 1e-3;

    private readonly StationCarrier carrier;
    private readonly StationIncumbent incumbent;
    private readonly LowerBound best;
    private readonly StationBoxes<T> boxes;
    private readonly StationBound<T> bound;
    private readonly NativeBuffer<T> points;
    private readonly NativeBuffer<double> point;

    public StationRelaxation(StationCarrier carrier, StationIncumbent incumbent, Workspace workspace)
    {
        (this.carrier, this.incumbent, best, boxes) = (carrier, incumbent, workspace.Best, new(carrier, workspace.Arena));
        (bound, points, point) =
            (new(carrier, boxes, workspace.Arena), workspace.Arena.Buffer<T>(), workspace.Arena.Buffer<double>());
    }

    public int NodeLength => boxes.Length;

    public int Width => T.Count;

    // Without costs, scaling all powers up loses nothing. So some station gives a user all that it may.
    public int RootCount => carrier.HasCosts ? 1 : carrier.Stations;

    public void Prepare()
    {
        boxes.Prepare();
        bound.Prepare();
        points.Reserve(carrier.Stations);
        point.Reserve(carrier.Stations);
    }

    public void WriteRoot(int index, double* node)
    {
        int count = carrier.Stations;
        new Span<double>(node, 3 * count).Clear();
        new Span<double>(node + (3 * count), carrier.Count).Fill(1);
        for (int s = 0; s < count; s++)
        {
            double least = node[count + s] = carrier.LimitOf(s);
            foreach (ref readonly User user in carrier.Users[carrier.First[s]..carrier.First[s + 1]])
            {
                least = Math.Min(least, user.Limit);
            }

            // The roots before this one hold the optima in which an earlier station does.
            if (!carrier.HasCosts && s <= index)
            {
                node[s == index ? s : count + s] = least;
            }
        }
    }

    [MethodImpl(Hot)]
    public double Bound(double* nodes, Span<double> bounds)
    {
        boxes.Read(nodes, bounds.Length);
        T lowest = double.PositiveInfinity;
        double cutoff = best.Cutoff;
        for (int round = 0; round < Rounds && T.AnyLess(cutoff, lowest); round++)
        {
            bound.Measure();
            T reached = bound.Bound() + incumbent.Offset;
            lowest = T.Min(lowest, reached);
            bound.Reduce(T.Max(reached - cutoff, 0));
        }

        for (int lane = 0; lane < bounds.Length; lane++)
        {
            bounds[lane] = Math.Min(bounds[lane], ((double*)&lowest)[lane]);
        }

        if (T.AnyLess(cutoff, lowest))
        {
            OfferPoints();
        }

        return cutoff;
    }

    [MethodImpl(Hot)]
    public int Divide(int index, double* children)
    {
        int count = carrier.Stations;
        boxes.Write(index, children);
        (int chosen, double most, double cut) = (-1, -1, 0);
        for (int s = 0; s < count; s++)
        {
            ref StationBound<T>.Station station = ref bound.Stations[s];
            double lower = children[s], width = children[count + s] - lower, before = Lane(station.Width, index);
            if (width < 0)
            {
                return 1;
            }

            double level = Lane(station.Level, index), blame = Lane(station.Blame, index) * (width / before);
            blame += width * Math.Abs(children[(2 * count) + s] - Lane(station.Paid, index)) / 2;
            blame += LeastBlame * best.Value * width / (children[count + s] + level);

            // It halves the logarithm of what the worst hit user hears.
            double middle = lower + (width * Math.Max(1 / (1 + Math.Sqrt(1 + (width / level))), LeastShare));
            (chosen, most, cut) =
                blame > most && middle > lower && middle < children[count + s] ? (s, blame, middle) : (chosen, most, cut);
        }

        if (chosen < 0)
        {
            return 0;
        }

        double* second = children + NodeLength;
        new Span<double>(children, NodeLength).CopyTo(new(second, NodeLength));
        bool isQuietFirst = Lane(points.Data[chosen], index) < cut;
        (isQuietFirst ? second : children)[count + chosen] = (isQuietFirst ? children : second)[chosen] = cut;
        return 2;
    }

    [MethodImpl(Inline)]
    private static double Lane(in T values, int lane) => Unsafe.Add(ref Unsafe.As<T, double>(ref Unsafe.AsRef(in values)), lane);

    // The best responses at the loud ends, which meet any targets.
    [MethodImpl(Hot)]
    private void OfferPoints()
    {
        T profit = incumbent.Offset;
        for (int s = 0; s < carrier.Stations; s++)
        {
            points.Data[s] =
                carrier.HasTargets ? bound.Stations[s].AtLoud : (bound.Stations[s].AtLoud + bound.Stations[s].AtQuiet) * 0.5;
        }

        for (int s = 0; s < carrier.Stations; s++)
        {
            T most = double.NegativeInfinity;
            for (int u = carrier.First[s]; u < carrier.First[s + 1]; u++)
            {
                ref readonly User user = ref carrier.Users[u];
                if (T.AnyLess(0, boxes.IsIn[u]))
                {
                    T heard = user.Noise, power = T.Min(points.Data[s], user.Limit);
                    for (nint t = 0; t < carrier.Stations; t++)
                    {
                        heard = T.MultiplyAddElement(points.Data[t], carrier.Heard(u), t, heard);
                    }

                    T rate = Logarithm.OfOnePlusRatio(T.Min(power, heard * user.MaxSinr), heard);
                    most = T.Max(most, T.MultiplyAdd(rate, user.Weight, user.Bonus) - (power * user.Cost));
                }
            }

            profit += most;
        }

        for (int lane = 0; lane < T.Count; lane++)
        {
            if (Lane(profit, lane) > best.Value)
            {
                for (int s = 0; s < carrier.Stations; s++)
                {
                    point.Data[s] = Lane(points.Data[s], lane);
                }

                incumbent.Offer(new(point.Data, carrier.Stations));
            }
        }
    }
}
