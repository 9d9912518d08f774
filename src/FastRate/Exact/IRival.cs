using FastRate.Heuristics;
using FastRate.Kernels;
using FastRate.Model;
using FastRate.Search;

namespace FastRate.Exact;

internal delegate IRival RivalFactory<T>(Workspace<T> workspace, Incumbents<T> incumbents)
    where T : unmanaged, ILanes<T>;

/// <summary>A way of bounding that a higher layer lends to a search.</summary>
internal interface IRival : IBounding
{
    /// <summary>A tree proves fewer links than this before anything else has paid for its set-up.</summary>
    const int FewestLinks = 14;

    static bool MayHelp(int links, Techniques techniques) =>
        techniques.Has(Techniques.Neighbourhoods) && links >= FewestLinks;

    /// <summary>Forgets the last solve. It does no work yet, since most solves never ask for any.</summary>
    void Reset(in SearchPlan plan);
}
