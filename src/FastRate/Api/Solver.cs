using System.Diagnostics;
using FastRate.Engine;

namespace FastRate;

/// <summary>Finds the best powers. It owns its memory and threads, so make one and let it solve many problems.</summary>
/// <remarks>
/// After <see cref="WarmUp()"/>, or a first solve with the same method and threads, a solve into spans allocates no
/// managed memory. It solves one problem at a time: any thread may call it, but a second call while one is running throws.
/// </remarks>
/// <example><code>
/// var problem = new Problem([[10.01, 10, 0.01], [0.11, 0.5, 0.06], [1e-5, 1e-6, 0.41]]) { Noise = [0.1], TotalPower = 1 };
/// using var solver = new Solver(problem.Links);
/// Console.WriteLine(solver.Solve(problem));
/// </code></example>
public sealed class Solver : IDisposable
{
    private readonly IEngine engine;
    private readonly NativeBuffer<double> lastAnswer = new();
    private int lastLinks, lastCarriers;
    private ExclusiveUse use;

    /// <summary>Makes a solver for problems of up to <paramref name="maxLinks"/> links.</summary>
    /// <param name="maxLinks">From 1 to <see cref="Problem.MaxLinks"/>.</param>
    /// <param name="options">Becomes <see cref="Options"/>; it is not copied.</param>
    public Solver(int maxLinks, SolverOptions? options = null)
        : this(maxLinks, options, IEngine.HardwareWidth)
    {
    }

    internal Solver(int maxLinks, SolverOptions? options, int vectorWidth)
    {
        (MaxLinks, Options) = (Require.MaxLinks(maxLinks), options ?? new());
        engine = IEngine.Create(maxLinks, vectorWidth);
    }

    /// <summary>Releases the memory and threads of a solver that was not disposed.</summary>
    ~Solver() => Release();

    /// <summary>The most links that a problem may have.</summary>
    public int MaxLinks { get; }

    /// <summary>The method, tolerances and limits of the next solve.</summary>
    public SolverOptions Options
    {
        get;
        set => field = value ?? throw new ArgumentNullException(nameof(value));
    }

    /// <summary>Solves a problem into new arrays.</summary>
    /// <inheritdoc cref="Solve(Problem, Span{double}, Span{double}, CancellationToken)"/>
    public Solution Solve(Problem problem, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        double[] power = new double[problem.PowerCount], rates = new double[problem.Links];
        problem.Validate();
        double[]? schedule = problem.TimeSharing ? new double[problem.ScheduleLength] : null;
        SolveResult result = SolveSince(Stopwatch.GetTimestamp(), default, problem, power, rates, cancellation, schedule);
        return new(result, power, rates, schedule, problem);
    }

    /// <summary>Solves a problem into the caller's memory.</summary>
    /// <param name="problem">The problem, which must not change during the call.</param>
    /// <param name="power">Receives the K powers, or N × K with carriers.</param>
    /// <param name="rates">Receives the K rates, unless it is empty.</param>
    /// <param name="cancellation">Ends the solve early with the best answer so far; it does not throw.</param>
    /// <exception cref="ArgumentException">The problem is incomplete or too large, or a span does not fit.</exception>
    /// <exception cref="InvalidOperationException">The solver is in use.</exception>
    /// <exception cref="DllNotFoundException">HiGHS cannot be loaded, and <see cref="Method.Dc"/>, carriers or time sharing
    /// need it.</exception>
    public SolveResult Solve(
        Problem problem, Span<double> power, Span<double> rates = default, CancellationToken cancellation = default) =>
        SolveFrom(default, problem, power, rates, cancellation);

    /// <summary>
    /// Solves a problem from the caller's powers, which the global methods and <see cref="Method.Local"/> make use of.
    /// </summary>
    /// <param name="start">As many powers, or empty for none. They are repaired if they are not feasible, and may be
    /// <paramref name="power"/> itself.</param>
    /// <param name="problem">The problem, which must not change during the call.</param>
    /// <param name="power">Receives the K powers, or N × K with carriers.</param>
    /// <param name="rates">Receives the K rates, unless it is empty.</param>
    /// <param name="cancellation">Ends the solve early with the best answer so far; it does not throw.</param>
    /// <inheritdoc cref="Solve(Problem, Span{double}, Span{double}, CancellationToken)" path="/exception"/>
    public SolveResult SolveFrom(
        ReadOnlySpan<double> start, Problem problem, Span<double> power, Span<double> rates = default,
        CancellationToken cancellation = default) =>
        SolveSince(Stopwatch.GetTimestamp(), start, problem, power, rates, cancellation);

