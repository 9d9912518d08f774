using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Reductions;

/// <summary>
/// Ceilings on the costs where minimum rates may bind. A link at its minimum rate, and below its limit, answers a unit of
/// interference with γ of power. So its harm is γ times its cost, which depends on the other harms in turn. A guess at the costs
/// that gives lower costs back is above the true ones.
/// </summary>
internal sealed class RateCeilings<T>(Instance<T> instance, Box<T> box)
    where T : unmanaged, ILanes<T>
{
    // The guess, as a multiple of the costs without minimum rates. A higher one holds more often, and cuts less.
    private const double Allowance = 2;

    /// <summary>
    /// Raises the most harms and costs to cover the minimum rates, and adds λ to the costs. They become prohibitive in each lane
    /// whose guess fails, and it returns whether there are other lanes.
    /// </summary>
    [MethodImpl(Hot)]
    public bool TryCharge(Vec<T> mostHarm, Vec<T> mostCost, Vec<T> guess)
    {
        T up = instance.Up, failed = 0, price = MostTotalPrice(mostHarm);
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T target = instance.Target[k] * up, needed = target * box.Loud[k];
            guess[k] = T.MultiplyAdd(mostCost[k] + price, Allowance, Precision<T>.Tiny);
            mostHarm[k] = T.IfLess(box.Lower[k], needed, T.Max(mostHarm[k], target * guess[k]), mostHarm[k]);

            // At its limit, a link has no answer, and its minimum rate may have any price.
            T mayBeAtLimit = T.IfLess(T.Min(needed, box.Upper[k]), instance.Limit[k], 0, 1);
            failed = T.Max(failed, T.IfLess(box.Lower[k], needed, mayBeAtLimit, 0));
        }

        instance.Transposed.MultiplyAdd(mostHarm, instance.PowerCost, mostCost);
        price = MostTotalPrice(mostHarm);
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T mayBind = T.IfLess(box.Lower[k], instance.Target[k] * up * box.Loud[k], 1, 0);
            failed = T.Max(failed, T.IfLess((mostCost[k] + price) * up, guess[k], 0, mayBind));
        }

        failed = instance.Largest(failed);
        T prohibitive = Precision<T>.ProhibitiveCost, most = T.IfLess(0, failed, 0, prohibitive);
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            mostCost[k] = T.IfLess(mostCost[k] + price, most, mostCost[k] + price, prohibitive);
        }

        return T.AnyLess(failed, 1);
    }

    /// <summary>λ P ≤ Σ n q, and λ is 0 where the total cannot be reached. A tiny price covers underflow.</summary>
    [MethodImpl(Inline)]
    public T MostTotalPrice(Vec<T> mostHarm)
    {
        if (!instance.HasTotal)
        {
            return 0;
        }

        T sum = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            sum = T.MultiplyAdd(instance.Noise[k], mostHarm[k], sum);
        }

        T ceiling = T.MultiplyAdd(instance.Total(sum), instance.Up / instance.TotalPower, Precision<T>.TinyPrice);
        return T.IfLess(instance.Total(box.Upper) * instance.Up, instance.TotalPower, 0, ceiling);
    }
}
