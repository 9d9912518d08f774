namespace FastRate.Model;

/// <summary>Moves any powers to feasible levels nearby. Threads share it, and each brings its own vectors.</summary>
/// <param name="instance">With levels.</param>
/// <param name="anchor">With minimum rates, levels that meet all of them.</param>
internal sealed class FeasibleLevels<T>(Instance<T> instance, Vec<T> anchor)
    where T : unmanaged, ILanes<T>
{
    private const int MostLifts = 4;

    /// <summary>The share of a limit that a sum may take: more than any that a box of the tree can hold.</summary>
    public double MostLoad => 1 + (4 * instance.Rounding);

    /// <summary>Also fills in the interference.</summary>
    /// <param name="power">Any numbers.</param>
    /// <param name="interference">Receives what they cause.</param>
    /// <param name="spared">A link that is the last to be lowered.</param>
    [MethodImpl(Hot)]
    public void MakeFeasible(Vec<T> power, Vec<T> interference, int spared = -1)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T clipped = T.IfLess(0, power[k], T.Min(power[k], instance.Limit[k]), 0);
            T below = instance.RoundDown(k, clipped), above = instance.RoundUp(k, clipped);
            power[k] = T.Max(T.IfLess(clipped - below, above - clipped, below, above), LeastAt(k));
        }

        instance.SparseInterference(power, interference);
        for (int lift = 0; instance.HasMinRates && lift < MostLifts && TryLift(power, interference); lift++)
        {
            instance.SparseInterference(power, interference);
        }

        // Each round lowers some link towards the anchor, which keeps every constraint.
        while (TryLower(power, interference, spared))
        {
            instance.SparseInterference(power, interference);
        }
    }

    /// <summary>Raises each link to the level that meets its minimum rate, or to its limit. False if none rose.</summary>
    [MethodImpl(Hot)]
    public bool TryLift(Vec<T> power, Vec<T> interference)
    {
        bool rose = false;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T needed = T.Min(instance.RoundUp(k, Needed(k, interference)), instance.Limit[k]);
            rose |= T.AnyLess(power[k], needed);
            power[k] = T.Max(power[k], needed);
        }

        return rose;
    }

    [MethodImpl(Hot)]
    public bool MeetsRates(Vec<T> power, Vec<T> interference)
    {
        bool fallsShort = false;
        for (nint k = 0; instance.HasMinRates && k < instance.Stride; k += T.Count)
        {
            fallsShort |= T.AnyLess(power[k], Needed(k, interference));
        }

        return !fallsShort;
    }

    [MethodImpl(Inline)]
    public bool KeepsSums(Vec<T> power) =>
        (!instance.HasTotal || power.Sum(instance.Stride) <= instance.TotalPower * MostLoad)
        && (!instance.HasRows || instance.Rows.Load(power) <= MostLoad);

    [MethodImpl(Inline)]
    private T Needed(nint k, Vec<T> interference) => instance.Target[k] * instance.Accepted * interference[k];

    [MethodImpl(Inline)]
    private T LeastAt(nint k) => instance.HasMinRates ? anchor[k] : 0;

    private bool TryLower(Vec<T> power, Vec<T> interference, int spared)
    {
        bool lowered = instance.HasTotal && TryFit(null, instance.TotalPower * MostLoad, power, interference, spared);
        for (int row = 0; row < instance.Rows.Count; row++)
        {
            lowered |= TryFit(instance.Rows[row], MostLoad, power, interference, spared);
        }

        for (int link = 0; instance.HasMinRates && link < instance.Count; link++)
        {
            double target = instance.Target.At(link) * instance.Accepted;
            if (power.At(link) < target * interference.At(link))
            {
                double room = (power.At(link) / (target * instance.Up)) - instance.Noise.At(link);
                lowered |= TryFit(instance.Transposed.Column(link), room, power, interference, spared);
            }
        }

        return lowered;
    }

    // Lowers links until their sum with these coefficients, or else with ones, is within a limit.
    [MethodImpl(Hot)]
    private bool TryFit(Vec<T>? coefficients, double limit, Vec<T> power, Vec<T> interference, int spared)
    {
        for (bool lowered = false; ; lowered = true)
        {
            double excess = (coefficients?.Dot(power, instance.Stride) ?? power.Sum(instance.Stride)) - limit;
            int link = excess > 0 ? WorstValue(coefficients, power, interference, spared) : -1;
            if (link < 0)
            {
                return lowered;
            }

            double before = power.At(link), enough = before - (excess / (coefficients?.At(link) ?? 1));
            double lower = instance.LevelOf(link, Math.Max(instance.LevelReaching(link, enough) - 1, 0));
            power.At(link) = Math.Max(lower, instance.HasMinRates ? anchor.At(link) : 0);
        }
    }

    // The link above the anchor whose power buys the least SINR for what it takes of a sum; −1 if there is none.
    [MethodImpl(Hot)]
    private int WorstValue(Vec<T>? coefficients, Vec<T> power, Vec<T> interference, int spared)
    {
        (int worst, double most) = (-1, 0);
        for (int link = 0; link < instance.Count; link++)
        {
            double coefficient = coefficients?.At(link) ?? 1, weight = instance.Weight.At(link) + Precision<T>.Tiny;
            if (power.At(link) > (instance.HasMinRates ? anchor.At(link) : 0) && coefficient > 0)
            {
                double waste = link == spared ? 0 : coefficient * interference.At(link);
                (worst, most) = worst < 0 || waste > most * weight ? (link, waste / weight) : (worst, most);
            }
        }

        return worst;
    }
}
