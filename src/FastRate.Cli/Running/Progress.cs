using System.Diagnostics;
using FastRate.Cli.Output;

namespace FastRate.Cli.Running;

/// <summary>The line of progress on a screen: a bar with the time left, or where one long search stands.</summary>
internal sealed class Progress(Terminal terminal, long? total) : IDisposable
{
    private const int BarWidth = 24;
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(300), Interval = TimeSpan.FromMilliseconds(100);

    private readonly Stopwatch watch = Stopwatch.StartNew();
    private TimeSpan next = Quiet;
    private long done;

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
            terminal.ShowStatus(
                $"{search.Elapsed.TotalSeconds:F1} s  {search.Nodes:N0} nodes  "
                + $"best {search.Objective:G7}  bound {search.UpperBound:G7}  "
                + $"gap {Wording.Percent(search.Gap, search.Objective)}");
        }
    }

    public void Dispose() => terminal.ShowStatus("");

    private bool IsDue()
    {
        bool due = terminal.ErrorIsScreen && watch.Elapsed >= next;
        next = due ? watch.Elapsed + Interval : next;
        return due;
    }
}
