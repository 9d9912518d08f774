using System.Text.Json;
using FastRate.Cli.Running;
using FastRate.Data;
using FastRate.Data.Results;

namespace FastRate.Cli.Studies;

/// <summary>
/// What all studies do: solve each instance by each method on the runner, with progress, until the user interrupts.
/// </summary>
internal sealed class Trials : IDisposable
{
    private readonly Terminal terminal;
    private readonly Study study;
    private readonly WarmUp warmUp;
    private readonly Shard shard;
    private readonly TrialLog? log;
    private readonly StudyResults results;
    private readonly CancellationToken interrupt;
    private readonly Progress progress;
    private readonly SlowSearchHint hint;
    private readonly SolverPool solvers = new();

    /// <param name="terminal">Gets the progress and the table.</param>
    /// <param name="study">With its units and notes, if there is a log.</param>
    /// <param name="output">Where the files go.</param>
    /// <param name="warmUp">Before each method's first solve.</param>
    /// <param name="settings">The flags that change results. They are asked for only if there is a log.</param>
    public Trials(
        Terminal terminal, Study study, StudyOutput output, WarmUp warmUp, Func<SortedDictionary<string, string>> settings)
    {
        (this.terminal, this.study, shard) = (terminal, study, output.Log?.Shard ?? Shard.Whole);
        this.warmUp = terminal.IgnoresTimes ? WarmUp.None : warmUp;
        long all = study.Instances * study.Rounds;
        if (output.Log is var (path, _, resume))
        {
            var run = RunRecord.OfStudy(
                output.Provenance["inputSha256"] as string ?? "", all, shard, settings(),
                JsonSerializer.SerializeToElement(study, StudyJson.Options));
            log = new(path, run, study, resume);
        }

        results = new(terminal, study, shard.Count == 1 ? output : null);
        progress = new(terminal, shard.SizeIn(all) - (log?.Resumed ?? 0));
        (interrupt, hint) = (terminal.CatchInterrupts(), new(terminal));
    }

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

    /// <summary>Measures the instances of some rounds that are this shard's and are not yet done.</summary>
    /// <param name="rounds">In order.</param>
    /// <param name="read">Gives the wanted instances of a round.</param>
    /// <param name="variants">One for each method.</param>
    /// <param name="workers">The instances at a time.</param>
    /// <param name="score">Adds a trial that takes no solve.</param>
    public void Run(
        IEnumerable<int> rounds, Func<int, Func<long, bool>, IEnumerable<ProblemEntry>> read, SolverOptions[] variants,
        int workers, Func<ProblemEntry, Trial>? score = null)
    {
        IEnumerable<(long, ProblemEntry)> ItemsOf(int round)
        {
            long first = round * study.Instances;
            return read(round, instance => shard.Has(first + instance) && log?.HasResumed(first + instance) != true)
                .Select(entry => (first + entry.Index, entry));
        }

        Solved SolveAll(SolverCache cache, (long Index, ProblemEntry Entry) item, CancellationToken token)
        {
            CurrentSolve.Begin(item.Entry);
            ResultRow[] rows = [.. variants.Select(variant => cache.Solve(item.Entry, variant, warmUp, token))];
            return new(item.Index, item.Entry, token.IsCancellationRequested ? null : rows);
        }

        void Accept(Solved done)
        {
            if (done.Rows is not null)
            {
                Trial[] trials = [.. done.Rows.Select(Trial.Of), .. score is null ? [] : new[] { score(done.Entry) }];
                Action<Measurement> add = log is null ? results.Add : log.Add;
                add(new(done.Index, trials, Machine.This, study.ShowsPowers ? done.Rows : null));
                progress.Advance();
            }
        }

        variants = Array.ConvertAll(variants, variant => variant.Clone());
        Array.ForEach(variants, hint.Watch);
        Array.ForEach(variants, progress.WatchBatch);
        new Runner<(long, ProblemEntry), Solved>(rounds.SelectMany(ItemsOf), solvers, SolveAll)
            .Run(workers, Accept, progress.ShowBar, interrupt);
    }

    /// <summary>Shows and saves the study, unless this is one of several shards.</summary>
    public ExitCode Finish()
    {
        foreach (Measurement measurement in log?.InOrder ?? [])
        {
            results.Add(measurement);
        }

        ExitCode code = results.Report();
        if (IsInterrupted)
        {
            terminal.Say("Interrupted. What was finished is kept.");
        }
        else if (shard.Count > 1 && terminal.ErrorIsScreen)
        {
            terminal.Say($"Shard {shard} is finished. Once all are, merge gives the table.");
        }

        return IsInterrupted ? ExitCode.Interrupted : code;
    }

    public void Dispose()
    {
        solvers.Dispose();
        progress.Dispose();
        log?.Dispose();
    }

    /// <summary>The rows are null if it was interrupted.</summary>
    private readonly record struct Solved(long Index, ProblemEntry Entry, ResultRow[]? Rows);
}
