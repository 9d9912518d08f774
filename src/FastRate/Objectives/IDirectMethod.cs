using FastRate.Search;

namespace FastRate.Objectives;

/// <summary>
/// The method of one objective on one carrier. Its objectives and bounds are in the user's unit, and its powers in normal form.
/// </summary>
internal interface IDirectMethod<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The workspace holds at least one link, and any minimum rates can be met.</summary>
    /// <param name="plan">Its observer is told of objectives and bounds in the user's unit.</param>
    /// <param name="tolerance">The gap to prove.</param>
    /// <param name="proves">False for local search, whose bound is not used.</param>
    /// <param name="power">Holds any powers to start from, or zeros; and receives the best.</param>
    SearchState Solve(in SearchPlan plan, Tolerance tolerance, bool proves, Vec<T> power);
}
