using FastRate.Relaxations.Prices.Tables;
using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Reductions;

/// <summary>
/// At an optimum each power is the best response to the cost π + λ, where π = c + Aᵀ q holds the harm that it does. This
/// evaluates that over the box in intervals, and keeps only the powers that it can give.
/// </summary>
internal sealed class Stationarity<T>(Instance<T> instance, Box<T> box, PriceTables tables) where T : unmanaged, ILanes<T>
{
    private const double Unbounded = double.PositiveInfinity;

    private readonly RateCeilings<T> ceilings = new(instance, box);
    private readonly Vec<T> leastHarm = box.Scratch[0], mostHarm = box.Scratch[1];
    private readonly Vec<T> leastCost = box.Scratch[2], mostCost = box.Scratch[3];

    [MethodImpl(Hot)]
    public void Apply()
    {
        bool rateMayBind = instance.HasMinRates && AnyRateMayBind();
        SetHarms();
        bool capMayBind = !T.IsSingle && instance.HasCaps && SpareCappedLinks();
        instance.Transposed.MultiplySparse(leastHarm, instance.PowerCost, leastCost);
        instance.Transposed.MultiplyAdd(mostHarm, instance.PowerCost, mostCost);
        bool rowMayBind = !T.IsSingle && instance.HasRows && ChargeBindingRows();

        // A link at its cap gains nothing from more power, however cheap, so it tells nothing of λ.
        bool unknownPrice = rateMayBind || (capMayBind && instance.HasTotal);
        T leastPrice = 0, mostPrice = 0;
        if (instance.HasTotal)
        {
            TotalPriceRange(unknownPrice, out leastPrice, out mostPrice);
        }

        if (instance.HasCosts && tables.Uses(Techniques.ScaleBalance))
        {
            BalanceScale(mayNotFall: rateMayBind, mayNotRise: rowMayBind);
        }

        // The price of a binding minimum rate adds to every cost but its own link's, so the upper ends still hold, save that such
        // a link may sit at its minimum. The lower ends need a ceiling on that price.
        if (!unknownPrice)
        {
            LiftLowerEnds(mostPrice);
        }
        else if (tables.Uses(Techniques.RateCeilings) && ceilings.TryCharge(mostHarm, mostCost, guess: leastHarm))
        {
            LiftLowerEnds(0);
        }

        box.EmptyWherePositive(instance.Largest(T.Max(leastPrice - mostPrice, CapUpperEnds(leastPrice))));
    }

    [MethodImpl(Inline)]
    private bool AnyRateMayBind()
    {
        bool any = false;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            any |= T.AnyLess(box.Lower[k], instance.Target[k] * box.Loud[k] * instance.Up);
        }

