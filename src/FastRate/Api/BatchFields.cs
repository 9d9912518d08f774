namespace FastRate;

/// <summary>The fields in which the instances of a batch differ, apart from their gains.</summary>
/// <remarks>
/// Each property is empty, which leaves the field to the shared problem, or has a row for each instance, one after the other. A
/// row is what the <see cref="Problem"/>'s property of the same name takes, so N instances of K links have N weights or N × K.
/// The memory is not copied, and must not change during a solve.
/// </remarks>
public sealed class BatchFields
{
    private readonly ReadOnlyMemory<double>[] rows = new ReadOnlyMemory<double>[Field.Numbers.Length];

    /// <summary>For each instance one number, or K; with carriers also one for each carrier and link.</summary>
    public ReadOnlyMemory<double> Noise { get => this[FieldId.Noise]; set => this[FieldId.Noise] = value; }

    /// <summary>For each instance one number.</summary>
    public ReadOnlyMemory<double> TotalPower { get => this[FieldId.TotalPower]; set => this[FieldId.TotalPower] = value; }

    /// <summary>For each instance one number, or K.</summary>
    public ReadOnlyMemory<double> MaxPower { get => this[FieldId.MaxPower]; set => this[FieldId.MaxPower] = value; }

    /// <inheritdoc cref="Noise"/>
    public ReadOnlyMemory<double> MaxCarrierPower
    {
        get => this[FieldId.MaxCarrierPower];
        set => this[FieldId.MaxCarrierPower] = value;
    }

    /// <inheritdoc cref="MaxPower"/>
    public ReadOnlyMemory<double> Weights { get => this[FieldId.Weights]; set => this[FieldId.Weights] = value; }

    /// <inheritdoc cref="MaxPower"/>
    public ReadOnlyMemory<double> MinRates { get => this[FieldId.MinRates]; set => this[FieldId.MinRates] = value; }

    /// <inheritdoc cref="TotalPower"/>
    public ReadOnlyMemory<double> SinrGap { get => this[FieldId.SinrGap]; set => this[FieldId.SinrGap] = value; }

    /// <inheritdoc cref="MaxPower"/>
    public ReadOnlyMemory<double> SelfInterference
    {
        get => this[FieldId.SelfInterference];
        set => this[FieldId.SelfInterference] = value;
    }

    /// <inheritdoc cref="MaxPower"/>
    public ReadOnlyMemory<double> MaxSinr { get => this[FieldId.MaxSinr]; set => this[FieldId.MaxSinr] = value; }

    /// <inheritdoc cref="MaxPower"/>
    public ReadOnlyMemory<double> Inefficiency { get => this[FieldId.Inefficiency]; set => this[FieldId.Inefficiency] = value; }

    /// <inheritdoc cref="MaxPower"/>
    public ReadOnlyMemory<double> CircuitPower { get => this[FieldId.CircuitPower]; set => this[FieldId.CircuitPower] = value; }

    /// <summary>For each instance the limit of each of the shared problem's budgets.</summary>
    public ReadOnlyMemory<double> BudgetLimits { get; set; }

    /// <summary>For each instance the powers to start from, as <see cref="Solver.SolveFrom"/> takes them.</summary>
    public ReadOnlyMemory<double> Start { get; set; }

    /// <summary>
    /// Each user's station: K for all instances, or K for each. Unless this is empty, the batch's gains are users × stations, as
    /// the shared problem's <see cref="Problem.StationGains"/> are.
    /// </summary>
    public ReadOnlyMemory<int> Serving { get; set; }

    /// <summary>For each instance one number, or one for each station. It needs <see cref="Serving"/>.</summary>
    public ReadOnlyMemory<double> StationPower { get; set; }

    internal ref ReadOnlyMemory<double> this[FieldId id] => ref rows[(int)id];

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
        foreach (Field field in Field.Numbers)
        {
            int length = this[field.Id].Length;
            CheckLength(field.Name, length, count, rowLengths[..((int)field.Extent + 1)]);
            if (length > 0)
            {
                probe.Set(field.Id, [1]);
            }
        }

        string? fault = !Serving.IsEmpty && probe.Stations == 0 ? "serving needs a shared problem that has stations."
            : !StationPower.IsEmpty && Serving.IsEmpty ? "stationPower needs serving."
            : !BudgetLimits.IsEmpty && !probe.StationPower.IsEmpty && (Serving.Length > probe.Links || !StationPower.IsEmpty)
                ? "budgetLimits does not go with a serving or a stationPower for each instance."
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault, nameof(Serving));
        }

        CheckLength("serving", Serving.Length == probe.Links ? 0 : Serving.Length, count, [probe.Links]);
        CheckLength("stationPower", StationPower.Length, count, [1, probe.Stations]);
        CheckLength("budgetLimits", BudgetLimits.Length, count, [probe.BudgetCount]);
        CheckLength("start", Start.Length, count, [probe.PowerCount]);
        if (!StationPower.IsEmpty)
        {
            probe.StationPower = [1];
        }
    }

    /// <summary>The number of gains of one instance.</summary>
    internal static long GainCount(BatchFields? each, Problem shared) =>
        (long)shared.PowerCount * (each is { Serving.IsEmpty: false } ? shared.Stations : shared.Links);

    /// <summary>Gives a copy of the shared problem the gains of one instance.</summary>
    internal static void SetGains(BatchFields? each, Problem problem, Problem shared, ReadOnlySpan<double> gains, int index)
    {
        if (each is { Serving: { IsEmpty: false } serving })
        {
            ReadOnlySpan<int> row = serving.Span.Slice(serving.Length > shared.Links ? index * shared.Links : 0, shared.Links);
            problem.SetStations(gains, shared.Stations, row, shared.HasCarriers);
        }
        else
        {
            problem.SetGainsLike(shared, gains);
        }
    }

    internal void RequireApartFrom(ReadOnlySpan<double> output)
    {
        string? name = BudgetLimits.Span.Overlaps(output) ? "budgetLimits" : Start.Span.Overlaps(output) ? "start" : null;
        name = StationPower.Span.Overlaps(output) ? "stationPower" : name;
        foreach (Field field in Field.Numbers)
        {
            name = this[field.Id].Span.Overlaps(output) ? field.Name : name;
        }

        if (name is not null)
        {
            throw new ArgumentException($"{name} overlaps power, rates or schedules; each needs memory of its own.", name);
        }
    }

    /// <summary>Gives a copy of the shared problem the rows of one of <paramref name="count"/> instances.</summary>
    internal void CopyTo(Problem problem, Problem shared, int index, int count)
    {
        foreach (Field field in Field.Numbers)
        {
            if (this[field.Id] is { IsEmpty: false } given)
            {
                problem.Set(field.Id, RowOf(given, index, count));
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

        if (!StationPower.IsEmpty)
        {
            problem.StationPower = RowOf(StationPower, index, count);
        }
    }
}
