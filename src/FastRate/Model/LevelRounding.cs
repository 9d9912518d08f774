using System.Numerics.Tensors;

namespace FastRate.Model;

/// <summary>Moves powers onto a problem's levels.</summary>
internal static class LevelRounding
{
    // A power this little below a level stands for it, as one in single precision may.
    private const double Nearly = 1 + 1e-6;

    /// <summary>Rounds each power down, and then lowers the last members of each sum that is over its limit.</summary>
    public static void RoundDown(Problem problem, LevelList levels, Span<double> power)
    {
        for (int at = 0; at < power.Length; at++)
        {
            (int carrier, int k) = Math.DivRem(at, problem.Links);
            double most = Math.Min(power[at] * Nearly, problem.LimitAt(k, carrier) * (1 + LevelList.Leeway));
            power[at] = power[at] > 0 ? LevelAt(problem, levels, at, most) : 0;
        }

        for (int k = 0; problem.Carriers > 1 && !problem.MaxPower.IsEmpty && k < problem.Links; k++)
        {
            Fit(problem, levels, power, new() { Links = new(in k), Coefficients = [1], Limit = problem.MaxPowerOf[k] });
        }

        for (int index = 0; index < problem.BudgetCount; index++)
        {
            Fit(problem, levels, power, problem.GetBudget(index));
        }

        if (problem.TotalPower is double total)
        {
            Fit(problem, levels, power, new() { Limit = total });
        }
    }

    public static bool AreKept(Problem problem, LevelList levels, ReadOnlySpan<double> power, double tolerance)
    {
        for (int at = 0; at < power.Length; at++)
        {
            double slack = power[at] * Math.Max(tolerance, 2 * LevelList.Leeway);
            if (LevelAt(problem, levels, at, power[at] + slack) < power[at] - slack)
            {
                return false;
            }
        }

        return true;
    }

    private static double LevelAt(Problem problem, LevelList levels, int at, double most)
    {
        double full = problem.FullPowerAt(at % problem.Links, at / problem.Links);
        return levels.Shares[levels.LevelAt(most, full)] * full;
    }

    // A budget without links stands for the total.
    private static void Fit(Problem problem, LevelList levels, Span<double> power, scoped Budget budget)
    {
        int members = budget.Links.IsEmpty ? problem.Links : budget.Links.Length;
        while (true)
        {
            double used = budget.Links.IsEmpty ? TensorPrimitives.Sum<double>(power) : budget.UsedBy(power, problem.Links);
            double excess = used - (budget.Limit * (1 + LevelList.Leeway));
            if (!(excess > 0))
            {
                return;
            }

            for (int place = (problem.Carriers * members) - 1; place >= 0 && excess > 0; place--)
            {
                (int carrier, int i) = Math.DivRem(place, members);
                (int k, double coefficient) = budget.Links.IsEmpty ? (i, 1) : (budget.Links[i], budget.Coefficients[i]);
                ref double own = ref power[(carrier * problem.Links) + k];
                double lower = coefficient > 0 && own > 0
                    ? LevelAt(problem, levels, (carrier * problem.Links) + k, Math.BitDecrement(own))
                    : own;
                (excess, own) = (excess - (coefficient * (own - lower)), lower);
            }
        }
    }
}
