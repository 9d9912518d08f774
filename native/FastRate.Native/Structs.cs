using System.Runtime.InteropServices;

namespace FastRate.Native;

// These mirror fastrate.h, which documents them.
internal enum ErrorCode
{
    Ok,
    Argument,
    Busy,
    Highs,
    Memory,
    Internal,
}

[StructLayout(LayoutKind.Sequential)]
internal struct OptionsStruct
{
    private const int Unset = -1;
    private static readonly long DefaultSearchMemory = new SolverOptions().SearchMemory;

    public uint StructSize;
    public Method Method;
    public double AbsoluteGap, RelativeGap, TimeLimitMicroseconds;
    public long NodeLimit, SearchMemory;
    public int Threads, WarmStart, PaperSettings, Reserved;

    // Since 0.3.0.
    public long Seed;

    /// <summary>The struct's size in each earlier release.</summary>
    public static ReadOnlySpan<uint> EarlierSizes => [64];

    public static OptionsStruct Default => new()
    {
        AbsoluteGap = Unset,
        RelativeGap = Unset,
        TimeLimitMicroseconds = Unset,
        NodeLimit = Unset,
        SearchMemory = Unset,
    };

    public readonly void CopyTo(SolverOptions options)
    {
        if (Reserved != 0 || double.IsNaN(TimeLimitMicroseconds))
        {
            throw new ArgumentException(Reserved != 0 ? "options.reserved must be 0." : "time_limit_us is NaN.");
        }

        (options.Method, options.Seed) = (Method, Seed);
        options.AbsoluteGap = AbsoluteGap == Unset ? null : AbsoluteGap;
        options.RelativeGap = RelativeGap == Unset ? null : RelativeGap;
        options.TimeLimit = TimeLimitMicroseconds == Unset
            ? null
            : new((long)Math.Floor(TimeLimitMicroseconds * TimeSpan.TicksPerMicrosecond));
        options.NodeLimit = NodeLimit == Unset ? null : NodeLimit;
        options.SearchMemory = SearchMemory == Unset ? DefaultSearchMemory : SearchMemory;
        options.Threads = Threads == 0 ? 1 : Threads;
        (options.WarmStart, options.PaperSettings) = (WarmStart != 0, PaperSettings != 0);
    }
}

[StructLayout(LayoutKind.Sequential)]
internal readonly struct ResultStruct(uint structSize, in SolveResult result)
{
    public readonly uint StructSize = structSize;
    public readonly SolveStatus Status = result.Status;
    public readonly Method Method = result.Method;
    public readonly int HasAllocation = result.HasAllocation ? 1 : 0;
    public readonly double Objective = result.Objective, UpperBound = result.UpperBound, Gap = result.Gap;
    public readonly long Nodes = result.Nodes;
    public readonly double Seconds = result.Elapsed.TotalSeconds;

    // Since 0.2.0.
    public readonly long Slots = result.Slots;

    /// <summary>The struct's size in each earlier release.</summary>
    public static ReadOnlySpan<uint> EarlierSizes => [56];
}

[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct ProgressStruct(void* context, in SearchProgress progress)
{
    public readonly void* Context = context;
    public readonly double Objective = progress.Objective, UpperBound = progress.UpperBound, Gap = progress.Gap;
    public readonly long Nodes = progress.Nodes;
    public readonly double Seconds = progress.Elapsed.TotalSeconds;
}
