using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Prices;

/// <summary>Shrinks a box by its linear constraints, and works out the interval of each receiver's interference.</summary>
internal sealed class Propagation<T>(Instance<T> instance, Box<T> box, PriceTables<T> tables, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private const int RateRounds = 3;

    private readonly Knapsack<T> knapsack = new(instance, box, tables, arena);

    /// <summary>False if the box holds no optimum.</summary>
    [MethodImpl(Hot)]
    public bool Apply()
    {
        bool useRates = instance.HasMinRates && tables.Uses(Techniques.RatePropagation);
        if (tables.HasTwins)
        {
            OrderTwins();
        }

        if (useRates && !KeepRates())
        {
            return false;
        }

        if (instance.HasBudget)
        {
            ShareBudget();
        }

        if (Crossed(box.Lower, box.Upper))
        {
            return false;
        }

        instance.Interference(box.Lower, box.Quiet);
        instance.Interference(box.Upper, box.Loud);
        if (tables.HasSortedRows)
        {
            knapsack.Apply();
        }

        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T loud = useRates ? T.IfLess(0, instance.Target[k], T.Min(box.Loud[k], box.Upper[k] / instance.Target[k]), box.Loud[k]) : box.Loud[k];
            box.Quiet[k] = T.Max(box.Quiet[k] * instance.Down, instance.Noise[k]);
            box.Loud[k] = loud * instance.Up;
        }

        return !Crossed(box.Quiet, box.Loud);
    }

    [MethodImpl(Inline)]
    private bool Crossed(Vec<T> low, Vec<T> high)
    {
        bool crossed = false;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            crossed |= T.AnyLess(high[k], low[k]);
        }

        return crossed;
    }

    // Twins can swap powers, so some optimum has them in falling order.
    private void OrderTwins()
    {
        for (int k = 0; k < instance.Count; k++)
        {
            if (tables.EarlierTwin[k] is >= 0 and int earlier)
            {
                box.Upper.At(k) = Math.Min(box.Upper.At(k), box.Upper.At(earlier));
            }
        }

        for (int k = instance.Count - 1; k >= 0; k--)
        {
            if (tables.EarlierTwin[k] is >= 0 and int earlier)
            {
                box.Lower.At(earlier) = Math.Max(box.Lower.At(earlier), box.Lower.At(k));
            }
        }
    }

    // A link gets at most what the others' lower ends leave. If all is spent, it gets at least what their upper ends leave.
    [MethodImpl(Hot)]
    private void ShareBudget()
    {
        T spare = instance.Budget - (box.Lower.Sum(instance.Stride) * instance.Down), upperSum = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            box.Upper[k] = T.Min(box.Upper[k], (box.Lower[k] + spare) * instance.Up);
            upperSum += box.Upper[k];
        }

        if (box.SpendsAll)
        {
            T surplus = (T.Sum(upperSum) * instance.Up) - (instance.Budget * instance.Down);
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                box.Lower[k] = T.Max(box.Lower[k], box.Upper[k] - surplus);
            }
        }
    }

    // p_k ≥ γ_k I_k lifts l_k, and it leaves the other links only so much room to interfere.
    [MethodImpl(Hot)]
    private bool KeepRates()
    {
        for (int round = 1; ; round++)
        {
            instance.Interference(box.Lower, box.Quiet);
            if (round > RateRounds || !TryLift())
            {
                break;
            }

            if (Crossed(box.Lower, box.Upper))
            {
                return false;
            }
        }

        for (int k = 0; k < instance.Count; k++)
        {
            if (instance.Target.At(k) > 0)
            {
                double room = (box.Upper.At(k) / instance.Target.At(k) * instance.Up) - (box.Quiet.At(k) * instance.Down);
                if (room < 0)
                {
                    return false;
                }

                Vec<T> gains = instance.Transposed.Column(k);
                for (nint l = 0; l < instance.Stride; l += T.Count)
                {
                    T allowed = (box.Lower[l] + (room / gains[l])) * instance.Up;
                    box.Upper[l] = T.IfLess(0, gains[l], T.Min(box.Upper[l], allowed), box.Upper[l]);
                }
            }
        }

        return true;
    }

    /// <summary>Lifts the lower ends, unless none would rise by a noticeable share of its width.</summary>
    [MethodImpl(Inline)]
    private bool TryLift()
    {
        bool worthIt = false;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            worthIt |= T.AnyLess(T.MultiplyAdd(box.Upper[k] - box.Lower[k], 1e-3, box.Lower[k]), Needed(k));
        }

        for (nint k = 0; worthIt && k < instance.Stride; k += T.Count)
        {
            box.Lower[k] = T.Max(box.Lower[k], Needed(k));
        }

        return worthIt;
    }

    [MethodImpl(Inline)]
    private T Needed(nint k) => instance.Target[k] * box.Quiet[k] * instance.Down;
}
