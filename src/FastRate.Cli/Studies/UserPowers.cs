using FastRate.Data.Arrays;
using FastRate.Data.Reading;

namespace FastRate.Cli.Studies;

/// <summary>The user's own allocations, one row for each instance, scored as if they came from a method.</summary>
internal sealed class UserPowers
{
    // Networks usually compute in single precision, and solvers leave powers a hair below 0.
    private const double Tolerance = 1e-6;
    private const string Flag = "--powers-variable";

    private readonly double[] values;
    private readonly Trimming table;
    private readonly bool rowIsInstance;
    private readonly int links;

    /// <param name="path">An array of N × K, or of K × N if that is the only way that it fits.</param>
    /// <param name="variable">The array to read, if several fit.</param>
    /// <param name="batch">N and K.</param>
    /// <param name="allowsMore">Only the first N instances were taken, so there may be more rows.</param>
    public UserPowers(string path, string? variable, BatchSize batch, bool allowsMore)
    {
        links = batch.Links;
        bool Enough(long rows) => batch.IsCount(rows) || (allowsMore && rows > batch.KeptCount);
        long[] Table(NumericArray candidate) => candidate.Shape.Length == 2 ? candidate.Shape
            : candidate.Shape.Where(length => length != 1).ToArray() switch
            {
                [] => [1, 1],
                [long only] => links == 1 ? [only, 1] : [1, only],
                var shape => shape,
            };

        // A header or an index of numbers is dropped where the table then has just the right size, and does not with it.
        Trimming[] Fitting(NumericArray candidate) => Table(candidate) is not [long rows, long columns] ? [] :
        [
            .. Trimming.Of(rows, columns, candidate.Table)
                .Where(one => (Enough(one.Rows) && one.Columns == links) || (Enough(one.Columns) && one.Rows == links))
                .OrderByDescending(one => batch.IsCount(one.Columns == links ? one.Rows : one.Columns)),
        ];
        try
        {
            using var file = new InputFile(InputFile.OpenRead(path));
            IReadOnlyList<NumericArray> arrays = file.OpenArrays();
            NumericArray chosen = ArrayChoice.Choose(arrays, variable, array => Math.Sign(Fitting(array).Length), Flag);
            (chosen as UnreadableArray)?.Open();
            table = Fitting(chosen) is [Trimming best, ..] && !chosen.IsComplex ? best : throw new InvalidDataException(
                $"it is {chosen.ShapeText}, but it needs {batch.KeptCount} × {links} real numbers: "
                + "a row of powers for each instance.");
            chosen.Open();
            (values, rowIsInstance) = (Slices.All(chosen), Enough(table.Rows) && table.Columns == links);
            string?[] notes =
                [ArrayChoice.Note(arrays, chosen, variable, Flag), table.Doubt(chosen.Table), .. chosen.Table?.Warnings ?? []];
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
        double At(long row, long column) =>
            values[((row + table.FirstRow) * (table.Columns + table.FirstColumn)) + column + table.FirstColumn];
        double[] power =
            [.. Enumerable.Range(0, Math.Min(links, problem.Links)).Select(k => rowIsInstance ? At(index, k) : At(k, index))];
        var rates = new double[power.Length];
        string? fault = BrokenLimit(problem, power);
        double objective = 0;
        if (fault is null)
        {
            // What the tolerance let through is taken back, so that it cannot beat the optimum.
            power = [.. power.Select(value => Math.Max(value, 0))];
            Model.PowerLimits.Enforce(problem, power);
            objective = problem.Evaluate(power, rates);
            fault = Enumerable.Range(0, rates.Length)
                .Where(k => rates[k] < problem.MinRateOf[k] - Tolerance)
                .Select(k => $"link {k} has a rate of {rates[k]:G7}, below its minRates of {problem.MinRateOf[k]:G7}")
                .FirstOrDefault();
        }

        return fault is null
            ? new(SolveStatus.Feasible, objective, double.PositiveInfinity, 0, double.NaN)
            : new(SolveStatus.NotFound, 0, double.PositiveInfinity, 0, double.NaN, fault);
    }

    private static string? BrokenLimit(Problem problem, double[] power)
    {
        for (int k = 0; k < power.Length; k++)
        {
            if (!(power[k] >= -Tolerance * problem.LimitOf(k) && power[k] <= problem.MaxPowerOf[k] * (1 + Tolerance)
                && double.IsFinite(power[k])))
            {
                return $"link {k} has a power of {power[k]:G7}, " + (power[k] > 0 && double.IsFinite(power[k])
                    ? $"over its maxPower of {problem.MaxPowerOf[k]:G7}"
                    : "which is not a power");
            }
        }

        return power.Sum() > problem.TotalPower * (1 + Tolerance)
            ? $"the powers add up to {power.Sum():G7}, over the totalPower of {problem.TotalPower:G7}"
            : null;
    }
}
