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
    private const int FewListed = 3, SweepsForMore = 600;

    // A run gains little from more sweeps than this for each station. So there are several: the first from equal power, and the
    // others from the best powers, a little less hot.
    private const int SweepsOfRun = 100, MostRuns = 64;
    private const double FreshShare = 0.25, ReheatedProgress = 0.1;

    // A leap goes up to this many equal shares of a budget.
    private const double HighestLeap = 13;

    // In a station's usual worth: the first price of its budget, what overdrawing it by as much again adds, and how much of that
    // stays after each sweep.
    private const float FirstPrice = 0.1f, Stiffness = 0.08f, Memory = 0.12f;

    // With fewer sweeps than this, it starts less hot.
    private const int SweepsToCool = 30;

    // A start is annealed from this far into the cooling, with this share of the effort; if there is time for so many sweeps.
    private const double WarmProgress = 0.65, WarmShare = 0.2;
    private const int SweepsForWarm = 200;

    // The powers that compete at the end: the first answer, the start, and the best from each.
    private const int First = 0, Start = 1, Cold = 2, Warm = 3, Kinds = 4;

    private readonly Annealer<T> annealer = new(arena);
    private readonly BestUsers users = new(spectrum, map);
    private readonly NativeBuffer<T> members = arena.Buffer<T>(), vectors = arena.Buffer<T>();
    private readonly NativeBuffer<float> prices = arena.Buffer<float>();
    private readonly NativeBuffer<double> best = arena.Buffer<double>(), trial = arena.Buffer<double>();
    private readonly NativeBuffer<double> sent = arena.Buffer<double>();
    private readonly double* inverseBudgets = arena.Zeros<double>(arena.MaxLinks), worths = arena.Zeros<double>(Kinds);
    private double powerUnit, size, doubt;
    private int copies;

    /// <summary>The answer of the last run, which keeps every limit but for roundings.</summary>
    public Span<double> Power => best.Span(spectrum.PowerCount);

    /// <inheritdoc cref="Annealer{T}.SweepWork"/>
    public double SweepWork => annealer.SweepWork;

    private int Carriers => spectrum.Carriers;

    private PowerLanes<T> Few => annealer.Few;

    private Span<double> Trial => new(trial.Data, spectrum.PowerCount);

    /// <summary>Loads the spectrum. Its first answer gives each station's part of some powers to its best user.</summary>
    public void Begin(ReadOnlySpan<double> even)
    {
        (copies, powerUnit) = (Math.Max(LeastLanes / Carriers, 1), UnitOf(spectrum.Limit));
        new Span<double>(worths, Kinds).Fill(double.NegativeInfinity);
        LoadUsers();
        LoadBudgets();
        Enter(First, even);
        size = worths[First] / (Carriers * map.Count);
    }

    /// <summary>It returns whether it had to cool faster, for want of seconds. A start changes nothing of the rest.</summary>
    public bool Run(ReadOnlySpan<double> start, int sweeps, double seconds, Clock clock)
    {
        double end = clock.Elapsed.TotalSeconds + seconds, fitting = Math.Min(sweeps, seconds * 1e9 / SweepWork);
        bool warms = !start.IsEmpty && (double.IsInfinity(end) || fitting >= SweepsForWarm);
        double coldEnd = !warms || double.IsInfinity(end) ? end : end - (WarmShare * seconds);
        int runs = (int)Math.Clamp(fitting / (SweepsOfRun * map.Count), 1, MostRuns);
        if (!start.IsEmpty)
        {
            Enter(Start, Repaired(start));
        }

        double hurry = WarmProgress * Math.Max(1 - (fitting / SweepsToCool), 0);
        bool wasHurried = false;
        for (int run = 0; run < runs && !clock.Expired; run++)
        {
            bool isFresh = run <= FreshShare * runs || double.IsInfinity(worths[Cold]);
            Prepare(isFresh ? First : Cold, fitting >= SweepsForMore ? Shortlist<T>.MostUsers : FewListed, run);
            double now = clock.Elapsed.TotalSeconds;
            wasHurried =
                Anneal(Cold, isFresh ? hurry : ReheatedProgress, sweeps / runs, now + ((coldEnd - now) / (runs - run)), clock);
        }

        if (warms && !clock.Expired)
        {
            Prepare(Start, FewListed);
            Anneal(Warm, WarmProgress, (int)(WarmShare * sweeps / runs) + 1, end, clock);
        }

        Choose(start);
        return wasHurried;
    }

    /// <summary>Makes the answer what it would have been without a start.</summary>
    public void ForgetStart()
    {
        worths[Start] = worths[Warm] = double.NegativeInfinity;
        Choose(default);
    }

    private static double UnitOf(ReadOnlySpan<double> values) => TensorPrimitives.Max(values) is > 0 and double unit ? unit : 1;

    [MethodImpl(Hot)]
    private void LoadUsers()
    {
        PowerLanes<T> all = annealer.All;
        all.Resize(map.First, Carriers * copies);
        all.Clear();
        (double perPower, double perWeight, doubt) = (1 / powerUnit, 1 / UnitOf(spectrum.Weight), 0);

        // A table is annealed as the smooth curve above it, and its steps are found afterwards.
        (double gap, double top) =
            spectrum.Table is StepTable table ? (table.Envelope.Gap, table.Thresholds[^1]) : (1, double.PositiveInfinity);
        (nint row, nint matrix) = (spectrum.Channel.Senders, spectrum.Channel.Senders * spectrum.Links);
        fixed (double* gains = spectrum.Channel.Stored)
        fixed (int* senders = map.Senders)
        {
            for (int station = 0, place = 0; station < map.Count; station++)
            {
                double heaviest = 0;
                foreach (int k in map.UsersOf(station))
                {
                    (double weight, double cap) = (spectrum.Weight[k] * perWeight, Math.Min(spectrum.MaxSinr(k), top) / gap);
                    for (int carrier = 0; carrier < Carriers; carrier++)
                    {
                        User user =
                            new(spectrum.Noise(carrier, k) * gap * perPower, weight, spectrum.LimitAt(carrier, k) * perPower,
                                cap);
                        all.SetUser(
                            (carrier * copies, (carrier + 1) * copies), (station, place), user,
                            gains + (carrier * matrix) + (k * row), senders, spectrum.Loss(carrier, k) * gap);
                    }

                    (heaviest, place) = (Math.Max(heaviest, weight), place + 1);
                }

                doubt += 4 * Logarithm.RoughError * heaviest * Carriers;
            }
        }

        all.Settle();

        // The lanes' worths are those of the users' powers only if none of these has to be lowered or shared.
        doubt = map is { HasOwnLimitsOnly: true, OneUserWillDo: true, HasEqualUsers: true } && !spectrum.IsDiscrete
            ? doubt
            : double.PositiveInfinity;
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
        sent.Reserve(Kinds * Carriers * map.Count);
        trial.Reserve(spectrum.PowerCount);
    }

    private void Enter(int kind, ReadOnlySpan<double> power)
    {
        for (int carrier = 0; carrier < Carriers; carrier++)
        {
            users.AddUp(carrier, power.Slice(carrier * spectrum.Links, spectrum.Links), Sent(kind, carrier));
        }

        Prepare(kind, FewListed);
        worths[kind] = BestCopy().Worth;
    }

    // Every copy starts from these powers.
    [MethodImpl(Hot)]
    private void Prepare(int kind, int listed, int seed = 0)
    {
        annealer.Begin(listed, Math.Min(HighestLeap / Carriers, 1), (ulong)seed);
        annealer.Levels = spectrum.Levels;
        prices.Span(map.Count * copies).Fill(FirstPrice);
        for (int lane = 0; lane < Carriers * copies; lane++)
        {
            Span<double> stations = Sent(kind, lane / copies);
            for (int station = 0; station < stations.Length; station++)
            {
                if (spectrum.Levels is not null)
                {
                    (int block, int at) = Math.DivRem(lane, PowerLanes<T>.Width);
                    ((float*)Unsafe.AsPointer(ref annealer.TermsOf(block, station).Full))[at] =
                        (float)Math.Min(spectrum.FullPowerAt(lane / copies, map.UsersOf(station)[0]) / powerUnit, 1e30);
                }

                Few.PowerIn(lane, station) = (float)(stations[station] / powerUnit);
            }
        }
    }

    private bool Anneal(int kind, double from, int sweeps, double end, Clock clock)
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

        FitBudgets();
        (int copy, double worth) = BestCopy();
        for (int at = 0; at < Carriers * map.Count && worth > worths[kind]; at++)
        {
            Sent(kind, at / map.Count)[at % map.Count] =
                Few.PowerIn((at / map.Count * copies) + copy, at % map.Count) * powerUnit;
        }

        worths[kind] = Math.Max(worths[kind], worth);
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

    [MethodImpl(Hot)]
    private void FitBudgets()
    {
        for (int at = 0; at < map.Count * copies && Carriers > 1 && spectrum.Levels is null; at++)
        {
            (int station, int copy) = Math.DivRem(at, copies);
            T factor = 1 / Math.Max(Use(station, copy), 1);
            for (int block = 0; block < Few.Blocks; block++)
            {
                Few.Power(block, station) *= T.IfLess(0, members.Data[(copy * Few.Blocks) + block], factor, 1);
            }
        }
    }

    [MethodImpl(Hot)]
    private (int Copy, double Worth) BestCopy()
    {
        for (int block = 0; block < Few.Blocks; block++)
        {
            Shortlist<T>.Listen(annealer.All, Few, block);
            vectors.Data[block] = annealer.All.WorthScaled(block, 1);
        }

        (int Copy, double Worth) chosen = (0, 0);
        for (int copy = 0; copy < copies; copy++)
        {
            double worth = 0;
            for (int lane = copy; lane < Carriers * copies; lane += copies)
            {
                worth += ((float*)vectors.Data)[lane];
            }

            chosen = worth > chosen.Worth ? (copy, worth) : chosen;
        }

        return chosen;
    }

    // Only those that singles cannot tell apart are evaluated in full.
    private void Choose(ReadOnlySpan<double> start)
    {
        const double Roundings = 1e-4;
        double least = (TensorPrimitives.Max<double>(new(worths, Kinds)) * (1 - Roundings)) - doubt;
        int rivals = 0;
        for (int kind = 0; kind < Kinds; kind++)
        {
            rivals += worths[kind] >= least && double.IsFinite(worths[kind]) ? 1 : 0;
        }

        double most = double.NegativeInfinity;
        for (int kind = 0; kind < Kinds; kind++)
        {
            if (worths[kind] >= least && double.IsFinite(worths[kind]))
            {
                Keep(Served(kind), ref most, isAlone: rivals == 1 && kind != Start);
            }
        }

        // It may share carriers among users.
        if (!start.IsEmpty && worths[Start] >= least)
        {
            Keep(Repaired(start), ref most, isAlone: false);
        }
    }

    private void Keep(ReadOnlySpan<double> power, ref double most, bool isAlone)
    {
        if ((isAlone ? 0 : spectrum.SumRate(power)) is double value && value > most)
        {
            most = value;
            power.CopyTo(Power);
        }
    }

    private Span<double> Repaired(ReadOnlySpan<double> start)
    {
        TensorPrimitives.MaxNumber(start, 0, Trial);
        spectrum.Enforce(Trial);
        return Trial;
    }

    [MethodImpl(Hot)]
    private Span<double> Served(int kind)
    {
        Prepare(kind, FewListed);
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
            Span<double> power = spectrum.On(carrier, Trial), stations = Sent(kind, carrier);
            for (int station = 0; station < stations.Length; station++)
            {
                int place = (int)((float*)(vectors.Data + (station * Few.Blocks)))[carrier * copies];
                int k =
                    place < 0 || (kind == First && spectrum.IsDiscrete) ? users.Of(carrier, station, stations) : map.Users[place];
                users.Give(carrier, k, stations[station], power);
            }
        }

        if (!map.HasOwnLimitsOnly || spectrum.Levels is not null)
        {
            spectrum.Enforce(Trial);
        }

        return Trial;
    }

    [MethodImpl(Inline)]
    private Span<double> Sent(int kind, int carrier) => new(sent.Data + (((kind * Carriers) + carrier) * map.Count), map.Count);
}
