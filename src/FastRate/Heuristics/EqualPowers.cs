namespace FastRate.Heuristics;

/// <summary>
/// The same power for every link and carrier. All rise together, and each stops when a limit on it is reached, which leaves the
/// rest to the others.
/// </summary>
internal static class EqualPowers
{
    private const double Rising = -1;

    public static void Allocate(Problem problem, Span<double> power)
    {
        Span<double> first = power[..problem.Links];
        first.Fill(Rising);
        while (first.Contains(Rising))
        {
            (double level, int budget) = FirstFull(problem, first);
            if (StopAtOwnLimits(problem, first, level))
            {
                continue;
            }

            if (budget < 0)
            {
                first.Replace(Rising, level);
                break;
            }

            // Stations with equal budgets and numbers of users are all full at once.
            for (int index = budget; index < problem.BudgetCount; index++)
            {
                Budget full = problem.GetBudget(index);
                for (int i =
                    0, count = index == budget || LevelOf(problem, full, first) <= level ? full.Links.Length : 0; i < count; i++)
                {
                    ref double own = ref first[full.Links[i]];
                    own = own == Rising && full.Coefficients[i] > 0 ? level : own;
                }
            }
        }

        for (int carrier = 1; carrier < problem.Carriers; carrier++)
        {
            first.CopyTo(power[(carrier * problem.Links)..]);
        }

        for (int k = 0; problem.HasMasks && k < problem.Links; k++)
        {
            SpreadUnderMasks(problem, k, power);
        }
    }

    // What a mask cuts off goes to the link's other carriers.
    private static void SpreadUnderMasks(Problem problem, int k, Span<double> power)
    {
        double sum = power[k] * problem.Carriers, level = power[k];
        for (double before = -1; level > before;)
        {
            (double left, int open) = (sum, 0);
            for (int carrier = 0; carrier < problem.Carriers; carrier++)
            {
                double mask = problem.MaskAt(k, carrier);
                power[(carrier * problem.Links) + k] = Math.Min(level, mask);
                (left, open) = mask <= level ? (left - mask, open) : (left, open + 1);
            }

            (before, level) = (level, open > 0 ? left / open : level);
        }
    }

    /// <summary>
    /// The level at which a shared limit is first reached, and which one that is: a budget, or −1 for the total.
    /// </summary>
    private static (double Level, int Budget) FirstFull(Problem problem, ReadOnlySpan<double> power)
    {
        double left = problem.Total / problem.Carriers;
        foreach (double own in power)
        {
            left -= Math.Max(own, 0);
        }

        (double level, int which) = (left / power.Count(Rising), -1);
        for (int index = 0; index < problem.BudgetCount; index++)
        {
            double own = LevelOf(problem, problem.GetBudget(index), power);
            (level, which) = own < level ? (own, index) : (level, which);
        }

        return (Math.Max(level, 0), which);
    }

    // Infinite if none of its links is still rising.
    private static double LevelOf(Problem problem, Budget budget, ReadOnlySpan<double> power)
    {
        (double room, double slope) = (budget.Limit / problem.Carriers, 0);
        for (int i = 0; i < budget.Links.Length; i++)
        {
            double own = power[budget.Links[i]], coefficient = budget.Coefficients[i];
            (room, slope) = own == Rising ? (room, slope + coefficient) : (room - (coefficient * own), slope);
        }

        return slope > 0 ? room / slope : double.PositiveInfinity;
    }

    private static bool StopAtOwnLimits(Problem problem, Span<double> power, double level)
    {
        bool any = false;
        for (int k = 0; k < power.Length; k++)
        {
            double mask = problem.HasMasks ? 0 : problem.MaskAt(k, 0);
            for (int carrier = 0; problem.HasMasks && carrier < problem.Carriers; carrier++)
            {
                mask += problem.MaskAt(k, carrier) / problem.Carriers;
            }

            double limit = Math.Min(problem.MaxPowerOf[k] / problem.Carriers, mask);
            if (power[k] == Rising && limit <= level)
            {
                (power[k], any) = (limit, true);
            }
        }

        return any;
    }
}
