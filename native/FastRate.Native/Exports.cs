using System.Reflection;
using System.Runtime.InteropServices;
using FastRate.Data;
using FastRate.Engine;

namespace FastRate.Native;

/// <summary>The functions of fastrate.h. An exception that left one would abort the host, so each catches all.</summary>
internal static unsafe class Exports
{
    private static readonly nint VersionText =
        Marshal.StringToCoTaskMemUTF8(typeof(Solver).Assembly.GetCustomAttribute<AssemblyFileVersionAttribute>()!.Version);

    [UnmanagedCallersOnly(EntryPoint = "fastrate_version")]
    public static nint Version() => VersionText;

    [UnmanagedCallersOnly(EntryPoint = "fastrate_vector_bits")]
    public static int VectorBits() => IEngine.HardwareWidth;

    [UnmanagedCallersOnly(EntryPoint = "fastrate_last_error")]
    public static byte* LastError() => Boundary.LastError;

    [UnmanagedCallersOnly(EntryPoint = "fastrate_create")]
    public static ErrorCode Create(int maxLinks, nint* solver) => Guarded(() =>
    {
        Boundary.Span(solver, 1, nameof(solver))[0] = 0;
        *solver = NativeSolver.Create(maxLinks);
    });

    [UnmanagedCallersOnly(EntryPoint = "fastrate_destroy")]
    public static ErrorCode Destroy(nint solver) => solver == 0 ? ErrorCode.Ok : Guarded(() => NativeSolver.Destroy(solver));

    [UnmanagedCallersOnly(EntryPoint = "fastrate_warm_up")]
    public static ErrorCode WarmUp(nint solver, OptionsStruct* options) => Guarded(() => NativeSolver.Of(solver).WarmUp(options));

    [UnmanagedCallersOnly(EntryPoint = "fastrate_warm_up_for")]
    public static ErrorCode WarmUpFor(nint solver, ProblemStruct* problem, OptionsStruct* options) =>
        Guarded(() => NativeSolver.Of(solver).WarmUpFor(problem, options));

    [UnmanagedCallersOnly(EntryPoint = "fastrate_set_progress")]
    public static ErrorCode SetProgress(
        nint solver, delegate* unmanaged<ProgressStruct*, int> callback, void* context, double intervalMicroseconds) =>
        Guarded(() => NativeSolver.Of(solver).SetProgress(callback, context, intervalMicroseconds));

    [UnmanagedCallersOnly(EntryPoint = "fastrate_batch_completed")]
    public static ErrorCode BatchCompleted(nint solver, nuint* completed) =>
        Guarded(() => Boundary.Span(completed, 1, nameof(completed))[0] = (nuint)NativeSolver.Of(solver).BatchCompleted);

    [UnmanagedCallersOnly(EntryPoint = "fastrate_evaluate")]
    public static ErrorCode Evaluate(
        nint solver, ProblemStruct* problem, EachStruct* each, nuint count, double* power, nuint length, double* objectives,
        double* rates, int* feasible) =>
        Guarded(() => NativeSolver.Of(solver).Evaluate(problem, each, count, new(power, rates, length), objectives, feasible));

    [UnmanagedCallersOnly(EntryPoint = "fastrate_generate")]
    public static ErrorCode Generate(
        ScenarioStruct* scenario, long first, nuint count, double* gains, nuint length, double* noise, double* maxPower) =>
        Guarded(() =>
    {
        int instances = count <= int.MaxValue ? (int)count : throw new ArgumentException($"count is {count}, which is too many.");
        Span<double> target = Boundary.Span(gains, length, nameof(gains));
        Scenario drawn = Boundary.Read(scenario, nameof(scenario), ScenarioStruct.EarlierSizes).Draw(first, instances, target);
        double unwanted;
        *(noise is null ? &unwanted : noise) = drawn.Noise;
        *(maxPower is null ? &unwanted : maxPower) = drawn.MaxPower;
    });

    [UnmanagedCallersOnly(EntryPoint = "fastrate_named_rate_table")]
    public static ErrorCode NamedRateTable(byte* name, double* pairs, nuint capacity, nuint* count) => Guarded(() =>
    {
        Boundary.Span(count, 1, nameof(count))[0] = 0;
        double[] table = RateTables.Named(Marshal.PtrToStringUTF8((nint)name) ?? throw new ArgumentException("name is null."));
        *count = table.AsSpan().TryCopyTo(Boundary.Span(pairs, capacity, nameof(pairs)))
            ? (nuint)table.Length
            : throw new ArgumentException($"capacity is {capacity}, but the table has {table.Length} numbers.");
    });

    [UnmanagedCallersOnly(EntryPoint = "fastrate_cancel")]
    public static ErrorCode Cancel(nint solver) => Guarded(() => NativeSolver.Of(solver).Cancel());

    [UnmanagedCallersOnly(EntryPoint = "fastrate_rate_region")]
    public static ErrorCode Region(
        nint solver, ProblemStruct* problem, OptionsStruct* options, nuint count, double* power, double* rates, nuint length,
        double* schedules, nuint scheduleLength, ResultStruct* results, nuint* found) => Guarded(() =>
    {
        Boundary.Span(found, 1, nameof(found))[0] = 0;
        var outputs = new Outputs(power, rates, length, schedules, scheduleLength);
        *found = (nuint)NativeSolver.Of(solver).TraceRegion(problem, options, count, outputs, results);
    });

