namespace FastRate.Objectives.Efficiency;

/// <summary>
/// A node of the search for a sum of efficiencies: intervals of the powers and of the interference, with the prices and responses
/// that its parent reached. Some optimum has no power beyond a cap, so both caps and minimum rates are linear constraints here.
/// </summary>
internal sealed unsafe class EfficiencyBox<T>(Instance<T> instance, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private const int Vectors = 9;

    // Minimum rates and caps carry interference back to the powers, so propagation is then worth repeating.
    private const int RoundsWithRates = 3;

    // Stands for an open end, and keeps its inverse from 0.
    private const double Huge = 1e100;

    private readonly NativeBuffer<double> memory = arena.Buffer<double>();
    private readonly Vec<T> least = arena.Vector<T>(), most = arena.Vector<T>(), room = arena.Vector<T>();

    /// <summary>l, I⁻, u and I⁺, in this order.</summary>
    public Vec<T> Lower, Quiet, Upper, Loud;

    /// <summary>
    /// μ, the price of interference; and the price of a link's own constraint: above 0 for its cap, and below for its minimum
    /// rate.
    /// </summary>
    public Vec<T> Price, OwnPrice;

    /// <summary>What μ has beyond the tie of the two ends, to keep the interference within its interval.</summary>
    public Vec<T> RangePrice;

    /// <summary>The best responses at the two ends of the interference.</summary>
    public Vec<T> QuietPower, LoudPower;

    /// <summary>The prices of the rows, and then that of the total.</summary>
    public double* BudgetPrices;

    public int Length { get; private set; }

    public double* Data => memory.Data;

    public void Prepare()
    {
        Length = (Vectors * instance.Stride) + (((instance.Rows.Count / T.Count) + 1) * T.Count);
        memory.Reserve(Length);
        (Lower, Quiet, Upper, Loud) = (Vector(0), Vector(1), Vector(2), Vector(3));
        (QuietPower, LoudPower, Price, OwnPrice, RangePrice) = (Vector(4), Vector(5), Vector(6), Vector(7), Vector(8));
        BudgetPrices = Vector(Vectors).Data;
    }

    /// <summary>Becomes the root, with powers up to the given ones.</summary>
    public void Open(Vec<T> mostPower)
    {
        Lower.Fill(0, Length);
        mostPower.CopyTo(Upper, instance.Stride);
        mostPower.CopyTo(QuietPower, instance.Stride);
        mostPower.CopyTo(LoudPower, instance.Stride);
        Loud.Fill(double.MaxValue, instance.Stride);
    }

    /// <summary>All but μ.</summary>
    public void ClearConstraintPrices() => OwnPrice.Fill(0, Length - (int)(OwnPrice.Data - Data));

    /// <summary>Narrows each interval by the others. It returns false if the box is empty.</summary>
    [MethodImpl(Hot)]
    public bool TryPropagate()
    {
        for (int round = instance.HasMinRates || instance.HasCaps ? RoundsWithRates : 1; round > 0; round--)
        {
            instance.Interference(Lower, least);
            KeepBudgets();
            KeepUnderLoudEnds();
            instance.Interference(Upper, most);
            if (instance.HasTotal)
            {
                KeepLoudEndsUnderTotal();
            }

            T crossing = 0;
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                (Quiet[k], Loud[k]) = (T.Max(Quiet[k], least[k] * instance.Down), T.Min(Loud[k], most[k] * instance.Up));
                KeepOwnConstraints(k);
                crossing = T.Max(crossing, T.Max(Lower[k] - Upper[k], Quiet[k] - Loud[k]));
            }

            if (T.AnyLess(0, crossing))
            {
                return false;
            }
        }

        return true;
    }

    private Vec<T> Vector(int index) => new(memory.Data + (index * instance.Stride));

    [MethodImpl(Inline)]
    private void KeepOwnConstraints(nint k)
    {
        if (instance.HasMinRates)
        {
            T target = instance.Target[k];
            Lower[k] = T.Max(Lower[k], target * Quiet[k] * instance.Down);
            Loud[k] = T.IfLess(0, target, T.Min(Loud[k], Upper[k] / target * instance.Up), Loud[k]);
        }

        if (instance.HasCaps)
        {
            Upper[k] = T.Min(Upper[k], instance.Cap[k] * Loud[k] * instance.Up);
            Quiet[k] = T.Max(Quiet[k], Lower[k] / instance.Cap[k] * instance.Down);
        }
    }

    // No link can rise from l by more than takes some receiver over I⁺.
    [MethodImpl(Inline)]
    private void KeepUnderLoudEnds()
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            room[k] = instance.Down / T.Max((T.Min(Loud[k], Huge) * instance.Up) - (least[k] * instance.Down), Precision<T>.Tiny);
        }

        for (nint l = 0; l < instance.Stride; l += T.Count)
        {
            T fullest = 0;
            for (int k = 0; k < instance.Count; k++)
            {
                fullest = T.Max(fullest, instance.Transposed.Column(k)[l] * room.At(k));
            }

            Upper[l] = T.Min(Upper[l], (Lower[l] + (1 / fullest)) * instance.Up);
        }
    }

    // At worst, all that is left of the total goes to the link that a receiver hears the best.
    private void KeepLoudEndsUnderTotal()
    {
        T spare = Math.Max((instance.TotalPower * instance.Up) - (Lower.Sum(instance.Stride) * instance.Down), 0);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T loudest = 0;
            for (int l = 0; l < instance.Count; l++)
            {
                loudest = T.Max(loudest, instance.Coupling.Column(l)[k]);
            }

            most[k] = T.Min(most[k], T.MultiplyAdd(loudest, spare, least[k]));
        }
    }

    private void KeepBudgets()
    {
        T spare = instance.TotalPower - (Lower.Sum(instance.Stride) * instance.Down);
        for (nint k = 0; instance.HasTotal && k < instance.Stride; k += T.Count)
        {
            Upper[k] = T.Min(Upper[k], T.MultiplyAdd(Lower[k], instance.Up, spare + (instance.TotalPower * instance.Rounding)));
        }

        for (int row = 0; row < instance.Rows.Count; row++)
        {
            spare = instance.Up - (instance.Rows.Use(row, Lower) * instance.Down);
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                T share = instance.Rows[row][k];
                Upper[k] = T.IfLess(0, share, T.Min(Upper[k], T.MultiplyAdd(Lower[k], instance.Up, spare / share)), Upper[k]);
            }
        }
    }
}
