using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.CompilerServices;
using FastRate.Engine;
using FastRate.Model;

namespace FastRate.Native;

/// <summary>
/// What a C handle stands for. Handles are numbers that are never reused, so a stale one is an error and not a crash.
/// </summary>
internal sealed unsafe class NativeSolver : IDisposable
{
    private static readonly ConcurrentDictionary<nint, NativeSolver> Live = [];
    private static long handlesGiven;

    private readonly Solver solver;
    private readonly Problem problem = new([1.0]);
    private readonly ServingReader serving = new();
    private NativeBatch? batch;
    private SolveResult[] results = new SolveResult[1];
    private int resultCount;
    private volatile CancellationTokenSource cancellation = new();
    private ExclusiveUse use;

    // A problem from an earlier header. The later fields stay 0.
    private ProblemStruct earlier;

    private NativeSolver(int maxLinks) => solver = new(maxLinks);

    public int BatchCompleted => batch?.Completed ?? 0;

    private NativeBatch Batch => batch ??= new(solver.MaxLinks, solver.Options);

    public static nint Create(int maxLinks)
    {
        var handle = (nint)Interlocked.Increment(ref handlesGiven);
        Live[handle] = new(maxLinks);
        return handle;
    }

    public static NativeSolver Of(nint handle) =>
        Live.TryGetValue(handle, out NativeSolver? found)
            ? found
            : throw new ArgumentException("solver is null, or has been destroyed.");

    public static void Destroy(nint handle)
    {
        Of(handle).Dispose();
        Live.TryRemove(handle, out _);
    }

    public void Cancel() => cancellation.Cancel();

    public void WarmUp(OptionsStruct* options)
    {
        using Call call = Begin(options);
        problem.Gains = new double[solver.MaxLinks * solver.MaxLinks];
        solver.WarmUp();
        FinishCollecting();
    }

    public void WarmUpFor(ProblemStruct* given, OptionsStruct* options)
    {
        using Call call = Begin(options);
        Read(given);
        solver.WarmUp(problem);
        FinishCollecting();
    }

    public void Solve(ProblemStruct* given, OptionsStruct* options, double* start, in Outputs outputs, ResultStruct* result)
    {
        long started = Stopwatch.GetTimestamp();
        using Call call = Begin(options);
        uint resultSize = Boundary.SizeOf(result, nameof(result), ResultStruct.EarlierSizes);
        Read(given);
        results[0] = solver.SolveSince(
            started, start is null ? default : Boundary.Span(start, outputs.Length, nameof(start)), problem, outputs.Power,
            outputs.Rates(1, problem.Links), cancellation.Token, outputs.Schedules(problem.ScheduleLength));
        Deliver(1, result, resultSize);
    }

    public void SolveBatch(
        ProblemStruct* given, EachStruct* each, OptionsStruct* options, nuint count, in Outputs outputs, ResultStruct* first)
    {
        using Call call = Begin(options);
        int instances = Boundary.Span(first, count, "results").Length;
        uint resultSize = instances == 0 ? 0 : Boundary.SizeOf(first, "results[0]", ResultStruct.EarlierSizes);
        Batch.ForgetCompleted();
        Batch.Reader.Read(given, each, instances, solver.MaxLinks);
        Array.Resize(ref results, Math.Max(results.Length, instances));
        int threads = options is null || options->Threads == 0 ? Environment.ProcessorCount : options->Threads;
        Batch.Solve(threads, outputs, results.AsSpan(0, instances), cancellation.Token);
        Deliver(instances, first, resultSize);
    }

    public void Evaluate(
        ProblemStruct* given, EachStruct* each, nuint count, in Outputs outputs, double* objectives, int* feasible)
    {
        using Call call = Enter();
        Span<double> values = Boundary.Span(objectives, count, nameof(objectives));
        Batch.Reader.Read(given, each, values.Length, solver.MaxLinks);
        Batch.Evaluate(outputs, values, new(feasible, feasible is null ? 0 : values.Length));
    }

    public void FindSteps(ProblemStruct* given, EachStruct* each, nuint count, ReadOnlySpan<double> power, Span<int> steps)
    {
        using Call call = Enter();
        int instances = count <= int.MaxValue ? (int)count : throw new ArgumentException($"count is {count}, which is too many.");
        if (instances == 1 && each is null)
        {
            Read(given);
            StepFinder.Check(problem, instances, power.Length);
            StepFinder.Find(problem, power, steps);
            return;
        }

        Batch.Reader.Read(given, each, instances, solver.MaxLinks);
        Batch.FindSteps(power, steps);
    }

