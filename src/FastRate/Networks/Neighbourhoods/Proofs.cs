using FastRate.Exact;
using FastRate.Search;

namespace FastRate.Networks.Neighbourhoods;

/// <summary>Has the exact search bound every neighbourhood, on all threads.</summary>
internal sealed unsafe class Proofs<T, TSingle>(
    Workspace<T> workspace, TeamLoop loop, SubproblemWriter<T, TSingle> writer, Func<Arena, ISubproblemSearch> makeSearch)
    : ISharded, ISearchObserver
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    // A proof may take this many times its fair share of the time that is left. Cut short, it still gives a bound.
    private const double TimeOverShare = 8;

    // But long dives leave a poor one. So such a proof is tried again, to a wider gap and best first.
    private const double SecondGap = 10;
    private const int ShortDive = 32;

    // A proof is repeated only if its gap is over this multiple of the new one. Less would gain too little.
    private const double WorthRepeating = 1.1;

    // An optional proof may take this share of the time left.
    private const double TimeOfOptional = 0.5;

    // The pace is reckoned as if this share more were done, so that a few slow proofs at the start cause no haste.
    private const double PaceDamping = 0.05;

    // Haste aims to end within this share of the time left. It widens a tolerance by this power of the lag, up to a limit.
    private const double TimeToUse = 0.8;
    private const int HastePower = 4, MostHaste = 100;

    private readonly List<Prover> provers = [];
    private readonly NativeBuffer<Waiting> order = workspace.Arena.Buffer<Waiting>();
    private Cover cover = null!;
    private ProofPlan plan;
    private SearchState before;
    private double load;
    private long nodes, nodesFree;
    private int taken;

    /// <summary>Runs on the calling thread while the others start on the proofs.</summary>
    public Action? Meanwhile { get; init; }

    /// <summary>The bound of the whole if each proof of the last run had closed its gap, and the bound as it is.</summary>
    public (double Found, double Bound) Totals { get; private set; }

    public double Work { get; private set; }

    public bool IsDue => plan.Search.Observer!.IsDue;

    /// <summary>Returns the state with these nodes, and with the bound of the whole if the clock let every proof begin.</summary>
    public SearchState Run(Cover neighbourhoods, in ProofPlan proofPlan, SearchState state)
    {
        while (provers.Count < loop.Shards)
        {
            Arena arena = workspace.Arena.Own(new Arena(Block.MostMembers));
            provers.Add(new(makeSearch(arena), new(arena)));
            Prime(provers[^1]);
        }

        (cover, plan, before, nodes, taken) = (neighbourhoods, proofPlan, state, 0, 0);
        (load, nodesFree) = (cover.Load(), plan.Search.NodeLimit - state.Nodes);
        if (!plan.Again)
        {
            writer.Begin(cover);
        }

        ChooseOrder();
        loop.Run(this);
        if (state.Nodes + nodes > plan.Search.NodeLimit - loop.Shards)
        {
            workspace.Clock.Stop(SolveStatus.NodeLimit);
        }

        Totals = writer.Totals(cover);
        Work = 0;
        for (int shard = 0; shard < loop.Shards; shard++)
        {
            Work += provers[shard].Work;
        }

        // Written so that a NaN proves nothing.
        return state with { Bound = Totals.Bound < state.Bound ? Totals.Bound : state.Bound, Nodes = state.Nodes + nodes };
    }

    public void Run(int shard)
    {
        if (shard == 0)
        {
            Meanwhile?.Invoke();
        }

        Prover prover = provers[shard];
        prover.Work = 0;
        prover.Observer = shard == 0 && plan.Search.Observer is not null ? this : null;
        double seconds = workspace.Clock.SecondsLeft;
        for (int index; !workspace.Clock.Expired && (index = Interlocked.Increment(ref taken) - 1) < cover.Count;)
        {
            Block block = cover[order.Data[index].Index];

            // Half of the gap is shared out by weight, and half evenly.
            double haste = plan.IsOptional ? 1 : Haste(index, seconds);
            double gap = haste * plan.Gap / 2 * ((block.Load() / load) + (1.0 / cover.Count));
            if (block.Summary.Bound - block.Summary.Found <= (plan.Again ? WorthRepeating * gap : 0))
            {
                continue;
            }

            writer.Write(block, prover.Subproblem);
            SubproblemResult result = Attempt(prover, index, gap, diveLength: 0);
            if (result.Stop != SolveStatus.Unsolved && !plan.IsOptional)
            {
                SubproblemResult second = Attempt(prover, index, SecondGap * gap, ShortDive);
                result = second with
                {
                    State = second.State.Bound < result.State.Bound ? second.State : result.State,
                    Work = result.Work + second.Work,
                };
            }

            SubproblemWriter<T, TSingle>.Read(block, prover.Subproblem, result);
            prover.Work += Growth.WorkOf(block);
            if (prover.Observer is { IsDue: true })
            {
                Observe(0, default);
            }
        }
    }

    // The hardest first, so that no thread is left alone with one at the end. Under a time limit they come as they lie, since the
    // first then tell how long the rest will take.
    private void ChooseOrder()
    {
        Span<Waiting> waiting = order.Span(cover.Count);
        for (int index = 0; index < cover.Count; index++)
        {
            waiting[index] = new(index, Growth.ExpectedOf(cover[index]));
        }

        if (loop.Shards > 1 && !double.IsFinite(workspace.Clock.SecondsLeft))
        {
            waiting.Sort();
        }
    }

    // A search allocates at its first subproblem in singles, and again in doubles, which a warm-up might not hand to each thread.
    private static void Prime(Prover prover)
    {
        var clock = new Clock();
        clock.Start(0, null, default);
        prover.Subproblem.Resize(1);
        prover.Subproblem.Heard(0).Clear();
        foreach (double self in (ReadOnlySpan<double>)[0, 1])
        {
            prover.Subproblem.Links[0] = new(Noise: 1, Weight: 1, self, Limit: 1);
            prover.Search.Solve(
                prover.Subproblem, new(new(1, 1, 0, Toolkit.Usual, null), new(0, 0.1), clock, SubproblemStart.None));
        }
    }

    private SubproblemResult Attempt(Prover prover, int index, double gap, int diveLength)
    {
        long granted = Grant();
        double timeClaim = TimeOverShare * loop.Shards;
        var search = new SearchPlan(
            Threads: 1, granted, plan.Search.SideMemory / loop.Shards, plan.Search.Toolkit,
            prover.Observer);
        SubproblemResult result = prover.Search.Solve(prover.Subproblem, new(
            search with { DiveLength = diveLength, SkipsTrials = true }, new(gap, 0), workspace.Clock, SubproblemStart.Searched,
            TimeShare: plan.IsOptional ? TimeOfOptional : timeClaim / (timeClaim + cover.Count - 1 - index)));
        Interlocked.Add(ref nodes, result.State.Nodes);
        Interlocked.Add(ref nodesFree, granted - result.State.Nodes);
        return result;
    }

    /// <summary>Sets nodes aside for one proof, and leaves some for those beside it.</summary>
    private long Grant()
    {
        while (true)
        {
            long free = Volatile.Read(ref nodesFree), granted = Math.Min(plan.MostNodes, free / loop.Shards);
            if (Interlocked.CompareExchange(ref nodesFree, free - granted, free) == free)
            {
                return granted;
            }
        }
    }

    /// <summary>
    /// How much wider a proof's tolerance must be for all to end in time. A proof's work falls with about the fourth root of it.
    /// </summary>
    private double Haste(int done, double secondsAtStart)
    {
        double left = workspace.Clock.SecondsLeft;
        double needed = (secondsAtStart - left) * (cover.Count - done) / (done + (PaceDamping * cover.Count));
        return double.IsFinite(left) ? Math.Clamp(Math.Pow(needed / (TimeToUse * left), HastePower), 1, MostHaste) : 1;
    }

    /// <summary>One neighbourhood says nothing of the whole, but for its nodes.</summary>
    public void Observe(double objective, SearchState state) =>
        plan.Search.Observer!.Observe(
            workspace.Best.Value, before with { Nodes = before.Nodes + Volatile.Read(ref nodes) + state.Nodes });

    private readonly record struct Waiting(int Index, double Work) : IComparable<Waiting>
    {
        public int CompareTo(Waiting other) => other.Work.CompareTo(Work);
    }

    /// <summary>What one thread proves with.</summary>
    private sealed record Prover(ISubproblemSearch Search, Subproblem Subproblem)
    {
        public double Work { get; set; }

        public ISearchObserver? Observer { get; set; }
    }
}

/// <summary>How to prove the neighbourhoods.</summary>
/// <param name="Search">That of the whole solve.</param>
/// <param name="Gap">What their tolerances may add up to.</param>
/// <param name="MostNodes">For one proof.</param>
/// <param name="Again">Nothing has changed since the last proofs, so their bounds still hold.</param>
internal readonly record struct ProofPlan(SearchPlan Search, double Gap, long MostNodes, bool Again = false)
{
    /// <summary>The solve can do without these proofs. So they never hurry, leave time over, and get no second try.</summary>
    public bool IsOptional { get; init; } = Again;
}
