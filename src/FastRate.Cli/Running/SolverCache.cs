using System.Runtime;
using FastRate.Data;
using FastRate.Data.Results;
using FastRate.Model;

namespace FastRate.Cli.Running;

/// <summary>How much is done before a method's first solve, so that its time holds no compilation.</summary>
internal enum WarmUp
{
    None,
    Quick,
    Full,
}

/// <summary>One thread's solver, which grows with the problems that it is given.</summary>
internal sealed class SolverCache : IDisposable
{
    private readonly HashSet<(Method, int Threads, Features)> warm = [];
    private Solver? solver;
    private bool isFirst = true;

    /// <summary>A bad instance gives a row that says so.</summary>
    public ResultRow Solve(ProblemEntry entry, SolverOptions options, WarmUp warmUp, CancellationToken cancellation)
    {
        if (!entry.IsValid)
        {
            return ResultRow.Invalid(entry, options.Method, entry.Error);
        }

        if (solver is null || solver.MaxLinks < entry.Problem.Links)
        {
            solver?.Dispose();
            solver = new(entry.Problem.Links);
            warm.Clear();
        }

        try
        {
            solver.Options = options;
            Problem problem = entry.Problem;
            if (warmUp != WarmUp.None && warm.Add((options.Method, options.Threads, problem.Features | Features.Basic)))
            {
                solver.WarmUp(awaitsOptimiser: warmUp == WarmUp.Full, problem);
            }

            // Another thread may be doing the compiling that this one waits for.
            TimeSpan compiled = isFirst ? JitInfo.GetCompilationTime() : default;
            ResultRow row =
                entry.Part?.Solve(solver, entry.Index, cancellation) ?? ResultRow.Of(entry, solver.Solve(problem, cancellation));
            bool wasCompiling = isFirst && (JitInfo.GetCompilationTime() - compiled).TotalSeconds > row.Seconds / 2;
            isFirst = false;
            return wasCompiling ? row with { WasCompiling = true } : row;
        }
        catch (ArgumentException error)
        {
            return ResultRow.Invalid(entry, options.Method, error.Reason());
        }
    }

    public void Dispose() => solver?.Dispose();
}
