namespace FastRate.Heuristics;

/// <summary>Everything to the largest direct gain among the links that may transmit.</summary>
internal static class Greedy
{
    public static void Allocate(Problem problem, Span<double> power)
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
}
