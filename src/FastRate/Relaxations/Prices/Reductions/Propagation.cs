using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Reductions;

/// <summary>Shrinks a box by its linear constraints, from the powers to the interference and back.</summary>
internal sealed class Propagation<T>(Instance<T> instance, Box<T> box, PriceTables tables, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // Later rounds lift less and less, so they stop at this many or at this share of an interval.
    private const int RateRounds = 3;
    private const double NoticeableLift = 1e-3;

    private readonly BindingLimit<T> bindingLimit = new(instance, box);
    private readonly BackPropagation<T> back = new(instance, box);
    private readonly Knapsack<T> knapsack = new(instance, box, tables, arena);
    private readonly SlackPropagation<T> slacks = new(instance, box, tables.Slacks, arena);
    private readonly SumPropagation<T> sums = new(instance, box, tables.EvenGains, arena);
    private readonly TwinOrder<T> twins = new(instance, box);
    private readonly Vec<T> heardAtLower = box.Scratch[0], heardAtUpper = box.Scratch[1];

    public void Prepare()
    {
        if (!T.IsSingle && tables.HasSliver)
        {
            slacks.Prepare();
        }

        if (tables.HasEvenGains)
        {
            sums.Prepare();
        }
    }

    [MethodImpl(Hot)]
    public void Apply()
    {
        KeepLevels();
        if (tables.HasTwins)
        {
            twins.Apply(tables.Twins.All);
        }

        if (instance.HasMinRates && tables.Uses(Techniques.RatePropagation))
        {
            KeepRates();
        }

        if (!T.IsSingle && tables.HasSliver)
        {
            slacks.Apply();
        }

        if (tables.HasEvenGains)
        {
            sums.Apply();
        }

        box.SpendsAll = 0;
        if (tables.Uses(Techniques.BindingLimit))
        {
            bindingLimit.Apply();
        }

        if (instance.HasTotal)
        {
            KeepTotal();
        }

        if (!T.IsSingle && instance.HasRows && tables.Uses(Techniques.BudgetPropagation))
        {
            KeepRows();
        }

        if (!T.IsSingle && instance.HasCaps && tables.Uses(Techniques.CapPropagation))
        {
            KeepUnderCaps();
        }

        // The logarithmic bound cuts no interference, so its intervals say nothing new about the powers.
        bool goesBack = tables.Uses(Techniques.BackPropagation) && !tables.UsesLogBound;
        if (goesBack && tables.ManyAreOn)
        {
            instance.Interference(box.Upper, heardAtUpper);
            back.LiftPowers(heardAtUpper);
        }

        KeepLevels();
        instance.Coupling.MultiplySparse(box.Lower, instance.Noise, heardAtLower);
        if (goesBack)
        {
            back.CapPowers(heardAtLower);
            KeepLevels();
        }

        if (tables.HasRankedGains && !T.AnyLess(instance.Total(box.Upper), instance.TotalPower * Tuning.FarOverTotal))
        {
            box.Loud.CopyTo(heardAtUpper, instance.Stride);
        }
        else
        {
            instance.Interference(box.Upper, heardAtUpper);
        }

        if (tables.HasRankedGains)
        {
            knapsack.Apply(heardAtLower, heardAtUpper);
        }

        NarrowInterference();
    }

    [MethodImpl(Inline)]
    private void KeepLevels()
    {
        if (instance.HasLevels)
        {
            RoundInwards();
        }
    }

    // An interval that holds no level ends up with its ends crossed.
    [MethodImpl(Hot)]
    private void RoundInwards()
    {
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            (box.Lower[k], box.Upper[k]) = (instance.RoundUp(k, box.Lower[k]), instance.RoundDown(k, box.Upper[k]));
        }
    }

    [MethodImpl(Hot)]
    private void NarrowInterference()
    {
        T crossing = 0, up = instance.Up, down = instance.Down;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T quiet = T.Max(T.Max(heardAtLower[k] * down, instance.Noise[k]), box.Quiet[k]);
            T loud = T.Min(heardAtUpper[k] * up, box.Loud[k]);
            crossing = T.Max(crossing, T.Max(box.Lower[k] - box.Upper[k], quiet - loud));
            box.Quiet[k] = quiet;

            // Never a point, so that a chord across it is more than rounding.
            box.Loud[k] = T.Max(loud, quiet * (1 + Precision<T>.NarrowChord));
        }

        box.EmptyWherePositive(instance.Largest(crossing));
    }

    // A link gets at most what the others' lower ends leave. If all is spent, it gets at least what their upper ends leave.
    [MethodImpl(Hot)]
    private void KeepTotal()
    {
        T spare = instance.TotalPower - (instance.Total(box.Lower) * instance.Down), upperSum = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            box.Upper[k] = T.Min(box.Upper[k], (box.Lower[k] + spare) * instance.Up);
            upperSum += box.Upper[k];
        }

        T surplus = T.IfLess(0, box.SpendsAll, (instance.Total(upperSum) * instance.Up) - (instance.TotalPower * instance.Down),
            double.PositiveInfinity);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            box.Lower[k] = T.Max(box.Lower[k], box.Upper[k] - surplus);
        }
    }

    // The same for each row. One that l overdraws takes some upper end below its lower one.
    [MethodImpl(Hot)]
    private void KeepRows()
    {
        for (int row = 0; row < instance.Rows.Count; row++)
        {
            T spare = instance.Up - (instance.Rows.Use(row, box.Lower) * instance.Down);
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                T coefficient = instance.Rows[row][k], most = (box.Lower[k] + (spare / coefficient)) * instance.Up;
                box.Upper[k] = T.IfLess(0, coefficient, T.Min(box.Upper[k], most), box.Upper[k]);
            }
        }
    }

    // Some optimum has p_k ≤ κ_k I_k.
    [MethodImpl(Hot)]
    private void KeepUnderCaps()
    {
        instance.Interference(box.Upper, heardAtUpper);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T cap = instance.Cap[k];
            box.Upper[k] = T.Min(box.Upper[k], cap * T.Min(heardAtUpper[k], box.Loud[k]) * instance.Up);
            box.Quiet[k] = T.Max(box.Quiet[k], box.Lower[k] / cap * instance.Down);
        }
    }

    // p_k ≥ γ_k I_k lifts l_k and lowers I⁺_k.
    [MethodImpl(Hot)]
    private void KeepRates()
    {
        for (int round = 0; round < RateRounds; round++)
        {
            instance.Interference(box.Lower, heardAtLower);
            if (!TryLift())
            {
                break;
            }

            KeepLevels();
        }

        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T allowed = T.Min(box.Loud[k], box.Upper[k] / instance.Target[k] * instance.Up);
            box.Loud[k] = T.IfLess(0, instance.Target[k], allowed, box.Loud[k]);
        }
    }

    /// <summary>Lifts the lower ends, unless none would rise by a noticeable share of its width.</summary>
    [MethodImpl(Inline)]
    private bool TryLift()
    {
        bool worthIt = false;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            worthIt |= T.AnyLess(T.MultiplyAdd(box.Upper[k] - box.Lower[k], NoticeableLift, box.Lower[k]), Needed(k));
        }

        for (nint k = 0; worthIt && k < instance.Stride; k += T.Count)
        {
            box.Lower[k] = T.Max(box.Lower[k], Needed(k));
        }

        return worthIt;
    }

    [MethodImpl(Inline)]
    private T Needed(nint k) => instance.Target[k] * T.Max(heardAtLower[k], box.Quiet[k]) * instance.Down;
}
