namespace FastRate.Tests.Support;

/// <summary>The problem's formulas in plain scalar code that shares nothing with the library.</summary>
internal static class Plain
{
    public static double Of(ReadOnlySpan<double> field, int link, double fallback) =>
        field.IsEmpty ? fallback : field[field.Length == 1 ? 0 : link];

    public static double Limit(Problem problem, int link) =>
        Math.Min(Of(problem.MaxPower, link, double.PositiveInfinity), problem.TotalPower ?? double.PositiveInfinity);

    public static double LogOnePlus(double x) =>
        x < 1e-3
            ? x * (1 - (x * (0.5 - (x * ((1.0 / 3) - (x * (0.25 - (x / 5))))))))
            : Math.Log(1 + x) - ((1 + x - 1 - x) / (1 + x));

    public static double[] Rates(Problem problem, double[] power)
    {
        int links = problem.Links;
        var rates = new double[links];
        for (int k = 0; k < links; k++)
        {
            double heard = Of(problem.Noise, k, 0) + (Of(problem.SelfInterference, k, 0) * power[k]);
            for (int l = 0; l < links; l++)
            {
                heard += l == k ? 0 : problem.Gains[(k * links) + l] * power[l];
            }

            rates[k] = LogOnePlus(problem.Gains[(k * links) + k] * power[k] / (problem.SinrGap * heard)) / Math.Log(2);
        }

        return rates;
    }

    public static double Objective(Problem problem, double[] power) =>
        Rates(problem, power).Select((rate, k) => Of(problem.Weights, k, 1) * rate).Sum();

    public static bool MeetsRates(Problem problem, double[] power, double tolerance) =>
        Rates(problem, power).Select((rate, k) => rate >= Of(problem.MinRates, k, 0) - tolerance).All(met => met);

    /// <summary>Checks what every result with an allocation promises.</summary>
    public static void AssertConsistent(Problem problem, Solution solution)
    {
        SolveResult result = solution.Result;
        Assert.True(result.HasAllocation, result.ToString());
        double total = 0;
        for (int k = 0; k < problem.Links; k++)
        {
            Assert.InRange(solution.Power[k], 0, Limit(problem, k));
            total += solution.Power[k];
        }

        Assert.True(total <= (problem.TotalPower ?? double.PositiveInfinity), $"The powers add up to {total}.");
        Assert.True(MeetsRates(problem, solution.Power, 1e-9), "A minimum rate is missed.");
        Assert.All(Rates(problem, solution.Power).Zip(solution.Rates),
            pair => Assert.Equal(pair.First, pair.Second, 1e-12 * pair.First));
        Assert.Equal(Objective(problem, solution.Power), result.Objective, 1e-12 * result.Objective);
        Assert.True(result.UpperBound >= result.Objective);
    }
}
