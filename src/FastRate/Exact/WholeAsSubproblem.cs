using FastRate.Search;

namespace FastRate.Exact;

/// <summary>
/// A workspace's whole instance as a subproblem, whose weights and costs stand for another objective near some powers.
/// </summary>
internal sealed class WholeAsSubproblem<T>(Workspace<T> workspace, ISubproblemSearch search)
    where T : unmanaged, ILanes<T>
{
    private readonly Instance<T> instance = workspace.Instance;
    private readonly Subproblem subproblem = new(workspace.Arena) { LacksAnchor = true };
    private readonly int[] all = [.. Enumerable.Range(0, workspace.Arena.MaxLinks)];

    public void Load() => Subnetwork.Write(workspace, all.AsSpan(0, instance.Count), subproblem, withRows: true);

    public void SetLink(int k, double weight, double cost) =>
        subproblem.Links[k] = subproblem.Links[k] with { Weight = weight, Cost = cost };

    /// <summary>Improves powers in place.</summary>
    public void Improve(Vec<T> power, Clock clock, bool looksFurther)
    {
        power.First(instance.Count).CopyTo(subproblem.Power);
        search.Improve(subproblem, clock, looksFurther);
        subproblem.Power.CopyTo(power.First(instance.Count));
    }

    /// <summary>The same with a bound.</summary>
    public SubproblemResult Solve(Vec<T> power, in SubproblemPlan plan)
    {
        power.First(instance.Count).CopyTo(subproblem.Power);
        SubproblemResult result = search.Solve(subproblem, plan);
        subproblem.Power.CopyTo(power.First(instance.Count));
        return result;
    }
}
