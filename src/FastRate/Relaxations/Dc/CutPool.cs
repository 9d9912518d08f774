namespace FastRate.Relaxations.Dc;

/// <summary>
/// Tangent planes of f = Σ w_k ln(S_k / n_k), where S_k is all that receiver k hears, oldest first. A cut is its
/// gradient followed by its intercept; both are rounded up, so it lies above f wherever p ≥ 0.
/// </summary>
internal sealed unsafe class CutPool<T>(Instance<T> instance, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private readonly NativeBuffer<double> cuts = arena.Buffer<double>();
    private readonly Vec<T> crossTalk = arena.Vector<T>(), slope = arena.Vector<T>(), ownSlope = arena.Vector<T>();

    public int Count { get; private set; }

    /// <summary>The doubles in a cut.</summary>
    public int CutLength => instance.Stride + T.Count;

    public Vec<T> this[int index] => new(cuts.Data + ((long)index * CutLength));

    public void Clear() => Count = 0;

    public void Load(Vec<T> stored, int count)
    {
        Count = count;
        stored.CopyTo(new(cuts.Reserve(count * CutLength)), count * CutLength);
    }

    public void KeepNewest(int count)
    {
        this[Count - count].CopyTo(this[0], count * CutLength);
        Count = count;
    }

    [MethodImpl(Inline)]
    public double ValueAt(int index, Vec<T> power) => this[index].Dot(power, instance.Stride) + this[index].At(instance.Stride);

    // For any h ≥ 0, ln(1 + x / n) ≤ ln(1 + h / n) + (x − h) / (n + h). So h need not be exactly what is heard.
    [MethodImpl(Hot)]
    public void AddTangentAt(Vec<T> power)
    {
        cuts.Reserve((Count + 1L) * CutLength);
        Vec<T> cut = this[Count++];
        instance.Coupling.MultiplyAdd(power, instance.Zero, crossTalk);
        T value = 0, alongSlope = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T own = instance.Self[k] + 1, heard = T.MultiplyAdd(own, power[k], crossTalk[k]);
            slope[k] = instance.Weight[k] / (instance.Noise[k] + heard) * instance.Up;
            ownSlope[k] = slope[k] * own;
            value = T.MultiplyAdd(instance.Weight[k], Logarithm.OfOnePlusRatio(heard, instance.Noise[k]), value);
            alongSlope = T.MultiplyAdd(instance.Weight[k], heard / (instance.Noise[k] + heard), alongSlope);
        }

        instance.Transposed.MultiplyAdd(slope, ownSlope, cut);
        cut[instance.Stride] = (T.Sum(value) * instance.Up) - (T.Sum(alongSlope) * instance.Down);
    }
}
