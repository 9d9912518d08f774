using FastRate.Exact;
using FastRate.Search;

namespace FastRate.Networks;

/// <summary>
/// Solves groups of links that hear next to nothing of each other, and share no budget, as problems of their own. Leaving out
/// what they hear can only raise the optimum, so their bounds add up to a bound.
/// </summary>
internal sealed class Groups<T>(Workspace<T> workspace, Func<ISubproblemSearch> makeSearch) : ISearchObserver
    where T : unmanaged, ILanes<T>
{
    // The shares of the tolerance that go to the groups' own gaps, and to what they still hear of each other.
    private const double OwnShare = 0.75, UnheardShare = 0.2;

    // Fewer links are proved before they could be sorted into groups.
    private const int FewestLinks = 5;

    private readonly Instance<T> instance = workspace.Instance;
    private readonly Clock clock = workspace.Clock;
    private readonly Partition<T> partition = new(workspace.Instance, workspace.Arena);
    private readonly Subproblem subproblem = new(workspace.Arena);
    private readonly NativeBuffer<Group> groups = workspace.Arena.Buffer<Group>();
    private readonly Vec<T> alone = workspace.Arena.Vector<T>();
    private ISubproblemSearch? search;
    private SearchPlan plan;
    private long nodes;
    private int running;
    private bool outOfMemory;

    public Vec<T> Power { get; } = workspace.Arena.Vector<T>();

    public bool IsDue => plan.Observer!.IsDue;

    private Span<Group> All => groups.Span(partition.Count);

    public bool AreIndependent()
    {
        if (instance.Count < FewestLinks || !workspace.Uses(Techniques.Groups))
        {
            return false;
        }

        // A link loses no more nats than the share that is added to its noise. A minimum rate has no such allowance.
        double gap = workspace.Best.Cutoff - workspace.Best.Value;
        partition.FindIndependent(instance.HasMinRates ? 0 : UnheardShare * gap / (instance.Count * instance.Count));
        return partition.Count > 1;
    }

    /// <summary>Solves the groups into <see cref="Power"/>, and stops the clock if a limit kept one from its proof.</summary>
    /// <param name="searchPlan">For the whole problem.</param>
    /// <param name="tolerance">Likewise.</param>
    /// <param name="start">Feasible powers to start from, if the user gave any.</param>
    public SearchState Solve(in SearchPlan searchPlan, Tolerance tolerance, Vec<T>? start)
    {
        (plan, nodes, outOfMemory) = (searchPlan, 0, false);
        Begin(start);

        // Only the looser of the two gaps is shared out.
        bool relative = tolerance.Relative * workspace.Best.Value >= tolerance.Absolute;
        Tolerance perLink =
            relative ? new(0, OwnShare * tolerance.Relative) : new(OwnShare * tolerance.Absolute / instance.Count, 0);

        // A group that ran out of its share of the time gets what the others left over.
        for (SubproblemStart from = start is null ? SubproblemStart.None : SubproblemStart.Guess;
            LinksWaiting() > 0 && !clock.Expired && !IsWithin(tolerance); from = SubproblemStart.Guess)
        {
            SolveWaiting(perLink, from);
        }

        foreach (ref readonly Group group in All)
        {
            if (group.Stop is SolveStatus.NodeLimit or SolveStatus.Cancelled)
            {
                clock.Stop(group.Stop);
            }
        }

        return State();
    }

    public void Observe(double objective, SearchState state)
    {
        All[running].Take(objective, state.Bound);
        plan.Observer!.Observe(Objective(), State() with { Nodes = nodes + state.Nodes });
    }

    /// <summary>Gives each group an answer and a bound that need no search, and puts the small ones first.</summary>
    private void Begin(Vec<T>? start)
    {
        instance.RatesAlone(alone);
        (start ?? (instance.HasMinRates ? workspace.Feasible.Anchor : instance.Zero)).CopyTo(Power, instance.Stride);
        for (int index = 0; index < partition.Count; index++)
        {
            double bound = 0;
            int best = partition[index][0];
            foreach (int link in partition[index])
            {
                (bound, best) = (bound + alone.At(link), alone.At(link) > alone.At(best) ? link : best);
            }

            Power.At(best) = start is null && !instance.HasMinRates ? instance.Limit.At(best) : Power.At(best);
            All[index] = new(index, partition[index].Length) { Bound = bound * instance.Up, Stop = SolveStatus.TimeLimit };
        }

        All.Sort();
    }

    private void SolveWaiting(Tolerance perLink, SubproblemStart from)
    {
        double linksLeft = LinksWaiting();
        for (running = 0; running < partition.Count && !clock.Expired; running++)
        {
            ref Group group = ref All[running];
            if (group.Stop != SolveStatus.TimeLimit)
            {
                continue;
            }

            ReadOnlySpan<int> links = partition[group.Index];
            WriteSubproblem(links);
            SubproblemResult result = (search ??= makeSearch()).Solve(subproblem, new(
                plan with { NodeLimit = NodesLeft(), Observer = plan.Observer is null ? null : this },
                perLink with { Absolute = perLink.Absolute * links.Length }, clock, from, links.Length / linksLeft));
            for (int i = 0; i < links.Length; i++)
            {
                Power.At(links[i]) = subproblem.Power[i];
            }

            group.Take(result.Objective, result.State.Bound);
            (group.Stop, nodes, linksLeft) = (result.Stop, nodes + result.State.Nodes, linksLeft - links.Length);
            outOfMemory |= result.State.OutOfMemory;
            if (plan.Observer is { IsDue: true })
            {
                plan.Observer.Observe(Objective(), State());
            }
        }
    }

    private long NodesLeft() => plan.NodeLimit == long.MaxValue ? long.MaxValue : plan.NodeLimit - nodes;

    private void WriteSubproblem(ReadOnlySpan<int> links)
    {
        Subnetwork.Write(workspace, links, subproblem);
        for (int i = 0; i < links.Length; i++)
        {
            subproblem.Power[i] = Power.At(links[i]);
        }
    }

    private int LinksWaiting()
    {
        int links = 0;
        foreach (ref readonly Group group in All)
        {
            links += group.Stop == SolveStatus.TimeLimit ? group.Links : 0;
        }

        return links;
    }

    private bool IsWithin(Tolerance tolerance) => State().Bound - Objective() <= OwnShare * tolerance.At(Objective());

    private double Objective()
    {
        double sum = 0;
        foreach (ref readonly Group group in All)
        {
            sum += group.Objective;
        }

        return sum;
    }

    private SearchState State()
    {
        double sum = 0;
        foreach (ref readonly Group group in All)
        {
            sum += group.Bound;
        }

        return new(sum * instance.Up, nodes, outOfMemory);
    }

    private record struct Group(int Index, int Links) : IComparable<Group>
    {
        public double Objective, Bound;

        /// <summary>What stopped its last solve. It is the time limit too before the first.</summary>
        public SolveStatus Stop;

        public void Take(double objective, double bound) => (Objective, Bound) = (objective, Math.Min(Bound, bound));

        public readonly int CompareTo(Group other) => Links != other.Links ? Links - other.Links : Index - other.Index;
    }
}
