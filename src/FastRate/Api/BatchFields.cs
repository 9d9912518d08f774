namespace FastRate;

/// <summary>The fields in which the instances of a batch differ, apart from their gains.</summary>
/// <remarks>
/// Each property is empty, which leaves the field to the shared problem, or has a row for each instance, one after the other. A
/// row is what the <see cref="Problem"/>'s property of the same name takes, so N instances of K links have N weights or N × K.
/// The memory is not copied, and must not change during a solve.
/// </remarks>
public sealed class BatchFields
{
    private static readonly Field[] Fields =
    [
        new("noise", each => each.Noise, (problem, row) => problem.Noise = row, Row.EachPower),
        new("totalPower", each => each.TotalPower, (problem, row) => problem.TotalPower = row[0], Row.One),
        new("maxPower", each => each.MaxPower, (problem, row) => problem.MaxPower = row),
        new("maxCarrierPower", each => each.MaxCarrierPower, (problem, row) => problem.MaxCarrierPower = row),
        new("weights", each => each.Weights, (problem, row) => problem.Weights = row),
        new("minRates", each => each.MinRates, (problem, row) => problem.MinRates = row),
        new("sinrGap", each => each.SinrGap, (problem, row) => problem.SinrGap = row[0], Row.One),
        new("selfInterference", each => each.SelfInterference, (problem, row) => problem.SelfInterference = row),
        new("maxSinr", each => each.MaxSinr, (problem, row) => problem.MaxSinr = row),
        new("inefficiency", each => each.Inefficiency, (problem, row) => problem.Inefficiency = row),
        new("circuitPower", each => each.CircuitPower, (problem, row) => problem.CircuitPower = row),
    ];

    // The longest row that a field takes. Each also takes those before it.
    private enum Row
    {
        One,
        EachLink,
        EachPower,
    }

    /// <summary>For each instance one number, or K; with carriers also one for each carrier and link.</summary>
    public ReadOnlyMemory<double> Noise { get; set; }

    /// <summary>For each instance one number.</summary>
    public ReadOnlyMemory<double> TotalPower { get; set; }

    /// <summary>For each instance one number, or K.</summary>
    public ReadOnlyMemory<double> MaxPower { get; set; }

    /// <inheritdoc cref="MaxPower"/>
    public ReadOnlyMemory<double> MaxCarrierPower { get; set; }

    /// <inheritdoc cref="MaxPower"/>
    public ReadOnlyMemory<double> Weights { get; set; }

    /// <inheritdoc cref="MaxPower"/>
    public ReadOnlyMemory<double> MinRates { get; set; }

    /// <inheritdoc cref="TotalPower"/>
    public ReadOnlyMemory<double> SinrGap { get; set; }

    /// <inheritdoc cref="MaxPower"/>
    public ReadOnlyMemory<double> SelfInterference { get; set; }

    /// <inheritdoc cref="MaxPower"/>
    public ReadOnlyMemory<double> MaxSinr { get; set; }

    /// <inheritdoc cref="MaxPower"/>
    public ReadOnlyMemory<double> Inefficiency { get; set; }

    /// <inheritdoc cref="MaxPower"/>
    public ReadOnlyMemory<double> CircuitPower { get; set; }

    /// <summary>For each instance the limit of each of the shared problem's budgets.</summary>
    public ReadOnlyMemory<double> BudgetLimits { get; set; }

    /// <summary>For each instance the powers to start from, as <see cref="Solver.SolveFrom"/> takes them.</summary>
    public ReadOnlyMemory<double> Start { get; set; }

    internal static ReadOnlySpan<double> RowOf(ReadOnlyMemory<double> rows, int index, int count) =>
        rows.Span.Slice(rows.Length / count * index, rows.Length / count);

    internal static void CheckLength(string name, int length, int count, ReadOnlySpan<int> rowLengths)
    {
        if (length > 0 && (count == 0 || length % count != 0 || !rowLengths.Contains(length / count)))
        {
            string choices = string.Join(" or ", rowLengths.ToArray().Distinct());
            throw new ArgumentException(
                $"{name} has {length} values for {count} instances, but it needs {choices} for each.", name);
        }
    }

    /// <summary>Checks what does not depend on the values: the lengths, and that nothing required is missing.</summary>
    /// <param name="probe">A copy of the shared problem, which is changed.</param>
    /// <param name="count">The number of instances.</param>
    internal void Check(Problem probe, int count)
    {
        ReadOnlySpan<int> rowLengths = [1, probe.Links, probe.PowerCount];
        foreach (Field field in Fields)
        {
            int length = field.Rows(this).Length;
            CheckLength(field.Name, length, count, rowLengths[..((int)field.Longest + 1)]);
            if (length > 0)
            {
                field.Set(probe, [1]);
            }
        }

        CheckLength("budgetLimits", BudgetLimits.Length, count, [probe.BudgetCount]);
        CheckLength("start", Start.Length, count, [probe.PowerCount]);
    }

    internal void RequireApartFrom(ReadOnlySpan<double> output)
    {
        string? name = BudgetLimits.Span.Overlaps(output) ? "budgetLimits" : Start.Span.Overlaps(output) ? "start" : null;
        foreach (Field field in Fields)
        {
            name = field.Rows(this).Span.Overlaps(output) ? field.Name : name;
        }

        if (name is not null)
        {
            throw new ArgumentException($"{name} overlaps power, rates or schedules; each needs memory of its own.", name);
        }
    }

    /// <summary>Gives a copy of the shared problem the rows of one of <paramref name="count"/> instances.</summary>
    internal void CopyTo(Problem problem, Problem shared, int index, int count)
    {
        foreach (Field field in Fields)
        {
            if (field.Rows(this) is { IsEmpty: false } rows)
            {
                field.Set(problem, RowOf(rows, index, count));
            }
        }

        if (!BudgetLimits.IsEmpty)
        {
            ReadOnlySpan<double> limits = RowOf(BudgetLimits, index, count);
            problem.ClearBudgets();
            for (int at = 0; at < limits.Length; at++)
            {
                Budget budget = shared.GetBudget(at);
                problem.AddBudget(budget.Links, limits[at], budget.Coefficients);
            }
        }
    }

    private sealed record Field(
        string Name, Func<BatchFields, ReadOnlyMemory<double>> Rows, Action<Problem, ReadOnlySpan<double>> Set,
        Row Longest = Row.EachLink);
}
