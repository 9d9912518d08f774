using FastRate.Exact;
using FastRate.Kernels;
using FastRate.Model;
using FastRate.Search;

namespace FastRate.Decompositions;

/// <summary>
/// A workspace's whole instance as a part, whose weights and costs stand for another objective near some powers.
/// </summary>
internal sealed class WholeAsPart<T>(Workspace<T> workspace, IExactSearch search)
    where T : unmanaged, ILanes<T>
{
    private readonly Instance<T> instance = workspace.Instance;
    private readonly Part part = new(workspace.Arena) { LacksAnchor = true };
    private readonly int[] all = [.. Enumerable.Range(0, workspace.Arena.MaxLinks)];

    public void Load() => Subnetwork.Write(workspace, all.AsSpan(0, instance.Count), part, withRows: true);

    public void SetLink(int k, double weight, double cost) => part.Links[k] = part.Links[k] with { Weight = weight, Cost = cost };

    /// <summary>Improves powers in place.</summary>
    public void Improve(Vec<T> power, Clock clock, bool looksFurther)
    {
        power.First(instance.Count).CopyTo(part.Power);
        search.Improve(part, clock, looksFurther);
        part.Power.CopyTo(power.First(instance.Count));
    }

    /// <summary>The same with a bound.</summary>
    public PartResult Solve(Vec<T> power, in PartPlan plan)
    {
        power.First(instance.Count).CopyTo(part.Power);
        PartResult result = search.Solve(part, plan);
        part.Power.CopyTo(power.First(instance.Count));
        return result;
    }
}
