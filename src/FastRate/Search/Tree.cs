namespace FastRate.Search;

/// <summary>A branch and bound that can be paused.</summary>
internal interface IPausableSearch
{
    bool HasOpenNodes { get; }

    void Start(in SearchPlan plan, double rootBound);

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

    private SearchPlan plan;
    private double nodeWork;
    private (double Work, double Bound) earlier, later;

    public bool IsExact => true;

    public bool IsOver => Work > 0 && !search.HasOpenNodes;

    public IBounding? Successor { get; private set; }

    public double Work { get; private set; }

    public double ShortestTurn => FewestNodes * nodeWork;

    public double Outlook { get; private set; }

    public Tree Reset(in SearchPlan searchPlan, double workPerNode, IBounding? successor = null)
    {
        (plan, nodeWork, Successor) = (searchPlan, workPerNode, successor);
        (Work, Outlook, earlier, later) = (0, double.PositiveInfinity, default, default);
        return this;
    }

    /// <summary>Each doubling of the work takes about as much off the bound as the last.</summary>
    public double WorkToReach(double cutoff) =>
        Work == 0 ? double.PositiveInfinity
        : earlier.Work == 0 ? 0
        : Work * (Math.Pow(Work / earlier.Work, (Outlook - cutoff) / Math.Max(earlier.Bound - Outlook, double.Epsilon)) - 1);

    public SearchState Take(double work, SearchState state)
    {
        prepare?.Invoke(Work == 0);
        if (Work == 0)
        {
            search.Start(plan, state.Bound);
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
