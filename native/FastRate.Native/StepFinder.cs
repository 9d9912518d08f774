namespace FastRate.Native;

/// <summary>Does what <see cref="Problem.FindSteps"/> does, for any number of sets of powers.</summary>
internal static class StepFinder
{
    public static void Check(Problem problem, int instances, int length)
    {
        if (problem.Table is null)
        {
            throw new ArgumentException("The problem has no rate_table, and so no steps.");
        }

        if (instances == 0 ? length > 0 : length % ((long)instances * problem.PowerCount) != 0)
        {
            throw new ArgumentException(
                $"power has {length} values, which are not whole sets of {problem.PowerCount} "
                + $"for each of {instances} instances.");
        }
    }

    public static void Find(Problem problem, ReadOnlySpan<double> power, Span<int> steps)
    {
        for (int first = 0; first < power.Length; first += problem.PowerCount)
        {
            problem.FindSteps(power.Slice(first, problem.PowerCount), steps.Slice(first, problem.PowerCount));
        }
    }
}
