using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace FastRate.Cli.Running;

/// <summary>
/// Runs a job on each item across threads, and hands the results back in the items' order on the calling thread. It holds
/// a bounded number of them, so memory does not grow with the batch. After a cancellation it starts nothing new, and still
/// hands back all that was finished.
/// </summary>
internal sealed class Runner<TItem, TResult>(
    IEnumerable<TItem> items, SolverPool solvers, Func<SolverCache, TItem, CancellationToken, TResult> job)
{
    // Items are taken a few at a time, so that quick ones do not spend their time on locks.
    private const int LargestChunk = 128;
    private const int MostWaiting = 16_384;
    private static readonly TimeSpan ChunkTime = TimeSpan.FromMilliseconds(1), Heartbeat = TimeSpan.FromMilliseconds(100);

    private readonly Lock reading = new();
    private readonly object state = new();
    private readonly Dictionary<long, List<TResult>> finished = [];
    private long chunksTaken, chunksHandedBack;
    private int waiting, workersLeft;
    private bool exhausted;
    private ExceptionDispatchInfo? failure;

    /// <summary>The items may be slow to arrive, so none is kept waiting for the next.</summary>
    public bool OneAtATime { get; init; }

    /// <param name="threads">The number of workers.</param>
    /// <param name="accept">Takes each result.</param>
    /// <param name="idle">Called when no result is waiting, and at least every 100 ms.</param>
    /// <param name="cancellation">Passed on to the jobs.</param>
    public void Run(int threads, Action<TResult> accept, Action idle, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        CancellationToken token = stop.Token;
        IEnumerator<TItem> source = items.GetEnumerator();
        workersLeft = threads;
        for (int thread = 0; thread < threads; thread++)
        {
            new Thread(() => Work(source, token)) { IsBackground = true }.Start();
        }

        try
        {
            while (TryNext(idle, token) is List<TResult> results)
            {
                results.ForEach(accept);
            }
        }
        finally
        {
            stop.Cancel();
        }

        failure?.Throw();
    }

    private List<TResult>? TryNext(Action idle, CancellationToken token)
    {
        for (bool rested = false; ; rested = true)
        {
            lock (state)
            {
                if (rested && workersLeft > 0 && !finished.ContainsKey(chunksHandedBack))
                {
                    Monitor.Wait(state, Heartbeat);
                }

                if (finished.Remove(chunksHandedBack, out List<TResult>? results))
                {
                    chunksHandedBack++;
                    waiting -= results.Count;
                    Monitor.PulseAll(state);
                    return results;
                }

                // A worker that is still waiting for a pipe is not waited for.
                if (chunksHandedBack == chunksTaken && (workersLeft == 0 || token.IsCancellationRequested))
                {
                    return null;
                }
            }

            idle();
        }
    }

    private void Work(IEnumerator<TItem> source, CancellationToken token)
    {
        SolverCache solver = solvers.Take();
        List<TItem> chunk = [];
        for (int size = 1; TryTake(source, chunk, size, token) is long number;)
        {
            long started = Stopwatch.GetTimestamp();
            List<TResult> results = new(chunk.Count);
            IEnumerable<TItem> wanted = chunk.TakeWhile((_, place) => place == 0 || !token.IsCancellationRequested);
            Guarded(() => results.AddRange(wanted.Select(item => job(solver, item, token))));
            bool wasQuick = Stopwatch.GetElapsedTime(started) < ChunkTime;
            size = OneAtATime ? 1 : Math.Clamp(wasQuick ? size * 2 : size / 2, 1, LargestChunk);
            lock (state)
            {
                finished[number] = results;
                waiting += results.Count;
                Monitor.PulseAll(state);
                while (waiting > MostWaiting && !token.IsCancellationRequested)
                {
                    Monitor.Wait(state, Heartbeat);
                }
            }
        }

        solvers.Return(solver);
        lock (state)
        {
            workersLeft--;
            Monitor.PulseAll(state);
        }
    }

    private long? TryTake(IEnumerator<TItem> source, List<TItem> chunk, int size, CancellationToken token)
    {
        lock (reading)
        {
            chunk.Clear();
            Guarded(() =>
            {
                while (chunk.Count < size && failure is null && !token.IsCancellationRequested
                    && !(exhausted = exhausted || !source.MoveNext()))
                {
                    chunk.Add(source.Current);
                }
            });
            lock (state)
            {
                return chunk.Count > 0 ? chunksTaken++ : null;
            }
        }
    }

    // What came before a failure is still handed back.
    private void Guarded(Action step)
    {
        try
        {
            step();
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
        }
    }
}
