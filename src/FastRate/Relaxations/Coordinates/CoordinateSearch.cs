using FastRate.Heuristics;
using FastRate.Relaxations.Coordinates.Fractions;
using FastRate.Relaxations.Coordinates.Sinrs;
using FastRate.Search;

namespace FastRate.Relaxations.Coordinates;

/// <summary>
/// A tree in other coordinates than the powers, for the small problems that boxes of powers fit badly. Its nodes are far
/// dearer, so it is never the favourite: it gets a share of the favourite's work, by how likely it is to end first.
/// </summary>
internal sealed class CoordinateSearch<T>(Workspace<T> workspace, Incumbents<T> incumbents) : IBounding
    where T : unmanaged, ILanes<T>
{
    // Two links have no sum to speak of. Beyond these sizes, neither tree ends.
    private const int FewestLinks = 3, MostLinksForFractions = 64, MostLinksForSinrs = 20;

    // Fractions take about as long as powers where a receiver's couplings differ by this factor.
    private const double MostUnevenness = 1.8;

    // The range in which no formula of either tree overflows or underflows, and the least τ that 1 − Σ x still shows.
    private const double Smallest = 1e-30, Largest = 1e30, LeastNoiseFraction = 1e-9;

    // A minimum SINR below this holds no link back.
    private const double LeastTarget = 0.01;

    // Minimum rates that multiply a link's spare power by this much leave a sliver, which is a box in SINRs.
    private const double SliverGain = 100;

    // Its work as a multiple of the favourite's: where it is expected to end first, while on trial, and after that.
    private const double LeadingShare = 8, TrialShare = 1.0 / 5, ShareAfterTrial = 1.0 / 40;

    // Where few links are free, the proof takes less than the trial. A turn waits until it can be this long, which spares the
    // quick solves.
    private const double TrialNodes = 1000, FewestNodes = 32;

    // A node costs so much that the queue is no burden.
    private const int DiveLength = 16;

    private readonly Instance<T> instance = workspace.Instance;
    private Tree? sinrs, fractions, tree;
    private LeastPowers<T>? least;
    private SearchPlan plan;
    private double nodeWork;
    private bool isEven, leads, hasDeclined;

    public bool IsExact => true;

    public bool HasLastWord => false;

    public bool IsOver => hasDeclined || tree is { IsOver: true };

    public IBounding? Successor => null;

    public double Work => tree?.Work ?? 0;

    public double Share => ShareAfterTrial;

    public double ShareAmongAlike => leads ? LeadingShare : Work < TrialNodes * nodeWork ? TrialShare : ShareAfterTrial;

    public double HeadStart => double.PositiveInfinity;

    public double ShortestTurn => FewestNodes * nodeWork;

    public double Outlook => double.PositiveInfinity;

    public double WorkToReach(double cutoff) => double.PositiveInfinity;

    /// <summary>Forgets the last solve, and tells whether either tree suits this one.</summary>
    [MethodImpl(Hot)]
    public bool TryReset(in SearchPlan searchPlan)
    {
        if (instance.Count is < FewestLinks or > MostLinksForFractions)
        {
            return false;
        }

        bool forcesSinrs = workspace.Forces(Techniques.SinrTree);
        isEven = workspace.Uses(Techniques.FractionTree) && !forcesSinrs && IsEven();
        bool takesSinrs = workspace.Uses(Techniques.SinrTree) && instance.Count <= MostLinksForSinrs;
        if (!isEven && !(takesSinrs && (forcesSinrs || SuitsSinrs(searchPlan))))
        {
            return false;
        }

        (plan, tree, leads, hasDeclined) = (searchPlan with { DiveLength = DiveLength }, null, isEven, false);
        nodeWork = isEven ? NodeWork.InFractions(instance.Count) : NodeWork.InSinrs(instance.Count);
        return true;
    }

    /// <summary>What takes a while to find out is left to the first turn, which most solves never reach.</summary>
    public SearchState Take(double work, SearchState state)
    {
        if (tree is null)
        {
            MakeTrees();
            leads = isEven || (instance.HasMinRates && HasSliver());
            hasDeclined = !IsInRange();
            if (hasDeclined)
            {
                return state;
            }

            tree = (isEven ? fractions : sinrs)!.Reset(plan, nodeWork);
        }

        return tree.Take(work, state);
    }

    private void MakeTrees()
    {
        if (sinrs is null)
        {
            Arena arena = workspace.Arena.Own(new Arena(Math.Min(workspace.Arena.MaxLinks, MostLinksForFractions)));
            var store = new NodeStore(arena);
            Tree Over<TRelaxation>(Func<Incumbent<T>, TRelaxation> make)
                where TRelaxation : struct, IRelaxation =>
                new(new BranchAndBound<TRelaxation>(member => make(incumbents.Of(member)), workspace, store));
            sinrs = Over(incumbent => new SinrRelaxation<T>(workspace, incumbent, arena));
            fractions = Over(incumbent => new FractionRelaxation<T>(workspace, incumbent, arena));
            least = new(instance, arena);
        }

        if (plan.Toolkit.Rehearses)
        {
            sinrs.Hire(plan.Threads);
            fractions!.Hire(plan.Threads);
        }
    }

    [MethodImpl(Inline)]
    private bool IsEven()
    {
        for (int k = 0; k < instance.Count; k++)
        {
            (double least, double most) = (double.PositiveInfinity, Smallest);
            for (int l = 0; l < instance.Count; l++)
            {
                double coupling = instance.Transposed.Column(k).At(l);
                (least, most) = l == k ? (least, most) : (Math.Min(least, coupling), Math.Max(most, coupling));
                if (most > MostUnevenness * least)
                {
                    return false;
                }
            }
        }

        return true;
    }

    [MethodImpl(Inline)]
    private bool SuitsSinrs(in SearchPlan searchPlan) => !searchPlan.SkipsTrials
        && instance.HasMinRates && instance.Target.At(instance.Target.IndexOfLargest(instance.Count)) >= LeastTarget;

    private bool IsInRange()
    {
        (bool fits, double all) = (true, instance.Limit.Sum(instance.Stride));
        for (int k = 0; k < instance.Count; k++)
        {
            Vec<T> heard = instance.Transposed.Column(k);
            double loudest = heard.At(heard.IndexOfLargest(instance.Count)), noise = instance.Noise.At(k);
            fits &= noise is >= Smallest and <= Largest && instance.Limit.At(k) >= Smallest && instance.Weight.At(k) <= Largest
                && Math.Max(loudest, instance.Self.At(k)) <= Largest && instance.Target.At(k) is 0 or (>= Smallest and <= Largest)
                && (!isEven || noise >= LeastNoiseFraction * loudest * all);
        }

        return fits;
    }

    private bool HasSliver()
    {
        bool any = !least!.TryFindReach(instance.Target);
        for (int k = 0; k < instance.Count; k++)
        {
            any |= least.Reach(k).At(k) >= SliverGain;
        }

        return any;
    }
}
