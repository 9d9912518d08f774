namespace FastRate.Relaxations.Prices.Tables;

/// <summary>
/// The powers in terms of their slacks t = p − γ I ≥ 0, as p ≥ y + M t. Minimum rates that depend on each other make M large, and
/// leave a sliver of powers; in the slacks, that sliver is a box.
/// </summary>
internal sealed unsafe class SlackMap(Arena arena)
{
    // Beyond this, the elimination costs more than it can save in any search that ends.
    private const int MostLinks = 128;

    private readonly NativeBuffer<double> memory = arena.Buffer<double>();
    private int count, stride;

    /// <summary>y, the least powers.</summary>
    public ReadOnlySpan<double> Least => new(Block(2), count);

    /// <summary>M.</summary>
    public Matrix<T> Reach<T>(Instance<T> layout)
        where T : unmanaged, ILanes<T> => new(Block(1), count, stride, spread: layout.Nodes > 1);

    public Matrix<T> Transposed<T>(Instance<T> layout)
        where T : unmanaged, ILanes<T> => new(Block(0), count, stride, spread: layout.Nodes > 1);

    /// <summary>Returns the most that a link's own slack is amplified; 0 if there are too many links.</summary>
    [MethodImpl(Hot)]
    public double Build<T>(Instance<T> instance)
        where T : unmanaged, ILanes<T>
    {
        (count, stride) = (instance.Count, instance.Stride);
        if (count > MostLinks)
        {
            return 0;
        }

        memory.Span(3 * (stride + 1) * stride).Clear();
        Vec<T> Row(int k) => new(Block(0) + (k * stride));
        Vec<T> least = new(Block(2)), alone = new(Block(2) + stride);
        for (int k = 0; k < count; k++)
        {
            Closure.SetRow(Row(k), instance.Target.At(k), instance.Transposed.Column(k), stride);
            alone.At(k) = Math.Min(instance.Target.At(k) * instance.Noise.At(k) * instance.Down, Closure.Largest);
        }

        if (!Closure.TryTake<T>(Block(0), count, stride))
        {
            return 0;
        }

        double most = 0;
        for (int k = 0; k < count; k++)
        {
            (least.At(k), most) = (Row(k).Dot(alone, stride), Math.Max(most, Row(k).At(k)));
            for (int l = 0; l < count; l++)
            {
                Block(1)[(l * stride) + k] = Row(k).At(l);
            }
        }

        return most;
    }

    [MethodImpl(Inline)]
    private double* Block(int index) => memory.Data + (index * (stride + 1) * stride);
}
