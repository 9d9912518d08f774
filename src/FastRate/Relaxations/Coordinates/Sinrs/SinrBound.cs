namespace FastRate.Relaxations.Coordinates.Sinrs;

/// <summary>
/// ln(p / I) is concave in ln p, so it lies under its tangent at any powers p̄. With prices m ≥ 0 on it and λ ≥ 0 on the total,
/// B = Σ max (r − m y) + Σ m ȳ + Σ max (m − d) ln(p / p̄) + λ Σp̄ ln(P / Σp̄), where d = p̄ (λ + Aᵀ (m / Ī)).
/// It holds for any of them. A price below 0 would prove nothing, and counts as 0.
/// </summary>
internal sealed class SinrBound<T>(Instance<T> instance, SinrBox<T> box, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // No logarithm of a ratio of two doubles is larger.
    private const double WidestLogarithm = 1500;

    private readonly Vec<T> heard = arena.Vector<T>(), cost = arena.Vector<T>();

    /// <summary>Each link's max (r − m y).</summary>
    public readonly Vec<T> Term = arena.Vector<T>();

    /// <summary>How much of the last bound is allowance for rounding.</summary>
    public double Margin { get; private set; }

    /// <param name="power">p̄, within the limits; 0 for a silent link and for no other.</param>
    /// <param name="totalPrice">λ.</param>
    [MethodImpl(Hot)]
    public double At(Vec<T> power, double totalPrice)
    {
        T sum = 0, size = 0, used = 0;
        totalPrice = totalPrice > 0 ? totalPrice : 0;
        instance.Interference(power, heard);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T price = box.Price[k] = Precision<T>.AsPrice(box.Price[k]);
            T term = Term[k] = box.Most(k, box.Lower[k], box.Upper[k]);
            T income = box.UnlessSilent(k, price * Logarithm.OfRatio(power[k] / heard[k], box.Lower[k]), 0);
            sum += term + income;
            size += T.Abs(term) + T.Abs(income) + T.MultiplyAdd(price, box.Height(k, box.Upper[k]) + 1, instance.Weight[k]);
            heard[k] = price / heard[k];
        }

        instance.Transposed.MultiplyAdd(heard, instance.Zero, cost);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            // Good prices leave m − d at 0 or above, so no care is taken over how far a power can fall.
            T spent = power[k] * (cost[k] + totalPrice), gain = box.Price[k] - spent;
            T error = (box.Price[k] + spent) * instance.Rounding, at = box.UnlessSilent(k, power[k], 1);
            T rise = Logarithm.OfOnePlusRatio(T.Max(instance.Limit[k] - at, 0), at);
            T fall =
                T.Min(Logarithm.OfOnePlusRatio(at, box.UnlessSilent(k, box.Lower[k] * instance.Noise[k], 1)), WidestLogarithm);
            sum += T.Max((gain + error) * rise, (error - gain) * fall);
            used += power[k];
        }

        double all = T.Sum(used), spare = totalPrice > 0 ? totalPrice * all * Math.Log(instance.TotalPower / all) : 0;
        Margin = (T.Sum(size) + Math.Abs(T.Sum(sum)) + spare + (totalPrice * all)) * instance.Rounding;
        return T.Sum(sum) + spare + Margin;
    }

    /// <summary>Every link at its largest ratio.</summary>
    [MethodImpl(Hot)]
    public double WithoutPrices()
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            (box.Price[k], Term[k]) = (0, box.Rate(k, box.Upper[k]));
        }

        double sum = Term.Sum(instance.Stride);
        Margin = sum * instance.Rounding;
        return sum + Margin;
    }
}
