namespace FastRate.Downlinks;

/// <summary>
/// Simulated annealing over the stations' powers. Each station in turn tries another power in every lane, all stations choose
/// their users again, and a lane keeps it unless its profit falls by more than a random multiple of the heat.
/// </summary>
internal sealed unsafe class Annealer<T>(Arena arena)
    where T : unmanaged, ILanes<T>
{
    // Lanes read their random numbers from anywhere in a table of this length.
    private const int Draws = 1024, WidestLanes = 16;

    // Serving a user at a cell's edge takes several quiet neighbours at once, so it starts hot: near a station's whole worth.
    private const double FirstHeat = 0.7, LastHeat = 0.04;

    // From here on the heat and the leaps fade away, and the steps shrink.
    private const double Settling = 0.7;

    // A step's usual size in the logarithm of a power.
    private const double FirstStride = 1.5, LastStride = 0.1;

    // The share of the moves that leap, and the share of those that switch off. The others land within 39 dB of the top.
    private const double Leaps = 0.65, LeapsToOff = 0.2, LeapRange = 9;

    // A smaller power counts as off, so that none fades into subnormal numbers.
    private const double Faintest = 1e-15;

    // The list is renewed after so many sweeps, for SINRs that are this many times higher and lower.
    private const int SweepsPerList = 12, Boost = 16;
    private const double ShareIfOff = 0.02;

    private readonly NativeBuffer<Terms> terms = arena.Buffer<Terms>();
    private readonly float* uniform = Table(arena, 1, x => x), exponential = Table(arena, 2, x => -MathF.Log(1 - x));
    private readonly float* decades = Table(arena, 3, x => MathF.Exp(-(float)LeapRange * x));
    private readonly int[] firstListed = new int[arena.MaxLinks + 1];
    private Dice dice;
    private double reach;

    /// <summary>Unless it is null, every move is to one of these.</summary>
    public LevelList? Levels { get; set; }

    /// <summary>All users, which the caller loads.</summary>
    public PowerLanes<T> All { get; } = new(arena);

    /// <summary>The listed users, and the powers.</summary>
    public PowerLanes<T> Few { get; } = new(arena);

    /// <summary>A measure of a sweep over all blocks, in units of about a nanosecond.</summary>
    public double SweepWork => 5.0 * Few.Blocks * Few.Stations * (Few.Users + 12);

    /// <summary>For lanes that have been loaded. All powers and their costs are then 0.</summary>
    /// <param name="listed">The most users of a station that a move looks at.</param>
    /// <param name="highestLeap">As a share of a station's limit.</param>
    /// <param name="seed">Of the moves.</param>
    public void Begin(int listed, double highestLeap = 1, ulong seed = 0)
    {
        for (int station = 0; station < All.Stations; station++)
        {
            firstListed[station + 1] = firstListed[station] + Math.Min(All.First[station + 1] - All.First[station], listed);
        }

        // The length of the list depends on the time that is left, and a slot must not allocate.
        Few.Resize(
            firstListed.AsSpan(0, All.Stations + 1), All.Blocks * PowerLanes<T>.Width, All.Stations * Shortlist<T>.MostUsers);
        Span<Terms> all = terms.Span(All.Blocks * All.Stations);
        for (int at = 0; at < all.Length; at++)
        {
            all[at] = new() { Limit = All.LimitOf(at / All.Stations, at % All.Stations) };
        }

        (reach, dice) = (highestLeap, new(seed));
    }

    [MethodImpl(Inline)]
    public ref Terms TermsOf(int block, int station) => ref terms.Data[(block * Few.Stations) + station];

    /// <summary>Gives each station one move, and then all of them one together.</summary>
    /// <param name="block">The lanes.</param>
    /// <param name="sweep">Counts from 0 whenever the users have changed.</param>
    /// <param name="progress">From 0 for the hottest to 1 for the coldest.</param>
    /// <param name="size">What a station is usually worth, in weighted bits.</param>
    [MethodImpl(Hot)]
    public void Sweep(int block, int sweep, double progress, double size)
    {
        if (sweep % SweepsPerList == 0 && (sweep == 0 || Few.Users < All.Users))
        {
            Shortlist<T>.Renew(All, Few, block, sweep / SweepsPerList % 2 == 0 ? Boost : 1.0 / Boost, ShareIfOff * reach);
        }

        double late = Math.Max(0, (progress - Settling) / (1 - Settling));
        T heat = size * FirstHeat * Math.Exp(Math.Log(LastHeat / FirstHeat) * progress) * (1 - late);
        T stride = FirstStride * Math.Exp(Math.Log(LastStride / FirstStride) * late), leaps = Leaps * (1 - late);
        Few.Listen(block);
        T worth = Few.WorthScaled(block, 1), top = reach;
        for (int station = 0; station < Few.Stations; station++)
        {
            ref Terms own = ref TermsOf(block, station);
            T now = Few.Power(block, station), kind = Draw(uniform), leap = own.Limit * top * Draw(decades);
            T tried = T.IfLess(kind, leaps, T.IfLess(kind, leaps * LeapsToOff, 0, leap), now * Step(stride));
            tried = Few.Useful(block, station, T.IfLess(0, now, T.IfLess(tried, Faintest, 0, tried), leap));
            tried = Levels is null ? tried : AnyLevel(own);
            T reached = Few.WorthWith(block, station, tried);
            T loss = own.Outlay(tried - now) + worth - reached, bearable = Draw(exponential) * heat;
            Few.Move(block, station, T.IfLess(loss, bearable, tried, now));
            worth = T.IfLess(loss, bearable, reached, worth);
        }

        if (Levels is null)
        {
            ScaleAll(block, worth, heat, stride);
        }
    }

    /// <summary>What all users make of the powers, less their costs.</summary>
    public T Profit(int block)
    {
        Shortlist<T>.Listen(All, Few, block);
        T profit = All.WorthScaled(block, 1);
        for (int station = 0; station < Few.Stations; station++)
        {
            profit -= TermsOf(block, station).Cost * Few.Power(block, station);
        }

        return profit;
    }

    private static float* Table(Arena arena, ulong seed, Func<float, float> shape)
    {
        float* table = arena.Zeros<float>(Draws + WidestLanes);
        var dice = new Dice(seed);
        for (int at = 0; at < Draws + WidestLanes; at++)
        {
            table[at] = shape(dice.Uniform());
        }

        return table;
    }

    // Where noise hardly matters, single moves would take long to find the right scale.
    [MethodImpl(Hot)]
    private void ScaleAll(int block, T worth, T heat, T stride)
    {
        T factor = Step(stride), outlay = 0;
        for (int station = 0; station < Few.Stations; station++)
        {
            factor = T.Min(factor, (TermsOf(block, station).Limit + Faintest) / (Few.Power(block, station) + (Faintest / 1e6)));
        }

        for (int station = 0; station < Few.Stations; station++)
        {
            outlay += TermsOf(block, station).Outlay(Few.Power(block, station) * (factor - 1));
        }

        factor = T.IfLess(outlay + worth - Few.WorthScaled(block, factor), Draw(exponential) * heat, factor, 1);
        for (int station = 0; station < Few.Stations; station++)
        {
            Few.Power(block, station) *= factor;
        }
    }

    [MethodImpl(Hot)]
    private T AnyLevel(in Terms own)
    {
        ReadOnlySpan<double> shares = Levels!.Shares;
        T power = 0, drawn = Draw(uniform) * shares.Length;
        for (int level = 1; level < shares.Length; level++)
        {
            T next = own.Full * shares[level];
            power = T.IfLess(drawn, level, power, T.IfLess(own.Limit * (1 + 1e-6), next, power, next));
        }

        return power;
    }

    [MethodImpl(Inline)]
    private T Step(T stride)
    {
        T root = T.MultiplyAdd(Draw(exponential), stride * 0.5, 1), factor = root * root;
        return T.IfLess(Draw(uniform), 0.5, factor, T.RoughInverse(factor));
    }

    [MethodImpl(Inline)]
    private T Draw(float* table) => Unsafe.ReadUnaligned<T>(table + dice.Below(Draws));

    /// <summary>The terms on which a station has its power.</summary>
    public struct Terms
    {
        /// <summary>A unit costs so many weighted bits, and that rises by the bend with each unit of a change.</summary>
        public T Limit, Cost, Bend;

        /// <summary>What its levels are shares of.</summary>
        public T Full;

        [MethodImpl(Inline)]
        public readonly T Outlay(T change) => T.Max(T.MultiplyAdd(Bend, change, Cost), 0) * change;
    }
}
