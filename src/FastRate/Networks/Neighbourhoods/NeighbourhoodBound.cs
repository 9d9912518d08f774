using FastRate.Exact;
using FastRate.Heuristics;
using FastRate.Search;

namespace FastRate.Networks.Neighbourhoods;

/// <summary>
/// The neighbourhood bound as the race sees it: what it expects to reach, and what its next turn should be.
/// </summary>
internal sealed class NeighbourhoodBound<T, TSingle>(
    Workspace<T> workspace, Incumbents<T> incumbents, Func<Arena, ISubproblemSearch> makeSearch) : IRival
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    // With more interferers that matter than a neighbourhood can have members, the bound is useless.
    private const double MostInterferers = 14;

    // A turn that has less than this multiple of the last proofs' work would have to shrink the neighbourhoods.
    private const double LeastOverProofs = 2.5;

    // The last turn before a limit plans for this share of what is left, and for this multiple of the turn before it.
    private const double LastShare = 0.8, LastMultiple = 4;

    // Halving the gap takes 2 to the power of this times the work.
    private const double Steepness = 1.3;

    private const int MostRefinements = 3, MostRetries = 8;

    // The tree proves most networks of up to this many links within a second, so there it has the longer head start.
    private const int MostLinksForTree = 20;
    private const double LongHeadStart = 1e9, ShortHeadStart = 2e6;

    // The work for each entry of the matrix: choosing partners reads it twice, and each minimum rate rewrites it.
    private const int WorkOfPartners = 4;
    private const double WorkOfMinRate = 0.5;

    // The proofs' own gaps are worth refining once they are this share of the whole.
    private const double WorthRefining = 0.04;

    // The work that is taken to fit into a second, until a turn has been timed.
    private const double UsualWorkPerSecond = 1e9;

    // About what a first turn leaves: a gap of 100% with this many interferers, and by this power, 6% with half as many.
    private const int InterferersToDouble = 6, GapPower = 4;

    // Neighbourhoods that can grow no more are given up once tuning promises less than this share of the gap.
    private const double LeastPromise = 0.1;

    // The size of neighbourhood by which a node limit is turned into work.
    private const int UsualMembers = 12;

    // A tree is some ten times quicker with its caps relaxed. So that proof is tried early and once, for up to this much work and
    // this share of a limit, if that is what it usually takes: so much at the fewest links, and more for each further one.
    private const double MostWholeWork = 4e9, WholeShare = 0.5, UsualWholeWork = 5e6;

    // It runs on one thread, so more than this many do as well on the capped tree.
    private const int MostThreadsForWhole = 4;

    private readonly Instance<T> instance = workspace.Instance;
    private NeighbourhoodTurns<T, TSingle>? turns;
    private SearchPlan plan;
    private double bound, workPerSecond, lastWork, turnsWork, wholeWork;
    private int refinements, retries;
    private bool triesWhole;

    public Techniques Technique => Techniques.Neighbourhoods;

    public bool IsExact => false;

    /// <summary>The neighbourhoods cannot grow, and their last turn gained next to nothing.</summary>
    public bool IsOver { get; private set; }

    public IBounding? Successor => null;

    public double Work => turnsWork + wholeWork;

    public double Share => triesWhole ? 1 : IBounding.UsualShare;

    public double HeadStart => instance.Count <= MostLinksForTree ? LongHeadStart : ShortHeadStart;

    public double ShortestTurn =>
        turnsWork == 0 ? FirstTurn + SetUpWork : MayRefine ? 0 : LeastOverProofs * turns!.ProofWork;

    public double Outlook { get; private set; }

    private double FirstTurn => Defaults.FirstTurn * instance.Count;

    private double SetUpWork =>
        instance.Count * (double)instance.Count
            * (WorkOfPartners + (WorkOfMinRate * (instance.Count - instance.Target.First(instance.Count).Count(0.0))));

    private bool MayRefine =>
        refinements < MostRefinements && turns!.IsProved && turns.Proved is var (found, proved) && found < bound
        && proved - found > WorthRefining * (proved - workspace.Best.Value);

    public bool TryReset(in SearchPlan searchPlan)
    {
        double interferers = Locality.Interferers(instance);
        (plan, turnsWork, wholeWork, IsOver, workPerSecond) = (searchPlan, 0, 0, false, UsualWorkPerSecond);
        triesWhole = instance.HasCaps && SuitsWhole();
        Outlook = workspace.Best.Value * (1 + Math.Pow(interferers / InterferersToDouble, GapPower));
        return interferers <= MostInterferers || workspace.Forces(Technique);
    }

    public double WorkToReach(double cutoff)
    {
        double best = workspace.Best.Value, gaps = Math.Max((Outlook - best) / (cutoff - best), 1);
        return turnsWork == 0 ? double.PositiveInfinity : turnsWork * (Math.Pow(gaps, Steepness) - 1);
    }

    public SearchState Take(double work, SearchState state)
    {
        turns ??= new(workspace, incumbents, makeSearch);
        if (triesWhole)
        {
            state = turns.Take(TurnKind.Whole, WorkForWhole(state.Nodes), plan, state);
            (triesWhole, wholeWork) = (false, turns.Work);
            if (state.Bound <= workspace.Best.Cutoff || workspace.Clock.Expired)
            {
                return state;
            }
        }

        (double seconds, long nodesBefore) = (workspace.Clock.SecondsLeft, state.Nodes);
        TurnKind kind = turnsWork == 0 ? TurnKind.First
            : MayRefine
                && (turns.Proved.Found < workspace.Best.Cutoff || seconds * workPerSecond < LeastOverProofs * turns.ProofWork)
                ? TurnKind.Refine
            : !turns.IsProved && retries < MostRetries ? TurnKind.Retry
            : TurnKind.Next;
        lastWork = kind == TurnKind.Retry ? Math.Min(lastWork, Fitted(work, state.Nodes)) : Fitted(work, state.Nodes);
        retries = kind == TurnKind.Retry ? retries + 1 : 0;
        state = turns.Take(kind, lastWork, plan, state);
        turnsWork += turns.Work + (kind == TurnKind.First ? SetUpWork : 0);
        (refinements, bound) = (kind == TurnKind.Refine ? refinements + 1 : 0, state.Bound);
        if (kind == TurnKind.Next && !workspace.Clock.Expired)
        {
            // Without a tree beside it, nothing would reach a node limit that keeps the neighbourhoods too small to take a node.
            bool isHeldBack =
                workspace.Forces(Technique) && state.Nodes == nodesBefore && WorkOfNodesLeft(nodesBefore) <= lastWork;
            IsOver = (turns.AreFullGrown || isHeldBack)
                && !(Outlook - turns.Estimate > LeastPromise * Math.Abs(Outlook - workspace.Best.Value));
            workPerSecond = double.IsFinite(seconds) ? turns.Work / (seconds - workspace.Clock.SecondsLeft) : workPerSecond;
        }

        Outlook = kind == TurnKind.First ? turns.Estimate : Math.Min(Outlook, turns.Estimate);
        return state;
    }

    private bool SuitsWhole() =>
        workspace.Uses(Techniques.HarmonicProof) && instance.Count + Defaults.OnProbation <= Block.MostMembers
        && (workspace.Forces(Technique)
            ? workspace.Forces(Techniques.HarmonicProof)
            : plan.Threads <= MostThreadsForWhole
                && UsualWholeWork * Math.Pow(Defaults.WorkPerMember, instance.Count - IRival.FewestLinks) <= WorkForWhole(0));

    private double WorkForWhole(long nodes) => Math.Min(
        MostWholeWork, WholeShare * Math.Min(workspace.Clock.SecondsLeft * workPerSecond, WorkOfNodesLeft(nodes)));

    private double WorkOfNodesLeft(long nodes) =>
        (plan.NodeLimit - nodes) * NodeWork.InSingles(UsualMembers, hasTotal: false) / Defaults.ProofShare;

    /// <summary>
    /// Only a finished turn proves anything. So the last one ends at the limit, and the one before it is short.
    /// </summary>
    private double Fitted(double offered, long nodes)
    {
        double left = Math.Min(workspace.Clock.SecondsLeft * workPerSecond * LastShare, WorkOfNodesLeft(nodes)),
            work = Math.Min(offered, 2 * turnsWork);
        return Math.Max(
            1,
            turnsWork == 0 ? Math.Min(FirstTurn, left) : left < LastMultiple * work ? left : Math.Min(work, left / LastMultiple));
    }
}