    /// <summary>Solves a problem with <see cref="Problem.TimeSharing"/>, and also writes its slots.</summary>
    /// <param name="problem">The problem, which must not change during the call.</param>
    /// <param name="schedule">Receives <see cref="Problem.ScheduleLength"/> numbers. Without time sharing they are all 0.</param>
    /// <param name="power">Receives the average powers.</param>
    /// <param name="rates">Receives the K average rates, unless it is empty.</param>
    /// <param name="cancellation">Ends the solve early with the best answer so far; it does not throw.</param>
    /// <inheritdoc cref="Solve(Problem, Span{double}, Span{double}, CancellationToken)" path="/exception"/>
    public SolveResult SolveSchedule(
        Problem problem, Span<double> schedule, Span<double> power, Span<double> rates = default,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        Require.Length(schedule.Length, problem.ScheduleLength, nameof(schedule));
        return SolveSince(Stopwatch.GetTimestamp(), default, problem, power, rates, cancellation, schedule);
    }

    /// <summary>The time limit counts from a timestamp, so that a wrapper's own work is part of it.</summary>
    internal SolveResult SolveSince(
        long started, ReadOnlySpan<double> start, Problem problem, Span<double> power, Span<double> rates,
        CancellationToken cancellation, Span<double> schedule = default, SplitTask? split = null)
    {
        Require.Solvable(problem, MaxLinks);
        Require.Schedules(schedule, schedule.IsEmpty ? 0 : problem.ScheduleLength, power, rates);
        Require.PowerAndRates(power, rates, problem.PowerCount, problem.Links);
        Require.Length(start.Length, start.IsEmpty ? 0 : problem.PowerCount, nameof(start));
        use.Enter(this);
        try
        {
            SolveResult result = engine.Solve(new()
            {
                Problem = problem,
                Options = Options,
                Power = power,
                Rates = rates,
                Schedule = schedule,
                Split = split,
                Started = started,
                Cancellation = cancellation,
                Start = start.IsEmpty && Options.WarmStart ? LastAnswerFor(problem) : start,
            });
            if (result.HasAllocation)
            {
                power.CopyTo(lastAnswer.Span(power.Length));
                (lastLinks, lastCarriers) = (problem.Links, problem.Carriers);
            }

            return result;
        }
        finally
        {
            use.Leave();
        }
    }

    /// <summary>
    /// Does now what would slow the first solves with the present options: compiling, loading HiGHS, starting threads and
    /// touching memory. It solves made-up problems for a second or two, and forgets the last answer.
    /// </summary>
    /// <exception cref="InvalidOperationException">The solver is in use.</exception>
    /// <exception cref="DllNotFoundException"><see cref="Method.Dc"/> cannot load HiGHS.</exception>
    public void WarmUp() => WarmUp(awaitsOptimiser: true);

    /// <summary>The same for problems like the given one, which anything but the plain sum rate needs.</summary>
    /// <param name="like">Typical in its size and its kinds of constraint. It is solved, but only for a short time.</param>
    /// <inheritdoc cref="Solve(Problem, Span{double}, Span{double}, CancellationToken)" path="/exception"/>
    public void WarmUp(Problem like)
    {
        Require.Solvable(like, MaxLinks);
        WarmUp(awaitsOptimiser: true, like);
    }

    internal void WarmUp(bool awaitsOptimiser, Problem? like = null)
    {
        // Taken and left only to throw now, before the options of a running solve are replaced.
        use.Enter(this);
        use.Leave();
        WarmUpRun.Run(this, awaitsOptimiser, like);
        lastLinks = 0;
    }

    /// <summary>Releases the solver's memory and threads.</summary>
    /// <exception cref="InvalidOperationException">The solver is in use.</exception>
    public void Dispose()
    {
        if (use.TryClose())
        {
            Release();
            GC.SuppressFinalize(this);
        }
    }

    private void Release()
    {
        engine?.Dispose();
        lastAnswer.Dispose();
    }

    // On one carrier, links may have come or gone.
    private ReadOnlySpan<double> LastAnswerFor(Problem problem) =>
        lastCarriers == problem.Carriers && (lastCarriers == 1 || lastLinks == problem.Links)
            ? lastAnswer.Span(lastCarriers * lastLinks)
            : default;
}
