namespace FastRate.Search;

/// <summary>The settings of one search.</summary>
/// <param name="Threads">The threads that may work, the caller's included.</param>
/// <param name="NodeLimit">The most nodes to bound.</param>
/// <param name="Memory">The bytes that open nodes may take.</param>
/// <param name="Toolkit">What may be used.</param>
/// <param name="Observer">Told of progress on the calling thread.</param>
internal readonly record struct SearchPlan(
    int Threads, long NodeLimit, long Memory, Toolkit Toolkit, ISearchObserver? Observer)
{
    /// <summary>A bound on the whole problem that is known beforehand.</summary>
    public double RootBound { get; init; }

    /// <summary>The nodes that a thread bounds depth first before it turns to the best open one; 0 for the usual.</summary>
    public int DiveLength { get; init; }

    /// <summary>Boxes to search in place of the whole problem, each its l, I⁻, u and I⁺ in normal form.</summary>
    public double[][]? Roots { get; init; }

    /// <summary>The tree is not expected to be the quickest, and gets only a trial unless it proves otherwise.</summary>
    public bool IsOnTrial { get; init; }

    /// <summary>It is one of many short searches, where trials cost more than the few that they would save.</summary>
    public bool SkipsTrials { get; init; }

    /// <summary>Takes the oldest open node instead of the best.</summary>
    public bool BreadthFirst { get; init; }

    /// <summary>What each way beside the main tree may take for its own nodes. The main tree leaves room for five.</summary>
    public long SideMemory => Memory / 48;

    public long MainMemory => Memory - (5 * SideMemory);
}

/// <summary>
/// What a search has proved so far, in the instance's nats, and whether it had to give up nodes for lack of memory.
/// </summary>
internal readonly record struct SearchState(double Bound, long Nodes, bool OutOfMemory = false);

internal interface ISearchObserver
{
    bool IsDue { get; }

    void Observe(double objective, SearchState state);
}
