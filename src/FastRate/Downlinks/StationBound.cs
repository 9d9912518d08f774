namespace FastRate.Downlinks;

/// <summary>
/// The price bound with a choice of users, as docs/methods/stations.md derives it. With d = p − l, each user's profit less its
/// station's price on d lies under a line T − q (I − I⁻), and each station pays the others a price μ on theirs.
/// </summary>
internal sealed unsafe class StationBound<T>(StationCarrier carrier, StationBoxes<T> boxes, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // Stands for −∞, which a product with 0 would spoil; and keeps a divisor above 0.
    private const double Hopeless = -1e200, Tiny = 1e-150;

    // The prices move this share of the way to what the others pay.
    private const double Step = 0.8;

    // What a conceded payment counts beside the error of a secant, in choosing where to cut.
    private const double ConcessionBlame = 0.3;

    private readonly NativeBuffer<Line> lines = arena.Buffer<Line>();
    private readonly NativeBuffer<Station> stations = arena.Buffer<Station>();
    private readonly NativeBuffer<T> payments = arena.Buffer<T>();
    private readonly NativeBuffer<int> living = arena.Buffer<int>();

    /// <summary>What the last bound found for each station.</summary>
    public Station* Stations => stations.Data;

    public void Prepare()
    {
        lines.Reserve(carrier.Count);
        living.Reserve(carrier.Count);
        stations.Reserve(carrier.Stations);
        payments.Reserve(2 * carrier.Stations);
    }

    /// <summary>Finds each user's interference, and drops those that no power of the box suits.</summary>
    [MethodImpl(Hot)]
    public void Measure()
    {
        T* lower = boxes.Lower, upper = boxes.Upper, isIn = boxes.IsIn;
        (T up, T down, int count) = (1 + carrier.Rounding, 1 - carrier.Rounding, 0);
        for (int s = 0; s < carrier.Stations; s++)
        {
            Stations[s].Width = T.Max(upper[s] - lower[s], 0);
        }

        for (int s = 0; s < carrier.Stations; s++)
        {
            T most = 0, least = lower[s];
            Stations[s].FirstLine = count;
            for (int u = carrier.First[s]; u < carrier.First[s + 1]; u++)
            {
                ref readonly User user = ref carrier.Users[u];
                if (T.AnyLess(0, isIn[u] = T.IfLess(T.Min(upper[s], user.Limit), lower[s], 0, isIn[u])))
                {
                    T quiet = user.Noise, spread = 0;
                    double* heard = carrier.Heard(u);
                    for (nint t = 0, end = carrier.Stations; t < end; t++)
                    {
                        quiet = T.MultiplyAddElement(lower[t], heard, t, quiet);
                        spread = T.MultiplyAddElement(Stations[t].Width, heard, t, spread);
                    }

                    if (user.Target > 0)
                    {
                        T loudest = T.Min(upper[s], user.Limit) * up / user.Target;
                        (least, isIn[u]) =
                            (T.Max(least, quiet * down * user.Target), T.IfLess(loudest, quiet * down, 0, isIn[u]));
                        spread = T.Max(T.Min(spread, loudest - (quiet * down)), 0);
                    }

                    // Where power has a cost, no optimum wastes any beyond a cap.
                    T enough = carrier.HasCosts ? (quiet + spread) * up * Math.Max(user.MaxSinr, user.Target) : user.Limit;
                    most = T.Max(most, T.IfLess(0, isIn[u], T.Min(enough, user.Limit), 0));
                    (lines.Data[count].Quiet, lines.Data[count].Spread, living.Data[count++]) = (quiet, spread, u);
                }
            }

            (Stations[s].EndLine, Stations[s].Least, Stations[s].Most) = (count, least, T.Min(upper[s], most));
        }
    }

    /// <summary>The bound at the boxes' prices, rounded up; far below 0 for a box that holds nothing.</summary>
    [MethodImpl(Hot)]
    public T Bound()
    {
        T bound = 0, size = 0;
        for (int t = 0; t < carrier.Stations; t++)
        {
            (Stations[t].Paid, Stations[t].Blame, Stations[t].WorstBlame, Stations[t].Level) = (0, 0, 0, 1);
        }

        for (int s = 0; s < carrier.Stations; s++)
        {
            DrawLines(s);
            Pay(s);
            (bound, size) = (bound + Stations[s].Term, size + T.Abs(Stations[s].Term));
        }

        for (int t = 0; t < carrier.Stations; t++)
        {
            bound = T.MultiplyAdd(T.Max(boxes.Price[t] - Stations[t].Paid, 0), Stations[t].Width, bound);
            size = T.MultiplyAdd(boxes.Price[t] + Stations[t].Paid, Stations[t].Width, size);
        }

        return T.MultiplyAdd(size, carrier.Rounding, bound);
    }

    /// <summary>Takes out what would lower the last bound by more than a slack, and moves the prices.</summary>
    [MethodImpl(Hot)]
    public void Reduce(T slack)
    {
        T up = 1 + carrier.Rounding, down = 1 - carrier.Rounding;
        for (int s = 0; s < carrier.Stations; s++)
        {
            ref Station station = ref Stations[s];
            T lower = boxes.Lower[s], least = station.Most, most = station.Least;
            for (int at = station.FirstLine; at < station.EndLine; at++)
            {
                ref Line line = ref lines.Data[at];
                ref T isIn = ref boxes.IsIn[living.Data[at]];
                T room = slack - line.Shortfall;
                isIn = T.IfLess(room, 0, 0, isIn);
                (T low, T high) = Reach(carrier.Users[living.Data[at]], line, boxes.Price[s], T.Max(room, 0));
                (least, most) = (T.IfLess(0, isIn, T.Min(least, low), least), T.IfLess(0, isIn, T.Max(most, high), most));
            }

            T excess = boxes.Price[s] - station.Paid, reach = slack * up / T.Max(T.Abs(excess), Tiny);
            least = T.Max(least, T.IfLess(0, excess, ((lower + station.Width) * down) - reach, 0));
            most = T.Min(most, T.IfLess(excess, 0, (lower + reach) * up, most));
            (boxes.Lower[s], boxes.Upper[s]) = (T.Max(station.Least, least), T.Min(station.Most, most));
            boxes.Price[s] -= excess * Step;
        }
    }

    // At either end of the interference, a power z times (I + p) from the best response loses w (z − 1 − ln z) or more. A power
    // that may reach the cap earns no more than the cap does, less its cost.
    [MethodImpl(Inline)]
    private (T Low, T High) Reach(in User user, in Line line, T price, T room)
    {
        if (user.Target > 0 || user.Weight == 0)
        {
            return (0, user.Limit);
        }

        T loss = room * ((1 + 1e-6) / user.Weight), loud = line.Quiet + line.Spread;
        T above = loss + T.Sqrt(loss * (loss + 2)) + carrier.Rounding, below = T.Sqrt(loss + loss) + carrier.Rounding;
        T low = T.Min(line.AtQuiet - (below * (line.Quiet + line.AtQuiet)), line.AtLoud - (below * (loud + line.AtLoud)));
        T high = T.Max(line.AtQuiet + (above * (line.Quiet + line.AtQuiet)), line.AtLoud + (above * (loud + line.AtLoud)));
        if (user.MaxSinr < double.PositiveInfinity)
        {
            T ray = line.Quiet * (user.MaxSinr * (1 - carrier.Rounding));
            T beyond = (line.Summit + room) * (1 + 1e-6) / T.Max(price + user.Cost, Tiny);
            (low, high) = (T.Min(low, ray), T.IfLess(ray, beyond, T.Max(high, beyond), high));
        }

        return (low, high);
    }

    [MethodImpl(Hot)]
    private void DrawLines(int s)
    {
        ref Station station = ref Stations[s];
        T lower = boxes.Lower[s], price = boxes.Price[s], top = Hopeless, pick = station.FirstLine;
        T up = 1 + carrier.Rounding, down = 1 - carrier.Rounding, least = station.Least;
        for (int at = station.FirstLine; at < station.EndLine; at++)
        {
            ref Line line = ref lines.Data[at];
            ref readonly User user = ref carrier.Users[living.Data[at]];
            T weight = user.Weight, cap = user.MaxSinr, most = T.Min(station.Most, user.Limit), loud = line.Quiet + line.Spread;
            T level = weight * T.Inverse(T.Max(price + user.Cost, Tiny));
            T cost = (price + user.Cost) * down, rebate = price * lower * up;
            line.AtQuiet = T.Min(T.Max(T.Min(level - line.Quiet, cap * line.Quiet), least), most);
            line.AtLoud = T.Min(T.Max(T.Max(T.Min(level - loud, cap * loud), least), loud * user.Target), most);
            T atQuiet = (weight * up * Rate(line.AtQuiet, line.Quiet, cap)) - (cost * line.AtQuiet);
            T atLoud = (weight * up * Rate(line.AtLoud, loud, cap)) - (cost * line.AtLoud);
            line.Slope = T.Max(atQuiet - atLoud, 0) * T.Inverse(T.Max(line.Spread, Tiny));
            line.Slope = T.IfLess(Tiny, line.Spread, line.Slope, 0);
            T term = T.Max(atQuiet, T.MultiplyAdd(line.Slope * up, line.Spread, atLoud)), ray = Hopeless;
            T full = weight * up * user.RateAtCap;
            if (user.MaxSinr < double.PositiveInfinity && user.Weight > 0)
            {
                T needs = 1 / user.MaxSinr;
                ray = T.Max(OnRay(line, full - (cost * least), least * needs), OnRay(line, full - (cost * most), most * needs));
            }

            if (user.Target > 0)
            {
                T met = weight * up * Logarithm.OfOnePlus(user.Target);
                ray = T.Max(ray, OnRay(line, met - (cost * least), least / user.Target));
            }

            term = T.Max(term, ray);
            line.Summit = T.MultiplyAdd(line.Slope * up, line.Spread, full) - term + (T.Abs(term) * carrier.Rounding);
            term += rebate + (up * user.Bonus);
            line.Term = term = T.IfLess(most, least, Hopeless, T.IfLess(0, boxes.IsIn[living.Data[at]], term, Hopeless));
            (pick, top) = (T.IfLess(top, term, at, pick), T.Max(top, term));
        }

        (station.Term, station.Pick) = (top, pick);
    }

    [MethodImpl(Inline)]
    private static T Rate(T power, T heard, T cap) => Logarithm.OfOnePlusRatio(T.Min(power, cap * heard), heard);

    // Where a ray of constant SINR leaves the interval of the power, if that is within the interference's.
    [MethodImpl(Inline)]
    private T OnRay(in Line line, T profit, T heard)
    {
        T rise = (heard * (1 + carrier.Rounding)) - line.Quiet, fall = (heard * (1 - carrier.Rounding)) - line.Quiet;
        T term = T.MultiplyAdd(line.Slope, T.Min(rise, line.Spread), profit);
        return T.IfLess(rise, 0, Hopeless, T.IfLess(line.Spread, fall, Hopeless, term));
    }

    // The best user's harm sets μ. It is then lowered until no other user would rise above that one.
    [MethodImpl(Hot)]
    private void Pay(int s)
    {
        ref Station station = ref Stations[s];
        nint count = carrier.Stations;
        T* pays = payments.Data, heardByBest = pays + count;
        T slope = 0, quiet = 1, spread = 0, atQuiet = 0, atLoud = 0;
        new Span<T>(heardByBest, (int)count).Clear();
        for (int at = station.FirstLine; at < station.EndLine; at++)
        {
            ref Line line = ref lines.Data[at];
            T share = T.Max(1 - T.Abs(station.Pick - at), 0);
            if (T.AnyLess(0, share))
            {
                (slope, quiet) = (T.IfLess(0, share, line.Slope, slope), T.IfLess(0, share, line.Quiet, quiet));
                (atQuiet, atLoud) = (T.IfLess(0, share, line.AtQuiet, atQuiet), T.IfLess(0, share, line.AtLoud, atLoud));
                spread = T.IfLess(0, share, line.Spread, spread);
                double* heard = carrier.Heard(living.Data[at]);
                for (nint t = 0; t < count; t++)
                {
                    heardByBest[t] = T.MultiplyAddElement(share, heard, t, heardByBest[t]);
                }
            }
        }

        for (nint t = 0; t < count; t++)
        {
            pays[t] = slope * heardByBest[t];
        }

        for (int at = station.FirstLine; at < station.EndLine; at++)
        {
            Concede(ref lines.Data[at], carrier.Heard(living.Data[at]), station.Term);
        }

        // The secant is furthest from a curve about where the interference is its geometric mean.
        T root = T.Sqrt(quiet * (quiet + spread));
        T bent = slope * (root - quiet) * T.RoughInverse(root + quiet);
        for (nint t = 0; t < count; t++)
        {
            ref Station other = ref Stations[t];
            T blame = T.MultiplyAdd(bent, heardByBest[t], ((slope * heardByBest[t]) - pays[t]) * ConcessionBlame) * other.Width;
            other.Level = T.IfLess(other.WorstBlame, blame, quiet * T.RoughInverse(T.Max(heardByBest[t], Tiny)), other.Level);
            (other.Paid, other.Blame, other.WorstBlame) =
                (other.Paid + pays[t], other.Blame + blame, T.Max(other.WorstBlame, blame));
        }

        (station.AtQuiet, station.AtLoud) = (atQuiet, atLoud);
    }

    [MethodImpl(Inline)]
    private void Concede(ref Line line, double* heard, T top)
    {
        T* pays = payments.Data;
        T excess = 0, negated = 0 - line.Slope, room = top - line.Term;
        for (nint t = 0, count = carrier.Stations; t < count; t++)
        {
            excess = T.MultiplyAdd(T.Max(T.MultiplyAddElement(negated, heard, t, pays[t]), 0), Stations[t].Width, excess);
        }

        line.Shortfall = T.Max(room - excess, 0);
        if (T.AnyLess(room, excess))
        {
            T cut = T.IfLess(room, excess, (room / T.Max(excess, Tiny)) - 1, 0);
            for (nint t = 0, count = carrier.Stations; t < count; t++)
            {
                pays[t] = T.MultiplyAdd(T.Max(T.MultiplyAddElement(negated, heard, t, pays[t]), 0), cut, pays[t]);
            }
        }
    }

    /// <summary>What a bound knows of one station.</summary>
    public struct Station
    {
        /// <summary>Its box's width, and the part of the box that some user can use.</summary>
        public T Width, Least, Most;

        /// <summary>The largest T of its users; the line that has it; and that one's best responses.</summary>
        public T Term, Pick, AtQuiet, AtLoud;

        /// <summary>What the others pay for a unit of its power.</summary>
        public T Paid;

        /// <summary>
        /// How much of the bound's error is due to its width; and the worst part, whose user hears it above this level.
        /// </summary>
        public T Blame, WorstBlame, Level;

        public int FirstLine, EndLine;
    }

    private struct Line
    {
        public T Quiet, Spread, Term, Slope, AtQuiet, AtLoud, Shortfall, Summit;
    }
}
