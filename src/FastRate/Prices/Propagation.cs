using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Prices;

/// <summary>Shrinks a box by its linear constraints, and works out the interval of each receiver's interference.</summary>
internal sealed class Propagation<T>(Instance<T> instance, Box<T> box, PriceTables tables, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private const int RateRounds = 3;

    private readonly Knapsack<T> knapsack = new(instance, box, tables, arena);

    [MethodImpl(Hot)]
    public void Apply()
    {
        bool useRates = instance.HasMinRates && tables.Uses(Techniques.RatePropagation);
        if (tables.HasTwins)
        {
            OrderTwins();
        }

        if (useRates && !KeepRates())
        {
            box.Emptiness = 1;
            return;
        }

        if (instance.HasBudget)
        {
            ShareBudget();
        }

        instance.Interference(box.Lower, box.Quiet);
        instance.Interference(box.Upper, box.Loud);
        if (tables.HasRankedGains)
        {
            knapsack.Apply();
        }

        T crossing = 0, up = instance.Up, down = instance.Down;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T quiet = T.Max(box.Quiet[k] * down, instance.Noise[k]), loud = box.Loud[k];
            loud = (useRates ? T.IfLess(0, instance.Target[k], T.Min(loud, box.Upper[k] / instance.Target[k]), loud) : loud) * up;
            crossing = T.Max(crossing, T.Max(box.Lower[k] - box.Upper[k], quiet - loud));
            box.Quiet[k] = quiet;

            // Never a point, so that a chord across it is more than rounding.
            box.Loud[k] = T.Max(loud, quiet * (1 + Precision<T>.NarrowChord));
        }

        box.EmptyWherePositive(instance.Largest(crossing));
    }

    // Twins can swap powers, so some optimum has them in falling order.
    private void OrderTwins()
    {
        int nodes = instance.Nodes, length = instance.Count * nodes;
        for (int at = 0; at < length; at++)
        {
            if (tables.EarlierTwin[at / nodes] is >= 0 and int twin)
            {
                box.Upper.Set(at, Math.Min(box.Upper.Get(at), box.Upper.Get((twin * nodes) + (at % nodes))));
            }
        }

        for (int at = length - 1; at >= 0; at--)
        {
            if (tables.EarlierTwin[at / nodes] is >= 0 and int twin)
            {
                int earlier = (twin * nodes) + (at % nodes);
                box.Lower.Set(earlier, Math.Max(box.Lower.Get(earlier), box.Lower.Get(at)));
            }
        }
    }

    // A link gets at most what the others' lower ends leave. If all is spent, it gets at least what their upper ends leave.
    [MethodImpl(Hot)]
    private void ShareBudget()
    {
        T spare = instance.Budget - (instance.Total(box.Lower) * instance.Down), upperSum = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            box.Upper[k] = T.Min(box.Upper[k], (box.Lower[k] + spare) * instance.Up);
            upperSum += box.Upper[k];
        }

        T surplus = T.IfLess(0, box.SpendsAll, (instance.Total(upperSum) * instance.Up) - (instance.Budget * instance.Down),
            double.PositiveInfinity);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            box.Lower[k] = T.Max(box.Lower[k], box.Upper[k] - surplus);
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
