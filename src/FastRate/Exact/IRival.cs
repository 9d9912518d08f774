using FastRate.Heuristics;
using FastRate.Search;

namespace FastRate.Exact;

internal delegate IRival[] RivalFactory<T>(Workspace<T> workspace, Incumbents<T> incumbents)
    where T : unmanaged, ILanes<T>;

/// <summary>A way of bounding that a higher layer lends to a search.</summary>
internal interface IRival : IBounding
{
    /// <summary>A tree proves fewer links than this before anything else has paid for its set-up.</summary>
    const int FewestLinks = 14;

    Techniques Technique { get; }

    /// <summary>It takes the first turn, before the tree.</summary>
    bool Leads => false;

    /// <summary>
    /// Forgets the last solve, and tells whether it suits this one. It does next to no work, since most solves never give it a
    /// turn.
    /// </summary>
    bool TryReset(in SearchPlan plan);
}
