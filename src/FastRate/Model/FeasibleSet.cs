namespace FastRate.Model;

/// <summary>Moves any powers to feasible ones nearby. Threads share it, and each brings its own vectors.</summary>
internal sealed class FeasibleSet<T>
    where T : unmanaged, ILanes<T>
{
    // Powers this small are off, so that scaling them up cannot overflow.
    private const double Negligible = 1e-200;

    private const int MostTrims = 8;

    // A power within this share of its cap is not worth another round of trimming.
    private const double LeastTrim = 1e-9;

    private readonly Instance<T> instance;
    private readonly Vec<T> anchorInterference;

    public FeasibleSet(Instance<T> instance, Arena arena)
    {
        (this.instance, anchorInterference, Anchor) = (instance, arena.Vector<T>(), arena.Vector<T>());
        Levels = new(instance, Anchor);
    }

    /// <summary>With minimum rates, a point that meets all of them with room to spare, unless it is on levels.</summary>
    public Vec<T> Anchor { get; }

    public FeasibleLevels<T> Levels { get; }

    public void AnchorAt(Vec<T> leastPowers)
    {
        leastPowers.CopyTo(Anchor, instance.Stride);
        if (instance.HasLevels)
        {
            return;
        }

        ScaleToLimits(Anchor, raises: true);
        instance.Interference(Anchor, anchorInterference);
    }

    /// <summary>The largest share that the powers take of any limit.</summary>
    [MethodImpl(Hot)]
    public double Load(Vec<T> power)
    {
        T fullest = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            fullest = T.Max(fullest, power[k] * instance.InverseLimit[k]);
        }

        return Math.Max(
            Math.Max(T.Largest(fullest), power.Sum(instance.Stride) / instance.TotalPower), instance.Rows.Load(power));
    }

    /// <summary>Makes the powers feasible, fills in their interference and returns their objective.</summary>
    [MethodImpl(Hot)]
    public double Repair(Vec<T> power, Vec<T> interference)
    {
        MakeFeasible(power, interference);
        return instance.Objective(power, interference);
    }

    /// <summary>The same without the objective.</summary>
    [MethodImpl(Inline)]
    public void MakeFeasible(Vec<T> power, Vec<T> interference)
    {
        if (instance.HasLevels)
        {
            Levels.MakeFeasible(power, interference);
            return;
        }

        ScaleToLimits(power);
        instance.Interference(power, interference);
        if (instance.HasCaps)
        {
            TrimToCaps(power, interference);
        }

        if (instance.HasMinRates && ShareOfAnchorNeeded(power, interference) > 0)
        {
            MeetRates(power, interference);
        }
    }

    /// <summary>
    /// Clips the powers, and scales them until a limit just binds. Raising all together raises every rate, but costs may outweigh
    /// that; so with those it only lowers them.
    /// </summary>
    [MethodImpl(Inline)]
    public void ScaleToLimits(Vec<T> power) => ScaleToLimits(power, raises: !instance.HasCosts);

    [MethodImpl(Hot)]
    private void ScaleToLimits(Vec<T> power, bool raises)
    {
        T sum = 0, fullest = 0;
        if (instance.HasRows)
        {
            FitRows(power);
        }

        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T clipped = power[k] = Clipped(k, power[k]);
            sum += clipped;
            fullest = T.Max(fullest, clipped * instance.InverseLimit[k]);
        }

        double load = Math.Max(T.Largest(fullest), T.Sum(sum) / instance.TotalPower);
        load = instance.HasRows ? Math.Max(load, instance.Rows.Load(power)) : load;
        if (raises ? load > 0 && load != 1 : load > 1)
        {
            T factor = 1 / load;
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                power[k] = T.Min(power[k] * factor, instance.Limit[k]);
            }
        }
    }

    [MethodImpl(Inline)]
    private T Clipped(nint k, T power) => T.IfLess(Negligible, power, T.Min(power, instance.Limit[k]), 0);

    // Scaling only the links of an overdrawn budget spares the others.
    [MethodImpl(Hot)]
    private void FitRows(Vec<T> power)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            power[k] = Clipped(k, power[k]);
        }

        for (int row = 0; row < instance.Rows.Count; row++)
        {
            double use = instance.Rows.Use(row, power);
            for (nint k = 0; use > 1 && k < instance.Stride; k += T.Count)
            {
                power[k] *= T.IfLess(0, instance.Rows[row][k], 1 / use, 1);
            }
        }
    }

    // Power beyond a cap only harms. Each round lets the others hear less, and so need less.
    [MethodImpl(Hot)]
    private void TrimToCaps(Vec<T> power, Vec<T> interference)
    {
        for (int round = 0; round < MostTrims; round++)
        {
            bool trimmed = false;
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                T enough = instance.Cap[k] * interference[k];
                trimmed |= T.AnyLess(enough * (1 + LeastTrim), power[k]);
                power[k] = T.Min(power[k], enough);
            }

            instance.Interference(power, interference);
            if (!trimmed)
            {
                return;
            }
        }
    }

    // Lifting the links that fall short is gentle but may not be enough. The constraints are linear, so mixing with
    // the anchor always is.
    [MethodImpl(Hot)]
    private void MeetRates(Vec<T> power, Vec<T> interference)
    {
        for (int lift = 0; lift < 2; lift++)
        {
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                power[k] = T.Max(power[k], instance.Target[k] * interference[k]);
            }

            ScaleToLimits(power);
            instance.Interference(power, interference);
        }

        T share = ShareOfAnchorNeeded(power, interference);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            power[k] = ((1 - share) * power[k]) + (share * Anchor[k]);
        }

        ScaleToLimits(power);
        instance.Interference(power, interference);
    }

    [MethodImpl(Hot)]
    private double ShareOfAnchorNeeded(Vec<T> power, Vec<T> interference)
    {
        T share = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T target = instance.Target[k] * instance.Accepted;
            T shortfall = (target * interference[k]) - power[k];
            T room = T.Max(Anchor[k] - (target * anchorInterference[k]), 0);
            share = T.Max(share, T.IfLess(0, shortfall, shortfall / (shortfall + room), 0));
        }

        // A little more, because the rounding of 1 − share is large beside a tiny anchor.
        double needed = T.Largest(share);
        return needed > 0 ? Math.Min(1, needed + Magnitudes.FewRoundings) : 0;
    }
}
