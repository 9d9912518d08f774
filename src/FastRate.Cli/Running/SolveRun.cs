using FastRate.Cli.Plots;
using FastRate.Data;
using FastRate.Data.Results;

namespace FastRate.Cli.Running;

/// <summary>Solves instances into a writer, with progress, until they end or the user interrupts.</summary>
internal sealed class SolveRun(Terminal terminal, SolverOptions options, IResultWriter writer, Tally tally)
{
    private const int RowsPerCheck = 256;

    /// <summary>The instances to solve, unless they come from a pipe.</summary>
    public required long? Count { get; init; }

    public required int Threads { get; init; }

    /// <summary>The results and the progress share a screen.</summary>
    public required bool OutputIsScreen { get; init; }

    /// <summary>Nothing else wants the results, so the run ends when its reader does.</summary>
    public required bool IsForStandardOutput { get; init; }

    /// <summary>A later run may keep these results, so one that only looks finished must not be among them.</summary>
    public required bool CanResume { get; init; }

    public BoundTrace? Trace { get; init; }

    public ResultRow? Last { get; private set; }

    public ExitCode Run(IEnumerable<ProblemEntry> entries)
    {
        CancellationToken interrupt = terminal.CatchInterrupts();
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
        using var solvers = new SolverPool();
        using var progress = new Progress(terminal, Count);

        // Instances side by side use the cores better than threads in one search, so those get what is left over.
        int workers = (int)Math.Clamp(Count ?? Threads, 1, Threads);
        options.Threads = Threads / workers;
        if (Count == 1 && (terminal.ErrorIsScreen || Trace is not null))
        {
            options.ProgressInterval = Trace is null ? options.ProgressInterval : TimeSpan.Zero;
            options.Progress = search =>
            {
                progress.ShowSearch(search);
                Trace?.Add(search);
            };
        }

        progress.WatchBatch(options);
        new SlowSearchHint(terminal).Watch(options);

        // A short time limit would otherwise be spent on compiling.
        WarmUp warmUp = options.TimeLimit < TimeSpan.FromSeconds(2) || Trace is not null ? WarmUp.Quick : WarmUp.None;
        bool unflushed = false;
        void StopIfUnread() => (IsForStandardOutput && terminal.OutputIsClosed() ? stop : null)?.Cancel();
        void Accept(ResultRow? row)
        {
            if (row is null)
            {
                return;
            }

            if (row.Status == SolveStatus.Invalid && Count == 1 && tally.Count == 0 && row.Index == 0)
            {
                throw new UsageException(row.Message!);
            }

            ClearSharedScreen();
            writer.Write(Last = row);
            tally.Add(row);
            progress.Advance();
            unflushed = true;
            if (tally.Count % RowsPerCheck == 0)
            {
                StopIfUnread();
            }
        }

        void Idle()
        {
            if (unflushed)
            {
                ClearSharedScreen();
                writer.Flush();
                unflushed = false;
            }

            progress.ShowBar();
            StopIfUnread();
        }

        ResultRow? Solve(SolverCache solver, ProblemEntry entry, CancellationToken token)
        {
            CurrentSolve.Begin(entry);
            ResultRow row = solver.Solve(entry, options, warmUp, token);

            // These statuses do not show whether the solve was cut short.
            bool mayBeCut = row is { Status: SolveStatus.Feasible or SolveStatus.NotFound, Part: null };
            return CanResume && mayBeCut && token.IsCancellationRequested ? null : row;
        }

        var runner = new Runner<ProblemEntry, ResultRow?>(entries, solvers, Solve) { OneAtATime = Count is null };
        try
        {
            runner.Run(workers, Accept, Idle, stop.Token);
        }
        catch (InvalidDataException) when (tally.Count > 0)
        {
            // The input broke part of the way through. What was solved is kept.
            writer.Complete();
            throw;
        }

        terminal.ShowStatus("");
        writer.Complete();
        tally.ReportInvalid(terminal);
        return interrupt.IsCancellationRequested ? ExitCode.Interrupted : tally.ExitCode;
    }

    private void ClearSharedScreen()
    {
        if (OutputIsScreen)
        {
            terminal.ShowStatus("");
        }
    }
}
