using FastRate.Kernels;
using FastRate.Memory;

namespace FastRate.Model;

/// <summary>
/// A problem in normal form, which every method reads: r_k = w_k ln(1 + p_k / (I_k + s_k p_k)) with I = n + A p. The
/// largest limit and the largest weight are 1, and links that cannot matter are left out. A padding lane is a link
/// with no weight and no power.
/// </summary>
internal sealed unsafe class Instance<T>(Arena arena)
    where T : unmanaged, ILanes<T>
{
    private readonly NativeBuffer<double> coupling = arena.Buffer<double>(), transposed = arena.Buffer<double>();

    /// <summary>The problem's number for each link that is kept.</summary>
    public readonly int[] Original = new int[arena.MaxLinks];

    public readonly Vec<T> Noise = arena.Vector<T>(), Weight = arena.Vector<T>(), Self = arena.Vector<T>();

    /// <summary>The most that each link can have, under both kinds of limit; and its inverse, or 0 in padding.</summary>
    public readonly Vec<T> Limit = arena.Vector<T>(), InverseLimit = arena.Vector<T>();

    /// <summary>The limit where it is below the total, and otherwise infinity.</summary>
    public readonly Vec<T> OwnLimit = arena.Vector<T>();

    /// <summary>γ: a minimum rate reads p_k ≥ γ_k I_k. It is rounded down, and 0 for a link without one.</summary>
    public readonly Vec<T> Target = arena.Vector<T>();

    public readonly Vec<T> Zero = arena.Vector<T>();

    /// <summary>A, whose column l is what transmitter l causes; and Aᵀ, whose column k is what receiver k hears.</summary>
    public Matrix<T> Coupling, Transposed;

    public int Count { get; private set; }

    public int Stride { get; private set; }

    /// <summary>The limit on Σ p; infinite if there is none, or if the links' own limits imply it.</summary>
    public double Budget { get; set; }

    public bool HasBudget => Budget < double.PositiveInfinity;

    /// <summary>No link has a limit of its own, so some optimum spends the whole budget.</summary>
    public bool BudgetOnly { get; set; }

    public bool HasMinRates { get; set; }

    public bool HasSelf { get; set; }

    /// <summary>A relative error that covers a sum over the links and a few more operations, twice over.</summary>
    public double Rounding { get; private set; }

    public double Up { get; private set; }

    public double Down { get; private set; }

    /// <summary>The share by which the least powers aim below γ, so that rounding cannot hide on which side they fall.</summary>
    public double TargetSlack => 64 * Rounding;

    /// <summary>The share of γ that accepted powers must reach. It costs a rate less than 3e-10 bit.</summary>
    public double Accepted => 1 - (3 * TargetSlack);

    public void Resize(int count)
    {
        Count = count;
        Stride = (count + T.Count - 1) / T.Count * T.Count;
        Rounding = (count + 32) * Math.ScaleB(1.0, -52);
        (Up, Down) = (1 + Rounding, 1 - Rounding);
        Coupling = new(coupling.Reserve(Stride * Stride), count, Stride);
        Transposed = new(transposed.Reserve(Stride * Stride), count, Stride);
    }

    /// <summary>The formulas for the lanes that start at link <paramref name="k"/>.</summary>
    [MethodImpl(Inline)]
    public Links<T> LinksAt(nint k) => new(Weight[k], Self[k], HasSelf);

    /// <summary>I = n + A p.</summary>
    [MethodImpl(Inline)]
    public void Interference(Vec<T> power, Vec<T> interference) => Coupling.MultiplyAdd(power, Noise, interference);

    /// <summary>Σ r_k in nats, given the interference.</summary>
    [MethodImpl(Hot)]
    public double SumRate(Vec<T> power, Vec<T> interference)
    {
        T sum = 0;
        for (nint k = 0; k < Stride; k += T.Count)
        {
            sum += LinksAt(k).Rate(power[k], interference[k]);
        }

        return T.Sum(sum);
    }

    /// <summary>Σ r_k in nats. It also fills in the interference.</summary>
    [MethodImpl(Inline)]
    public double Evaluate(Vec<T> power, Vec<T> interference)
    {
        Interference(power, interference);
        return SumRate(power, interference);
    }

    /// <summary>
    /// The two halves of the gradient: q, each link's harm from interference, and π = Aᵀ q, what each link's power costs
    /// the others. The gradient is the marginal rate less π.
    /// </summary>
    [MethodImpl(Hot)]
    public void Costs(Vec<T> power, Vec<T> interference, Vec<T> harm, Vec<T> cost)
    {
        for (nint k = 0; k < Stride; k += T.Count)
        {
            harm[k] = LinksAt(k).Harm(power[k], interference[k]);
        }

        Transposed.MultiplyAdd(harm, Zero, cost);
    }

    /// <summary>The sum rate if every link had its limit and heard nobody: a bound that needs no matrix.</summary>
    public double InterferenceFreeBound() => SumRate(Limit, Noise) * Up;
}
