namespace FastRate.Model;

/// <summary>The limits on powers in the user's units, which lie carrier after carrier.</summary>
internal static class PowerLimits
{
    // About half of the last bit, so that the first try takes off as little as it can.
    private const double FirstMargin = 1e-16;

    /// <summary>Takes out of one slot its roundings, and what little a search leaves to the second link of a set.</summary>
    public static void Enforce(Problem problem, Span<double> power)
    {
        problem.Sets?.Enforce(power);
        if (problem.Levels is LevelList levels)
        {
            LevelRounding.RoundDown(problem, levels, power);
        }

        ScaleDown(problem, power);
    }

    /// <summary>Until no power is over its limit, nor is any sum of them, added up from the first to the last.</summary>
    public static void ScaleDown(Problem problem, Span<double> power)
    {
        double factor = 1;
        for (double margin = FirstMargin; ; margin *= 2)
        {
            for (int carrier = 0, at = 0; at < power.Length; carrier++)
            {
                for (int k = 0; k < problem.Links; k++, at++)
                {
                    power[at] = power[at] == 0 ? 0 : Math.Min(power[at] * factor, problem.LimitAt(k, carrier));
                }
            }

            if (!(Load(problem, power) is > 1 and double load))
            {
                return;
            }

            factor = Math.Min(1 / load, 1 - margin);
        }
    }

    public static bool AreKept(Problem problem, ReadOnlySpan<double> power, double tolerance)
    {
        for (int at = 0; at < power.Length; at++)
        {
            if (!(power[at] >= 0 && power[at] <= problem.LimitAt(at % problem.Links, at / problem.Links) * (1 + tolerance)))
            {
                return false;
            }
        }

        return !(Load(problem, power) > 1 + tolerance) && problem.Sets?.AreKept(power) != false
            && (problem.Levels is not LevelList levels || LevelRounding.AreKept(problem, levels, power, tolerance));
    }

    /// <summary>The largest share of its limit that any sum of powers takes. It is above 1 whenever a sum is over.</summary>
    public static double Load(Problem problem, ReadOnlySpan<double> power)
    {
        double load = problem.TotalPower is double total ? Share(Sum(power, 0, 1), total) : 0;
        for (int k = 0; problem.Carriers > 1 && !problem.MaxPower.IsEmpty && k < problem.Links; k++)
        {
            load = Math.Max(load, Share(Sum(power, k, problem.Links), problem.MaxPowerOf[k]));
        }

        for (int index = 0; index < problem.BudgetCount; index++)
        {
            Budget budget = problem.GetBudget(index);
            load = Math.Max(load, Share(budget.UsedBy(power, problem.Links), budget.Limit));
        }

        return load;
    }

    /// <summary>A link's sum over the carriers.</summary>
    public static double SumOf(int k, Problem problem, ReadOnlySpan<double> power) => Sum(power, k, problem.Links);

    private static double Sum(ReadOnlySpan<double> power, int first, int step)
    {
        double sum = 0;
        for (int at = first; at < power.Length; at += step)
        {
            sum += power[at];
        }

        return sum;
    }

    private static double Share(double used, double limit) =>
        used > limit ? Math.Max(used / limit, Math.BitIncrement(1.0)) : used > 0 ? used / limit : 0;
}
