using System.Numerics.Tensors;
using FastRate.Numerics.Highs;

namespace FastRate.Carriers;

/// <summary>
/// The linear program that mixes each bundle's columns. Its duals are only advice: every bound is worked out from prices afresh,
/// so none depends on HiGHS' tolerances.
/// </summary>
internal sealed unsafe class Master(Spectrum spectrum, ColumnPool pool, LinearProgram program, Arena arena)
{
    /// <summary>HiGHS' tolerances are absolute, so larger numbers get more digits.</summary>
    public const double ObjectiveSize = 1000, RowSize = 100;

    // A row may be broken at a penalty, as a multiple of the objective, which grows for as long as any is.
    private const double FirstPenalty = 10, LargestPenalty = 1e6, PenaltyGrowth = 4;

    // Rows that are broken by less than this in all count as kept, since HiGHS is no more exact.
    private const double LeastBreach = 1e-7;

    // This share of a link's ceiling keeps the entries of a tiny minimum rate within what HiGHS takes.
    private const double LeastScaledRate = 1e-5;

    private readonly NativeBuffer<double> entries = arena.Buffer<double>();
    private readonly double* rates = arena.Zeros<double>(arena.MaxLinks), spent = arena.Zeros<double>(arena.MaxLinks);
    private readonly int[] constrained = new int[arena.MaxLinks];
    private int rateRows;
    private double penalty;
    private bool isBroken;

    public PriceList Duals { get; } = new(spectrum, arena);

    public Demand Demand { get; } = new(spectrum, program, arena);

    /// <summary>What the mixture adds up to.</summary>
    public Span<double> Rates => new(rates, spectrum.Links);

    /// <inheritdoc cref="Rates"/>
    public Span<double> Spent => new(spent, spectrum.Links);

    /// <summary>The mixture's objective; −∞ if it breaks a constraint.</summary>
    public double Value { get; private set; }

    /// <summary>
    /// Solving it again would raise the prices of the constraints that are broken, or follow the objective further.
    /// </summary>
    public bool CanInsist => isBroken ? penalty < LargestPenalty : Demand.HasMoved;

    // The rows are those of the budgets, the minimum rates, the demand and the bundles.
    private int DemandRow => spectrum.BudgetCount + rateRows;

    private int BreakableRows => DemandRow + Demand.BreakableRows;

    private int BundleRow => DemandRow + Demand.Rows;

    public void Begin()
    {
        (rateRows, penalty) = (0, FirstPenalty);
        for (int k = 0; k < spectrum.Links; k++)
        {
            constrained[rateRows] = k;
            rateRows += spectrum.MinRate[k] > 0 ? 1 : 0;
        }
    }

    /// <summary>Sets the columns' shares and the duals. If HiGHS fails, they stay as they were.</summary>
    /// <param name="size">About that of the objective.</param>
    /// <param name="resolution">The differences in it that matter.</param>
    /// <param name="margins">Added to the minimum rates; or empty.</param>
    public bool TrySolve(double size, double resolution, ReadOnlySpan<double> margins = default)
    {
        program.Clear();
        AddRows(resolution, margins);
        Span<double> column = entries.Span(BundleRow + pool.Bundles);
        for (int row = 0; row < BreakableRows; row++)
        {
            column.Clear();
            column[row] = -1;
            program.AddColumn(-penalty * ObjectiveSize / RowSize, 0, double.PositiveInfinity, column);
        }

        Demand.AddColumns(ObjectiveSize / size, column, DemandRow);
        AddPool(ObjectiveSize / size, column);
        if (!program.TrySolve())
        {
            return false;
        }

        ReadShares();
        ReadDuals(size / ObjectiveSize);
        isBroken = TensorPrimitives.Sum(program.Primal[..BreakableRows]) > LeastBreach;
        double value = Demand.Follow(new(Rates, Spent), program.Primal.Slice(BreakableRows, Demand.Columns), resolution);
        (Value, penalty) = isBroken
            ? (double.NegativeInfinity, margins.IsEmpty ? Math.Min(penalty * PenaltyGrowth, LargestPenalty) : penalty)
            : (value, penalty);
        return true;
    }

    private double RateScale(int k) => RowSize / Math.Max(spectrum.MinRate[k], LeastScaledRate * spectrum.Ceiling[k]);

    private void AddRows(double resolution, ReadOnlySpan<double> margins)
    {
        for (int budget = 0; budget < spectrum.BudgetCount; budget++)
        {
            program.AddRow(double.NegativeInfinity, RowSize);
        }

        foreach (int k in constrained.AsSpan(0, rateRows))
        {
            program.AddRow(double.NegativeInfinity, -(spectrum.MinRate[k] + (margins.IsEmpty ? 0 : margins[k])) * RateScale(k));
        }

        Demand.AddRows(resolution);
        for (int bundle = 0; bundle < pool.Bundles; bundle++)
        {
            program.AddRow(RowSize, RowSize);
        }
    }

    [MethodImpl(Hot)]
    private void AddPool(double scale, Span<double> column)
    {
        for (int bundle = 0; bundle < pool.Bundles; bundle++)
        {
            column.Clear();
            column[BundleRow + bundle] = RowSize;
            for (int index = 0; index < pool.ColumnsOf(bundle).Length; index++)
            {
                if (!pool.IsInMaster(pool.ColumnsOf(bundle)[index]))
                {
                    continue;
                }

                ReadOnlySpan<double> gives = pool.Rates(bundle, index), takes = pool.Spent(bundle, index);
                for (int budget = 0; budget < spectrum.BudgetCount; budget++)
                {
                    column[budget] = RowSize * TensorPrimitives.Dot(spectrum.Budget(budget), takes);
                }

                for (int row = 0; row < rateRows; row++)
                {
                    column[spectrum.BudgetCount + row] = -gives[constrained[row]] * RateScale(constrained[row]);
                }

                program.AddColumn(Demand.Supply(gives, takes, column[DemandRow..]) * scale, 0, double.PositiveInfinity, column);
            }
        }
    }

    private void ReadShares()
    {
        Rates.Clear();
        Spent.Clear();
        for (int bundle = 0, next = BreakableRows + Demand.Columns; bundle < pool.Bundles; bundle++)
        {
            Span<ColumnPool.Column> columns = pool.ColumnsOf(bundle);
            double sum = 0;
            foreach (ref ColumnPool.Column column in columns)
            {
                pool.SetShare(ref column, pool.IsInMaster(column) ? Math.Max(program.Primal[next++], 0) : 0);
                sum += column.Share;
            }

            for (int index = 0; index < columns.Length; index++)
            {
                if (columns[index].Share > 0)
                {
                    pool.SetShare(ref columns[index], columns[index].Share / sum);
                    TensorPrimitives.MultiplyAdd(pool.Rates(bundle, index), columns[index].Share, Rates, Rates);
                    TensorPrimitives.MultiplyAdd(pool.Spent(bundle, index), columns[index].Share, Spent, Spent);
                }
            }
        }
    }

    private void ReadDuals(double unit)
    {
        Demand.ReadPrices(program.Dual[DemandRow..], unit, Duals);
        for (int budget = 0; budget < spectrum.BudgetCount; budget++)
        {
            Duals.OfBudgets[budget] = Math.Max(program.Dual[budget], 0) * RowSize * unit;
        }

        for (int row = 0; row < rateRows; row++)
        {
            Duals.OfRates[constrained[row]] +=
                Math.Max(program.Dual[spectrum.BudgetCount + row], 0) * RateScale(constrained[row]) * unit;
        }

        Duals.Settle();
    }
}
