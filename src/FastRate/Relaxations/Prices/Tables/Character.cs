namespace FastRate.Relaxations.Prices.Tables;

/// <summary>What kind of problem this is, as the best answer so far tells. It only steers the search.</summary>
/// <param name="LinksOn">Those with more than a tiny SINR.</param>
/// <param name="AtLimit">The links at a limit of their own.</param>
/// <param name="HeldByRate">The links that are on, and have no more than their minimum rate.</param>
/// <param name="ByNoise">What raising all powers gains: up to 1 for each link that only noise holds back.</param>
/// <param name="Rate">The mean, in nats.</param>
/// <param name="Links">On or off.</param>
internal readonly record struct Character(
    double LinksOn, double AtLimit, double HeldByRate, double ByNoise, double Rate, int Links)
{
    /// <summary>Reductions are then worth repeating.</summary>
    public bool ManyAreOn => LinksOn >= Tuning.ManyLinks && Rate >= Tuning.HighRate;

    public bool SuitsOneRoot => AtLimit >= Tuning.LinksAtLimitForOneRoot || (ManyAreOn && !HasHighRates);

    public bool SuitsEllipsoid => LinksOn >= Tuning.LinksForEllipsoid;

    public bool SuitsLogarithms =>
        ManyAreOn && HasHighRates && ByNoise < Tuning.MostNoiseForLogBound * LinksOn && HeldByRate == 0;

    private bool HasHighRates => Rate >= Tuning.LeastRateForLogBound(Links);

    [MethodImpl(Hot)]
    public static Character Of<T>(Instance<T> instance, Vec<T> power, double value, Vec<T> interference)
        where T : unmanaged, ILanes<T>
    {
        instance.Interference(power, interference);
        T on = 0, atLimit = 0, byNoise = 0, heldByRate = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T isOn = T.IfLess(interference[k] * Tuning.LeastSinrOn, power[k], 1, 0);
            on += isOn;
            atLimit += T.IfLess(instance.OwnLimit[k] * Tuning.NearlyAll, power[k], 1, 0);
            heldByRate += T.IfLess(power[k] * Tuning.NearlyAll, instance.Target[k] * interference[k], isOn, 0);
            byNoise += instance.Noise[k] * power[k] * T.RoughInverse(interference[k] * (interference[k] + power[k]));
        }

        double links = T.Sum(on), rate = value / instance.Weight.Sum(instance.Stride);
        rate *= links >= Tuning.MostlyOn * instance.Count ? instance.Count / links : 1;
        return new(links, T.Sum(atLimit), T.Sum(heldByRate), T.Sum(byNoise), rate, instance.Count);
    }
}
