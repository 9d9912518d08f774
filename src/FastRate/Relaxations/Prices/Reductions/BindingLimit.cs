using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Reductions;

/// <summary>
/// Raising all powers together raises every rate, so some optimum has a limit that binds. A box in which none can holds
/// nothing that we look for, and if only one can, it does. With caps that holds where some link is surely on and below its cap.
/// </summary>
internal sealed class BindingLimit<T>(Instance<T> instance, Box<T> box)
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(Hot)]
    public void Apply()
    {
        T applies = !T.IsSingle && instance.HasCaps ? AnyWouldGain() : 1;
        if (instance.TotalOnly)
        {
            box.SpendsAll = applies;
            return;
        }

        T reached = 0, upperSum = 0;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            reached += Reaches(k);
            upperSum += box.Upper[k];
        }

        // Where the rule does not apply, it is as if two more limits could bind.
        reached = instance.Total(reached) + (2 * (1 - applies));
        for (int row = 0; row < instance.Rows.Count; row++)
        {
            reached += instance.Rows.Use(row, box.Upper) * instance.Up >= 1 ? 1 : 0;
        }

        box.SpendsAll = instance.HasTotal ? T.IfLess(0, reached, 0, 1) : 0;
        T limits = reached + T.IfLess(instance.Total(upperSum) * instance.Up, instance.TotalPower, 0, 1);
        box.EmptyWherePositive(1 - limits);
        for (nint k = 0, end = T.AnyLess(limits, 2) ? instance.Stride : 0; k < end; k += T.Count)
        {
            box.Lower[k] = T.IfLess(limits, Reaches(k) * 2, box.Upper[k], box.Lower[k]);
        }
    }

    [MethodImpl(Hot)]
    private T AnyWouldGain()
    {
        T any = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T isBelowCap = T.IfLess(box.Upper[k] * instance.Up, instance.Cap[k] * box.Quiet[k], 1, any);
            any = T.IfLess(0, T.Min(box.Lower[k], instance.Weight[k]), isBelowCap, any);
        }

        return instance.Largest(any);
    }

    /// <summary>1 for a link that can be at its own limit. Padding, whose limit is 0, is not one.</summary>
    [MethodImpl(Inline)]
    private T Reaches(nint k) => T.IfLess(box.Upper[k], T.Max(instance.OwnLimit[k], Precision<T>.TinyPrice), 0, 1);
}
