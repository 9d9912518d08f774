using FastRate.Search;

namespace FastRate.Exact;

/// <summary>
/// Some links as a problem of their own. Leaving out what they hear of the others can only raise their optimum.
/// </summary>
internal static class Subnetwork
{
    /// <summary>They keep the whole total, and their minimum rates, caps, costs and levels.</summary>
    [MethodImpl(Hot)]
    public static void Write<T>(Workspace<T> workspace, ReadOnlySpan<int> links, Subproblem subproblem, bool withRows = false)
        where T : unmanaged, ILanes<T>
    {
        Instance<T> instance = workspace.Instance;
        subproblem.Resize(links.Length, instance.TotalPower, instance.Levels);
        for (int i = 0; i < links.Length; i++)
        {
            int k = links[i];
            subproblem.Links[i] = new(instance.Noise.At(k), instance.Weight.At(k), instance.Self.At(k), instance.Limit.At(k))
            {
                Cost = instance.PowerCost.At(k),
                MaxSinr = instance.MaxSinrOf(k),
                Target = instance.Target.At(k),
                Full = instance.Full.At(k),
                Anchor = workspace.Feasible.Anchor.At(k),
            };
            Span<double> heard = subproblem.Heard(i);
            for (int j = 0; j < links.Length; j++)
            {
                heard[j] = instance.Transposed.Column(k).At(links[j]);
            }
        }

        for (int row = 0; withRows && row < instance.Rows.Count; row++)
        {
            Span<double> coefficients = subproblem.AddRow();
            for (int i = 0; i < links.Length; i++)
            {
                coefficients[i] = instance.Rows[row].At(links[i]);
            }
        }
    }
}
