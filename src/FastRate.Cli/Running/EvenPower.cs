namespace FastRate.Cli.Running;

/// <summary>The power behind an SNR: the most that a link alone can put on every carrier at once.</summary>
internal static class EvenPower
{
    /// <summary>For each link, under all limits but the total.</summary>
    public static double[] OfLinks(Problem problem)
    {
        double[] sums = [.. Enumerable.Range(0, problem.Links).Select(k => problem.MaxPowerOf[k])];
        for (int index = 0; index < problem.BudgetCount; index++)
        {
            Budget budget = problem.GetBudget(index);
            for (int i = 0; i < budget.Links.Length; i++)
            {
                double most = budget.Coefficients[i] > 0 ? budget.Limit / budget.Coefficients[i] : double.PositiveInfinity;
                sums[budget.Links[i]] = Math.Min(sums[budget.Links[i]], most);
            }
        }

        return [.. sums.Select((sum, k) => Math.Min(sum / problem.Carriers, problem.MaskOf(k)))];
    }

    /// <summary>Each link's SNR on its best carrier, under all limits.</summary>
    public static double[] BestSnrs(Problem problem)
    {
        double total = problem.TotalPower / problem.Carriers ?? double.PositiveInfinity;
        double BestGain(int k) =>
            Enumerable.Range(0, problem.Carriers).Max(carrier => problem.DirectGain(k, carrier) / problem.NoiseAt(k, carrier));
        return [.. OfLinks(problem).Select((power, k) => Math.Min(power, total) * BestGain(k))];
    }
}
