namespace FastRate.Relaxations.Prices.Tables;

/// <summary>Each receiver's least and largest coupling, where every receiver hears all other links about equally.</summary>
internal sealed class EvenGains
{
    // Two links have no sum to speak of, and no search of many even links ends.
    private const int FewestLinks = 3, MostLinks = 64;

    // A coupling is divided by, in singles too.
    private const double LeastCoupling = 1e-9;

    public readonly double[] Least = new double[MostLinks], Most = new double[MostLinks];

    [MethodImpl(Hot)]
    public bool TryBuild<T>(Instance<T> instance)
        where T : unmanaged, ILanes<T>
    {
        bool isEven = instance.Count is >= FewestLinks and <= MostLinks;
        for (int k = 0; isEven && k < instance.Count; k++)
        {
            (Least[k], Most[k]) = (double.PositiveInfinity, 0);
            for (int l = 0; isEven && l < instance.Count; l++)
            {
                double coupling = instance.Transposed.Column(k).At(l);
                (Least[k], Most[k]) = l == k ? (Least[k], Most[k]) : (Math.Min(Least[k], coupling), Math.Max(Most[k], coupling));
                isEven = Least[k] >= LeastCoupling && Most[k] <= Tuning.MostUnevenness * Least[k];
            }
        }

        return isEven;
    }
}