    // The rest must not allocate, so they cannot use a lambda.
    [UnmanagedCallersOnly(EntryPoint = "fastrate_solve")]
    public static ErrorCode Solve(
        nint solver, ProblemStruct* problem, OptionsStruct* options, double* start, double* power, double* rates, nuint length,
        ResultStruct* result) =>
        GuardedSolve(solver, problem, options, start, new(power, rates, length), result);

    [UnmanagedCallersOnly(EntryPoint = "fastrate_solve_schedule")]
    public static ErrorCode SolveSchedule(
        nint solver, ProblemStruct* problem, OptionsStruct* options, double* start, double* power, double* rates, nuint length,
        double* schedule, nuint scheduleLength, ResultStruct* result) =>
        GuardedSolve(solver, problem, options, start, new(power, rates, length, schedule, scheduleLength), result);

    [UnmanagedCallersOnly(EntryPoint = "fastrate_solve_batch")]
    public static ErrorCode SolveBatch(
        nint solver, ProblemStruct* problem, OptionsStruct* options, nuint count, double* power, double* rates, nuint length,
        ResultStruct* results) =>
        GuardedBatch(solver, problem, null, options, count, new(power, rates, length), results);

    [UnmanagedCallersOnly(EntryPoint = "fastrate_solve_batch_schedules")]
    public static ErrorCode SolveBatchSchedules(
        nint solver, ProblemStruct* problem, OptionsStruct* options, nuint count, double* power, double* rates, nuint length,
        double* schedules, nuint scheduleLength, ResultStruct* results) =>
        GuardedBatch(solver, problem, null, options, count, new(power, rates, length, schedules, scheduleLength), results);

    [UnmanagedCallersOnly(EntryPoint = "fastrate_solve_each")]
    public static ErrorCode SolveEach(
        nint solver, ProblemStruct* problem, EachStruct* each, OptionsStruct* options, nuint count, double* power, double* rates,
        nuint length, double* schedules, nuint scheduleLength, ResultStruct* results) =>
        GuardedBatch(solver, problem, each, options, count, new(power, rates, length, schedules, scheduleLength), results);

    [UnmanagedCallersOnly(EntryPoint = "fastrate_message")]
    public static ErrorCode Message(nint solver, nuint index, byte* text, nuint capacity)
    {
        try
        {
            string? message = NativeSolver.Of(solver).Message(index);
            Span<byte> target = Boundary.Span(text, capacity, nameof(text));
            Boundary.WriteText(message, capacity > 0 ? target : throw new ArgumentException("capacity is 0."));
            return ErrorCode.Ok;
        }
        catch (Exception error)
        {
            return Boundary.Fail(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "fastrate_strongest_stations")]
    public static ErrorCode StrongestStations(double* gains, nuint count, int stations, int* serving, nuint users)
    {
        try
        {
            Downlink.ChooseStrongest(
                Boundary.Span(gains, count, nameof(gains)), stations, Boundary.Span(serving, users, nameof(serving)));
            return ErrorCode.Ok;
        }
        catch (Exception error)
        {
            return Boundary.Fail(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "fastrate_served_users")]
    public static ErrorCode FindServed(
        double* power, nuint length, int* serving, nuint users, int stations, int* served, nuint servedLength)
    {
        try
        {
            ServedUsers.Find(
                Boundary.Span(power, length, nameof(power)), Boundary.Span(serving, users, nameof(serving)), stations,
                Boundary.Span(served, servedLength, nameof(served)));
            return ErrorCode.Ok;
        }
        catch (Exception error)
        {
            return Boundary.Fail(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "fastrate_find_steps")]
    public static ErrorCode FindSteps(
        nint solver, ProblemStruct* problem, EachStruct* each, nuint count, double* power, nuint length, int* steps)
    {
        try
        {
            NativeSolver.Of(solver).FindSteps(
                problem, each, count, Boundary.Span(power, length, nameof(power)), Boundary.Span(steps, length, nameof(steps)));
            return ErrorCode.Ok;
        }
        catch (Exception error)
        {
            return Boundary.Fail(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "fastrate_heap_statistics")]
    public static ErrorCode HeapStatistics(long* allocatedBytes, long* collections)
    {
        long unwanted;
        *(allocatedBytes is null ? &unwanted : allocatedBytes) = GC.GetTotalAllocatedBytes(precise: true);
        *(collections is null ? &unwanted : collections) = GC.CollectionCount(0);
        return ErrorCode.Ok;
    }

    private static ErrorCode GuardedSolve(
        nint solver, ProblemStruct* problem, OptionsStruct* options, double* start, in Outputs outputs, ResultStruct* result)
    {
        try
        {
            NativeSolver.Of(solver).Solve(problem, options, start, outputs, result);
            return ErrorCode.Ok;
        }
        catch (Exception error)
        {
            return Boundary.Fail(error);
        }
    }

    private static ErrorCode GuardedBatch(
        nint solver, ProblemStruct* problem, EachStruct* each, OptionsStruct* options, nuint count, in Outputs outputs,
        ResultStruct* results)
    {
        try
        {
            NativeSolver.Of(solver).SolveBatch(problem, each, options, count, outputs, results);
            return ErrorCode.Ok;
        }
        catch (Exception error)
        {
            return Boundary.Fail(error);
        }
    }

    private static ErrorCode Guarded(Action call)
    {
        try
        {
            call();
            return ErrorCode.Ok;
        }
        catch (Exception error)
        {
            return Boundary.Fail(error);
        }
    }
}
