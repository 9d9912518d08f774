namespace FastRate.Model;

/// <summary>Takes the rounding out of powers that are meant to be at their limits.</summary>
internal static class PowerLimits
{
    /// <summary>Afterwards no power is over its limit, nor is their sum, added up from the first link to the last.</summary>
    public static void Enforce(Problem problem, Span<double> power)
    {
        double total = problem.TotalPower ?? double.PositiveInfinity, factor = 1;
        for (double margin = 1e-16; ; margin *= 2)
        {
            double sum = 0;
            for (int k = 0; k < power.Length; k++)
            {
                power[k] = Math.Min(power[k] * factor, problem.LimitOf(k));
                sum += power[k];
            }

            if (!(sum > total))
            {
                return;
            }

            factor = Math.Min(total / sum, 1 - margin);
        }
    }
}
