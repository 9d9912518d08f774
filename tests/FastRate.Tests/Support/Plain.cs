namespace FastRate.Tests.Support;

/// <summary>The problem's formulas in plain scalar code that shares nothing with the library.</summary>
internal static class Plain
{
    public static double Of(ReadOnlySpan<double> field, int link, double fallback) =>
        field.IsEmpty ? fallback : field[field.Length == 1 ? 0 : link];

    /// <summary>The most that a link can have on a carrier, budgets aside.</summary>
    public static double Limit(Problem problem, int link) => Math.Min(
        Math.Min(Of(problem.MaxPower, link, double.PositiveInfinity), Of(problem.MaxCarrierPower, link, double.PositiveInfinity)),
        problem.TotalPower ?? double.PositiveInfinity);

    /// <summary>Each limit on a sum of powers, and that sum.</summary>
    public static List<(double Used, double Limit)> Sums(Problem problem, double[] power)
    {
        int links = problem.Links;
        List<(double, double)> sums = [(power.Aggregate((sum, p) => sum + p), problem.TotalPower ?? double.PositiveInfinity)];
        sums.AddRange(power.Select((p, at) => (p, Of(problem.MaxCarrierPower, at % links, double.PositiveInfinity))));
        for (int k = 0; k < links; k++)
        {
            sums.Add((power.Where((_, at) => at % links == k).Aggregate((sum, p) => sum + p),
                Of(problem.MaxPower, k, double.PositiveInfinity)));
        }

        for (int index = 0; index < problem.BudgetCount; index++)
        {
            Budget budget = problem.GetBudget(index);
            double used = 0;
            for (int at = 0; at < problem.Carriers * budget.Links.Length; at++)
            {
                (int carrier, int i) = Math.DivRem(at, budget.Links.Length);
                used += budget.Coefficients[i] * power[(carrier * links) + budget.Links[i]];
            }

            sums.Add((used, budget.Limit));
        }

        return sums;
    }

    public static double LogOnePlus(double x) =>
        x < 1e-3
            ? x * (1 - (x * (0.5 - (x * ((1.0 / 3) - (x * (0.25 - (x / 5))))))))
            : Math.Log(1 + x) - ((1 + x - 1 - x) / (1 + x));

    public static double[] Rates(Problem problem, double[] power)
    {
        int links = problem.Links;
        var rates = new double[links];
        for (int at = 0; at < power.Length; at++)
        {
            int k = at % links;
            ReadOnlySpan<double> gains = problem.Gains.Slice(at * links, links), sent = power.AsSpan(at - k, links);
            double heard =
                Of(problem.Noise, problem.Noise.Length > links ? at : k, 0) + (Of(problem.SelfInterference, k, 0) * sent[k]);
            for (int l = 0; l < links; l++)
            {
                heard += l == k ? 0 : gains[l] * sent[l];
            }

            double sinr =
                Math.Min(gains[k] * sent[k] / (problem.SinrGap * heard), Of(problem.MaxSinr, k, double.PositiveInfinity));
            rates[k] += LogOnePlus(sinr) / Math.Log(2);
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
        Assert.DoesNotContain(solution.Power, power => !(power >= 0));
        Assert.DoesNotContain(Sums(problem, solution.Power), sum => sum.Used > sum.Limit);
        Assert.True(MeetsRates(problem, solution.Power, 1e-9), "A minimum rate is missed.");
        Assert.All(Rates(problem, solution.Power).Zip(solution.Rates),
            pair => Assert.Equal(pair.First, pair.Second, 1e-12 * pair.First));
        Assert.Equal(Objective(problem, solution.Power), result.Objective, 1e-12 * result.Objective);
        Assert.True(result.UpperBound >= result.Objective);
    }
}
