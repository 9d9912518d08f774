namespace FastRate.Model;

/// <summary>Which method takes which problem.</summary>
internal static class MethodScope
{
    /// <summary>A node of the D.C. method takes 2 K² numbers and its program as many, so more would only waste memory.</summary>
    public const int MostLinksForDc = 128;

    /// <summary>Why the method does not take the problem; null if it does.</summary>
    public static string? Refusal(Problem problem, Method method) =>
        method == Method.Dc && problem.Links > MostLinksForDc
            ? $"Method dc takes up to {MostLinksForDc} links, not {problem.Links}. Use auto."
        : problem.IsWide && Refused(problem, method) is string field
            ? $"Method {NameOf(method)} does not take {field}. Use auto or local."
        : null;

    private static string? Refused(Problem problem, Method method)
    {
        bool carriers = problem.Carriers > 1, budgets = problem.BudgetCount > 0, caps = !problem.MaxSinr.IsEmpty;
        return method switch
        {
            Method.Greedy or Method.SirBalancing or Method.LeastPower => carriers ? "carriers" : null,
            Method.Dc => carriers ? "carriers" : caps ? "maxSinr" : problem.TimeSharing ? "timeSharing"
                : problem.Objective != Objective.SumRate ? $"objective {problem.Goal.Name}"
                : null,
            Method.Waterfilling or Method.IterativeWaterfilling =>
                budgets ? "budgets" : caps && !carriers ? "maxSinr on a single carrier" : null,
            Method.Wmmse or Method.Fp => carriers ? "carriers" : caps ? "maxSinr"
                : budgets && problem.TotalPower is not null ? "budgets together with totalPower"
                : budgets && Overlap(problem) ? "budgets that share a link"
                : null,
            _ => null,
        };
    }

    private static bool Overlap(Problem problem)
    {
        Span<bool> taken = stackalloc bool[problem.Links];
        taken.Clear();
        for (int index = 0; index < problem.BudgetCount; index++)
        {
            foreach (int link in problem.GetBudget(index).Links)
            {
                if (taken[link])
                {
                    return true;
                }

                taken[link] = true;
            }
        }

        return false;
    }

    public static string NameOf(Method method) => method switch
    {
        Method.LeastPower => "least-power",
        Method.SirBalancing => "sir-balancing",
        Method.IterativeWaterfilling => "iterative-waterfilling",
        _ => method.ToString().ToLowerInvariant(),
    };
}
