using System.Diagnostics;

namespace FastRate.Model;

/// <summary>Tells every thread of a solve when to stop, and remembers the first reason.</summary>
internal sealed class Clock
{
    // Work stops this long before the limit, which is about what finishing a step and writing the answer take.
    private const double WindDownSeconds = 30e-6;

    // Under a very short limit, winding down takes no more than the limit over this, so that some work is done.
    private const int WindDownDivisor = 16;

    private long start, deadline;
    private CancellationToken cancellation;
    private Clock? whole;
    private volatile int reason;

    /// <summary>Why the solve must stop, or <see cref="SolveStatus.Unsolved"/>.</summary>
    public SolveStatus Reason => (SolveStatus)reason;

    /// <summary>The limit on the whole solve; infinite without one.</summary>
    public double LimitSeconds { get; private set; }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(start);

    /// <summary>Infinite without a limit.</summary>
    public double SecondsLeft =>
        deadline == long.MaxValue ? double.PositiveInfinity : (double)(deadline - Stopwatch.GetTimestamp()) / Stopwatch.Frequency;

    /// <summary>Reads the time only if there is a limit on it.</summary>
    public bool Expired
    {
        [MethodImpl(Inline)]
        get => reason != 0
            || (whole is { reason: not 0 } && Stop(whole.Reason))
            || (cancellation.IsCancellationRequested && Stop(SolveStatus.Cancelled))
            || (deadline != long.MaxValue && Stopwatch.GetTimestamp() >= deadline && Stop(SolveStatus.TimeLimit));
    }

    public void Start(long timestamp, TimeSpan? limit, CancellationToken token)
    {
        double seconds = LimitSeconds = limit?.TotalSeconds ?? double.PositiveInfinity;
        double ticks = (seconds - Math.Min(WindDownSeconds, seconds / WindDownDivisor)) * Stopwatch.Frequency;
        deadline = ticks < long.MaxValue / 2 ? timestamp + (long)ticks : long.MaxValue;
        (start, cancellation, whole, reason) = (timestamp, token, null, 0);
    }

    /// <summary>For a subproblem of another clock's solve, which may take a share of the time that is left.</summary>
    public void StartWithin(Clock outer, double share)
    {
        (start, deadline, cancellation, whole, reason) = (outer.start, outer.deadline, outer.cancellation, outer, 0);
        LimitSeconds = outer.LimitSeconds;
        if (share < 1 && deadline != long.MaxValue)
        {
            deadline -= (long)((1 - share) * Math.Max(deadline - Stopwatch.GetTimestamp(), 0));
        }
    }

    /// <summary>Returns true, so that it can end a condition.</summary>
    public bool Stop(SolveStatus why)
    {
        Interlocked.CompareExchange(ref reason, (int)why, 0);
        return true;
    }
}
