namespace FastRate.Relaxations.Coordinates.Fractions;

/// <summary>
/// A network in the fractions x = p / (ν + Σ p), of which the noise has τ = 1 − Σ x. In that unit a receiver hears at least
/// α (1 − x + j), where α is its least coupling and j = e τ + F x ≥ 0 is small if the links are much alike.
/// </summary>
internal sealed unsafe class EvenNetwork<T>(Instance<T> instance, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private readonly double* rows = arena.Doubles<T>((arena.MaxStride * arena.MaxStride) + Matrix.Overrun).Data;
    private readonly double* columns = arena.Doubles<T>((arena.MaxStride * arena.MaxStride) + Matrix.Overrun).Data;

    /// <summary>α and e.</summary>
    public readonly Vec<T> Level = arena.Vector<T>(), ExtraNoise = arena.Vector<T>();

    /// <summary>L: a limit reads x ≤ L τ.</summary>
    public readonly Vec<T> Limit = arena.Vector<T>();

    /// <summary>ρ: a minimum rate reads x ≥ ρ (1 + j).</summary>
    public readonly Vec<T> Ray = arena.Vector<T>();

    /// <summary>F, and its transpose.</summary>
    public Matrix<T> Extra => new(columns, instance.Count, instance.Stride);

    public Matrix<T> Transposed => new(rows, instance.Count, instance.Stride);

    /// <summary>τ where the total is spent; 0 without one.</summary>
    public double NoiseAtTotal { get; private set; }

    /// <summary>ν.</summary>
    public double Noise { get; private set; }

    [MethodImpl(Hot)]
    public void Build()
    {
        (int count, int stride, double down) = (instance.Count, instance.Stride, instance.Down);
        new Span<double>(rows, stride * stride).Clear();
        new Span<double>(columns, stride * stride).Clear();
        Level.Fill(1, stride);
        Noise = double.PositiveInfinity;
        for (int k = 0; k < count; k++)
        {
            (Vec<T> heard, double level) = (instance.Transposed.Column(k), double.PositiveInfinity);
            for (int l = 0; l < count; l++)
            {
                level = l == k ? level : Math.Min(level, heard.At(l));
            }

            for (int l = 0; l < count; l++)
            {
                rows[(k * stride) + l] = columns[(l * stride) + k] = Math.Max((heard.At(l) / level * down) - 1, 0);
            }

            (Level.At(k), Noise) = (level, Math.Min(Noise, instance.Noise.At(k) / level * down));
        }

        for (nint k = 0; k < stride; k += T.Count)
        {
            T needed = instance.Target[k] * Level[k], extra = (instance.Noise[k] / (Level[k] * Noise) * down) - 1;
            ExtraNoise[k] = T.IfLess(0, instance.Limit[k], T.Max(extra, 0), 0);
            (Limit[k], Ray[k]) = (instance.Limit[k] / Noise * instance.Up, needed / (needed + 1) * down);
        }

        NoiseAtTotal = Noise / (Noise + instance.TotalPower);
    }
}