    public void SetProgress(delegate* unmanaged<ProgressStruct*, int> callback, void* context, double intervalMicroseconds)
    {
        using Call call = Enter();
        double ticks = Require.AtLeast(0, intervalMicroseconds, "interval_us") * TimeSpan.TicksPerMicrosecond;
        solver.Options.ProgressInterval = new((long)ticks);
        solver.Options.Progress = callback is null ? null : progress =>
        {
            var report = new ProgressStruct(context, progress);
            if (callback(&report) != 0)
            {
                Cancel();
            }
        };
    }

    /// <summary>Returns the number of points that were found.</summary>
    public int TraceRegion(ProblemStruct* given, OptionsStruct* options, nuint count, in Outputs outputs, ResultStruct* first)
    {
        using Call call = Begin(options);
        uint resultSize = first is null ? 0 : Boundary.SizeOf(first, "results[0]", ResultStruct.EarlierSizes);
        int rays = count <= int.MaxValue ? (int)count : throw new ArgumentException($"count is {count}, which is too many.");
        Read(given);
        var writer = new RegionWriter(problem, rays, outputs);
        RegionPoint[] points = RateRegion.Trace(problem, rays, solver.Options, cancellation.Token);
        writer.Write(points);
        Array.Resize(ref results, Math.Max(results.Length, points.Length));
        Array.ConvertAll(points, point => point.Solution.Result).CopyTo(results, 0);
        Deliver(points.Length, first, resultSize);
        return points.Length;
    }

    public string? Message(nuint index)
    {
        using Call call = Enter();
        return index < (nuint)resultCount
            ? results[index].Message
            : throw new ArgumentException($"index is {index}, but the last call gave {resultCount} results.");
    }

    public void Dispose()
    {
        if (use.TryClose())
        {
            solver.Dispose();
            batch?.Dispose();
        }
    }

    // A collection during the warm-up leaves work to the runtime's own thread, which must not fall on the first solves.
    private static void FinishCollecting() => GC.WaitForPendingFinalizers();

    // Clearing and copying a whole struct shows in a solve of a microsecond, so the known sizes do without.
    private void Read(ProblemStruct* given)
    {
        uint size = given is null ? 0 : given->StructSize;
        if (size == sizeof(ProblemStruct))
        {
            Read(in *given);
        }
        else if (ProblemStruct.EarlierSizes.Contains(size))
        {
            if (earlier.StructSize != size)
            {
                earlier = default;
            }

            Unsafe.CopyBlock(ref Unsafe.As<ProblemStruct, byte>(ref earlier), in *(byte*)given, size);
            Read(in earlier);
        }
        else
        {
            ReadCopy(given);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void ReadCopy(ProblemStruct* given) => Read(Boundary.Read(given, nameof(problem), ProblemStruct.EarlierSizes));

    private void Read(in ProblemStruct fields)
    {
        ReadOnlySpan<double> gains = fields.CheckedGains(1, solver.MaxLinks);
        fields.CopyTo(problem, gains, fields.Stations == 0 ? default : serving.OfOne(fields, gains));
    }

    private Call Enter()
    {
        use.Enter(this);
        return new(this);
    }

    private Call Begin(OptionsStruct* options)
    {
        use.Enter(this);
        try
        {
            resultCount = 0;
            cancellation = cancellation.IsCancellationRequested ? new() : cancellation;
            (options is null ? OptionsStruct.Default : Boundary.Read(options, nameof(options), OptionsStruct.EarlierSizes))
                .CopyTo(solver.Options);
            return new(this);
        }
        catch
        {
            use.Leave();
            throw;
        }
    }

    private void Deliver(int count, ResultStruct* first, uint size)
    {
        resultCount = count;
        for (int index = 0; index < count && first is not null; index++)
        {
            Boundary.Write(new ResultStruct(size, results[index]), (byte*)first + (index * size), size);
        }
    }

    private readonly ref struct Call(NativeSolver owner) : IDisposable
    {
        public void Dispose() => owner.use.Leave();
    }
}
