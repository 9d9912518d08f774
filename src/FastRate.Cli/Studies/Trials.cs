using FastRate.Cli.Running;
using FastRate.Data;
using FastRate.Data.Results;

namespace FastRate.Cli.Studies;

/// <summary>
/// What all studies do: solve each instance by each method on the runner, with progress, until the user interrupts.
/// </summary>
internal sealed class Trials(Terminal terminal, long totalInstances, WarmUp warmUp) : IDisposable
{
    private readonly CancellationToken interrupt = terminal.CatchInterrupts();
    private readonly Progress progress = new(terminal, totalInstances);
    private readonly SolverPool solvers = new();
    private readonly SlowSearchHint hint = new(terminal);
    private readonly Tally tally = new();

    public bool IsInterrupted => interrupt.IsCancellationRequested;

    public static SolverOptions[] Variants(SolverOptions options, IEnumerable<Method> methods, int threads = 1)
    {
        SolverOptions Variant(Method method)
        {
            SolverOptions variant = options.Clone();
            (variant.Method, variant.Threads) = (method, threads);
            return variant;
        }

        return [.. methods.Select(Variant)];
    }

    /// <summary>Hands over each instance whose solves all ran their course, in order.</summary>
    public void Run(
        IEnumerable<ProblemEntry> entries, SolverOptions[] variants, int workers, Action<ProblemEntry, ResultRow[]> accept)
    {
        (ProblemEntry, ResultRow[]?) SolveAll(SolverCache cache, ProblemEntry entry, CancellationToken token)
        {
            CurrentSolve.Begin(entry);
            ResultRow[] rows = [.. variants.Select(variant => cache.Solve(entry, variant, warmUp, token))];
            return (entry, token.IsCancellationRequested ? null : rows);
        }

        void Accept((ProblemEntry Entry, ResultRow[]? Rows) done)
        {
            if (done.Rows is not null)
            {
                tally.Add(done.Rows.FirstOrDefault(row => row.Status == SolveStatus.Invalid) ?? done.Rows[0]);
                accept(done.Entry, done.Rows);
                progress.Advance();
            }
        }

        variants = Array.ConvertAll(variants, variant => variant.Clone());
        Array.ForEach(variants, hint.Watch);
        Array.ForEach(variants, progress.WatchBatch);
        var runner = new Runner<ProblemEntry, (ProblemEntry, ResultRow[]?)>(entries, solvers, SolveAll);
        runner.Run(workers, Accept, progress.ShowBar, interrupt);
    }

    /// <summary>A heuristic that finds nothing is a finding of the study, not a failure of the command.</summary>
    public ExitCode Finish()
    {
        tally.ReportInvalid(terminal);
        if (IsInterrupted)
        {
            terminal.Say("Interrupted. What was finished is kept.");
        }

        return IsInterrupted
            ? ExitCode.Interrupted
            : tally.ExitCode == ExitCode.NoAllocation && !tally.Has(SolveStatus.Infeasible) ? ExitCode.Success : tally.ExitCode;
    }

    public void Dispose()
    {
        solvers.Dispose();
        progress.Dispose();
    }
}
