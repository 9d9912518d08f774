using FastRate.Heuristics;
using FastRate.Relaxations.Coordinates;
using FastRate.Relaxations.Dc;
using FastRate.Relaxations.Prices;
using FastRate.Search;

namespace FastRate.Exact;

/// <summary>The search of one instance in normal form: a first answer, local search, and then the race.</summary>
internal sealed class ExactSearch<T, TSingle>
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    private readonly Workspace<T> workspace;
    private readonly Instance<T> instance;
    private readonly Race race;
    private readonly RivalFactory<T>? makeRivals;
    private readonly CoordinateSearch<T> coordinates;
    private readonly DcSettings dcSettings = new();
    private readonly Vec<T> scratch;
    private PriceSearch<T, TSingle>? prices;
    private Tree? dc;
    private IRival[]? rivals;

    /// <param name="workspace">Holds the instance.</param>
    /// <param name="makeRivals">Makes ways of bounding from a higher layer, to run beside the price method's trees.</param>
    public ExactSearch(Workspace<T> workspace, RivalFactory<T>? makeRivals)
    {
        (this.workspace, instance, this.makeRivals) = (workspace, workspace.Instance, makeRivals);
        (race, scratch, Incumbents) = (new(workspace), workspace.Arena.Vector<T>(), new(workspace));
        (LocalSearch, coordinates) = (new(workspace, Incumbents.Callers), new(workspace, Incumbents));
    }

    public Incumbents<T> Incumbents { get; }

    public LocalSearch<T> LocalSearch { get; }

    /// <summary>That of the last race.</summary>
    public double Work => race.Work;

    /// <summary>Forgets the last solve's answers, and finds one that needs no matrix unless there are minimum rates.</summary>
    [MethodImpl(Hot)]
    public void Begin(Tolerance tolerance, bool mayClimb = true)
    {
        workspace.Best.Reset(tolerance, instance.Rounding);
        Incumbents.Reset(mayClimb && workspace.Uses(Techniques.LocalSearch));
        if (instance.HasMinRates)
        {
            Incumbents.Callers.Keep(workspace.Feasible.Anchor, instance.Evaluate(workspace.Feasible.Anchor, scratch));
            return;
        }

        instance.RatesAlone(scratch);
        int best = scratch.IndexOfLargest(instance.Count);
        double value = instance.Count > 0 ? scratch.At(best) : 0;
        scratch.Fill(0, instance.Stride);
        scratch.At(best) = instance.Limit.At(best);
        Incumbents.Callers.Keep(scratch, value - instance.Outlay(scratch));
        if (instance.HasCosts)
        {
            Incumbents.Callers.Keep(instance.Zero, 0);
        }
    }

    /// <summary>Climbs from any powers in the source's unit, unless there are none.</summary>
    [MethodImpl(Inline)]
    public void StartFrom(ReadOnlySpan<double> power)
    {
        if (!power.IsEmpty && instance.Count > 0 && workspace.Uses(Techniques.ClimbFromStart))
        {
            workspace.Loader.Import(power, scratch);
            Incumbents.Callers.Keep(scratch, Incumbents.Callers.Climber.Climb(scratch, Climber<T>.Rough));
        }
    }

    /// <summary>Looks for good powers to prune by. False if there was nothing to look for.</summary>
    [MethodImpl(Inline)]
    public bool Seed()
    {
        bool looks = instance.Count > 1 && workspace.Uses(Techniques.LocalSearch);
        if (looks)
        {
            LocalSearch.Seed();
        }

        return looks;
    }

    /// <summary>The best powers, as the problem has them before its stations were absorbed.</summary>
    [MethodImpl(Inline)]
    public Vec<T> TakeBest()
    {
        workspace.Stations.KeepOneUser(Incumbents.Best.Power);
        return Incumbents.Best.Power;
    }

    public SearchState ByPrices(in SearchPlan searchPlan)
    {
        if (instance.Count == 0 || workspace.Clock.Expired || workspace.Best.IsEnough)
        {
            return WithoutMatrix();
        }

        SearchPlan plan = race.Begin(searchPlan, instance.InterferenceFreeBound());
        bool hasCoordinates = coordinates.TryReset(plan);
        bool onlyCoordinates = hasCoordinates && workspace.Forces(Techniques.FractionTree | Techniques.SinrTree);
        bool onlyRivals = makeRivals is not null && instance.Count > 2
            && workspace.Forces(Techniques.Neighbourhoods | Techniques.DisjointNeighbourhoods);
        if (!onlyCoordinates && !onlyRivals && workspace.Uses(Techniques.PriceTree))
        {
            (prices ??= new(workspace, Incumbents)).Enter(race, plan);
        }

        if (hasCoordinates && !onlyRivals)
        {
            race.Add(coordinates);
        }

        bool isLarge = instance.Count >= IRival.FewestLinks;
        bool mayHelp = makeRivals is not null && !onlyCoordinates && (isLarge || workspace.Stations.Any);
        foreach (IRival rival in onlyRivals || mayHelp ? rivals ??= makeRivals!(workspace, Incumbents) : [])
        {
            bool isWanted =
                onlyRivals ? workspace.Forces(rival.Technique) : workspace.Uses(rival.Technique) && (isLarge || rival.Leads);
            if (isWanted && rival.TryReset(plan))
            {
                race.Add(rival, first: rival.Leads);
            }
        }

        return race.Run();
    }

    /// <inheritdoc cref="PriceSearch{T, TSingle}.Unfold"/>
    public SearchState Unfold(in SearchPlan plan, int parts, List<OpenBox> boxes) =>
        (prices ??= new(workspace, Incumbents)).Unfold(plan, parts, boxes);

    public SearchState ByDc(in SearchPlan searchPlan, bool asPublished)
    {
        if (!asPublished)
        {
            Seed();
        }

        if (instance.Count == 0 || workspace.Clock.Expired)
        {
            return WithoutMatrix();
        }

        dc ??= new(new BranchAndBound<DcRelaxation<T>>(MakeDcRelaxation, workspace, workspace.Nodes));
        dcSettings.AsPublished = asPublished;
        dcSettings.SolvesPrograms = workspace.Uses(Techniques.LinearPrograms);
        SearchPlan plan = race.Begin(searchPlan, instance.InterferenceFreeBound());
        plan = asPublished ? plan with { Threads = 1, DiveLength = 1, BreadthFirst = true } : plan with { DiveLength = 4 };

        // It runs alone, so its work is never compared.
        race.Add(dc.Reset(plan, workPerNode: 1));
        return race.Run();
    }

    public SearchState WithoutMatrix() => new(instance.InterferenceFreeBound(), 0);

    private DcRelaxation<T> MakeDcRelaxation(int member) => new(workspace, dcSettings, Incumbents.Of(member));
}
