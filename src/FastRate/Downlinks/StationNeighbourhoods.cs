using FastRate.Exact;
using FastRate.Search;

namespace FastRate.Downlinks;

/// <summary>
/// Bounds a carrier of many stations by the sum of the bounds of small neighbourhoods, each of which chooses its own users. A
/// turn lets them grow as far as its work allows, tunes their shares, and proves each.
/// </summary>
internal sealed class StationNeighbourhoods<T, TSingle> : IBounding, ISearchObserver
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    /// <summary>The tree proves fewer sooner.</summary>
    public const int FewestStations = 9;

    // One more member takes this many times the work to prove, and so does each turn. The last may stretch that.
    private const int FirstSize = 5, MostJoining = 2;
    private const double Growth = 4.5, Stretch = 1.5, Caution = 0.8;

    // Tuning takes this share of a turn, within so many rounds.
    private const double TuningShare = 0.25;
    private const int FewestRounds = 20, MostRounds = 3000;

    // The bonuses that make neighbourhoods agree on a user add up to this share of a station's worth. That worth is taken to be
    // at least the second share of its bound without interference.
    private const double Stake = 0.3, LeastShareOfFree = 0.05;

    // The proofs may add this share of the gap that is promised. One may take this many even shares of the time left.
    private const double GapShare = 0.08, Slack = 3;

    // The bound that is expected before the first turn, over the best profit; and the work in a second until it is measured.
    private const double FirstOutlook = 1.3, UsualSpeed = 1e9;

    // Once they are full grown, a turn must narrow the gap to this share.
    private const double Progress = 0.9;

    private static readonly Toolkit TreeAlone = new(Off: Techniques.StationNeighbourhoods);

    private readonly StationCarrier whole;
    private readonly StationIncumbent incumbent;
    private readonly Workspace workspace;
    private readonly IStationSearch search;
    private readonly StationCover cover;
    private readonly StationShares<T> shares;
    private readonly StationTuner<T, TSingle> tuner;
    private readonly double[] sent = new double[StationCover.MostMembers];
    private readonly double[] proofWork;
    private SearchPlan plan;
    private SearchState reported;
    private double size, lastTurn, speed;

    public StationNeighbourhoods(StationCarrier whole, StationIncumbent incumbent, Workspace workspace, IStationSearch search)
    {
        (this.whole, this.incumbent, this.workspace, this.search) = (whole, incumbent, workspace, search);
        (cover, proofWork) = (new(whole, workspace.Arena), new double[workspace.Arena.MaxLinks]);
        shares = new(whole, cover, workspace.Arena);
        tuner = new(whole, shares, search.Carrier, workspace.Arena);
    }

    public bool IsExact => false;

    public bool IsOver { get; private set; }

    public IBounding? Successor => null;

    public double Work { get; private set; }

    public double HeadStart => 0;

    public double ShortestTurn => FewestRounds * tuner.RoundWork(FirstSize) / TuningShare;

    public double Outlook { get; private set; }

    public bool IsDue => plan.Observer!.IsDue;

    public void Observe(double objective, SearchState state) =>
        plan.Observer!.Observe(workspace.Best.Value, reported with { Nodes = reported.Nodes + state.Nodes });

    public IBounding Reset(in SearchPlan searchPlan)
    {
        (plan, Work, IsOver, Outlook, speed) = (searchPlan, 0, false, FirstOutlook * workspace.Best.Value, UsualSpeed);
        return this;
    }

    public double WorkToReach(double cutoff) => double.PositiveInfinity;

    public SearchState Take(double work, SearchState state)
    {
        if (Work == 0)
        {
            Begin();
        }

        // Under a time limit, the last turn takes all the time that is left, and the one before it prepares for that.
        (double seconds, double before) = (workspace.Clock.SecondsLeft, Work);
        double left = speed * seconds, next = Work == 0 ? ShortestTurn : Growth * lastTurn;
        work = left < Stretch * next ? left
            : left < Stretch * Growth * next ? left / (1 + Growth)
            : Math.Min(next, Math.Max(work, lastTurn));
        bool isFullGrown = !Grow((1 - TuningShare) * work / whole.Stations, out int largest) && largest == cover.Largest;
        double estimate = Tune(TuningShare * work, largest), bound = Prove(estimate, ref state);
        lastTurn = Math.Max(Work - before, work / 2);
        speed = double.IsFinite(seconds) ? (Work - before) / Math.Max(seconds - workspace.Clock.SecondsLeft, 1e-6) : speed;
        IsOver = isFullGrown && !(bound - workspace.Best.Value < Progress * (Outlook - workspace.Best.Value));
        Outlook = before == 0 ? bound : Math.Min(Outlook, bound);
        return state with { Bound = bound };
    }

    private void Begin()
    {
        size = Math.Max(
            Math.Max(incumbent.Profit, LeastShareOfFree * whole.FreeBound()) / whole.Stations, LowerBound.AbsoluteRounding);
        cover.Reset();
        shares.Reset(Stake * size);
        tuner.Reset();
        Array.Clear(proofWork);
    }

    /// <summary>
    /// Each grows while its proof is expected to take less than some work. They take turns, so all have a choice.
    /// </summary>
    private bool Grow(double workOfEach, out int largest)
    {
        (bool hasGrown, largest) = (false, 0);
        for (int pass = 1; pass < cover.Largest; pass++)
        {
            for (int centre = 0; centre < whole.Stations; centre++)
            {
                int members = cover.MembersOf(centre).Length;
                bool fits =
                    Work == 0 ? members < FirstSize : pass <= MostJoining && proofWork[centre] * Growth * Caution < workOfEach;
                if (fits && members < cover.Largest)
                {
                    cover.Grow(centre);
                    shares.Admit(centre);
                    (hasGrown, proofWork[centre]) = (true, proofWork[centre] * Growth);
                }

                largest = Math.Max(largest, cover.MembersOf(centre).Length);
            }
        }

        shares.Normalise();
        return hasGrown;
    }

    /// <summary>Returns the bound that the points promise.</summary>
    private double Tune(double work, int members)
    {
        double estimate = 0;
        int rounds = (int)Math.Clamp(work / tuner.RoundWork(members), FewestRounds, MostRounds);
        for (int round = 1; round <= rounds && !workspace.Clock.Expired; round++)
        {
            (estimate, Work) = (tuner.Round((double)round / rounds, size), Work + tuner.RoundWork(members));
        }

        return estimate;
    }

    // A proof that is stopped still has a bound, so each may take more than its even share of the time.
    private double Prove(double estimate, ref SearchState state)
    {
        double gap = Math.Max(GapShare * (estimate - incumbent.Profit), (workspace.Best.Cutoff - workspace.Best.Value) / 2);
        double sum = 0;
        for (int centre = 0; centre < whole.Stations; centre++)
        {
            Span<double> power = sent.AsSpan(0, cover.MembersOf(centre).Length);
            shares.Write(centre, search.Carrier);
            tuner.TakeBest(centre, power);
            SearchPlan own = plan with
            {
                Observer = plan.Observer is null ? null : this,
                NodeLimit = plan.NodeLimit == long.MaxValue ? plan.NodeLimit : Math.Max(plan.NodeLimit - state.Nodes, 0),
                Memory = plan.SideMemory,
                Toolkit = TreeAlone,
            };
            reported = state;
            SubproblemResult result = search.Solve(power, new(
                own, new(gap / whole.Stations, 0), workspace.Clock, SubproblemStart.Searched,
                    Slack / (Slack + whole.Stations - 1 - centre)));
            tuner.Add(centre, power);
            (sum, Work) = (sum + result.State.Bound, Work + result.Work);
            proofWork[centre] = result.Work * (result.Stop == SolveStatus.Unsolved ? 1 : Growth);
            state = state with { Nodes = state.Nodes + result.State.Nodes };
            if (result.Stop == SolveStatus.NodeLimit)
            {
                workspace.Clock.Stop(SolveStatus.NodeLimit);
            }
        }

        return ((sum + incumbent.Offset) * (1 + whole.Rounding)) - (shares.Stake * whole.Stations * (1 - whole.Rounding));
    }
}
