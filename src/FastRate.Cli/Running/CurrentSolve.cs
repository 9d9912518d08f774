using FastRate.Cli.Output;
using FastRate.Data;

namespace FastRate.Cli.Running;

/// <summary>What this thread is solving, which a search's reports of progress do not say.</summary>
internal static class CurrentSolve
{
    [field: ThreadStatic]
    public static long Index { get; private set; }

    [field: ThreadStatic]
    public static ObjectiveUnits Units { get; private set; }

    public static void Begin(ProblemEntry entry) =>
        (Index, Units) = (entry.Index, new(entry.Problem?.Objective ?? default));
}
