namespace FastRate.Search;

/// <summary>
/// Decides what runs next. One way of bounding is the favourite: the one that expects to close the gap first, or if none
/// expects to close it soon, the one with the lowest bound. It gets ever longer turns, and the others a small share of its
/// work, so that a wrong forecast is found out.
/// </summary>
internal sealed class Race(Workspace workspace) : ISearchObserver
{
    private const int MostWays = 7;

    // Long enough that most small problems never see a second turn.
    private const double FirstTurn = 3e5;

    // An end is soon if it is within this much work, or within this multiple of the work so far.
    private const double SoonWork = 2e9, SoonMultiple = 10;

    // A tree gets as much as a favourite of another kind once its forecast is within this factor, since it tends to be too high.
    private const double Hedge = 2;

    // A unit of work is about a nanosecond. A tree's turns are short enough to change the favourite before a time limit.
    private const double WorkPerSecond = 1e9, FewestTurnsLeft = 20;

    // Less work than this is mostly set-up, and says little of the processor's speed.
    private const double WorkToTime = 1e7;

    private readonly IBounding[] ways = new IBounding[MostWays];
    private ISearchObserver? observer;
    private SearchState state;
    private int count;
    private double speed;

    /// <summary>That of all turns so far.</summary>
    public double Work { get; private set; }

    public bool IsDue => observer!.IsDue;

    private double WorkLeft => workspace.Clock.SecondsLeft * speed;

    private double Soon => Math.Min(Math.Max(SoonWork, SoonMultiple * Work), WorkLeft);

    /// <summary>Forgets the last solve's ways. Those of this one must report to the plan that it returns.</summary>
    public SearchPlan Begin(in SearchPlan plan, double rootBound)
    {
        (observer, count, Work, state) = (plan.Observer, 0, 0, new(rootBound, 0));
        return plan with { RootBound = rootBound, Observer = observer is null ? null : this };
    }

    /// <summary>The first has the first turn.</summary>
    public void Add(IBounding way, bool first = false)
    {
        ways[count++] = way;
        (ways[0], ways[count - 1]) = first ? (way, ways[0]) : (ways[0], way);
    }

    /// <summary>Gives turns until the gap is closed, the clock stops the solve, or no way is left.</summary>
    public SearchState Run()
    {
        if (count == 0)
        {
            return state;
        }

        double seconds = count > 1 ? workspace.Clock.SecondsLeft : double.PositiveInfinity;
        speed = WorkPerSecond;
        for ((IBounding way, double turn) = (ways[0], count > 1 ? FirstTurn : double.PositiveInfinity); ; (way, turn) = Next())
        {
            double before = way.Work;
            state = Merged(way.Take(turn, state));
            Work += way.Work - before;
            if (state.Bound <= workspace.Best.Cutoff || workspace.Clock.Expired || (way.IsOver && !TryReplace(way)))
            {
                return state;
            }

            // On a slow processor, less fits before a time limit.
            speed = double.IsFinite(seconds) && Work > WorkToTime
                ? Work / Math.Max(seconds - workspace.Clock.SecondsLeft, Work / WorkPerSecond)
                : speed;
        }
    }

    public void Observe(double objective, SearchState reached) => observer!.Observe(objective, Merged(reached));

    private SearchState Merged(SearchState reached) => reached with { Bound = Math.Min(state.Bound, reached.Bound) };

    private (IBounding Way, double Turn) Next()
    {
        IBounding favourite = Favourite();
        foreach (IBounding way in ways.AsSpan(0, count))
        {
            double owed = (favourite.Work * ShareOf(way, favourite)) - way.Work;
            if (way != favourite && owed >= Math.Max(way.ShortestTurn, way.Work / 2) && Fits(way))
            {
                return (way, owed);
            }
        }

        // A tree can be paused for nothing, but each turn of another way repeats some work.
        return (favourite, !favourite.IsExact ? 2 * Work
            : count > 1 ? Math.Max(Math.Min(favourite.Work / 2, WorkLeft / FewestTurnsLeft), FirstTurn)
            : double.PositiveInfinity);
    }

    // Another way may stall just short of the cutoff. So the nearer a tree's forecast is to its own, the more that tree gets.
    private double ShareOf(IBounding way, IBounding favourite)
    {
        double cutoff = workspace.Best.Cutoff, expected = way.IsExact && !favourite.IsExact ? favourite.WorkToReach(cutoff) : 0;
        double hedge = expected > 0 && expected < Soon ? Math.Min(1, Hedge * expected / way.WorkToReach(cutoff)) : 0;
        return Math.Max(hedge, way.IsExact == favourite.IsExact ? way.ShareAmongAlike : way.Share);
    }

    // Only a tree has anything to show for a turn that the clock cuts short.
    private bool Fits(IBounding way) => way.IsExact || way.ShortestTurn < WorkLeft;

    private IBounding Favourite()
    {
        (double cutoff, double soonest) = (workspace.Best.Cutoff, Soon);
        IBounding? first = null;
        foreach (IBounding way in ways.AsSpan(0, count))
        {
            double needed = way.WorkToReach(cutoff);
            (first, soonest) = needed < soonest && Fits(way) ? (way, needed) : (first, soonest);
        }

        if (first is not null)
        {
            return first;
        }

        // A head start takes at most a tenth of a time limit.
        bool timeIsShort = workspace.Clock.SecondsLeft < 9 * workspace.Clock.Elapsed.TotalSeconds;
        IBounding lowest = ways[0];
        foreach (IBounding way in ways.AsSpan(1, count - 1))
        {
            bool mayLead = (Work >= way.HeadStart || timeIsShort) && Fits(way);
            lowest = mayLead && way.Outlook < lowest.Outlook ? way : lowest;
        }

        return lowest;
    }

    /// <summary>False if the way that is over leaves nothing worth running.</summary>
    private bool TryReplace(IBounding over)
    {
        int place = Array.IndexOf(ways, over, 0, count);
        if (over.Successor is IBounding successor && Array.IndexOf(ways, successor, 0, count) < 0)
        {
            ways[place] = successor;
            return true;
        }

        Array.Copy(ways, place + 1, ways, place, --count - place);

        // Even after the last word, another way may need less memory.
        return over.Successor is not null
            || (count > 0 && (!over.HasLastWord || (state.OutOfMemory && Favourite().Outlook < state.Bound)));
    }
}
