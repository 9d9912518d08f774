namespace FastRate.Tests.Support;

/// <summary>Looks for good feasible powers by chance, with <see cref="Plain"/> formulas alone.</summary>
internal static class Sampler
{
    /// <summary>The best objective after ever smaller random changes, from the given powers and from a few others.</summary>
    public static double Best(Problem problem, int seed, double[] given, int starts = 3)
    {
        var random = new Random(seed);
        return Enumerable.Range(0, starts).Max(start =>
            Climb(problem, start == 0 ? given : Problems.FeasiblePowers(problem, random, sparse: start > 1), random));
    }

    private static double Climb(Problem problem, double[] power, Random random)
    {
        double best = Value(problem, power);
        for (double reach = 4; reach > 0.005; reach *= 0.95)
        {
            (int moved, double factor) = (random.Next(power.Length + 1), Math.Exp(reach * ((2 * random.NextDouble()) - 1)));
            double[] trial =
                [.. power.Select((p, at) => at == moved ? (p > 0 ? p : 0.01) * factor : moved == power.Length ? p * factor : p)];
            double load = Math.Max(1, Plain.Sums(problem, trial).Max(sum => sum.Used / sum.Limit) * (1 + 1e-15));
            trial = [.. trial.Select(p => p / load)];
            if (Value(problem, trial) is double value && value > best)
            {
                (best, power) = (value, trial);
            }
        }

        return best;
    }

    private static double Value(Problem problem, double[] power) =>
        Plain.MeetsRates(problem, power, 0) ? Plain.Objective(problem, power) : double.NegativeInfinity;
}
