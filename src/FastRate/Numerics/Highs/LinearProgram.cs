namespace FastRate.Numerics.Highs;

/// <summary>
/// Maximises c·x subject to rows of the form lower ≤ a·x ≤ upper, on a HiGHS instance of its own. It is filled anew
/// for each solve, and reuses its memory.
/// </summary>
internal sealed unsafe class LinearProgram
{
    // HiGHS drops entries up to 1e-9 with a warning, refuses those from 1e15, and lets a NaN through.
    private const double SmallestEntry = 2e-9;
    private const double LargestEntry = 1e14;
    private const int IterationLimit = 5000;

    private readonly HighsHandle highs;
    private readonly NativeBuffer<double> costs, columnLowers, columnUppers, rowLowers, rowUppers, values, solution;
    private readonly NativeBuffer<int> starts, indices;
    private int columns, rows, entries, format;
    private bool representable;

    public LinearProgram(Arena arena)
    {
        highs = arena.Own(HighsApi.Create());
        if (highs.IsInvalid || HighsApi.IntegerSize(highs) != sizeof(int))
        {
            throw new NotSupportedException("The HiGHS library must be one built with 32-bit integers.");
        }

        Require(HighsApi.SetBool(highs, "output_flag", 0), "output_flag");
        Require(HighsApi.SetString(highs, "presolve", "off"), "presolve");
        Require(HighsApi.SetInt(highs, "threads", 1), "threads");
        AllowIterations(true);

        (costs, columnLowers, columnUppers) = (arena.Buffer<double>(), arena.Buffer<double>(), arena.Buffer<double>());
        (rowLowers, rowUppers) = (arena.Buffer<double>(), arena.Buffer<double>());
        (values, solution) = (arena.Buffer<double>(), arena.Buffer<double>());
        (starts, indices) = (arena.Buffer<int>(), arena.Buffer<int>());
    }

    /// <summary>The columns' values after a successful solve.</summary>
    public ReadOnlySpan<double> Primal => new(solution.Data, columns);

    /// <summary>The rows' duals after a successful solve: at least 0 where an upper bound binds.</summary>
    public ReadOnlySpan<double> Dual => new(solution.Data + columns, rows);

    /// <summary>The usual limit ends a stalled solve. A limit of none lets the tests see solves fail.</summary>
    public void AllowIterations(bool allowed) =>
        Require(HighsApi.SetInt(highs, "simplex_iteration_limit", allowed ? IterationLimit : 0), "simplex_iteration_limit");

    public void Clear() => (columns, rows, entries, representable) = (0, 0, 0, true);

    public void AddColumn(double cost, double lower, double upper)
    {
        representable &= Math.Abs(cost) <= LargestEntry;
        costs.Reserve(columns + 1)[columns] = cost;
        columnLowers.Reserve(columns + 1)[columns] = lower;
        columnUppers.Reserve(columns + 1)[columns] = upper;
        columns++;
    }

    /// <summary>A program has its entries either with all its columns, or with all its rows.</summary>
    public void AddColumn(double cost, double lower, double upper, ReadOnlySpan<double> coefficients)
    {
        (starts.Reserve(columns + 1)[columns], format) = (entries, HighsApi.ColumnWise);
        AddColumn(cost, lower, upper);
        AddEntries(coefficients);
    }

    public void AddRow(double lower, double upper)
    {
        rowLowers.Reserve(rows + 1)[rows] = lower;
        rowUppers.Reserve(rows + 1)[rows] = upper;
        rows++;
    }

    /// <inheritdoc cref="AddColumn(double, double, double, ReadOnlySpan{double})"/>
    public void AddRow(ReadOnlySpan<double> coefficients, double lower, double upper)
    {
        (starts.Reserve(rows + 1)[rows], format) = (entries, HighsApi.RowWise);
        AddRow(lower, upper);
        AddEntries(coefficients);
    }

    /// <summary>False on any warning, error or outcome other than an optimum.</summary>
    public bool TrySolve()
    {
        double* primal = solution.Reserve(2 * (columns + rows)), dual = primal + columns, unused = dual + rows;
        return representable
            && HighsApi.PassLp(
                highs, columns, rows, entries, format, HighsApi.Maximise, 0, costs.Data, columnLowers.Data,
                columnUppers.Data, rowLowers.Data, rowUppers.Data, starts.Data, indices.Data, values.Data) == HighsApi.Ok
            && highs.Run() == HighsApi.Ok
            && HighsApi.ModelStatus(highs) == HighsApi.ModelOptimal
            && HighsApi.GetSolution(highs, primal, unused, unused + columns, dual) == HighsApi.Ok;
    }

    private static void Require(int status, string option)
    {
        if (status != HighsApi.Ok)
        {
            throw new NotSupportedException($"The HiGHS library refused its option '{option}'.");
        }
    }

    private void AddEntries(ReadOnlySpan<double> coefficients)
    {
        int* index = indices.Reserve(entries + coefficients.Length);
        double* value = values.Reserve(entries + coefficients.Length);
        for (int at = 0; at < coefficients.Length; at++)
        {
            double size = Math.Abs(coefficients[at]);
            representable &= size <= LargestEntry;
            if (size >= SmallestEntry)
            {
                index[entries] = at;
                value[entries++] = coefficients[at];
            }
        }
    }
}
