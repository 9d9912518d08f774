namespace FastRate.Objectives.Efficiency;

/// <summary>
/// Prices a box's linear constraints: its budgets, minimum rates, caps and intervals of interference. At a low SNR the terms are
/// nearly linear, so the prices must move together. They are the duals of a quadratic model, by an interior-point method. Any
/// prices give a valid bound, so nothing here has to be exact.
/// </summary>
internal sealed unsafe class EfficiencyPrices<T>(Instance<T> instance, EfficiencyBox<T> box, Clock clock, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private const int MostSteps = 20;
    private const double ToBoundary = 0.99;

    // A row that the box passes by less than this share of its range needs no price.
    private const double LeastExcess = 1e-6;

    // The first τ falls as if a step of this length had come before it.
    private const double StartingStep = 0.6;

    private readonly DenseSystem<T> system = new(clock, arena);
    private readonly NativeBuffer<double> coefficients = arena.Buffer<double>();
    private readonly NativeBuffer<Row> rowMemory = arena.Buffer<Row>();
    private readonly NativeBuffer<Inequality> endMemory = arena.Buffer<Inequality>();

    // The model is in x, the share of the way from l to u.
    private readonly Vec<T> share = arena.Vector<T>(), change = arena.Vector<T>();
    private int count;

    /// <summary>The model's slope at l, and how fast that falls with the power. Both are overwritten.</summary>
    public readonly Vec<T> Slope = arena.Vector<T>(), Bend = arena.Vector<T>();

    private Span<Row> Rows => rowMemory.Span(count);

    // x ≥ 0 and x ≤ 1, for each link.
    private Span<Inequality> Ends => endMemory.Span(2 * instance.Count);

    /// <summary>Sets the box's prices to within about an error in the bound, and writes the model's best powers.</summary>
    public void Solve(double error, Vec<T> power)
    {
        double size = Scale();
        WriteRows();
        share.Fill(0.5, instance.Stride);
        Ends.Fill(Inequality.Start(1, 0.5));
        for ((int step, double left, double taken) = (0, 1, StartingStep);
            step < MostSteps && taken > 0 && !clock.Expired; step++)
        {
            double gap = Evaluate();
            if (!((gap + left) * size > error))
            {
                break;
            }

            taken = Step(gap / (count + Ends.Length) * Inequality.FallAfter(taken));
            left *= 1 - taken;
        }

        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            power[k] = T.MultiplyAdd(share[k], box.Upper[k] - box.Lower[k], box.Lower[k]);
        }

        box.ClearConstraintPrices();
        foreach (ref readonly Row row in Rows)
        {
            *row.Price += row.Own.Price * row.Unit * size is double price && double.IsFinite(price) ? price : 0;
        }
    }

    private Vec<T> CoefficientsOf(int row) => new(coefficients.Data + ((long)row * instance.Stride));

    private double Scale()
    {
        T largest = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T width = box.Upper[k] - box.Lower[k];
            (Slope[k], Bend[k]) = (Slope[k] * width, Bend[k] * width * width);
            largest = T.Max(largest, T.Max(T.Abs(Slope[k]), T.Abs(Slope[k] - Bend[k])));
        }

        double size = T.Largest(largest) + Precision<T>.Tiny;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            (Slope[k], Bend[k]) = (Slope[k] / size, Bend[k] / size);
        }

        return size;
    }

    private void WriteRows()
    {
        count = 0;
        for (int row = 0; row < instance.Rows.Count; row++)
        {
            instance.Rows[row].CopyTo(Next(), instance.Stride);
            Keep(1, box.BudgetPrices + row, 1);
        }

        if (instance.HasTotal)
        {
            Next().Fill(1, instance.Stride);
            Keep(instance.TotalPower, box.BudgetPrices + instance.Rows.Count, 1);
        }

        for (int k = 0; k < instance.Count; k++)
        {
            (double target, double noise) = (instance.Target.At(k), instance.Noise.At(k));
            if (target > 0)
            {
                Heard(k, target).At(k) = -1;
                Keep(-target * noise, box.OwnPrice.Data + k, -1);
            }

            if (instance.HasCaps && instance.Cap.At(k) is < double.PositiveInfinity and double cap)
            {
                Heard(k, -cap).At(k) = 1;
                Keep(cap * noise, box.OwnPrice.Data + k, 1);
            }

            Heard(k, 1);
            Keep(box.Loud.At(k) - noise, box.RangePrice.Data + k, 1);
            Heard(k, -1);
            Keep(noise - box.Quiet.At(k), box.RangePrice.Data + k, -1);
        }
    }

    private Vec<T> Next()
    {
        coefficients.Reserve((count + 1L) * instance.Stride);
        return CoefficientsOf(count);
    }

    private Vec<T> Heard(int k, double factor)
    {
        Vec<T> row = Next();
        row.Fill(0, instance.Stride);
        row.AddScaled(factor, instance.Transposed.Column(k), instance.Stride);
        return row;
    }

    // The next row reads a·p ≤ b. It is kept unless the whole box keeps it.
    private void Keep(double allowed, double* price, double sign)
    {
        Vec<T> row = CoefficientsOf(count);
        allowed -= row.Dot(box.Lower, instance.Stride);
        T most = 0, width = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            row[k] *= box.Upper[k] - box.Lower[k];
            (most, width) = (most + T.Max(row[k], 0), width + T.Abs(row[k]));
        }

        double unit = 1 / T.Sum(width);
        if (double.IsFinite(unit) && (T.Sum(most) - allowed) * unit > LeastExcess)
        {
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                row[k] *= unit;
            }

            rowMemory.Span(++count)[^1] =
                new() { Own = Inequality.Start(1, 0.5), Allowed = allowed * unit, Unit = sign * unit, Price = price };
        }
    }

    /// <summary>Returns the sum of slack × price.</summary>
    private double Evaluate()
    {
        double gap = 0;
        Span<Row> rows = Rows;
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i].Own.Value = rows[i].Allowed - CoefficientsOf(i).Dot(share, instance.Stride);
            gap += rows[i].Own.Slack * rows[i].Own.Price;
        }

        Span<Inequality> ends = Ends;
        for (int i = 0; i < ends.Length; i++)
        {
            ends[i].Value = i % 2 == 0 ? share.At(i / 2) : 1 - share.At(i / 2);
            gap += ends[i].Slack * ends[i].Price;
        }

        return gap;
    }

    /// <summary>Returns the share of the full step that it took; 0 if it could take none.</summary>
    [MethodImpl(Hot)]
    private double Step(double tau)
    {
        Span<Row> rows = Rows;
        Span<Inequality> ends = Ends;
        system.Clear(instance.Count);
        system.Right.Fill(0, instance.Stride);
        for (int k = 0; k < instance.Count; k++)
        {
            system[k].At(k) = Bend.At(k) + ends[2 * k].Stiffness + ends[(2 * k) + 1].Stiffness;
            system.Right.At(k) = Slope.At(k) - (Bend.At(k) * share.At(k)) + ends[2 * k].Pull(tau) - ends[(2 * k) + 1].Pull(tau);
        }

        for (int i = 0; i < rows.Length; i++)
        {
            CoefficientsOf(i).CopyTo(system.NextSquare(), instance.Stride);
            system.AddSquare(rows[i].Own.Stiffness);
            system.Right.AddScaled(-rows[i].Own.Pull(tau), CoefficientsOf(i), instance.Stride);
        }

        if (!system.TryEliminate(isSymmetric: true) || system.Solved < instance.Count)
        {
            return 0;
        }

        system.BackSubstitute();
        change.Fill(0, instance.Stride);
        system.Right.First(instance.Count).CopyTo(change.First(instance.Count));
        (double ofSlack, double ofPrice) = (ToBoundary, ToBoundary);
        void Note((double Slack, double Price) fall) =>
            (ofSlack, ofPrice) = (Math.Max(ofSlack, fall.Slack), Math.Max(ofPrice, fall.Price));
        for (int i = 0; i < rows.Length; i++)
        {
            Note(rows[i].Own.Aim(tau, -CoefficientsOf(i).Dot(change, instance.Stride)));
        }

        for (int i = 0; i < ends.Length; i++)
        {
            Note(ends[i].Aim(tau, i % 2 == 0 ? change.At(i / 2) : -change.At(i / 2)));
        }

        (double primal, double dual) = (ToBoundary / ofSlack, ToBoundary / ofPrice);
        if (!(primal > 0 && dual > 0))
        {
            return 0;
        }

        share.AddScaled(primal, change, instance.Stride);
        foreach (ref Row row in rows)
        {
            row.Own.Move(primal, dual);
        }

        foreach (ref Inequality end in ends)
        {
            end.Move(primal, dual);
        }

        return Math.Min(primal, dual);
    }

    private struct Row
    {
        public Inequality Own;
        public double Allowed;

        /// <summary>Where the box keeps its price, and what a unit of the model's is there.</summary>
        public double* Price;

        /// <inheritdoc cref="Price"/>
        public double Unit;
    }
}
