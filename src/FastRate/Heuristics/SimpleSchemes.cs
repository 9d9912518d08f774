namespace FastRate.Heuristics;

/// <summary>The two comparison schemes that look at nothing but the direct gains and the limits.</summary>
internal static class SimpleSchemes
{
    /// <summary>Everything to the largest direct gain among the links that may transmit.</summary>
    public static void Greedy(Problem problem, Span<double> power)
    {
        int strongest = 0;
        for (int k = 1; k < problem.Links; k++)
        {
            if (problem.LimitOf(k) > 0
                && (problem.LimitOf(strongest) == 0 || problem.DirectGain(k) > problem.DirectGain(strongest)))
            {
                strongest = k;
            }
        }

        power.Clear();
        power[strongest] = problem.LimitOf(strongest);
    }

    /// <summary>The same power for all. What a link's own limit keeps it from taking is shared by the rest.</summary>
    public static void Equal(Problem problem, Span<double> power)
    {
        double level = 0;
        for (int capped = -1, before = -2; capped > before && capped < problem.Links;)
        {
            double left = problem.TotalPower ?? double.PositiveInfinity;
            (before, capped) = (capped, 0);
            for (int k = 0; k < problem.Links; k++)
            {
                if (problem.MaxPowerOf[k] <= level)
                {
                    left -= problem.MaxPowerOf[k];
                    capped++;
                }
            }

            level = capped < problem.Links ? Math.Max(level, left / (problem.Links - capped)) : level;
        }

        for (int k = 0; k < problem.Links; k++)
        {
            power[k] = Math.Min(level, problem.LimitOf(k));
        }
    }
}
