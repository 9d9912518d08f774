namespace FastRate.Responses;

/// <summary>
/// Adjusts λ and ν until the relaxed point keeps the budgets and the minimum rates. Each constraint is a row
/// d·p ≤ b whose price adds d to the costs. The rows of weak links are nearly parallel, so prices must move together:
/// by Newton steps on the rows that are priced or broken.
/// </summary>
internal sealed unsafe class ConstraintPrices<T>
    where T : unmanaged, ILanes<T>
{
    // A minimum rate has the number of its link, and the instance's rows come after the links.
    private const int TotalRow = -1;
    private const int MostRows = 40;
    private const int LineTries = 12;
    private const double LargestPrice = 1e60;

    // A share of the diagonal and a constant are added to it, so that rows that are alike or empty still have a solution.
    private const double Ridge = 1e-10, LeastDiagonal = 1e-100;

    // Each link gets this share of the slope that would cross its interval at its usual cost, reckoned with at least this weight.
    private const double AddedSlope = 1e-3, LeastWeight = 1e-3;

    // A line search ends once this share of the excess is left, since the next direction will differ anyway.
    private const double LineTolerance = 0.05;

    // A price that falls to this share of itself was meant to reach 0, and the rest is rounding.
    private const double Vanished = 1e-12;

    private readonly Instance<T> instance;
    private readonly Box<T> box;
    private readonly LineSearch<T> line;
    private readonly NativeBuffer<double> rowMemory;
    private readonly Vec<T> ones, interference, direction, weighted;
    private readonly int[] rows = new int[MostRows];
    private readonly double[] excess = new double[MostRows], move = new double[MostRows];
    private readonly double[] curvature = new double[MostRows * MostRows], system = new double[MostRows * (MostRows + 1)];
    private double totalPrice;
    private int rowCount, firstRow;

    public ConstraintPrices(Instance<T> instance, Box<T> box, Arena arena)
    {
        (this.instance, this.box) = (instance, box);
        line = new(instance, box, arena);
        rowMemory = arena.Buffer<double>();
        (ones, interference, direction, weighted) = (arena.Vector<T>(), arena.Vector<T>(), arena.Vector<T>(), arena.Vector<T>());
        ones.Fill(1, arena.MaxStride);
    }

    /// <summary>Forgets the last solve, so that one thread gives the same answer on every run.</summary>
    public void Prepare() => firstRow = 0;

    /// <summary>Updates the box's λ, ν and costs. The tolerance is relative to the size of each constraint.</summary>
    [MethodImpl(Hot)]
    public void Adjust(int steps, double tolerance)
    {
        totalPrice = T.Largest(box.TotalPrice);
        if (!instance.HasConstraints)
        {
            double step = line.Run(ones, instance.TotalPower, -totalPrice, LargestPrice, steps, tolerance * instance.TotalPower);
            totalPrice += step;
            box.Cost.AddScaled(step, ones, instance.Stride);
        }

        for (int step = 0; instance.HasConstraints && step < steps && ChooseRows(tolerance) && TryNewtonDirection(); step++)
        {
            MoveAlongDirection();
        }

        box.TotalPrice = totalPrice;
    }

    /// <summary>Sets the box's relaxed point from its costs, after they were adjusted.</summary>
    public void Respond()
    {
        if (instance.HasConstraints || !line.IsAtStep)
        {
            line.Respond(ones, 0);
        }
    }

    private ref double PriceOf(int row) =>
        ref row == TotalRow ? ref totalPrice : ref row < instance.Count ? ref box.RatePrice.At(row)
            : ref box.RowPrice[row - instance.Count];

    private double AllowanceOf(int row) =>
        row == TotalRow ? instance.TotalPower : row < instance.Count ? -instance.Target.At(row) * instance.Noise.At(row) : 1;

    private Vec<T> Coefficients(int i) => new(rowMemory.Data + (i * instance.Stride));

    /// <summary>False if every row is kept, and exactly so wherever it has a price.</summary>
    [MethodImpl(Hot)]
    private bool ChooseRows(double tolerance)
    {
        double total = line.Respond(ones, 0).Used;
        instance.Interference(box.Point, interference);
        rowMemory.Reserve(MostRows * instance.Stride);
        rowCount = 0;
        bool unsettled = instance.HasTotal && Consider(TotalRow, total, instance.TotalPower, tolerance);

        // With more rows than one system takes, they get their turns.
        int k = firstRow, all = instance.Count + instance.Rows.Count;
        for (int seen = 0; seen < all && rowCount < MostRows; seen++, k = k + 1 < all ? k + 1 : 0)
        {
            if (k >= instance.Count)
            {
                unsettled |= Consider(k, instance.Rows.Use(k - instance.Count, box.Point), 1, tolerance);
            }
            else if (instance.Target.At(k) > 0)
            {
                unsettled |= Consider(k, instance.Target.At(k) * interference.At(k), box.Point.At(k), tolerance);
            }
        }

        firstRow = k;
        return unsettled;
    }

    [MethodImpl(Hot)]
    private bool Consider(int row, double used, double allowed, double tolerance)
    {
        double over = used - allowed, noticeable = tolerance * used;
        if (PriceOf(row) == 0 && over <= noticeable)
        {
            return false;
        }

        Vec<T> coefficients = Coefficients(rowCount);
        coefficients.Fill(row == TotalRow ? 1 : 0, instance.Stride);
        if (row >= instance.Count)
        {
            instance.Rows[row - instance.Count].CopyTo(coefficients, instance.Stride);
        }
        else if (row != TotalRow)
        {
            coefficients.AddScaled(instance.Target.At(row), instance.Transposed.Column(row), instance.Stride);
            coefficients.At(row) = -1;
        }

        (rows[rowCount], excess[rowCount]) = (row, over);
        rowCount++;
        return Math.Abs(over) > noticeable;
    }

    [MethodImpl(Hot)]
    private bool TryNewtonDirection()
    {
        MeasureCurvature();

        // A price at 0 cannot fall, so such a row is held and the rest are solved again.
        for (ulong held = 0, before = 1; held != before;)
        {
            before = held;
            for (int i = 0; i < rowCount; i++)
            {
                bool isHeld = ((held >> i) & 1) != 0;
                Span<double> equation = system.AsSpan(i * (rowCount + 1), rowCount + 1);
                for (int j = 0; j < rowCount; j++)
                {
                    equation[j] = isHeld ? 0 : curvature[(i * MostRows) + j];
                }

                equation[i] = isHeld ? 1 : (equation[i] * (1 + Ridge)) + LeastDiagonal;
                equation[rowCount] = isHeld ? 0 : excess[i];
            }

            if (!Elimination.TrySolve(system, move.AsSpan(0, rowCount)))
            {
                return false;
            }

            for (int i = 0; i < rowCount; i++)
            {
                held |= move[i] < 0 && PriceOf(rows[i]) == 0 ? 1UL << i : 0;
            }
        }

        return true;
    }

    // D S Dᵀ for the slopes S. A link at an end of its interval has no slope; it gets a little, so that there is a solution.
    [MethodImpl(Hot)]
    private void MeasureCurvature()
    {
        Vec<T> slope = line.Slope;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T usualCost = T.Abs(box.Cost[k]) + (T.Max(instance.Weight[k], LeastWeight) / (box.Quiet[k] + box.Upper[k]));
            slope[k] += (box.Upper[k] - box.Lower[k]) / usualCost * AddedSlope;
        }

        for (int i = 0; i < rowCount; i++)
        {
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                weighted[k] = Coefficients(i)[k] * slope[k];
            }

            for (int j = 0; j <= i; j++)
            {
                curvature[(i * MostRows) + j] = curvature[(j * MostRows) + i] = weighted.Dot(Coefficients(j), instance.Stride);
            }
        }
    }

    [MethodImpl(Hot)]
    private void MoveAlongDirection()
    {
        double allowance = 0, initialExcess = 0, longest = double.PositiveInfinity;
        direction.Fill(0, instance.Stride);
        for (int i = 0; i < rowCount; i++)
        {
            direction.AddScaled(move[i], Coefficients(i), instance.Stride);
            allowance += move[i] * AllowanceOf(rows[i]);
            initialExcess += move[i] * excess[i];
            longest = move[i] < 0 ? Math.Min(longest, PriceOf(rows[i]) / -move[i]) : longest;
        }

        double step =
            line.Run(direction, allowance, 0, Math.Min(longest, line.Reach(direction)), LineTries, LineTolerance * initialExcess);
        for (int i = 0; i < rowCount; i++)
        {
            ref double price = ref PriceOf(rows[i]);
            double moved = price + (step * move[i]);

            // The comparisons also turn a NaN into 0.
            price = moved > Vanished * price && moved < LargestPrice ? moved : 0;
        }

        box.Cost.AddScaled(step, direction, instance.Stride);
    }
}
