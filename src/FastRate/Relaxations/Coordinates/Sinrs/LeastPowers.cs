namespace FastRate.Relaxations.Coordinates.Sinrs;

/// <summary>
/// The least powers y at which each link has p ≥ γ I. All others that do are y + M t, for the slacks t = p − γ I ≥ 0. Both y
/// and M are rounded down.
/// </summary>
internal sealed unsafe class LeastPowers<T>(Instance<T> instance, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private readonly double* rows = arena.Doubles<T>(arena.MaxStride * arena.MaxStride).Data;
    private readonly Vec<T> alone = arena.Vector<T>();

    public readonly Vec<T> Power = arena.Vector<T>();

    /// <summary>Σ y.</summary>
    public double Sum { get; private set; }

    /// <summary>A row of M: what each link's slack adds to this link's power.</summary>
    [MethodImpl(Inline)]
    public Vec<T> Reach(nint link) => new(rows + (link * instance.Stride));

    /// <summary>Finds M alone. It returns false if no powers at all give these ratios.</summary>
    [MethodImpl(Hot)]
    public bool TryFindReach(Vec<T> ratio)
    {
        for (int k = 0; k < instance.Count; k++)
        {
            Closure.SetRow(Reach(k), ratio.At(k), instance.Transposed.Column(k), instance.Stride);
        }

        return Closure.TryTake<T>(rows, instance.Count, instance.Stride);
    }

    /// <summary>It returns false if no powers within the limits give these ratios.</summary>
    [MethodImpl(Hot)]
    public bool TryFind(Vec<T> ratio)
    {
        (int count, int stride) = (instance.Count, instance.Stride);
        if (!TryFindReach(ratio))
        {
            return false;
        }

        for (nint k = 0; k < stride; k += T.Count)
        {
            (alone[k], Power[k]) = (ratio[k] * instance.Noise[k] * instance.Down, 0);
        }

        (bool fits, Sum) = (true, 0);
        for (int k = 0; k < count; k++)
        {
            double power = Power.At(k) = Reach(k).Dot(alone, stride);
            (fits, Sum) = (fits & power <= instance.Limit.At(k), Sum + power);
        }

        Sum *= instance.Down;
        return fits && Sum <= instance.TotalPower;
    }
}