        return any;
    }

    [MethodImpl(Hot)]
    private void SetHarms()
    {
        T up = instance.Up, down = instance.Down;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            Links<T> links = instance.LinksAt(k);
            T lower = box.Lower[k], upper = box.Upper[k];
            T least = links.Harm(lower, upper, box.Loud[k]) * down, most = links.Harm(upper, lower, box.Quiet[k]) * up;
            leastHarm[k] = least;
            mostHarm[k] = most;
        }
    }

    /// <summary>Interference may do no harm to a link that can reach its cap. It returns whether there is one.</summary>
    [MethodImpl(Hot)]
    private bool SpareCappedLinks()
    {
        bool any = false;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T enough = instance.Cap[k] * box.Quiet[k] * instance.Down;
            leastHarm[k] = T.IfLess(enough, box.Upper[k], 0, leastHarm[k]);
            any |= T.AnyLess(enough, box.Upper[k]);
        }

        return any;
    }

    /// <summary>A row that may bind has a price with no known ceiling. It returns whether there is one.</summary>
    [MethodImpl(Hot)]
    private bool ChargeBindingRows()
    {
        bool any = false;
        for (int row = 0; row < instance.Rows.Count; row++)
        {
            bool mayBind = instance.Rows.Use(row, box.Upper) * instance.Up >= 1;
            any |= mayBind;
            for (nint k = 0; mayBind && k < instance.Stride; k += T.Count)
            {
                mostCost[k] = T.IfLess(0, instance.Rows[row][k], Precision<T>.ProhibitiveCost, mostCost[k]);
            }
        }

        return any;
    }

    [MethodImpl(Hot)]
    private void LiftLowerEnds(T mostPrice)
    {
        T up = instance.Up, down = instance.Down;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            T level = instance.Weight[k] * T.Inverse(T.MultiplyAdd(mostCost[k] + mostPrice, up, Precision<T>.TinyPrice)) * down;
            T least = instance.LinksAt(k).Response(level, box.Loud[k], box.Quiet[k]) * down;
            if (!T.IsSingle && instance.HasCaps)
            {
                least = T.Min(least, instance.Cap[k] * box.Quiet[k] * down);
            }

            box.Lower[k] = T.Max(box.Lower[k], T.Min(least, instance.Limit[k]));
        }
    }

    /// <summary>Returns the most by which a lower end is then above its upper one.</summary>
    [MethodImpl(Hot)]
    private T CapUpperEnds(T leastPrice)
    {
        T up = instance.Up, down = instance.Down, crossing = 0;
        for (nint k = 0, end = instance.Stride; k < end; k += T.Count)
        {
            Links<T> links = instance.LinksAt(k);
            T level = links.Level((leastCost[k] + leastPrice) * down) * up;
            T needed = instance.Target[k] * box.Loud[k];
            T upper = T.Min(box.Upper[k], T.Max(links.Response(level, box.Quiet[k], box.Loud[k]), needed) * up);
            crossing = T.Max(crossing, box.Lower[k] - upper);
            box.Upper[k] = upper;
        }

        return crossing;
    }

    // Scaling all powers changes the objective by Σ n q − c·p. At an optimum that is not negative unless a minimum rate
    // holds them up, and not positive unless a limit holds them down. Without this, a search would follow every optimum down a
    // nearly flat valley.
    [MethodImpl(Hot)]
    private void BalanceScale(bool mayNotFall, bool mayNotRise)
    {
        T leastGain = 0, mostGain = 0, leastPaid = 0, mostPaid = 0, reached = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            leastGain = T.MultiplyAdd(instance.Noise[k], leastHarm[k], leastGain);
            mostGain = T.MultiplyAdd(instance.Noise[k], mostHarm[k], mostGain);
            leastPaid = T.MultiplyAdd(instance.PowerCost[k], box.Lower[k], leastPaid);
            mostPaid = T.MultiplyAdd(instance.PowerCost[k], box.Upper[k], mostPaid);
            reached += T.IfLess(box.Upper[k], T.Max(instance.Limit[k], Precision<T>.TinyPrice), 0, 1);
        }

        T up = instance.Up, down = instance.Down, tiny = Precision<T>.TinyPrice;
        T tooLoud = (instance.Total(leastPaid) * down) - T.MultiplyAdd(instance.Total(mostGain), up, tiny);
        T tooQuiet = (instance.Total(leastGain) * down) - T.MultiplyAdd(instance.Total(mostPaid), up, tiny);
        reached = T.IfLess(instance.Total(box.Upper) * up, instance.TotalPower, instance.Total(reached), 1);
        box.EmptyWherePositive(T.Max(mayNotFall ? 0 : tooLoud, mayNotRise ? 0 : T.IfLess(0, reached, 0, tooQuiet)));
    }

    // Scaling powers and noise together changes no rate, which gives λ P = Σ n q less what the other limits and the costs take.
    [MethodImpl(Hot)]
    private void TotalPriceRange(bool unknownPrice, out T least, out T most)
    {
        T up = instance.Up, down = instance.Down, leastSum = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            leastSum = T.MultiplyAdd(instance.Noise[k], leastHarm[k], leastSum);
        }

        T floor = instance.Total(leastSum) * (instance.Down / instance.TotalPower) * box.SpendsAll;
        if (unknownPrice)
        {
            (least, most) = (floor, Unbounded);
            return;
        }

        T negatedCeiling = 0 - ceilings.MostTotalPrice(mostHarm);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            // A link that is below its own limit gains at most λ from more power; one that is on, at least λ.
            Links<T> links = instance.LinksAt(k);
            T leastGain = (links.LeastMarginal(box.Upper[k], box.Quiet[k], box.Loud[k]) * down) - T.MultiplyAdd(
                mostCost[k], up, Precision<T>.TinyPrice);
            T mostGain = (links.MostMarginal(box.Lower[k], box.Quiet[k], box.Loud[k]) * up) - (leastCost[k] * down);
            floor = T.IfLess(box.Upper[k], instance.OwnLimit[k], T.Max(floor, leastGain), floor);
            negatedCeiling = T.IfLess(0, box.Lower[k], T.Max(negatedCeiling, 0 - mostGain), negatedCeiling);
        }

        (least, most) = (instance.Largest(floor), 0 - instance.Largest(negatedCeiling));
    }
}
