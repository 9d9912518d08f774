using System.Numerics.Tensors;

namespace FastRate.Downlinks;

/// <summary>
/// Local search over the stations' powers on all carriers at once. A lane holds one carrier, and spare lanes hold further copies
/// of the slot. Prices keep each copy near the stations' budgets.
/// </summary>
internal sealed unsafe class SlotSearch<T>(Spectrum spectrum, StationMap map, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private const int LeastLanes = 16;

    // A move looks at three users of a station, or at more where this many sweeps leave time for it.
    private const int FewListed = 3, SweepsForMore = 2000;

    // A leap goes up to this many equal shares of a budget.
    private const double HighestLeap = 13;

    // In a station's usual worth: the first price of its budget, what overdrawing it by as much again adds, and how much of that
    // stays after each sweep.
    private const float FirstPrice = 0.05f, Stiffness = 0.15f, Memory = 0.2f;

    // A start is annealed from this far into the cooling, with this share of the effort.
    private const double WarmProgress = 0.65, WarmShare = 0.15;

    private readonly Annealer<T> annealer = new(arena);
    private readonly BestUsers users = new(spectrum, map);
    private readonly NativeBuffer<T> members = arena.Buffer<T>(), vectors = arena.Buffer<T>();
    private readonly NativeBuffer<float> prices = arena.Buffer<float>();
    private readonly NativeBuffer<double> best = arena.Buffer<double>(), trial = arena.Buffer<double>();
    private readonly NativeBuffer<double> sent = arena.Buffer<double>();
    private readonly double* inverseBudgets = arena.Zeros<double>(arena.MaxLinks);
    private double powerUnit, weightUnit, size;
    private int copies;

    /// <summary>That of <see cref="Power"/>, which keeps every limit but for roundings.</summary>
    public double Best { get; private set; }

    public Span<double> Power => best.Span(spectrum.PowerCount);

    /// <inheritdoc cref="Annealer{T}.SweepWork"/>
    public double SweepWork => annealer.SweepWork;

    private int Carriers => spectrum.Carriers;

    private PowerLanes<T> Few => annealer.Few;

    private Span<double> Trial => trial.Span(spectrum.PowerCount);

    /// <summary>Loads the spectrum. Its first answer gives each station's part of some powers to its best user.</summary>
    public void Begin(ReadOnlySpan<double> even)
    {
        (copies, Best) = (Math.Max(LeastLanes / Carriers, 1), double.NegativeInfinity);
        (powerUnit, weightUnit) = (UnitOf(spectrum.Limit), UnitOf(spectrum.Weight));
        LoadUsers();
        LoadBudgets();
        Prepare(FewListed, even);
        Offer(0);
        size = Best / weightUnit / (Carriers * map.Count);
    }

    /// <summary>It returns whether it had to cool faster, for want of seconds. A start changes nothing of the rest.</summary>
    public bool Run(ReadOnlySpan<double> even, ReadOnlySpan<double> start, int sweeps, double seconds, Clock clock)
    {
        double end = clock.Elapsed.TotalSeconds + seconds;
        if (!start.IsEmpty)
        {
            TensorPrimitives.MaxNumber(start, 0, Trial);
            spectrum.Enforce(Trial);
            Keep();
            Prepare(FewListed, Trial);
            Offer(0);
            Anneal(WarmProgress, (int)(WarmShare * sweeps), clock.Elapsed.TotalSeconds + (WarmShare * seconds), clock);
        }

        Prepare(Math.Min(sweeps, seconds * 1e9 / SweepWork) >= SweepsForMore ? Shortlist<T>.MostUsers : FewListed, even);
        return Anneal(0, sweeps, end, clock);
    }

    private static double UnitOf(ReadOnlySpan<double> values) => TensorPrimitives.Max(values) is > 0 and double unit ? unit : 1;

    [MethodImpl(Hot)]
    private void LoadUsers()
    {
        PowerLanes<T> all = annealer.All;
        all.Resize(map.First, Carriers * copies);
        (double perPower, double perWeight) = (1 / powerUnit, 1 / weightUnit);
        for (int place = 0; place < all.Users; place++)
        {
            (int k, int station) = (map.Users[place], map.StationOf(map.Users[place]));
            (double weight, double cap) = (spectrum.Weight[k] * perWeight, spectrum.MaxSinr(k));
            for (int carrier = 0; carrier < Carriers; carrier++)
            {
                var user = new User(spectrum.Noise(carrier, k) * perPower, weight, spectrum.LimitAt(carrier, k) * perPower, cap);
                all.SetUser(
                    (carrier * copies, (carrier + 1) * copies), (station, place), user, spectrum.Channel.Into(k, carrier),
                    map.Senders, spectrum.Loss(carrier, k));
            }

            all.SetUser(
                (Carriers * copies, all.Blocks * PowerLanes<T>.Width), (station, place), User.Nobody, spectrum.Channel.Into(k, 0),
                map.Senders, 0);
        }
    }

    private void LoadBudgets()
    {
        for (int station = 0; station < map.Count; station++)
        {
            inverseBudgets[station] = map.BudgetOf(station) > 0 ? Math.Min(powerUnit / map.BudgetOf(station), 1e15) : 0;
        }

        members.Span(copies * annealer.All.Blocks).Clear();
        for (int lane = 0; lane < Carriers * copies; lane++)
        {
            ((float*)(members.Data + (lane % copies * annealer.All.Blocks)))[lane] = 1;
        }

        vectors.Reserve(annealer.All.Blocks * map.Count);
        sent.Reserve(Carriers * map.Count);
    }

    // Every copy starts from these powers.
    private void Prepare(int listed, ReadOnlySpan<double> power)
    {
        annealer.Begin(listed, Math.Min(HighestLeap / Carriers, 1));
        prices.Span(map.Count * copies).Fill(FirstPrice);
        for (int carrier = 0; carrier < Carriers; carrier++)
        {
            users.AddUp(carrier, power.Slice(carrier * spectrum.Links, spectrum.Links), Sent(carrier));
            for (int lane = carrier * copies; lane < (carrier + 1) * copies; lane++)
            {
                for (int station = 0; station < map.Count; station++)
                {
                    Few.PowerIn(lane, station) = (float)(Sent(carrier)[station] / powerUnit);
                }
            }
        }
    }

    private bool Anneal(double from, int sweeps, double end, Clock clock)
    {
        double begin = clock.Elapsed.TotalSeconds, progress = 0;
        if (!(size > 0 && begin < end))
        {
            return size > 0;
        }

        int sweep = 0;
        for (; progress < 1 && !clock.Expired; sweep++)
        {
            double elapsed = double.IsFinite(end) ? (clock.Elapsed.TotalSeconds - begin) / (end - begin) : 0;
            progress = Math.Max((sweep + 1.0) / sweeps, sweep > 0 ? elapsed * (sweep + 1.5) / sweep : 0);
            Reprice();
            for (int block = 0; block < Few.Blocks && (block == 0 || !clock.Expired); block++)
            {
                annealer.Sweep(block, sweep, from + ((1 - from) * Math.Min(progress, 1)), size);
            }
        }

        Offer(FitBudgets());
        return sweep < sweeps;
    }

    /// <summary>The share of a station's budget that a copy spends.</summary>
    [MethodImpl(Inline)]
    private float Use(int station, int copy)
    {
        T sum = 0;
        for (int block = 0; block < Few.Blocks; block++)
        {
            sum = T.MultiplyAdd(members.Data[(copy * Few.Blocks) + block], Few.Power(block, station), sum);
        }

        return (float)(T.Sum(sum) * inverseBudgets[station]);
    }

    // The method of multipliers. On one carrier, a limit says it all.
    [MethodImpl(Hot)]
    private void Reprice()
    {
        for (int station = 0; station < map.Count && Carriers > 1; station++)
        {
            double unit = size * Carriers * inverseBudgets[station];
            T bend = Math.Min(Stiffness / 2 * unit * inverseBudgets[station], 1e30);
            for (int copy = 0; copy < copies; copy++)
            {
                float pressure = Stiffness * (Use(station, copy) - 1);
                ref float price = ref prices.Data[(station * copies) + copy];
                price = float.MaxNative(price + (Memory * pressure), 0);
                for (int block = 0; block < Few.Blocks; block++)
                {
                    ref Annealer<T>.Terms terms = ref annealer.TermsOf(block, station);
                    terms.Cost = T.IfLess(0, members.Data[(copy * Few.Blocks) + block], (price + pressure) * unit, terms.Cost);
                    terms.Bend = bend;
                }
            }
        }
    }

    /// <summary>Scales down each station that is over its budget, and returns the best copy, whose powers it reads.</summary>
    [MethodImpl(Hot)]
    private int FitBudgets()
    {
        for (int at = 0; at < map.Count * copies; at++)
        {
            (int station, int copy) = Math.DivRem(at, copies);
            T factor = 1 / Math.Max(Use(station, copy), 1);
            for (int block = 0; block < Few.Blocks; block++)
            {
                Few.Power(block, station) *= T.IfLess(0, members.Data[(copy * Few.Blocks) + block], factor, 1);
            }
        }

        (int chosen, double most) = (0, 0);
        for (int block = 0; block < Few.Blocks && copies > 1; block++)
        {
            Shortlist<T>.Listen(annealer.All, Few, block);
            vectors.Data[block] = annealer.All.WorthScaled(block, 1);
        }

        for (int copy = 0; copy < copies && copies > 1; copy++)
        {
            double worth = 0;
            for (int lane = copy; lane < Carriers * copies; lane += copies)
            {
                worth += ((float*)vectors.Data)[lane];
            }

            (chosen, most) = worth > most ? (copy, worth) : (chosen, most);
        }

        for (int at = 0; at < Carriers * map.Count; at++)
        {
            sent.Data[at] = Few.PowerIn((at / map.Count * copies) + chosen, at % map.Count) * powerUnit;
        }

        return chosen;
    }

    // The copy has the powers that are sent, to the precision of its lanes.
    [MethodImpl(Hot)]
    private void Offer(int copy)
    {
        for (int block = 0; block < Few.Blocks; block++)
        {
            Shortlist<T>.Listen(annealer.All, Few, block);
            for (int station = 0; station < map.Count; station++)
            {
                vectors.Data[(station * Few.Blocks) + block] = annealer.All.BestUser(block, station);
            }
        }

        Trial.Clear();
        for (int carrier = 0; carrier < Carriers; carrier++)
        {
            Span<double> power = spectrum.On(carrier, Trial), stations = Sent(carrier);
            for (int station = 0; station < stations.Length; station++)
            {
                int place = (int)((float*)(vectors.Data + (station * Few.Blocks)))[(carrier * copies) + copy];
                users.Give(
                    carrier, place < 0 ? users.Of(carrier, station, stations) : map.Users[place], stations[station], power);
            }
        }

        if (!map.HasOwnLimitsOnly || !map.HoldsSets)
        {
            spectrum.Enforce(Trial);
        }

        Keep();
    }

    private void Keep()
    {
        if (spectrum.SumRate(Trial) is double value && value > Best)
        {
            Best = value;
            Trial.CopyTo(Power);
        }
    }

    private Span<double> Sent(int carrier) => new(sent.Data + (carrier * map.Count), map.Count);
}
