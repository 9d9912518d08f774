using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using FastRate.Search;

namespace FastRate.Engine;

/// <summary>A solver's insides, compiled for one vector width. Its arguments have been checked.</summary>
internal interface IEngine : IDisposable
{
    /// <summary>The widest vectors that this processor has, in bits.</summary>
    /// <remarks>The runtime advises against 512 bits on early AVX-512 processors, but we measure a gain there too.</remarks>
    static int HardwareWidth => Avx512F.IsSupported ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    static IEngine Create(int maxLinks, int width) => width switch
    {
        512 => new Engine<Lanes512, Singles512>(maxLinks),
        256 => new Engine<Lanes256, Singles256>(maxLinks),
        _ => new Engine<Lanes128, Singles128>(maxLinks),
    };

    SolveResult Solve(in Request request);
}

/// <summary>The arguments of one solve, and the timestamp at which the call began.</summary>
internal readonly ref struct Request
{
    // Local search proves nothing, so this share is enough to tell when it has settled.
    private const double LocalGap = 1e-4;

    public required Problem Problem { get; init; }

    public required SolverOptions Options { get; init; }

    /// <summary>Null unless the answer's links are to reach their caps.</summary>
    public CapLift? Caps { get; init; }

    public required Span<double> Power { get; init; }

    public required Span<double> Rates { get; init; }

    public required long Started { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>Receives the slots, unless it is empty.</summary>
    public Span<double> Schedule { get; init; }

    /// <summary>Powers to start from, in the user's units; empty for none.</summary>
    public ReadOnlySpan<double> Start { get; init; }

    public SplitTask? Split { get; init; }

    /// <summary>The solve is one of a batch, so it has one thread and reports no progress.</summary>
    public bool InBatch { get; init; }

    public int Threads => InBatch ? 1 : Options.Threads;

    public Action<SearchProgress>? Progress => InBatch ? null : Options.Progress;

    /// <summary>Local search has no use for the options' gaps, and stops at a fixed one.</summary>
    public Tolerance Tolerance => Options.Method == Method.Local ? new(0, LocalGap) : new(Gaps.Absolute, Gaps.Relative);

    /// <summary>Those that a search aims at.</summary>
    public (double Absolute, double Relative) Gaps => Caps is null
        ? Options.Gaps
        : (CapLift.GapLeft * Options.Gaps.Absolute, CapLift.GapLeft * Options.Gaps.Relative);

    public Toolkit Toolkit => Options.Method == Method.Local ? Toolkit.Usual : Options.Toolkit;

    /// <summary>Local search proves nothing, so it has no use for a node limit or an observer.</summary>
    public SearchPlan Plan(ISearchObserver? observer) => Options.Method == Method.Local
        ? new(Threads, long.MaxValue, Options.SearchMemory, Toolkit, null)
        : new(Threads, Options.NodeLimit ?? long.MaxValue, Options.SearchMemory, Toolkit, observer);
}
