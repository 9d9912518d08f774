namespace FastRate.Search;

/// <summary>A step that is cut into one shard for each thread. Shard 0 runs on the calling thread.</summary>
internal interface ISharded
{
    void Run(int shard);
}

/// <summary>
/// Runs many short steps on a team, whose helpers stay awake in between. Each thread takes its own shard, whose data it has
/// in its cache, and then any that nobody has begun.
/// </summary>
internal sealed class TeamLoop(ThreadTeam team, Clock clock) : ISharedWork
{
    // Flags a cache line apart.
    private const int Spacing = 8;

    private long[] begun = [], finished = [];
    private ISharded? step;
    private long number;
    private volatile bool open;

    public int Shards { get; private set; } = 1;

    /// <summary>The items of a shard, out of so many.</summary>
    public (int First, int End) Range(int shard, int items) => (items * shard / Shards, items * (shard + 1) / Shards);

    public void Open(int threads)
    {
        if (begun.Length < threads * Spacing)
        {
            (begun, finished) = (new long[threads * Spacing], new long[threads * Spacing]);
        }

        (Shards, open) = (threads, true);
        Array.Fill(begun, number);
        team.Hire(threads);
        team.Wake(this, threads);
    }

    /// <summary>Returns when every shard is done.</summary>
    public void Run(ISharded next)
    {
        step = next;
        Volatile.Write(ref number, number + 1);
        next.Run(0);
        for (int shard = 1; shard < Shards; shard++)
        {
            TryRun(shard, number);
        }

        for (int shard = 1, waits = 0; shard < Shards; waits++)
        {
            if (Volatile.Read(ref finished[shard * Spacing]) == number)
            {
                shard++;
            }
            else
            {
                ThreadTeam.Pause(waits);
            }
        }
    }

    /// <summary>Lets the helpers sleep, and throws what any of them threw.</summary>
    public void Close()
    {
        open = false;
        team.Finish();
    }

    public void Join(int member)
    {
        long seen = 0;
        for (int waits = 0; open; waits++)
        {
            long now = Volatile.Read(ref number);
            if (now == seen)
            {
                ThreadTeam.Pause(waits);
                continue;
            }

            (seen, waits) = (now, 0);
            TryRun(member, now);
        }
    }

    public void Abort() => clock.Stop(SolveStatus.Cancelled);

    // A step cannot end before each of its shards has begun, so whoever begins one knows that the step is still the same.
    private void TryRun(int shard, long stepNumber)
    {
        if (Interlocked.CompareExchange(ref begun[shard * Spacing], stepNumber, stepNumber - 1) == stepNumber - 1)
        {
            try
            {
                step!.Run(shard);
            }
            finally
            {
                Volatile.Write(ref finished[shard * Spacing], stepNumber);
            }
        }
    }
}
