namespace FastRate.Model;

/// <summary>An instance's budgets beside its total, each as a row d ≥ 0 with d·p ≤ 1.</summary>
internal sealed unsafe class BudgetRows<T>(Arena arena)
    where T : unmanaged, ILanes<T>
{
    private readonly NativeBuffer<double> rows = arena.Buffer<double>();
    private int stride;

    public int Count { get; private set; }

    public Vec<T> this[int row]
    {
        [MethodImpl(Inline)]
        get => new(rows.Data + ((long)row * stride));
    }

    [MethodImpl(Inline)]
    public void Clear(int rowStride) => (Count, stride) = (0, rowStride);

    /// <summary>Returns a new row of zeros.</summary>
    public Vec<T> Add()
    {
        rows.Reserve((Count + 1L) * stride);
        this[Count].Fill(0, stride);
        return this[Count++];
    }

    /// <summary>The last row takes its place.</summary>
    public void RemoveAt(int row) => this[--Count].CopyTo(this[row], stride);

    /// <summary>Takes the other links out of every row.</summary>
    public void KeepOnly(ReadOnlySpan<bool> kept, int rowStride)
    {
        for (int row = 0; row < Count; row++)
        {
            this[row].Gather(kept, new(rows.Data + ((long)row * rowStride)), 0, rowStride);
        }

        stride = rowStride;
    }

    /// <summary>d·p.</summary>
    [MethodImpl(Inline)]
    public double Use(int row, Vec<T> power) => this[row].Dot(power, stride);

    /// <summary>The largest use; 0 without rows.</summary>
    public double Load(Vec<T> power)
    {
        double load = 0;
        for (int row = 0; row < Count; row++)
        {
            load = Math.Max(load, Use(row, power));
        }

        return load;
    }

    /// <summary>Adds what the rows' prices charge for each link's power. It returns the sum of the prices.</summary>
    [MethodImpl(Hot)]
    public double Charge(double* prices, Vec<T> cost)
    {
        double sum = 0;
        for (int row = 0; row < Count; row++)
        {
            if (prices[row] > 0)
            {
                cost.AddScaled(prices[row], this[row], stride);
                sum += prices[row];
            }
        }

        return sum;
    }
}
