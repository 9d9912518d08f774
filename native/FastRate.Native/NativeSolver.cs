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
    private readonly DownlinkReader downlink = new();
    private BatchSolver? batch;
    private double[] zeroGains = [];
    private SolveResult[] results = new SolveResult[1];
    private int resultCount;
    private volatile CancellationTokenSource cancellation = new();
    private ExclusiveUse use;

    // The later fields stay 0.
    private ProblemStruct firstRelease;

    private NativeSolver(int maxLinks) => solver = new(maxLinks);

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
    }

    public void WarmUpFor(ProblemStruct* given, OptionsStruct* options)
    {
        using Call call = Begin(options);
        Read(given);
        solver.WarmUp(problem);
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

    public void SolveBatch(ProblemStruct* given, OptionsStruct* options, nuint count, in Outputs outputs, ResultStruct* first)
    {
        using Call call = Begin(options);
        int instances = Boundary.Span(first, count, "results").Length;
        uint resultSize = instances == 0 ? 0 : Boundary.SizeOf(first, "results[0]", ResultStruct.EarlierSizes);
        ProblemStruct fields = Boundary.Read(given, nameof(problem), ProblemStruct.EarlierSizes);
        ReadOnlySpan<double> gains = fields.CheckedGains(instances, solver.MaxLinks);
        Array.Resize(ref results, Math.Max(results.Length, instances));

        int threads = options is null || options->Threads == 0 ? Environment.ProcessorCount : options->Threads;
        if (batch?.Threads != threads)
        {
            batch?.Dispose();
            batch = new(solver.MaxLinks, solver.Options, threads);
        }

        Span<double> power = outputs.Power, rates = outputs.Rates(instances, fields.Links);
        Span<double> schedules = outputs.Schedules((long)instances * fields.ScheduleLength);
        if (fields.Stations == 0)
        {
            // The shared problem needs a size, but not the first instance's gains, which may be bad.
            Array.Resize(ref zeroGains, Math.Max(zeroGains.Length, (int)fields.GainCount));
            fields.CopyTo(problem, zeroGains.AsSpan(0, (int)fields.GainCount));
            batch.SolveSchedules(problem, gains, results.AsSpan(0, instances), schedules, power, rates, cancellation.Token);
        }
        else
        {
            SolveDownlinks(batch, fields, gains, results.AsSpan(0, instances), schedules, power, rates);
        }

        Deliver(instances, first, resultSize);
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
        use.Enter(this);
        using var call = new Call(this);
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

    // Clearing and copying a whole struct shows in a solve of a microsecond, so the two known sizes do without.
    private void Read(ProblemStruct* given)
    {
        uint size = given is null ? 0 : given->StructSize;
        if (size == sizeof(ProblemStruct))
        {
            Read(in *given);
        }
        else if (size == ProblemStruct.FirstSize)
        {
            Unsafe.CopyBlock(ref Unsafe.As<ProblemStruct, byte>(ref firstRelease), in *(byte*)given, ProblemStruct.FirstSize);
            Read(in firstRelease);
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
        if (fields.Stations == 0)
        {
            fields.CopyTo(problem, gains);
        }
        else
        {
            downlink.Read(fields, gains, problem);
        }
    }

    // A batch shares its budgets, so the instances go in runs in which each station serves the same users.
    private void SolveDownlinks(
        BatchSolver solvers, in ProblemStruct fields, ReadOnlySpan<double> gains, Span<SolveResult> outcomes,
        Span<double> schedules, Span<double> power, Span<double> rates)
    {
        (int powers, int rateCount) = (fields.PowerCount, rates.IsEmpty ? 0 : fields.Links);
        int scheduleLength = schedules.IsEmpty ? 0 : fields.ScheduleLength;
        Require.PowerAndRates(power, rates, (long)outcomes.Length * powers, rates.Length);
        Require.Schedules(schedules, schedules.Length, power, rates);
        if (gains.Overlaps(power) || gains.Overlaps(rates) || gains.Overlaps(schedules))
        {
            throw new ArgumentException("gains overlaps power, rates or schedules; each needs memory of its own.");
        }

        for (int first = 0, count; first < outcomes.Length; first += count)
        {
            ReadOnlySpan<double> linkGains;
            try
            {
                linkGains = downlink.Read(fields, gains[(int)(first * fields.GainCount)..], problem);
            }
            catch (ArgumentException error) when (error.ParamName == nameof(gains))
            {
                count = 1;
                power.Slice(first * powers, powers).Clear();
                rates.Slice(first * rateCount, rateCount).Clear();
                schedules.Slice(first * scheduleLength, scheduleLength).Clear();
                SolveResult invalid = SolveResult.Without(SolveStatus.Invalid);
                outcomes[first] = invalid with { Method = solver.Options.ChosenMethod, Remark = error.Reason() };
                continue;
            }

            count = linkGains.Length / problem.Gains.Length;
            solvers.SolveSchedules(
                problem, linkGains, outcomes.Slice(first, count), schedules.Slice(first * scheduleLength, count * scheduleLength),
                power.Slice(first * powers, count * powers), rates.Slice(first * rateCount, count * rateCount),
                cancellation.Token);
        }
    }

    private Call Begin(OptionsStruct* options)
    {
        use.Enter(this);
        try
        {
            resultCount = 0;
            cancellation = cancellation.IsCancellationRequested ? new() : cancellation;
            (options is null ? OptionsStruct.Default : Boundary.Read(options, nameof(options))).CopyTo(solver.Options);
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
