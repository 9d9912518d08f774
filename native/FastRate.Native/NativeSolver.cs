using System.Collections.Concurrent;
using System.Diagnostics;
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

    public void Solve(
        ProblemStruct* given, OptionsStruct* options, double* start, double* power, double* rates, nuint length,
        ResultStruct* result)
    {
        long started = Stopwatch.GetTimestamp();
        using Call call = Begin(options);
        uint resultSize = Boundary.SizeOf(result, nameof(result));
        Read(given);
        results[0] = solver.SolveSince(
            started, Optional(start, length), problem, Boundary.Span(power, length, nameof(power)),
            Optional(rates, (nuint)problem.Links), cancellation.Token);
        Deliver(1, result, resultSize);
    }

    public void SolveBatch(
        ProblemStruct* given, OptionsStruct* options, nuint count, double* power, double* rates, nuint length,
        ResultStruct* first)
    {
        using Call call = Begin(options);
        int instances = Boundary.Span(first, count, "results").Length;
        uint resultSize = instances == 0 ? 0 : Boundary.SizeOf(first, "results[0]");
        ProblemStruct fields = Boundary.Read(given, nameof(problem), ProblemStruct.EarlierSizes);
        ReadOnlySpan<double> gains = fields.CheckedGains(instances, solver.MaxLinks);
        Array.Resize(ref results, Math.Max(results.Length, instances));

        int threads = options is null || options->Threads == 0 ? Environment.ProcessorCount : options->Threads;
        if (batch?.Threads != threads)
        {
            batch?.Dispose();
            batch = new(solver.MaxLinks, solver.Options, threads);
        }

        Span<double> powers = Boundary.Span(power, length, nameof(power));
        Span<double> allRates = Optional(rates, count * (nuint)fields.Links);
        if (fields.Stations == 0)
        {
            // The shared problem needs a size, but not the first instance's gains, which may be bad.
            Array.Resize(ref zeroGains, Math.Max(zeroGains.Length, (int)fields.GainCount));
            fields.CopyTo(problem, zeroGains.AsSpan(0, (int)fields.GainCount));
            batch.Solve(problem, gains, results.AsSpan(0, instances), powers, allRates, cancellation.Token);
        }
        else
        {
            SolveDownlinks(batch, fields, gains, results.AsSpan(0, instances), powers, allRates);
        }

        Deliver(instances, first, resultSize);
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

    private static Span<double> Optional(double* data, nuint length) =>
        data is null ? default : Boundary.Span(data, length, "A buffer");

    private void Read(ProblemStruct* given)
    {
        ProblemStruct fields = Boundary.Read(given, nameof(problem), ProblemStruct.EarlierSizes);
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
        BatchSolver solvers, in ProblemStruct fields, ReadOnlySpan<double> gains, Span<SolveResult> outcomes, Span<double> power,
        Span<double> rates)
    {
        (int powers, int rateCount) = (fields.PowerCount, rates.IsEmpty ? 0 : fields.Links);
        Require.PowerAndRates(power, rates, (long)outcomes.Length * powers, rates.Length);
        if (gains.Overlaps(power) || gains.Overlaps(rates))
        {
            throw new ArgumentException("gains overlaps power or rates; each needs memory of its own.");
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
                SolveResult invalid = SolveResult.Without(SolveStatus.Invalid);
                outcomes[first] = invalid with { Method = solver.Options.ChosenMethod, Remark = error.Reason() };
                continue;
            }

            count = linkGains.Length / problem.Gains.Length;
            solvers.Solve(
                problem, linkGains, outcomes.Slice(first, count), power.Slice(first * powers, count * powers),
                rates.Slice(first * rateCount, count * rateCount), cancellation.Token);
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
        for (int index = 0; index < count; index++)
        {
            byte* target = (byte*)first + (index * size);
            new Span<byte>(target, (int)size).Clear();
            *(ResultStruct*)target = new(size, results[index]);
        }
    }

    private readonly ref struct Call(NativeSolver owner) : IDisposable
    {
        public void Dispose() => owner.use.Leave();
    }
}
