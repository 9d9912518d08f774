using FastRate.Exact;
using FastRate.Heuristics;
using FastRate.Search;

namespace FastRate.Networks.Neighbourhoods;

internal enum TurnKind
{
    First,
    Next,

    /// <summary>Keeps the sizes, after a turn whose members turned out no better than those before.</summary>
    Retry,

    /// <summary>Keeps the shares, and repeats the proofs that left the widest gaps.</summary>
    Refine,

    /// <summary>
    /// Has one neighbourhood of all links, so that only caps and budgets are relaxed, and proves it only if that promises to
    /// close the gap. A first turn must follow it.
    /// </summary>
    Whole,
}

/// <summary>
/// One turn of the neighbourhood bound: grow the neighbourhoods to what the turn can prove, tune their shares and members,
/// and prove them, while the best powers are improved on the side.
/// </summary>
internal sealed class NeighbourhoodTurns<T, TSingle>
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    // Shares are worth proving if they promise a gap below this share of the present one.
    private const double LeastGain = 0.8;

    // Powers that gain less than this share have much the same links on, so the partners' weights stand.
    private const double GainToReweigh = 1e-4;

    // Even a short turn allows its proofs this many nodes, since one that is cut short bounds poorly.
    private const double FewestNodes = 1e4;

    // The last proofs get this share of the room under the cutoff, since the points miss a little.
    private const double LastProofShare = 0.85;

    // Finer proofs than these shares of the tolerance, or of the last gap up to so much of the best, are not worth their work
    // yet.
    private const double FinestOfTolerance = 0.5, FinestOfGap = 0.02, WidestGap = 0.1;

    // Proofs that are repeated divide their own gap by this, so that the gain shows.
    private const int Refinement = 4;

    // One neighbourhood is tuned so often, for this much work and ever more coolly, before it is taken to promise nothing.
    private const int WholeTunings = 4;
    private const double WholeTuningWork = 1.5e6;

    // What a logarithm of the search over levels costs, with all that goes with it.
    private const double WorkPerLogarithm = 3;

    private readonly Workspace<T> workspace;
    private readonly Clock clock;
    private readonly Incumbents<T> incumbents;
    private readonly TeamLoop loop;
    private readonly Network<T> network;
    private readonly Partners<T> partners;
    private readonly PowerPrices<T> prices;
    private readonly HarmonicCaps<T> caps;
    private readonly Membership<T, TSingle> membership;
    private readonly Growth growth = new();
    private readonly Tuner<T, TSingle> tuner;
    private readonly Annealing<T, TSingle> annealing;
    private readonly Proofs<T, TSingle> proofs;
    private readonly Reoptimiser<T, TSingle> reoptimiser;
    private readonly LevelSearch<T> onLevels;
    private readonly Vec<T> goodPower;
    private readonly Action report;
    private SearchPlan plan;
    private SearchState before;
    private double turnWork, valueWeighed;

    public NeighbourhoodTurns(Workspace<T> workspace, Incumbents<T> incumbents, Func<Arena, ISubproblemSearch> makeSearch)
    {
        Arena arena = workspace.Arena;
        (this.workspace, clock, this.incumbents, goodPower) = (workspace, workspace.Clock, incumbents, arena.Vector<T>());
        loop = new(workspace.Team, clock);
        network = new(workspace.Instance, arena);
        partners = new(network, arena);
        prices = new(workspace.Instance, network, partners, arena);
        caps = new(network, partners, arena);
        membership = new(network, partners, workspace, loop);
        tuner = new(workspace, loop, network, partners, prices, caps);
        annealing = new(workspace, tuner, membership);
        proofs = new(workspace, loop, new(network, partners, prices, caps, arena), makeSearch) { Meanwhile = ImprovePowers };
        (reoptimiser, onLevels) = (new(workspace, network, partners, prices), new(workspace, incumbents.Callers));
        report = Report;
    }

    /// <summary>The work of the last turn.</summary>
    public double Work { get; private set; }

    /// <summary>The bound that the last turn's shares give, as far as the lists of local optima know.</summary>
    public double Estimate { get; private set; }

    /// <summary>The last turn went on to prove its shares.</summary>
    public bool IsProved { get; private set; }

    /// <summary>The same by the best powers that the proofs found, and the bound that they gave.</summary>
    public (double Found, double Bound) Proved => proofs.Totals;

    /// <summary>What proving all neighbourhoods took.</summary>
    public double ProofWork => Growth.WorkOf(membership.Cover);

    public bool AreFullGrown => Growth.AllHave(membership.Cover, MostMembers);

    private int MostMembers => Math.Min(workspace.Instance.Count - 1, Block.MostMembers - Defaults.OnProbation);

    /// <summary>If the clock stops it, nothing but what it returns may be used again in this solve.</summary>
    /// <param name="kind">What to do.</param>
    /// <param name="work">What the turn may take, if it ends as planned.</param>
    /// <param name="searchPlan">That of the whole solve.</param>
    /// <param name="state">What has been proved so far.</param>
    public SearchState Take(TurnKind kind, double work, in SearchPlan searchPlan, SearchState state)
    {
        (plan, turnWork, Work) = (searchPlan, work, 0);
        (before, Estimate) = (state, kind is TurnKind.First or TurnKind.Whole ? state.Bound : Estimate);
        loop.Open(plan.Threads);
        try
        {
            if (kind == TurnKind.Whole)
            {
                return ProveWhole(work, state);
            }

            if (kind == TurnKind.First ? TryFound(Math.Min(Defaults.FirstSize, MostMembers))
                : kind != TurnKind.Refine && TryRenew(grows: kind == TurnKind.Next))
            {
                Work += annealing.Run(work * Defaults.TuningShare, Estimate - workspace.Best.Value, report);
            }

            if (clock.Expired)
            {
                return state;
            }

            // The proofs are most of the work, and cannot give less than the estimate. But only they tell what a size costs.
            (bool again, double best) = (kind == TurnKind.Refine && IsProved, workspace.Best.Value);
            Estimate = again ? Proved.Found : tuner.Estimate();
            bool isOverdue = kind == TurnKind.Next && !IsProved;
            IsProved = kind is TurnKind.First or TurnKind.Refine || isOverdue || Estimate < workspace.Best.Cutoff
                || Estimate - best < LeastGain * (state.Bound - best);
            return IsProved ? Prove(again, state) : state;
        }
        catch
        {
            loop.Abort();
            throw;
        }
        finally
        {
            loop.Close();
        }
    }

    private SearchState ProveWhole(double work, SearchState state)
    {
        int links = workspace.Instance.Count;
        turnWork = WholeTunings * WholeTuningWork;
        bool isFounded = TryFound(links);
        for (int tuning = 0; isFounded && tuning < WholeTunings && state.Bound > workspace.Best.Cutoff; tuning++)
        {
            Work += annealing.Run(Math.Min(WholeTuningWork, work / WholeTunings), Estimate - workspace.Best.Value, report);
            if (clock.Expired)
            {
                break;
            }

            Estimate = tuner.Estimate();
            if (Estimate < workspace.Best.Cutoff)
            {
                long nodes = (long)Math.Max((work - Work) / NodeWork.InSingles(links, hasTotal: false), 1);
                var proofPlan = new ProofPlan(plan, GapOfProofs(again: false, state.Bound), nodes) { IsOptional = true };
                before = state = proofs.Run(membership.Cover, proofPlan, state);
                Work += proofs.Work;

                // More tuning helps only if the proof found an optimum that the points had missed.
                if (clock.Expired || Work >= work || Proved.Found < workspace.Best.Cutoff)
                {
                    break;
                }
            }
        }

        return state;
    }

    private bool TryFound(int size)
    {
        if (!network.TryLoad(clock))
        {
            return false;
        }

        network.Import(incumbents.Best.Power, goodPower);
        if (!partners.TryChoose(goodPower, clock))
        {
            return false;
        }

        valueWeighed = workspace.Best.Value;
        prices.Reset(goodPower);
        prices.WaiveTotalIfSlight(valueWeighed);
        caps.Reset();
        growth.Reset(turnWork * Defaults.ProofShare);
        reoptimiser.Reset();
        onLevels.Reset(seed: 1);
        ImprovePowers();
        FollowPowers();
        membership.Found(size, goodPower);
        return !clock.Expired;
    }

    private bool TryRenew(bool grows)
    {
        int count = membership.Cover.Count;
        double affordable = count * turnWork * Defaults.TuningShare / (Defaults.UsefulRounds * tuner.RoundWork);
        if (IsProved)
        {
            growth.Learn(ProofWork, relativeGap: 1 - (workspace.Best.Value / Estimate));
        }

        prices.RestoreTotalIfNeeded(before.Bound - workspace.Best.Value);
        FollowPowers();
        membership.Renew((int)Math.Max(count, Math.Min(affordable, Defaults.MostPerLink * workspace.Instance.Count)));
        if (grows && !clock.Expired)
        {
            growth.Resize(membership.Cover, turnWork * Defaults.ProofShare, MostMembers);
            membership.MakeRoom();
        }

        return !clock.Expired;
    }

    private void ImprovePowers()
    {
        if (workspace.Uses(Techniques.Reoptimising) && workspace.Instance.HasLevels)
        {
            onLevels.KickFrom(incumbents.Best.Power, turnWork * Defaults.PowerShare / WorkPerLogarithm, double.PositiveInfinity);
        }
        else if (workspace.Uses(Techniques.Reoptimising))
        {
            reoptimiser.Run(turnWork * Defaults.PowerShare, incumbents, report);
        }
    }

    private void Report()
    {
        if (plan.Observer is { IsDue: true })
        {
            plan.Observer.Observe(workspace.Best.Value, before);
        }
    }

    // Who matters to whom depends on who is on.
    private void FollowPowers()
    {
        if (workspace.Best.Value > valueWeighed * (1 + GainToReweigh))
        {
            valueWeighed = workspace.Best.Value;
            network.Import(incumbents.Best.Power, goodPower);
            partners.Weigh(goodPower, clock);
        }
    }

    private SearchState Prove(bool again, SearchState state)
    {
        double nodes = turnWork / NodeWork.InSingles(membership.Cover.Capacity, hasTotal: false);
        long mostNodes = (long)Math.Clamp(nodes, FewestNodes, Magnitudes.MostNodes);
        var proofPlan = new ProofPlan(plan, GapOfProofs(again, state.Bound), mostNodes, again);
        state = proofs.Run(membership.Cover, proofPlan, state);
        Work += proofs.Work + (turnWork * Defaults.PowerShare);
        return state;
    }

    /// <summary>What the proofs' tolerances may add up to.</summary>
    private double GapOfProofs(bool again, double bound)
    {
        double best = workspace.Best.Value, cutoff = workspace.Best.Cutoff;
        if (Estimate < cutoff)
        {
            // These may be the last proofs.
            return LastProofShare * (cutoff - Math.Max(Estimate, best));
        }

        double finest = Math.Max(FinestOfTolerance * (cutoff - best), FinestOfGap * Math.Min(bound - best, WidestGap * best));
        return again ? (Proved.Bound - Proved.Found) / Refinement : Math.Max(Defaults.ProofGap * (Estimate - best), finest);
    }
}
