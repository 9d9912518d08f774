using FastRate.Model;

namespace FastRate.Cli;

/// <summary>
/// Compiles the solver on a spare core while the command line and the input are read. For a small problem, compiling is
/// nearly all of the time.
/// </summary>
internal static class HeadStart
{
    public static void Begin()
    {
        if (Running.Cores.Available > 1)
        {
            new Thread(SolveMadeUpProblem) { IsBackground = true }.Start();
        }
    }

    // A total takes nearly every path that per-link limits do. The heuristics come first in a real solve, which can then
    // compile them while this is still at the search.
    private static void SolveMadeUpProblem()
    {
        using var solver = new Solver(3, new() { Toolkit = new(Off: Techniques.Heuristics) });
        solver.Solve(new Problem([1, 0.9, 0.1, 0.8, 1, 0.1, 0.1, 0.2, 0.9]) { Noise = [0.01], TotalPower = 1 });
    }
}
