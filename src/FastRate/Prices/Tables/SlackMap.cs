using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Prices.Tables;

/// <summary>
/// The powers in terms of their slacks t = p − γ I ≥ 0, as p ≥ y + M t. Minimum rates that depend on each other make M large, and
/// leave a sliver of powers; in the slacks, that sliver is a box.
/// </summary>
internal sealed unsafe class SlackMap(Arena arena)
{
    // Beyond this, the elimination costs more than it can save in any search that ends.
    private const int MostLinks = 128;

    // Every term is positive, so lowering each step by a few roundings keeps the inequality true.
    private const double Down = 1 - (4.0 / (1L << 52)), Largest = 1e60;

    private readonly NativeBuffer<double> memory = arena.Buffer<double>();
    private int count, stride;

    /// <summary>y, the least powers.</summary>
    public ReadOnlySpan<double> Least => new(Block(3), count);

    /// <summary>M.</summary>
    public Matrix<T> Reach<T>(Instance<T> layout)
        where T : unmanaged, ILanes<T> => new(Block(2), count, stride, spread: layout.Nodes > 1);

    public Matrix<T> Transposed<T>(Instance<T> layout)
        where T : unmanaged, ILanes<T> => new(Block(1), count, stride, spread: layout.Nodes > 1);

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

        // Row k reads p_k ≥ y_k + Σ W_kl p_l + Σ M_kl t_l. Putting each into all the others empties W.
        memory.Span(4 * (stride + 1) * stride).Clear();
        Vec<T> Heard(int k) => new(Block(0) + (k * stride));
        Vec<T> Slacks(int k) => new(Block(1) + (k * stride));
        double* least = Block(3);
        for (int k = 0; k < count; k++)
        {
            Heard(k).AddScaled(instance.Target.At(k) * Down, instance.Transposed.Column(k), stride);
            (Slacks(k).At(k), least[k]) = (1, instance.Target.At(k) * instance.Noise.At(k) * Down);
        }

        for (int pivot = 0; pivot < count; pivot++)
        {
            double gain = Heard(pivot).At(pivot) > 0 ? Down / Math.Max(1 - Heard(pivot).At(pivot), 1e-16) : 1;
            Heard(pivot).At(pivot) = 0;
            for (int k = 0; k <= count; k++)
            {
                // The pivot's own row comes last, and is only scaled.
                int row = k < count ? k : pivot;
                double share = k < count ? Heard(k).At(pivot) * gain : gain - 1;
                if (share > 0)
                {
                    Heard(row).At(pivot) = 0;
                    Add<T>(share, Heard(pivot), Heard(row));
                    Add<T>(share, Slacks(pivot), Slacks(row));
                    least[row] = Math.Min((least[row] + (share * least[pivot])) * Down, Largest);
                }
            }
        }

        double most = 0;
        for (int k = 0; k < count; k++)
        {
            most = Math.Max(most, Slacks(k).At(k));
            for (int l = 0; l < count; l++)
            {
                Block(2)[(l * stride) + k] = Slacks(k).At(l);
            }
        }

        return most;
    }

    [MethodImpl(Inline)]
    private void Add<T>(T share, Vec<T> from, Vec<T> to)
        where T : unmanaged, ILanes<T>
    {
        for (nint l = 0; l < stride; l += T.Count)
        {
            to[l] = T.Min(T.MultiplyAdd(share, from[l], to[l]) * Down, Largest);
        }
    }

    [MethodImpl(Inline)]
    private double* Block(int index) => memory.Data + (index * (stride + 1) * stride);
}
