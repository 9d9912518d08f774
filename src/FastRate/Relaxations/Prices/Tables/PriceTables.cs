using FastRate.Relaxations.Prices.Bounds;
using FastRate.Search;

namespace FastRate.Relaxations.Prices.Tables;

/// <summary>What the price method works out once for a problem, and its threads then share.</summary>
internal sealed class PriceTables(Workspace workspace)
{
    // Beyond this size the roots cost more than they can save in any search that ends.
    private const int MostRoots = 64;

    private readonly double[] snr = new double[MostRoots];
    private Techniques techniques;

    public readonly Twins Twins = new(workspace.Arena);

    /// <summary>The link that each root holds at its own limit, in the order of falling SNR.</summary>
    public readonly int[] HeldLink = new int[MostRoots];

    /// <summary>The links that each receiver hears best, and worst.</summary>
    public readonly RankedGains Strongest = new(workspace.Arena, sign: 1), Weakest = new(workspace.Arena, sign: -1);

    /// <summary>The logarithmic bound takes the place of the plain one.</summary>
    public bool UsesLogBound { get; set; }

    /// <summary>Minimum rates are kept by <see cref="RateRays{T}"/>, and have no prices.</summary>
    public bool UsesRays { get; set; }

    /// <summary>The best answer so far has many links on at a high rate, which makes reductions worth repeating.</summary>
    public bool ManyAreOn { get; set; }

    /// <summary>It has enough links on for the <see cref="Ellipsoid{T}"/> to be much smaller than the box.</summary>
    public bool UsesEllipsoid { get; set; }

    /// <summary>It has few links on among many. Stationarity then cuts next to nothing until some link is surely on.</summary>
    public bool FewOfManyAreOn { get; set; }

    /// <inheritdoc cref="Search.SearchPlan.Roots"/>
    public double[][]? Roots { get; set; }

    public SlackMap Slacks { get; } = new(workspace.Arena);

    /// <summary>Minimum rates depend on each other enough for <see cref="Slacks"/> to be worth using.</summary>
    public bool HasSliver { get; private set; }

    public EvenGains EvenGains { get; } = new();

    public bool HasEvenGains { get; private set; }

    public bool HasTwins { get; private set; }

    public bool HasRankedGains { get; private set; }

    /// <summary>
    /// Some limit binds at an optimum. So the search can have a root for each link that might be the first near its
    /// own limit, and then one where none is. This counts the first kind.
    /// </summary>
    public int LimitRoots { get; private set; }

    [MethodImpl(Inline)]
    public bool Uses(Techniques technique) => techniques.Has(technique);

    [MethodImpl(Hot)]
    public void Build<T>(Instance<T> instance, bool oneRoot)
        where T : unmanaged, ILanes<T>
    {
        techniques = workspace.Techniques;
        HasRankedGains = Uses(Techniques.Knapsack) && instance.HasTotal && Strongest.TryBuild(instance, workspace.Clock)
            && Weakest.TryBuild(instance, workspace.Clock);
        HasTwins = Uses(Techniques.Twins) && Twins.TryFind(instance);
        HasSliver = instance.HasMinRates && Uses(Techniques.SlackPropagation) && Slacks.Build(instance) >= Tuning.SliverGain;
        HasEvenGains = Uses(Techniques.SumPropagation) && EvenGains.TryBuild(instance);
        LimitRoots = 0;
        bool splitsByLimit = Uses(Techniques.LimitRoots) && !oneRoot && instance.Count <= MostRoots;
        for (int k = 0; splitsByLimit && k < instance.Count; k++)
        {
            if (double.IsFinite(instance.OwnLimit.At(k)))
            {
                AddRoot(k, instance.Limit.At(k) / instance.Noise.At(k));
            }
        }
    }

    private void AddRoot(int link, double linkSnr)
    {
        int place = LimitRoots++;
        for (; place > 0 && snr[place - 1] < linkSnr; place--)
        {
            (snr[place], HeldLink[place]) = (snr[place - 1], HeldLink[place - 1]);
        }

        (snr[place], HeldLink[place]) = (linkSnr, link);
    }
}
