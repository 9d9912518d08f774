using System.Runtime.InteropServices;

namespace FastRate.Benchmarks;

/// <summary>Calls the C library as a C program would, with the structs of fastrate.h laid out by hand.</summary>
internal sealed unsafe class NativeClient : IDisposable
{
    private readonly nint library, solver;
    private readonly delegate* unmanaged<nint, long*, Options*, double*, double*, double*, nuint, Result*, int> solve;
    private readonly Options options;

    public NativeClient(string path, int maxLinks, SolverOptions chosen)
    {
        library = NativeLibrary.Load(Path.GetFullPath(path));
        solve = (delegate* unmanaged<nint, long*, Options*, double*, double*, double*, nuint, Result*, int>)Export("solve");
        Options given = options = new(sizeof(Options), (int)chosen.Method, chosen.AbsoluteGap ?? -1, -1,
            chosen.TimeLimit?.TotalMicroseconds ?? -1, -1, -1, 0, 0);
        nint made;
        Check(((delegate* unmanaged<int, nint*, int>)Export("create"))(maxLinks, &made));
        Check(((delegate* unmanaged<nint, Options*, int>)Export("warm_up"))(solver = made, &given));
    }

    /// <summary>The library's own heap: bytes allocated, and collections.</summary>
    public (long Bytes, long Collections) Heap
    {
        get
        {
            long bytes, collections;
            Check(((delegate* unmanaged<long*, long*, int>)Export("heap_statistics"))(&bytes, &collections));
            return (bytes, collections);
        }
    }

    public (SolveStatus Status, double Objective) Solve(Problem problem, Span<double> power)
    {
        double total = problem.TotalPower ?? 0;
        (Options given, Result result) = (options, new Result { Size = sizeof(Result) });
        fixed (double* gains = problem.Gains, noise = problem.Noise, limits = problem.MaxPower, target = power)
        {
            long* fields = stackalloc long[17]
            {
                (17 * sizeof(long)) | ((long)problem.Links << 32), (long)gains, problem.Gains.Length, (long)noise,
                    problem.Noise.Length,
                (long)&total, problem.TotalPower is null ? 0 : 1, (long)limits, problem.MaxPower.Length, 0, 0, 0, 0, 0, 0, 0, 0,
            };
            Check(solve(solver, fields, &given, null, target, null, (nuint)power.Length, &result));
        }

        return (result.Status, result.Objective);
    }

    public void Dispose() => Check(((delegate* unmanaged<nint, int>)Export("destroy"))(solver));

    private static void Check(int code)
    {
        if (code != 0)
        {
            throw new InvalidOperationException($"The C library returned error {code}.");
        }
    }

    private nint Export(string name) => NativeLibrary.GetExport(library, $"fastrate_{name}");

    private readonly record struct Options(
        int Size, int Method, double AbsoluteGap, double RelativeGap, double Microseconds, long Nodes, long Memory,
        long ThreadsAndWarmStart, long Rest);

    [StructLayout(LayoutKind.Sequential, Size = 56)]
    private record struct Result(int Size, SolveStatus Status, long MethodAndAllocation, double Objective);
}
