using FastRate.Cli.Output;

namespace FastRate.Cli.Running;

/// <summary>Tells someone at a screen, once, that a search with no limit is far from done, and how to end one sooner.</summary>
internal sealed class SlowSearchHint(Terminal terminal)
{
    // Far from done: after this long, the gap is still this many times the tolerance.
    private const double Tolerances = 5;
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    private int said;

    /// <summary>Listens to the searches with these options, on any thread, unless they have a limit.</summary>
    public void Watch(SolverOptions options)
    {
        if (terminal.ErrorIsScreen && options is { TimeLimit: null, NodeLimit: null })
        {
            options.Progress += search => Consider(search, options.Gaps);
        }
    }

    private void Consider(SearchProgress search, (double Absolute, double Relative) gaps)
    {
        bool farFromDone = search.Elapsed >= Patience
            && search.Gap > Tolerances * Math.Max(gaps.Absolute, gaps.Relative * Math.Abs(search.Objective));
        if (farFromDone && Interlocked.Exchange(ref said, 1) == 0)
        {
            // A share of an objective that may pass through 0 says little.
            ObjectiveUnits units = CurrentSolve.Units;
            (string gap, string flag) = units.Goal.MayBeNegative
                ? ($"{search.Gap:G3} {units.Unit} in", "--abs-gap")
                : ($"{Wording.Percent(search.Gap, search.Objective)} of", "--rel-gap (0.01 is 1%)");
            terminal.Say($"This search is far from done: its gap is still {gap} the {units.Name} "
                + $"after {Wording.Time(search.Elapsed.TotalSeconds)}, and a proof may take very long.");
            terminal.Say($"Ask for less with {flag}, or set --time-limit. Ctrl-C writes what there is so far.");
        }
    }
}
