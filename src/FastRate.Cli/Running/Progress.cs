using System.Diagnostics;
using FastRate.Cli.Output;

namespace FastRate.Cli.Running;

/// <summary>The line of progress on a screen: a bar with the time left, or where one long search stands.</summary>
internal sealed class Progress(Terminal terminal, long? total) : IDisposable
{
    private const int BarWidth = 24;
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(300), Interval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan Long = TimeSpan.FromSeconds(1);

    private readonly Stopwatch watch = Stopwatch.StartNew();
    private Slow? slowest;
    private TimeSpan next = Quiet;
    private long done;

    /// <summary>Lets the bar tell of an instance that takes long, which holds up the results after it.</summary>
    public void WatchBatch(SolverOptions options)
    {
        if (terminal.ErrorIsScreen && total != 1)
        {
            options.Progress += search =>
            {
                bool isSlowest = search.Elapsed >= Long && (Current() is not Slow other || CurrentSolve.Index <= other.Index);
                slowest = isSlowest ? new(CurrentSolve.Index, search, CurrentSolve.Units, watch.Elapsed) : slowest;
            };
        }
    }

    public void Advance()
    {
        done++;
        ShowBar();
    }

    public void ShowBar()
    {
        if (total == 1 || !IsDue())
        {
            return;
        }

        if (Current() is (long index, SearchProgress search, ObjectiveUnits units, _))
        {
            terminal.ShowStatus(
                $"{done:N0}{(total is null ? "" : $" of {total:N0}")} done; instance {index}: {Describe(search, units)}");
            return;
        }

        if (total is not long all)
        {
            terminal.ShowStatus($"{done:N0} done in {Wording.Time(watch.Elapsed.TotalSeconds)}");
            return;
        }

        int filled = (int)(BarWidth * Math.Min(done, all) / Math.Max(all, 1));
        string left = done > 0 ? $", {Wording.Time(Math.Ceiling(watch.Elapsed.TotalSeconds * (all - done) / done))} left" : "";
        terminal.ShowStatus($"[{new string('#', filled).PadRight(BarWidth, '.')}] {done:N0} of {all:N0}{left}");
    }

    public void ShowSearch(SearchProgress search)
    {
        if (IsDue())
        {
            terminal.ShowStatus(Describe(search, CurrentSolve.Units));
        }
    }

    public void Dispose() => terminal.ShowStatus("");

    private static string Describe(SearchProgress search, ObjectiveUnits units) =>
        $"{search.Elapsed.TotalSeconds:F1} s  gap {Wording.Percent(search.Gap, search.Objective)}  "
        + $"{units.Name} {Wording.Fixed(search.Objective, "G7")} to {Wording.Fixed(search.UpperBound, "G7")} {units.Unit}  "
        + $"{search.Nodes:N0} nodes";

    // One that has stopped reporting is done.
    private Slow? Current() => slowest is Slow seen && watch.Elapsed - seen.At < Quiet ? seen : null;

    private bool IsDue()
    {
        bool due = terminal.ErrorIsScreen && watch.Elapsed >= next;
        next = due ? watch.Elapsed + Interval : next;
        return due;
    }

    private sealed record Slow(long Index, SearchProgress Search, ObjectiveUnits Units, TimeSpan At);
}
