namespace FastRate.Discrete;

/// <summary>
/// Bounds ranges of steps, as docs/methods/steps.md derives it. Each link takes its best step, less what its extra power must
/// cost. A link that is surely on also pays a price ν on ln SINR, and Σ ν ln SINR is concave in the logarithms of the powers.
/// </summary>
internal sealed unsafe class StepBound<T>(ChoiceCarrier carrier, StepBoxes<T> boxes, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // Stands for −∞, which a product with 0 would spoil; and keeps a divisor above 0.
    private const double Hopeless = -1e200, Tiny = 1e-150;

    // The rounds of a node's powers and prices, and the share of the way that a price moves in each.
    private const int Rounds = 12;
    private const double PriceStep = 0.7;

    // No threshold's logarithm is larger in size, nor four times this any ratio's of powers.
    private const double LargestLogarithm = 50;

    private readonly NativeBuffer<double> logarithms = arena.Buffer<double>();
    private readonly NativeBuffer<int> on = arena.Buffer<int>();
    private int onCount;

    private ReadOnlySpan<int> On => new(on.Data, onCount);

    private StepBoxes<T>.Link* Links => boxes.Links;

    public void Prepare()
    {
        ReadOnlySpan<double> thresholds = carrier.Table!.Thresholds;
        on.Reserve(carrier.Count);
        logarithms.Reserve(thresholds.Length)[0] = 0;
        for (int step = 1; step < thresholds.Length; step++)
        {
            logarithms.Data[step] = Math.Log(thresholds[step] * StepTable.Aim);
        }
    }

    /// <summary>The bound, rounded up; with prices on ln SINR only after <see cref="Tangent"/>, which it then adds.</summary>
    [MethodImpl(Hot)]
    public T Bound(bool isPriced, T tangent)
    {
        T bound = tangent, size = T.Abs(tangent);
        for (int k = 0; k < carrier.Count; k++)
        {
            (Links[k].OfGroup, Links[k].Term) = (0, 0);
        }

        foreach (int k in boxes.Alive)
        {
            ref StepBoxes<T>.Link link = ref Links[k];
            T term = Hopeless, price = isPriced ? link.Price : 0, outlay = link.Power * carrier.Link(k).Cost;
            for (int step = link.First; step <= link.Last; step++)
            {
                term = T.Max(term, Term(k, step, price));
            }

            ref T ofGroup = ref Links[carrier.Link(k).Group].OfGroup;
            bound += T.IfLess(0, link.Least, term, T.Max(term - ofGroup, 0)) - outlay;
            (ofGroup, link.Term) = (T.IfLess(0, link.Least, ofGroup, T.Max(ofGroup, term)), term);
            size += T.Abs(term) + outlay + (price * LargestLogarithm);
        }

        return T.IfLess(0, boxes.IsEmpty, Hopeless, T.MultiplyAdd(size, carrier.Rounding, bound));
    }

    /// <summary>Takes out the steps at the ends of each range that would lower the last bound by more than a slack.</summary>
    [MethodImpl(Hot)]
    public void Reduce(bool isPriced, T slack)
    {
        foreach (int k in boxes.Alive)
        {
            ref StepBoxes<T>.Link link = ref Links[k];
            T needed = T.IfLess(0, link.Least, link.Term, Links[carrier.Link(k).Group].OfGroup) - slack;
            T least = link.Last, most = 0, price = isPriced ? link.Price : 0;
            for (int step = link.First; step <= link.Last; step++)
            {
                T term = Term(k, step, price);
                (least, most) = (T.IfLess(term, needed, least, T.Min(least, step)), T.IfLess(term, needed, most, step));
            }

            // Another link of its group may earn the group's term.
            link.Scratch = carrier.Link(k).IsInGroup ? T.IfLess(0, link.Least, least, 0) : least;
            link.Most = most;
        }
    }

    /// <summary>Makes the last reductions' least steps count. Until then, the bounds are those of the steps before.</summary>
    public void RaiseLeast()
    {
        foreach (int k in boxes.Alive)
        {
            Links[k].Least = T.Max(Links[k].Least, Links[k].Scratch);
        }
    }

    /// <summary>Moves the powers and prices towards the best, and returns a bound on Σ ν ln SINR there.</summary>
    public T Tangent(int rounds = Rounds)
    {
        DrawChords();
        for (int round = 0; round < rounds && onCount > 1; round++)
        {
            Listen();
            Respond();
        }

        Listen();
        return AddUp();
    }

    [MethodImpl(Inline)]
    private T Term(int k, int step, T price)
    {
        ref StepBoxes<T>.Link link = ref Links[k];
        T extra = T.Max((carrier.Table!.Thresholds[step] * StepTable.Aim) - link.Low, 0) * link.Quiet;
        T term = (carrier.Link(k).Weight * carrier.Table.Rates[step] * (1 + carrier.Rounding)) - (link.Cost * extra)
            - (price * logarithms.Data[step]);
        return T.IfLess(step, link.Least, Hopeless, T.IfLess(link.Most, step, Hopeless, term));
    }

    [MethodImpl(Hot)]
    private void DrawChords()
    {
        onCount = 0;
        foreach (int k in boxes.Alive)
        {
            ref StepBoxes<T>.Link link = ref Links[k];
            T rise = 0, run = 0, high = 0;
            for (int step = Math.Max(link.First, 1); step <= link.Last && T.AnyLess(0, link.Low); step++)
            {
                T sign = T.Max(1 - T.Abs(link.Most - step), 0) - T.Max(1 - T.Abs(link.Least - step), 0);
                (rise, run) =
                    (T.MultiplyAdd(sign, T.Max(Term(k, step, 0), -1e100), rise), T.MultiplyAdd(sign, logarithms.Data[step], run));
                high = T.IfLess(link.Most, step, high, carrier.Table!.Thresholds[step]);
            }

            (link.Slope, link.High) =
                (T.IfLess(0, link.Low, T.Max(rise, 0) * T.RoughInverse(T.Max(run, 1e-9)), 0), T.Max(high, link.Low));
            link.Point = T.IfLess(0, link.Low, T.Min(T.Max(link.Point, link.Power), carrier.Link(k).Limit), 0);
            link.Price =
                T.IfLess(0, link.Low, T.IfLess(0, link.Price, link.Price, T.Max(link.Slope, 1e-3 * carrier.Link(k).Weight)), 0);
            (on.Data[onCount], onCount) = (k, onCount + (T.AnyLess(0, link.Low) ? 1 : 0));
        }
    }

    // Scaling all powers up loses nothing, so one is brought to its limit. Scratch becomes I, and Harm what a unit of power
    // costs.
    [MethodImpl(Hot)]
    private void Listen()
    {
        T load = Tiny;
        foreach (int k in On)
        {
            load = T.Max(load, Links[k].Point * (1 / carrier.Link(k).Limit));
        }

        T scale = T.Inverse(load);
        foreach (int k in On)
        {
            (Links[k].Point, Links[k].Harm) = (Links[k].Point * scale, 0);
        }

        foreach (int k in On)
        {
            T heard = carrier.Link(k).Noise;
            double* row = carrier.Heard(k);
            foreach (int l in On)
            {
                heard = T.MultiplyAddElement(Links[l].Point, row, l, heard);
            }

            T harm = Links[k].Price * T.Inverse(Links[k].Scratch = heard);
            foreach (int l in On)
            {
                Links[l].Harm = T.MultiplyAddElement(harm, row, l, Links[l].Harm);
            }
        }
    }

    // A link that is held at an end of its range is priced at what its power costs; unless its limit holds it back.
    [MethodImpl(Hot)]
    private void Respond()
    {
        foreach (int k in On)
        {
            ref StepBoxes<T>.Link link = ref Links[k];
            T limit = carrier.Link(k).Limit, heard = link.Scratch, perSinr = heard * (1 / carrier.Link(k).Limit);
            T power =
                T.Min(T.Max(T.Min(link.Slope * T.RoughInverse(link.Harm + Tiny), link.High * heard), link.Low * heard), limit);
            T atLimit = T.Max(T.Min(link.Slope, link.Price * link.High * perSinr), link.Price * T.Min(link.Low * perSinr, 4));
            link.Point = T.IfLess(0, link.Low, power, 0);
            T price = T.MultiplyAdd(T.Max(power * link.Harm, atLimit) - link.Price, PriceStep, link.Price);
            link.Price = T.IfLess(0, link.Low, T.Max(price, Tiny), 0);
        }
    }

    [MethodImpl(Hot)]
    private T AddUp()
    {
        T sum = 0, size = 0;
        foreach (int k in On)
        {
            ref StepBoxes<T>.Link link = ref Links[k];
            T limit = carrier.Link(k).Limit * (1 + LevelList.Leeway), point = T.IfLess(0, link.Low, link.Point, limit);
            T spent = link.Point * link.Harm, slope = link.Price - spent;
            T end = T.IfLess(slope, 0, T.Max(link.Power * (1 - 1e-9), limit * 1e-60), limit);
            T atPoint = Logarithm.OfRatio(point, link.Scratch), toEnd = Logarithm.OfRatio(end, point);
            sum += T.MultiplyAdd(link.Price, atPoint, slope * toEnd);
            size = T.MultiplyAdd(link.Price + spent, 4 * LargestLogarithm, size);
        }

        return T.MultiplyAdd(size, carrier.Rounding, sum);
    }
}
