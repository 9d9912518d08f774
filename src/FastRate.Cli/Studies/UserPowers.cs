using FastRate.Cli.Output;
using FastRate.Data.Arrays;
using FastRate.Data.Reading;
using FastRate.Data.Results;
using FastRate.Model;

namespace FastRate.Cli.Studies;

/// <summary>The user's own allocations, one row for each instance, scored as if they came from a method.</summary>
internal sealed class UserPowers
{
    // Networks usually compute in single precision, and solvers leave powers a hair below 0.
    private const double Tolerance = 1e-6;
    private const string Flag = "--powers-variable";

    private readonly Func<long, InstanceShape, double[]> powersOf;

    /// <param name="path">Of an array that <see cref="PowerTable"/> takes.</param>
    /// <param name="variable">The array to read, if several fit.</param>
    /// <param name="batch">N, K and the carriers.</param>
    /// <param name="allowsMore">Only the first N instances were taken, so there may be more rows.</param>
    public UserPowers(string path, string? variable, BatchSize batch, bool allowsMore)
    {
        var table = new PowerTable(batch, allowsMore);
        try
        {
            using var file = new InputFile(InputFile.OpenRead(path)) { TakesTruth = true };
            IReadOnlyList<NumericArray> arrays = file.OpenArrays();
            NumericArray chosen = ArrayChoice.Choose(arrays, variable, array => table.Fits(array) ? 1 : 0, Flag);
            (powersOf, string? doubt) = table.Read(chosen);
            string?[] notes = [ArrayChoice.Note(arrays, chosen, variable, Flag), doubt, .. chosen.Table?.Warnings ?? []];
            Warnings = [.. notes.OfType<string>()];
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException($"--powers {path}: {error.Message}", error);
        }
    }

    public List<string> Warnings { get; }

    public Trial Score(long index, Problem problem)
    {
        double[] power = powersOf(index, InstanceShape.Of(problem)), rates = new double[problem.Links];
        if (problem.Levels is LevelList levels && AreSwitches(problem, levels, power))
        {
            power = [.. power.Select((on, at) => on * levels.Shares[^1] * FullPowerAt(problem, at))];
        }

        string? fault = BrokenLimit(problem, power) ?? BrokenLevel(problem, power) ?? BrokenSet(problem, power)
            ?? BrokenSum(problem, power);
        double objective = 0;
        if (fault is null)
        {
            // What the tolerance let through is taken back, so that it cannot beat the optimum.
            power = [.. power.Select(value => Math.Max(value, 0))];
            PowerLimits.Enforce(problem, power);
            objective = problem.Evaluate(power, rates);
            fault = Enumerable.Range(0, rates.Length)
                .Where(k => rates[k] < problem.MinRateOf[k] - Tolerance)
                .Select(k => $"link {k} has a rate of {rates[k]:G7}, below its minRates of {problem.MinRateOf[k]:G7}")
                .FirstOrDefault();
        }

        double floor = new ObjectiveUnits(problem.Objective).Floor;
        return fault is null
            ? new(SolveStatus.Feasible, objective, double.PositiveInfinity, 0, double.NaN)
            : new(SolveStatus.NotFound, floor, double.PositiveInfinity, 0, double.NaN, fault);
    }

    private static bool IsOver(double used, double? limit) => used > limit * (1 + Tolerance);

    private static double FullPowerAt(Problem problem, int at) => problem.FullPowerAt(at % problem.Links, at / problem.Links);

    private static bool IsLevel(double power, LevelList levels, double full) =>
        power <= Tolerance * levels.Shares[1] * full
        || power <= levels.Shares[levels.LevelAt(power * (1 + Tolerance), full)] * full * (1 + Tolerance);

    // Where a power of 1 is itself a level, it stands for that.
    private static bool AreSwitches(Problem problem, LevelList levels, double[] power) =>
        !power.ContainsAnyExcept(0, 1) && !power.Index().All(one => IsLevel(one.Item, levels, FullPowerAt(problem, one.Index)));

    private static string? BrokenLevel(Problem problem, double[] power)
    {
        for (int at = 0; problem.Levels is LevelList levels && at < power.Length; at++)
        {
            if (!IsLevel(power[at], levels, FullPowerAt(problem, at)))
            {
                (int carrier, int k) = Math.DivRem(at, problem.Links);
                return $"link {k} has a power of {power[at]:G7}{(problem.HasCarriers ? $" on carrier {carrier}" : "")}, "
                    + $"which is {power[at] / FullPowerAt(problem, at):G7} of its limit and not among the powerLevels";
            }
        }

        return null;
    }

    private static string? BrokenLimit(Problem problem, double[] power)
    {
        double[] least = [.. Enumerable.Range(0, problem.Links).Select(k => -Tolerance * problem.LimitOf(k))];
        for (int at = 0; at < power.Length; at++)
        {
            (int carrier, int k) = Math.DivRem(at, problem.Links);
            string? fault = !(power[at] >= least[k] && double.IsFinite(power[at])) ? "which is not a power"
                : IsOver(power[at], problem.MaxPowerOf[k]) ? $"over its maxPower of {problem.MaxPowerOf[k]:G7}"
                : IsOver(power[at], problem.MaskAt(k, carrier)) ? $"over its maxCarrierPower of {problem.MaskAt(k, carrier):G7}"
                : null;
            if (fault is not null)
            {
                return $"link {k} has a power of {power[at]:G7}{(problem.HasCarriers ? $" on carrier {carrier}" : "")}, {fault}";
            }
        }

        return null;
    }

    // A power within the tolerance of 0 counts as off.
    private static string? BrokenSet(Problem problem, double[] power)
    {
        for (int index = 0; index < problem.Sets?.Count; index++)
        {
            int[] set = [.. problem.Sets[index]];
            for (int carrier = 0; carrier < problem.Carriers; carrier++)
            {
                if (Array.FindAll(set, k => power[(carrier * problem.Links) + k] > Tolerance * problem.LimitAt(k, carrier))
                    is [int one, int other, ..])
                {
                    return $"links {one} and {other} both have power{(problem.HasCarriers ? $" on carrier {carrier}" : "")}, but "
                        + (index < problem.ExclusiveCount ? $"exclusive[{index}]" : $"station {index - problem.ExclusiveCount}")
                        + " allows only one";
                }
            }
        }

        return null;
    }

    private static string? BrokenSum(Problem problem, double[] power)
    {
        for (int k = 0; problem.Carriers > 1 && k < problem.Links; k++)
        {
            double sum = Enumerable.Range(0, problem.Carriers).Sum(carrier => power[(carrier * problem.Links) + k]);
            if (IsOver(sum, problem.MaxPowerOf[k]))
            {
                return $"the powers of link {k} add up to {sum:G7}, over its maxPower of {problem.MaxPowerOf[k]:G7}";
            }
        }

        for (int index = 0; index < problem.BudgetCount; index++)
        {
            Budget budget = problem.GetBudget(index);
            if (budget.UsedBy(power, problem.Links) is double used && IsOver(used, budget.Limit))
            {
                return ProblemOutput.OwnBudgets(problem).Contains(index)
                    ? $"the powers take {used:G7} of budgets[{index}], over its limit of {budget.Limit:G7}"
                    : $"station {problem.Serving[budget.Links[0]]} sends {used:G7}, over its stationPower of {budget.Limit:G7}";
            }
        }

        return IsOver(power.Sum(), problem.TotalPower)
            ? $"the powers add up to {power.Sum():G7}, over the totalPower of {problem.TotalPower:G7}"
            : null;
    }
}
