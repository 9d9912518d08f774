using FastRate.Engine;

namespace FastRate;

/// <summary>Solves many instances of one size, side by side on several threads.</summary>
/// <remarks>
/// Each instance is solved on one thread, so its answer does not depend on the number of threads. Limits are for each
/// instance. Like a <see cref="Solver"/>, it takes one call at a time, and allocates nothing once each thread has worked.
/// </remarks>
public sealed class BatchSolver : IDisposable
{
    private readonly Batch batch;
    private Problem? probe;
    private ExclusiveUse use;

    /// <summary>Makes a solver for instances of up to <paramref name="maxLinks"/> links.</summary>
    /// <param name="maxLinks">From 1 to <see cref="Problem.MaxLinks"/>.</param>
    /// <param name="options">Becomes <see cref="Options"/>; it is not copied.</param>
    /// <param name="threads">The instances to solve at a time; one for each core by default.</param>
    public BatchSolver(int maxLinks, SolverOptions? options = null, int? threads = null)
    {
        (MaxLinks, Options) = (Require.MaxLinks(maxLinks), options ?? new());
        Threads = new SolverOptions { Threads = threads ?? Math.Min(Environment.ProcessorCount, 1024) }.Threads;
        batch = new(maxLinks, Threads);
    }

    /// <summary>Releases the memory and threads of a solver that was not disposed.</summary>
    ~BatchSolver() => batch?.Dispose();

    /// <summary>The most links that an instance may have.</summary>
    public int MaxLinks { get; }

    /// <summary>The instances that are solved at a time.</summary>
    public int Threads { get; }

    /// <summary>The instances that the running call has finished, or else the last call. Any thread may read it.</summary>
    public int Completed => batch.Completed;

    /// <summary>The options of each solve. Their threads, warm start and progress do not apply.</summary>
    public SolverOptions Options
    {
        get;
        set => field = value ?? throw new ArgumentNullException(nameof(value));
    }

    /// <summary>
    /// Solves N instances, as many as there are results. One with bad gains is <see cref="SolveStatus.Invalid"/>, and
    /// the rest go on.
    /// </summary>
    /// <param name="shared">Gives K, the number of carriers, and everything else but the gains.</param>
    /// <param name="gains">The gains of N instances, one after the other, each K × K for every carrier.</param>
    /// <param name="results">Receives the N results.</param>
    /// <param name="power">Receives the powers of N instances.</param>
    /// <param name="rates">Receives N × K rates, unless it is empty.</param>
    /// <param name="cancellation">Ends each remaining solve at once, with a feasible answer; it does not throw.</param>
    /// <inheritdoc cref="Solver.Solve(Problem, Span{double}, Span{double}, CancellationToken)" path="/exception"/>
    public void Solve(
        Problem shared, ReadOnlySpan<double> gains, Span<SolveResult> results, Span<double> power, Span<double> rates = default,
        CancellationToken cancellation = default) =>
        SolveSchedules(shared, gains, results, default, power, rates, cancellation);

    /// <summary>The same for instances with <see cref="Problem.TimeSharing"/>, whose slots it also writes.</summary>
    /// <param name="shared">Gives K, the number of carriers, and everything else but the gains.</param>
    /// <param name="gains">The gains of N instances, one after the other.</param>
    /// <param name="results">Receives the N results.</param>
    /// <param name="schedules">Receives N times <see cref="Problem.ScheduleLength"/> numbers, unless it is empty.</param>
    /// <param name="power">Receives the average powers of N instances.</param>
    /// <param name="rates">Receives N × K average rates, unless it is empty.</param>
    /// <param name="cancellation">Ends each remaining solve at once, with a feasible answer; it does not throw.</param>
    /// <inheritdoc cref="Solver.Solve(Problem, Span{double}, Span{double}, CancellationToken)" path="/exception"/>
    public void SolveSchedules(
        Problem shared, ReadOnlySpan<double> gains, Span<SolveResult> results, Span<double> schedules, Span<double> power,
        Span<double> rates = default, CancellationToken cancellation = default) =>
        Run(shared, gains, null, results, power, rates, schedules, cancellation);

    /// <summary>
    /// The same for instances that also differ in other fields. One with a bad value is <see cref="SolveStatus.Invalid"/>.
    /// </summary>
    /// <param name="shared">Gives K, the number of carriers, and the fields that the instances share.</param>
    /// <param name="gains">The gains of N instances, one after the other.</param>
    /// <param name="each">The other fields in which they differ.</param>
    /// <param name="results">Receives the N results.</param>
    /// <param name="power">Receives the powers of N instances.</param>
    /// <param name="rates">Receives N × K rates, unless it is empty.</param>
    /// <param name="schedules">Receives N times <see cref="Problem.ScheduleLength"/> numbers, unless it is empty.</param>
    /// <param name="cancellation">Ends each remaining solve at once, with a feasible answer; it does not throw.</param>
    /// <inheritdoc cref="Solver.Solve(Problem, Span{double}, Span{double}, CancellationToken)" path="/exception"/>
    public void SolveEach(
        Problem shared, ReadOnlySpan<double> gains, BatchFields each, Span<SolveResult> results, Span<double> power,
        Span<double> rates = default, Span<double> schedules = default, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(each);
        Run(shared, gains, each, results, power, rates, schedules, cancellation);
    }

    /// <inheritdoc cref="Solver.Dispose"/>
    public void Dispose()
    {
        if (use.TryClose())
        {
            batch.Dispose();
            GC.SuppressFinalize(this);
        }
    }

    internal void ForgetCompleted() => batch.ForgetCompleted();

    internal void Run(
        Problem shared, ReadOnlySpan<double> gains, BatchFields? each, Span<SolveResult> results, Span<double> power,
        Span<double> rates, Span<double> schedules, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(shared);
        each?.RequireApartFrom(power);
        each?.RequireApartFrom(rates);
        each?.RequireApartFrom(schedules);
        use.Enter(this);
        try
        {
            Problem typical = each is null ? shared : Probe(shared, each, results.Length);

            // Without instances there are no rows, so a field that they would bring cannot be missed.
            if (each is null || !results.IsEmpty)
            {
                Require.Solvable(typical, MaxLinks);
            }

            Require.Schedules(schedules, schedules.IsEmpty ? 0 : (long)results.Length * shared.ScheduleLength, power, rates);
            Require.Length(gains.Length, results.Length * BatchFields.GainCount(each, shared), nameof(gains));
            Require.PowerAndRates(power, rates, (long)results.Length * shared.PowerCount, (long)results.Length * shared.Links);
            if (gains.Overlaps(power) || gains.Overlaps(rates) || gains.Overlaps(schedules))
            {
                throw new ArgumentException("gains overlaps power or rates; each needs memory of its own.", nameof(gains));
            }

            batch.Solve(shared, each, Options, gains, results, schedules, power, rates, cancellation);
        }
        finally
        {
            use.Leave();
        }
    }

    private Problem Probe(Problem shared, BatchFields each, int count)
    {
        probe ??= new([1.0]);
        probe.CopyGains(shared);
        probe.CopyAllButGains(shared);
        each.Check(probe, count);
        return probe;
    }
}
