using System.Runtime.ExceptionServices;

namespace FastRate.Search;

/// <summary>Work that the calling thread has begun and that others can join. Member 0 is the caller.</summary>
internal interface ISharedWork
{
    /// <summary>Returns when there is nothing left for this member. It may be called again after that.</summary>
    void Join(int member);

    /// <summary>A member threw, so the others should leave.</summary>
    void Abort();
}

/// <summary>Helper threads that sleep between jobs. A job never waits for a helper that has not yet woken.</summary>
internal sealed class ThreadTeam : IDisposable
{
    private const int Closed = int.MinValue;

    private readonly List<AutoResetEvent> bells = [];
    private ISharedWork? work;
    private ExceptionDispatchInfo? failure;
    private int members, inside = Closed;
    private volatile bool disposed;

    /// <summary>Starts threads until there are enough for this many members.</summary>
    public void Hire(int memberCount)
    {
        while (bells.Count < memberCount - 1)
        {
            var bell = new AutoResetEvent(false);
            int member = bells.Count + 1;
            new Thread(() => Serve(member, bell)) { IsBackground = true, Name = $"FastRate {member}" }.UnsafeStart();
            bells.Add(bell);
        }
    }

    public void Wake(ISharedWork job, int memberCount)
    {
        (work, members) = (job, memberCount);
        Volatile.Write(ref inside, 0);
        for (int helper = 0; helper < memberCount - 1; helper++)
        {
            bells[helper].Set();
        }
    }

    /// <summary>Waits for the helpers that joined, and throws what any of them threw.</summary>
    public void Finish()
    {
        Interlocked.Or(ref inside, Closed);
        for (int waits = 0; Volatile.Read(ref inside) != Closed; waits++)
        {
            Pause(waits);
        }

        Interlocked.Exchange(ref failure, null)?.Throw();
    }

    /// <summary>One turn of a wait: a spin at first, since most waits last a node, and a sleep only much later.</summary>
    public static void Pause(int waits)
    {
        if (waits < 100)
        {
            Thread.SpinWait(8);
        }
        else if (waits < 10_000)
        {
            Thread.Yield();
        }
        else
        {
            Thread.Sleep(1);
        }
    }

    public void Dispose()
    {
        disposed = true;
        foreach (AutoResetEvent bell in bells)
        {
            lock (bell)
            {
                if (!bell.SafeWaitHandle.IsClosed)
                {
                    bell.Set();
                }
            }
        }

        bells.Clear();
    }

    private void Serve(int member, AutoResetEvent bell)
    {
        while (bell.WaitOne() && !disposed)
        {
            if (!TryEnter())
            {
                continue;
            }

            try
            {
                if (member < members)
                {
                    work!.Join(member);
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
                work!.Abort();
            }
            finally
            {
                Interlocked.Decrement(ref inside);
            }
        }

        lock (bell)
        {
            bell.Dispose();
        }
    }

    private bool TryEnter()
    {
        for (int seen = Volatile.Read(ref inside); seen >= 0; seen = Volatile.Read(ref inside))
        {
            if (Interlocked.CompareExchange(ref inside, seen + 1, seen) == seen)
            {
                return true;
            }
        }

        return false;
    }
}
