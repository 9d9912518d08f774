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

    /// <summary>
    /// The same for schedules: it moves time between the given slots and some random ones, and changes their powers.
    /// </summary>
    public static double BestSchedule(Problem problem, int seed, IEnumerable<Slot> given)
    {
        var random = new Random(seed);
        (double Share, double[] Power)[] slots =
        [
            .. given.Select(slot => (slot.Share, slot.Power)),
            .. Enumerable.Range(0, 4).Select(_ => (0.0, Problems.FeasiblePowers(problem, random, sparse: true))),
        ];
        double best = Value(problem, slots);
        for (double reach = 4; reach > 0.005; reach *= 0.97)
        {
            (double Share, double[] Power)[] trial = [.. slots];
            (int from, int to) = (random.Next(slots.Length), random.Next(slots.Length));
            double moved = random.Next(2) * trial[from].Share * Math.Min(1, reach * random.NextDouble());
            trial[from].Share -= moved;
            trial[to] = (trial[to].Share + moved,
                random.Next(2) == 0 ? trial[to].Power : Changed(problem, trial[to].Power, reach, random));
            (best, slots) = Value(problem, trial) is double value && value > best ? (value, trial) : (best, slots);
        }

        return best;
    }

    private static double Climb(Problem problem, double[] power, Random random)
    {
        double best = Value(problem, power);
        for (double reach = 4; reach > 0.005; reach *= 0.95)
        {
            double[] trial = Changed(problem, power, reach, random);
            if (Value(problem, trial) is double value && value > best)
            {
                (best, power) = (value, trial);
            }
        }

        return best;
    }

    private static double[] Changed(Problem problem, double[] power, double reach, Random random)
    {
        (int moved, double factor) = (random.Next(power.Length + 1), Math.Exp(reach * ((2 * random.NextDouble()) - 1)));
        double[] trial =
            [.. power.Select((p, at) => at == moved ? (p > 0 ? p : 0.01) * factor : moved == power.Length ? p * factor : p)];
        double load = Math.Max(1, Plain.Sums(problem, trial).Max(sum => sum.Used / sum.Limit) * (1 + 1e-15));
        return [.. trial.Select(p => p / load)];
    }

    private static double Value(Problem problem, double[] power) => Value(problem, [(1, power)]);

    private static double Value(Problem problem, (double Share, double[] Power)[] slots)
    {
        double[] rates = Plain.Mix(slots.Select(slot => (slot.Share, Plain.Rates(problem, slot.Power))));
        return Plain.Meet(problem, rates, 0) ? Plain.Objective(problem, rates, Plain.Mix(slots)) : double.NegativeInfinity;
    }
}
