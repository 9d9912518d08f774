using System.Numerics.Tensors;
using FastRate.Exact;
using FastRate.Heuristics;
using FastRate.Presolve;
using FastRate.Search;

namespace FastRate.Downlinks;

/// <summary>
/// Branches on which user each station serves. While several remain, they count as one link that has the best of each: the
/// least noise, the least of each coupling and the largest weight. So a node is a problem with one link a station, which
/// needs a proof only if no powers are found that beat the cutoff.
/// </summary>
internal sealed unsafe class UserChoice<T>(
    Workspace<T> workspace, Incumbents<T> incumbents, Func<Arena, ISubproblemSearch> makeSearch)
    : IRival
    where T : unmanaged, ILanes<T>
{
    // A subproblem's set-up and climb, for each of its links.
    private const double SetUpWork = 1000;

    // The share of the gap that a proof may use. The rest covers the roundings on the way back.
    private const double GapShare = 0.99;

    // The share of its limit at which the users of a station that is off are compared.
    private const double Faint = 1e-6;

    // A subproblem may take a multiple of its turn's nodes, and some more, since one that is cut short must be repeated.
    private const int NodesOverPlan = 4, SpareNodes = 1000;

    private readonly Instance<T> instance = workspace.Instance;
    private readonly Stations<T> stations = workspace.Stations;
    private readonly Subproblem subproblem = new(workspace.Arena);
    private readonly Vec<T> power = workspace.Arena.Vector<T>();
    private readonly NodeStack open = new(workspace.Arena);

    // The first user of each station. Any other link is a station of its own.
    private readonly int[] heads = new int[workspace.Arena.MaxLinks];
    private ISubproblemSearch? search;
    private SearchPlan plan;
    private double closedBound, shareClosed, nodeLimit;
    private int count;

    public Techniques Technique => Techniques.UserChoice;

    public bool IsExact => true;

    public bool IsOver => Work > 0 && open.Count == 0;

    public bool Leads => true;

    public IBounding? Successor => null;

    public double Work { get; private set; }

    public double HeadStart => 0;

    public double ShortestTurn => SetUpWork * count;

    public double Outlook => plan.RootBound;

    public bool TryReset(in SearchPlan searchPlan)
    {
        (plan, Work, count) = (searchPlan, 0, 0);
        for (int link = 0; stations.Any && link < instance.Count; link++)
        {
            heads[count] = link;
            count += stations.IsFirst(link) ? 1 : 0;
        }

        return stations.Any;
    }

    /// <summary>The first choices are the likeliest, and take the longest to rule out.</summary>
    public double WorkToReach(double cutoff) => Work * ((1 / Math.Sqrt(shareClosed)) - 1);

    public SearchState Take(double work, SearchState state)
    {
        search ??= makeSearch(workspace.Arena);
        if (Work == 0)
        {
            Start();
        }

        nodeLimit = work / NodeWork.InSingles(count, instance.HasTotal);
        for (double end = Work + work; Work < end && open.Count > 0 && !workspace.Clock.Expired;)
        {
            state = Visit(state);
            if (plan.Observer is { IsDue: true })
            {
                plan.Observer.Observe(workspace.Best.Value, state);
            }
        }

        return state with { Bound = Math.Max(workspace.Best.Value, Math.Max(closedBound, open.LargestBound)) };
    }

    // A node holds 1 for each user that may still be chosen, and then the stations' powers to climb from.
    private Span<double> Allowed(int node) => new(open.NodeAt(node), instance.Count);

    private Span<double> Guess(int node) => new(open.NodeAt(node) + instance.Count, count);

    private void Start()
    {
        (closedBound, shareClosed) = (double.NegativeInfinity, 0);
        open.Reset(instance.Count + count, plan.SideMemory);
        open.Push(plan.RootBound);
        Allowed(0).Fill(1);
        incumbents.Best.Power.CopyTo(power, instance.Stride);
        for (int s = 0; s < count; s++)
        {
            Guess(0)[s] = 0;
            foreach (int user in stations.UsersFrom(heads[s]))
            {
                Guess(0)[s] += power.At(user);
            }
        }
    }

    private SearchState Visit(SearchState state)
    {
        int node = open.Count - 1;
        bool isDecided = Write(node);
        double best = workspace.Best.Value, cutoff = best + (GapShare * (workspace.Best.Cutoff - best));
        (long nodesLeft, double refund) = (plan.NodeLimit - state.Nodes, instance.Refund);
        SubproblemResult result = search!.Solve(subproblem, new(
            plan with
            {
                NodeLimit = Math.Min(nodesLeft, (long)Math.Min((NodesOverPlan * nodeLimit) + SpareNodes, Magnitudes.MostNodes)),
                Memory = plan.SideMemory,
                Observer = null
            },
            new(cutoff - best, 0), workspace.Clock, SubproblemStart.Searched)
        { Known = best - refund, Enough = isDecided ? double.PositiveInfinity : cutoff - refund });
        Work += result.Work + (SetUpWork * count);
        open.BoundAt(node) = Math.Min(open.BoundAt(node), result.State.Bound + (refund * instance.Up));
        if (open.BoundAt(node) > workspace.Best.Cutoff || result.Objective + refund > best)
        {
            subproblem.Power.CopyTo(Guess(node));
            int user = OfferAndBlame(node);
            if (user >= 0 && open.BoundAt(node) > workspace.Best.Cutoff)
            {
                Split(node, user);
                return Counted(state, result, nodesLeft);
            }
        }

        // One that was cut short gets more nodes at a later turn.
        if (result.Stop == SolveStatus.Unsolved || open.BoundAt(node) <= workspace.Best.Cutoff)
        {
            Close(node);
        }

        return Counted(state, result, nodesLeft);
    }

    private SearchState Counted(SearchState state, in SubproblemResult result, long nodesLeft)
    {
        if (result.State.Nodes >= nodesLeft && open.Count > 0)
        {
            workspace.Clock.Stop(SolveStatus.NodeLimit);
        }

        return new(state.Bound, state.Nodes + result.State.Nodes, state.OutOfMemory || result.State.OutOfMemory);
    }

    private void Close(int node)
    {
        double share = 1;
        for (int s = 0; s < count; s++)
        {
            (double allowed, double all) = (0, 0);
            foreach (int user in stations.UsersFrom(heads[s]))
            {
                (allowed, all) = (allowed + Allowed(node)[user], all + 1);
            }

            share *= allowed / all;
        }

        (closedBound, shareClosed) = (Math.Max(closedBound, open.BoundAt(node)), shareClosed + share);
        open.Pop(1);
    }

    /// <summary>Into the user, which comes first, and the others of its station.</summary>
    private void Split(int node, int user)
    {
        open.Push(open.BoundAt(node));
        Allowed(node).CopyTo(Allowed(node + 1));
        Guess(node).CopyTo(Guess(node + 1));
        Allowed(node)[user] = 0;
        foreach (int mate in stations.UsersFrom(stations.FirstOf(user)))
        {
            Allowed(node + 1)[mate] = mate == user ? 1 : 0;
        }
    }

    /// <summary>Returns whether each station has one user left.</summary>
    [MethodImpl(Hot)]
    private bool Write(int node)
    {
        ReadOnlySpan<double> allowed = Allowed(node);
        Subnetwork.Write(workspace, heads.AsSpan(0, count), subproblem, withRows: true);
        subproblem.LacksAnchor = instance.Refund > 0;
        for (int s = 0; s < count; s++)
        {
            Span<double> couplings = subproblem.Heard(s);
            (double noise, double weight) = (double.PositiveInfinity, 0);
            couplings.Fill(double.PositiveInfinity);
            foreach (int user in stations.UsersFrom(heads[s]))
            {
                if (allowed[user] > 0)
                {
                    (noise, weight) =
                        (double.MinNative(noise, instance.Noise.At(user)), double.MaxNative(weight, instance.Weight.At(user)));
                    for (int t = 0; t < couplings.Length; t++)
                    {
                        couplings[t] = double.MinNative(couplings[t], instance.Transposed.Column(user).At(heads[t]));
                    }
                }
            }

            (couplings[s], subproblem.Links[s]) = (0, subproblem.Links[s] with { Noise = noise, Weight = weight });
        }

        Guess(node).CopyTo(subproblem.Power);
        return allowed.Count(1.0) == count;
    }

    /// <summary>
    /// Gives each station's power to its best user, and offers that. It returns the best user left at the station whose stand-in
    /// flatters it the most; −1 if no station has a choice.
    /// </summary>
    [MethodImpl(Hot)]
    private int OfferAndBlame(int node)
    {
        (int blamed, double most) = (-1, -1);
        power.Fill(0, instance.Stride);
        for (int s = 0; s < count; s++)
        {
            // A station that is off still has a choice to make, if nothing else is left.
            double sent = Math.Max(subproblem.Power[s], subproblem.Links[s].Limit * Faint), rate = -1;
            (int best, int choices) = (heads[s], 0);
            foreach (int user in stations.UsersFrom(heads[s]))
            {
                double own = Allowed(node)[user] > 0 ? RateOf(user, s, sent) : -1;
                (best, rate, choices) = own > rate ? (user, own, choices + 1) : (best, rate, choices + (own >= 0 ? 1 : 0));
            }

            power.At(best) = subproblem.Power[s];
            double hears = subproblem.Links[s].Noise + TensorPrimitives.Dot<double>(subproblem.Heard(s), subproblem.Power);
            double flattery = Math.Abs((subproblem.Links[s].Weight * Math.Log(1 + (sent / hears))) - rate);
            (blamed, most) = choices > 1 && flattery > most ? (best, flattery) : (blamed, most);
        }

        incumbents.Callers.Offer(power);
        return blamed;
    }

    private double RateOf(int user, int station, double sent)
    {
        double hears = instance.Noise.At(user);
        for (int t = 0; t < count; t++)
        {
            hears += t == station ? 0 : instance.Transposed.Column(user).At(heads[t]) * subproblem.Power[t];
        }

        return instance.Weight.At(user) * Math.Log(1 + (sent / hears));
    }
}
