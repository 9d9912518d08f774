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

    public static void Begin(ProblemEntry entry) => Begin(entry.Index, entry.Problem?.Objective ?? default);

    public static void Begin(long index, Objective objective) => (Index, Units) = (index, new(objective));
}
