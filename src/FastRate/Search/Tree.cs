namespace FastRate.Search;

/// <summary>A branch and bound that can be paused.</summary>
internal interface IPausableSearch
{
    bool HasOpenNodes { get; }

    /// <summary>The open nodes of a search on one thread, while it is paused.</summary>
    int OpenCount { get; }

    /// <summary>Hands those nodes over with their bounds, and returns the largest bound of all that it discarded.</summary>
    double Drain(Action<ReadOnlySpan<double>, double> take);

    /// <summary>In place of a search that was just started, estimates the nodes under each of its roots.</summary>
    double[] Probe(Random random, ref long nodesTaken);

    /// <summary>Makes what each thread needs, which a start would otherwise do.</summary>
    void Hire(int threads);

    void Start(in SearchPlan plan);

    /// <summary>Goes on until the count of nodes is about <paramref name="pauseAt"/>.</summary>
    SearchState Continue(SearchState state, long pauseAt);
}

/// <summary>A branch and bound as a way of bounding: it counts its work, and forecasts its end from how its bound fell.</summary>
/// <param name="search">Started at the first turn.</param>
/// <param name="prepare">Called before each turn, with whether it is the first.</param>
internal sealed class Tree(IPausableSearch search, Action<bool>? prepare = null) : IBounding
{
    // The bound falls in steps, so its slope is taken over two turns or more.
    private const double LeastSpan = 3;
    private const double FewestNodes = 128;

    // Fitted to searches of 16 to 60 cells and devices.
    private const double Floor = 0.75, LeastPower = 0.17, MostPower = 0.25;

    // An early forecast may be off by this much, and to starve a tree that would have finished is the worse mistake.
    private const double Optimism = 30, OptimisticWork = 1e9;

    // A tree on trial starts once its first turn can be this long, and soon gets less. Its forecast must be this much the better.
    private const double FirstTrialNodes = 3000, TrialNodes = 12_000, TrialDoubt = 4;

    // Its work as a share of the favourite's. A trial that failed is mostly final.
    private const double ShareAfterTrial = 1.0 / 40;

    // Before this much work, a lower bound says little about which tree is the better.
    private const double HeadStartWork = 2e6;

    private SearchPlan plan;
    private double nodeWork;
    private (double Work, double Bound) earlier, later;

    public bool IsExact => true;

    public bool IsOver => Work > 0 && !search.HasOpenNodes;

    public IBounding? Successor { get; private set; }

    public double Work { get; private set; }

    public double ShareAmongAlike =>
        plan.IsOnTrial && Work > TrialNodes * nodeWork ? ShareAfterTrial : IBounding.UsualShareAmongAlike;

    public double HeadStart => HeadStartWork;

    public double ShortestTurn => (plan.IsOnTrial && Work == 0 ? FirstTrialNodes : FewestNodes) * nodeWork;

    public double Outlook { get; private set; }

    public void Hire(int threads) => search.Hire(threads);

    public Tree Reset(in SearchPlan searchPlan, double workPerNode, IBounding? successor = null)
    {
        (plan, nodeWork, Successor) = (searchPlan, workPerNode, successor);
        (Work, Outlook, earlier, later) = (0, double.PositiveInfinity, default, default);
        return this;
    }

    /// <summary>The bound's height over a floor below the cutoff falls as a power of the work.</summary>
    public double WorkToReach(double cutoff)
    {
        if (earlier.Work == 0)
        {
            return double.PositiveInfinity;
        }

        double floor = Floor * cutoff,
            power = Math.Log((earlier.Bound - floor) / (Outlook - floor)) / Math.Log(Work / earlier.Work);
        double multiple = Math.Pow((Outlook - floor) / (cutoff - floor), 1 / Math.Clamp(power, LeastPower, MostPower));
        return (plan.IsOnTrial ? TrialDoubt : 1) * Work * (multiple - 1) / (Work < OptimisticWork ? Optimism : 1);
    }

    /// <summary>Starts anew on one thread, for a caller that drives the search itself instead of giving it turns.</summary>
    public IPausableSearch StartAlone(in SearchPlan searchPlan)
    {
        prepare?.Invoke(true);
        search.Start(searchPlan with { Threads = 1, DiveLength = 1, NodeLimit = long.MaxValue, Observer = null });
        return search;
    }

    public SearchState Take(double work, SearchState state)
    {
        prepare?.Invoke(Work == 0);
        if (Work == 0)
        {
            // Not from another way's bound, which would pass for its own progress.
            search.Start(plan);
        }

        double nodes = Math.Ceiling(work / nodeWork);
        SearchState reached = search.Continue(state, nodes < long.MaxValue / 2 ? state.Nodes + (long)nodes : long.MaxValue);
        (Work, Outlook) = (Work + (Math.Max(reached.Nodes - state.Nodes, 1) * nodeWork), reached.Bound);
        if (Work >= LeastSpan * later.Work)
        {
            (earlier, later) = (later, (Work, Outlook));
        }

        return reached;
    }
}
