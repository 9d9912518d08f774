using System.Collections.Concurrent;

namespace FastRate.Cli.Running;

/// <summary>Keeps solvers warm from one run of a study to the next.</summary>
internal sealed class SolverPool : IDisposable
{
    private readonly ConcurrentStack<SolverCache> idle = new();

    public SolverCache Take() => idle.TryPop(out SolverCache? solver) ? solver : new();

    public void Return(SolverCache solver) => idle.Push(solver);

    public void Dispose()
    {
        while (idle.TryPop(out SolverCache? solver))
        {
            solver.Dispose();
        }
    }
}
