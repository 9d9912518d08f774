namespace FastRate.Search;

/// <summary>The settings of one search.</summary>
/// <param name="RootBound">A bound on the whole problem that is known beforehand.</param>
/// <param name="Threads">The threads that may work, the caller's included.</param>
/// <param name="NodeLimit">The most nodes to bound.</param>
/// <param name="Memory">The bytes that open nodes may take.</param>
/// <param name="DiveLength">The nodes that a thread bounds depth first before it turns to the best open one.</param>
/// <param name="BreadthFirst">Takes the oldest open node instead of the best.</param>
/// <param name="Observer">Told of progress on the calling thread.</param>
/// <param name="NodesBefore">Those of an earlier attempt, which count towards the limit.</param>
/// <param name="Patience">At about this count of nodes the search ends, although the solve need not.</param>
internal readonly record struct SearchPlan(
    double RootBound, int Threads, long NodeLimit, long Memory, int DiveLength, bool BreadthFirst, ISearchObserver? Observer,
    long NodesBefore = 0, long Patience = long.MaxValue);

/// <summary>What a search has proved so far, and whether it had to give up nodes for lack of memory.</summary>
internal readonly record struct SearchState(double Bound, long Nodes, bool OutOfMemory);

internal interface ISearchObserver
{
    bool IsDue { get; }

    void Observe(SearchState state);
}
