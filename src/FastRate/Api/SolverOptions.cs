namespace FastRate;

/// <summary>The method, tolerances and limits of a solve. They may be changed between solves, but not during one.</summary>
/// <remarks>
/// A search stops when either gap is met. With neither set, they are 1e-6 absolute and 1e-4 relative; setting only one
/// turns the other off. A setter throws an <see cref="ArgumentException"/> for a value out of range.
/// </remarks>
public sealed class SolverOptions
{
    private const int MaxThreads = 1024;

    /// <summary>How the powers are chosen; <see cref="Method.Auto"/> by default.</summary>
    public Method Method
    {
        get;
        set => field = value is >= Method.Auto and <= Method.Random
            ? value
            : throw new ArgumentException($"method is {value}, which is not a known method.", "method");
    }

    /// <summary>The gap to prove, in bit/s/Hz.</summary>
    public double? AbsoluteGap
    {
        get;
        set => field = value is double gap ? Require.AtLeast(0, gap, "absoluteGap") : null;
    }

    /// <summary>The gap to prove, as a share of the objective.</summary>
    public double? RelativeGap
    {
        get;
        set => field = value is double gap ? Require.AtLeast(0, gap, "relativeGap") : null;
    }

    /// <summary>The time for the whole call, set-up included; none by default. It resolves 0.1 µs.</summary>
    public TimeSpan? TimeLimit
    {
        get;
        set => field = value < TimeSpan.Zero
            ? throw new ArgumentException("timeLimit must not be negative.", "timeLimit")
            : value;
    }

    /// <summary>The most nodes that a search may bound; no limit by default.</summary>
    public long? NodeLimit
    {
        get;
        set => field = value < 0
            ? throw new ArgumentException($"nodeLimit is {value}, but it must be at least 0.", "nodeLimit")
            : value;
    }

    /// <summary>
    /// The threads that may work, the caller's included; 1 by default, which gives the same answer on every run.
    /// </summary>
    public int Threads
    {
        get;
        set => field = value is >= 1 and <= MaxThreads
            ? value
            : throw new ArgumentException($"threads is {value}, but it must be from 1 to {MaxThreads}.", "threads");
    } = 1;

    /// <summary>
    /// The bytes that open nodes may take; 256 MB by default. When they are used up, the search goes on depth first.
    /// </summary>
    /// <remarks>Each thread may always use 2 MB for its own path through the tree.</remarks>
    public long SearchMemory
    {
        get;
        set => field = value >= 0
            ? value
            : throw new ArgumentException($"searchMemory is {value}, but it must be at least 0.", "searchMemory");
    } = 256_000_000;

    /// <summary>
    /// Runs <see cref="Method.Dc"/> as it was published: breadth first, on one thread, with every cut kept and no local
    /// search. Other methods ignore it.
    /// </summary>
    public bool PaperSettings { get; set; }

    /// <summary>
    /// Lets the global methods and <see cref="Method.Local"/> start from the solver's last answer. Links are matched by
    /// their number, and new ones start switched off.
    /// </summary>
    public bool WarmStart { get; set; }

    /// <summary>With the gains, it decides the powers of <see cref="Method.Random"/>. Other methods ignore it.</summary>
    public long Seed { get; set; }

    /// <summary>Called on the solving thread while a search runs, and once more when it ends.</summary>
    public Action<SearchProgress>? Progress { get; set; }

    /// <summary>The time between progress reports; 100 ms by default. Zero reports at every node.</summary>
    public TimeSpan ProgressInterval
    {
        get;
        set => field = value >= TimeSpan.Zero
            ? value
            : throw new ArgumentException("progressInterval must not be negative.", "progressInterval");
    } = TimeSpan.FromMilliseconds(100);

    internal Toolkit Toolkit { get; set; } = Toolkit.Usual;

    internal (double Absolute, double Relative) Gaps =>
        AbsoluteGap is null && RelativeGap is null ? (1e-6, 1e-4) : (AbsoluteGap ?? 0, RelativeGap ?? 0);

    /// <summary>In place of those of the method, for a scheme on stations or carriers.</summary>
    internal int? MostRounds { get; set; }

    internal Method ChosenMethod => Method == Method.Auto ? Method.Prices : Method;

    /// <summary>A copy that can be changed on its own.</summary>
    public SolverOptions Clone() => (SolverOptions)MemberwiseClone();
}
