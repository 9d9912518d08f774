using FastRate.Exact;
using FastRate.Search;

namespace FastRate.Downlinks;

/// <summary>
/// Bounds a carrier of many stations by the sum of the bounds of small neighbourhoods, each of which chooses its own users. A turn
/// lets them grow as far as its work allows, tunes their shares, and proves each.
/// </summary>
internal sealed class StationNeighbourhoods<T, TSingle> : IBounding, ISearchObserver
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    /// <summary>The tree proves fewer sooner.</summary>
    public const int FewestStations = 11;

    // One more member takes this many times the work to prove.
    private const int FirstSize = 5;
    private const double Growth = 3.5;

    // Tuning takes this share of a turn, within so many rounds; a size that is only passed gets that over the divisor.
    private const double TuningShare = 0.25;
    private const int FewestRounds = 20, MostRounds = 3000, PassingDivisor = 8;

    // The bonuses that make neighbourhoods agree on a user add up to this share of a station's worth. That worth is taken to be
    // at least the second share of its bound without interference.
    private const double Stake = 0.3, LeastShareOfFree = 0.05;

    // The proofs may add this share of the gap that is promised. One may take this many even shares of the time left.
    private const double GapShare = 0.08, Slack = 1.5;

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
    private SearchPlan plan;
    private SearchState reported;
    private double size, proofWork, speed;

    public StationNeighbourhoods(StationCarrier whole, StationIncumbent incumbent, Workspace workspace, IStationSearch search)
    {
        (this.whole, this.incumbent, this.workspace, this.search) = (whole, incumbent, workspace, search);
        cover = new(whole, workspace.Arena);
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

        // A turn that would leave no time for a longer one takes all there is.
        (double seconds, double before) = (workspace.Clock.SecondsLeft, Work);
        work = Math.Max(Math.Min(work, Growth * Work), ShortestTurn);
        work = Work > 0 && Growth * Growth * work > speed * seconds ? speed * seconds : Math.Min(work, speed * seconds);
        int largest = Math.Min(StationCover.MostMembers, whole.Stations), members = Math.Min(Math.Max(cover.Size, FirstSize), largest);
        for (double expected = Growth * proofWork; Work > 0 && members < largest && expected < work; expected *= Growth)
        {
            members++;
        }

        bool isFullGrown = cover.Size == largest;
        double estimate = Tune(members, TuningShare * work), bound = Prove(estimate, ref state);
        speed = double.IsFinite(seconds) ? (Work - before) / Math.Max(seconds - workspace.Clock.SecondsLeft, 1e-6) : speed;
        IsOver = isFullGrown && !(bound - workspace.Best.Value < Progress * (Outlook - workspace.Best.Value));
        Outlook = before == 0 ? bound : Math.Min(Outlook, bound);
        return state with { Bound = Math.Max(bound, workspace.Best.Value) };
    }

    private void Begin()
    {
        size = Math.Max(Math.Max(incumbent.Profit, LeastShareOfFree * whole.FreeBound()) / whole.Stations, LowerBound.AbsoluteRounding);
        cover.Reset();
        shares.Reset(Stake * size);
        tuner.Reset();
    }

    /// <summary>Returns the bound that the points promise. Each size on the way gets a few rounds.</summary>
    private double Tune(int members, double work)
    {
        double estimate = 0;
        int rounds = (int)Math.Clamp(work / tuner.RoundWork(members), FewestRounds, MostRounds);
        for (bool isLast = false; !isLast;)
        {
            if (cover.Size < members)
            {
                cover.Grow();
                shares.Admit();
            }

            isLast = cover.Size == members;
            for (int round = 0, count = isLast ? rounds : rounds / PassingDivisor; round < count && !workspace.Clock.Expired; round++)
            {
                estimate = tuner.Round(isLast ? (round + 1.0) / count : 0, size);
                Work += tuner.RoundWork(cover.Size);
            }
        }

        return estimate;
    }

    // A proof that is stopped still has a bound, so each may take a little more than its even share of the time.
    private double Prove(double estimate, ref SearchState state)
    {
        double gap = Math.Max(GapShare * (estimate - incumbent.Profit), (workspace.Best.Cutoff - workspace.Best.Value) / 2);
        (double sum, proofWork) = (0, 0);
        for (int centre = 0; centre < whole.Stations; centre++)
        {
            Span<double> power = sent.AsSpan(0, cover.Size);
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
                own, new(gap / whole.Stations, 0), workspace.Clock, SubproblemStart.Searched, Slack / (whole.Stations - centre)));
            tuner.Add(centre, power);
            (sum, proofWork) = (sum + result.State.Bound, proofWork + result.Work);
            state = state with { Nodes = state.Nodes + result.State.Nodes };
            if (result.Stop == SolveStatus.NodeLimit)
            {
                workspace.Clock.Stop(SolveStatus.NodeLimit);
            }
        }

        Work += proofWork;
        return ((sum + incumbent.Offset) * (1 + whole.Rounding)) - (shares.Stake * whole.Stations * (1 - whole.Rounding));
    }
}
