using FastRate.Downlinks;
using FastRate.Exact;
using FastRate.Heuristics;
using FastRate.Networks;
using FastRate.Networks.Neighbourhoods;
using FastRate.Presolve;
using FastRate.Search;

namespace FastRate.Engine;

/// <summary>One solve from end to end: normal form, minimum rates, the chosen method, and the way back.</summary>
internal sealed class Engine<T, TSingle> : IEngine
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    private const string GreedySubsets = "With more than 12 links, subsets were chosen greedily instead of all being tried.";
    private const string RatesMissed = "This heuristic did not meet the minimum rates, although they can be met.";

    // Fewer links are proved before they could be sorted into groups.
    private const int FewestLinksForGroups = 5;

    // WMMSE and FP are one iteration, and differ in when they stop: at a gain in bits, or after so many rounds.
    private const double WmmseGain = 1e-3, FpGain = 1e-6;
    private const int WmmseRounds = 100, FpRounds = 1000;

    private readonly Workspace<T> workspace;
    private readonly Instance<T> instance;
    private readonly Normaliser<T> normaliser;
    private readonly MinimumRates<T> minimumRates;
    private readonly Stations<T> stations;
    private readonly GlobalSearch<T, TSingle> search;
    private readonly Groups<T> groups;
    private readonly Reporter reporter;
    private readonly NormalReporter<T> normalReporter;
    private readonly SirBalancing sirBalancing;
    private readonly Waterfilling<T> waterfilling;
    private readonly Wmmse<T> wmmse;
    private readonly Vec<T> normalPower, slot;
    private CarrierEngine? carriers;
    private DirectMethods<T>? direct;

    public Engine(int maxLinks)
    {
        var arena = new Arena(maxLinks);
        workspace = new(arena);
        instance = workspace.Instance;
        normaliser = new(instance);
        minimumRates = new(instance, workspace.Clock, arena);
        stations = workspace.Stations;
        groups = new(workspace, () => MakeFullSearch(arena));
        search = new(workspace, MakeRivals);
        reporter = new(workspace.Clock);
        normalReporter = new(reporter, workspace, normaliser);
        sirBalancing = new(workspace.Clock, arena);
        waterfilling = new(instance, workspace.Clock, arena);
        wmmse = new(workspace);
        (normalPower, slot) = (arena.Vector<T>(), arena.Vector<T>());
    }

    public SolveResult Solve(in Request request)
    {
        Method method = request.Options.ChosenMethod;
        if (MethodScope.Refusal(request.Problem, method) is string refusal)
        {
            throw new ArgumentException(refusal, "method");
        }

        request.Schedule.Clear();
        workspace.Clock.Start(request.Started, request.Options.TimeLimit, request.Cancellation);
        SolveResult result = request.Problem.IsWide ? Outcome.Completed(request, SolveWide(request)) : SolveOneCarrier(request);
        if (!result.HasAllocation)
        {
            request.Power.Clear();
            request.Rates.Clear();
        }

        return result with { Method = method, Elapsed = workspace.Clock.Elapsed };
    }

    public void Dispose() => workspace.Arena.Dispose();

    private static IRival[] MakeRivals(Workspace<T> workspace, Incumbents<T> incumbents) =>
    [
        new UserChoice<T>(workspace, incumbents, MakeTreeSearch),
        new NeighbourhoodBound<T, TSingle>(workspace, incumbents, MakeTreeSearch),
        new DisjointBound<T>(workspace, MakeTreeSearch),
    ];

    private static SubproblemSearch<T, TSingle> MakeFullSearch(Arena arena) => new(arena, MakeRivals);

    private static SubproblemSearch<T, TSingle> MakeTreeSearch(Arena arena) => new(arena, makeRivals: null);

    private SolveResult SolveWide(in Request request)
    {
        Problem problem = request.Problem;
        bool aims = request.Options.ChosenMethod is Method.Prices or Method.Local,
            isSumRate = problem.Objective == Objective.SumRate;

        // No mixture has a larger sum rate than its best slot, so only minimum rates make that a matter of time sharing.
        bool timeSharing = aims && problem.TimeSharing && (!isSumRate || problem.MinRates.ContainsAnyExcept(0));
        bool isDirect =
            aims && !isSumRate && !timeSharing && problem.Carriers == 1
                && request.Options.Techniques.Has(Techniques.DirectMethods)
            && (direct ??= new(workspace, normaliser, minimumRates, MakeFullSearch)).Has(problem.Objective);
        return isDirect ? Load(request, out _) ?? direct!.Solve(request, reporter)
            : problem.Carriers > 1 || timeSharing || (aims && !isSumRate)
            ? (carriers ??= new(workspace, reporter, MakeFullSearch)).Solve(
                request, timeSharing, timeSharing ? OneSlot(request) : default)
            : SolveOneCarrier(request);
    }

    // Minimum rates at the very edge leave a master no room, but one linear system decides whether one slot can meet them.
    private ReadOnlySpan<double> OneSlot(in Request request)
    {
        if (request.Problem.Carriers > 1 || !request.Problem.MinRates.ContainsAnyExcept(0) || Load(request, out _) is not null
            || !instance.HasMinRates)
        {
            return default;
        }

        instance.Limit.CopyTo(normalPower, instance.Stride);
        workspace.Feasible.MakeFeasible(normalPower, slot);
        stations.KeepOneUser(normalPower);
        normaliser.Export(request.Problem, normalPower, slot.First(request.Problem.Links));
        return slot.First(request.Problem.Links);
    }

    private SolveResult SolveOneCarrier(in Request request) => Load(request, out bool loaded)
        ?? (request.Options.ChosenMethod is Method.Prices or Method.Dc
            ? RunGlobal(request, loaded)
            : RunHeuristic(request, loaded));

    /// <summary>
    /// Returns a result only if the minimum rates leave nothing to solve. Without any, the clock may stop it before the
    /// matrix is <paramref name="loaded"/>.
    /// </summary>
    private SolveResult? Load(in Request request, out bool loaded)
    {
        Problem problem = request.Problem;
        Obstacle obstacle = normaliser.LoadLinks(problem);
        SolveStatus status = obstacle.Kind == Obstacle.Cause.None ? SolveStatus.Feasible : SolveStatus.Infeasible;
        bool mayStop = !instance.HasMinRates && problem.Objective == Objective.SumRate && request.Split is null;
        loaded = status == SolveStatus.Feasible
            && normaliser.TryLoadMatrix(
            problem, mayStop ? workspace.Clock : null);
        stations.Forget();
        if (loaded && instance.HasRows)
        {
            // The D.C. method is a second opinion, and the comparison schemes work on the problem as it is.
            if (request.Options.ChosenMethod is Method.Prices or Method.Local && problem.Objective == Objective.SumRate
                && request.Options.Techniques.Has(Techniques.Stations))
            {
                stations.Absorb(request.Options.Techniques.Has(Techniques.UserDominance));
            }

            instance.SettleRows();
        }

        if (loaded && instance.HasMinRates)
        {
            status = minimumRates.Decide();
            obstacle = status == SolveStatus.Infeasible ? minimumRates.Explain(problem, normaliser.PowerUnit) : default;
            workspace.Feasible.AnchorAt(minimumRates.Least);
        }

        return status switch
        {
            SolveStatus.Feasible => null,
            SolveStatus.Infeasible => SolveResult.Without(status) with { Obstacle = obstacle },
            _ => SolveResult.Without(status) with { Remark = Outcome.RatesUndecided },
        };
    }

    private SolveResult RunGlobal(in Request request, bool loaded)
    {
        SearchState state = request.Split is null ? Search(request, loaded, out Vec<T> power) : SearchPart(request, out power);
        stations.KeepOneUser(power);
        if (instance.HasCaps && instance.TotalOnly)
        {
            // A total alone is always spent, although the caps may leave nothing to gain by it.
            workspace.Feasible.ScaleToLimits(power);
        }

        normaliser.Export(request.Problem, power, request.Power);
        if (instance.Count == 0 && request.Problem.MaxPower.IsEmpty && request.Problem.TotalPower is not null)
        {
            // No power changes the objective, but a total alone is always spent.
            EqualPowers.Allocate(request.Problem, request.Power);
        }

        return Outcome.OfSearch(request, state, workspace.Clock.Reason, reporter);
    }

    private SearchState Search(in Request request, bool loaded, out Vec<T> power)
    {
        SolverOptions options = request.Options;
        bool byDc = options.Method == Method.Dc;
        bool usesHeuristics = options.Techniques.Has(Techniques.Heuristics) && !(options.PaperSettings && byDc);
        SearchPlan plan = request.Plan(reporter.Begin(request) is null ? null : normalReporter);
        Begin(request, loaded, usesHeuristics);
        if (loaded && !byDc && instance.Count >= FewestLinksForGroups && options.Techniques.Has(Techniques.Groups)
            && groups.AreIndependent())
        {
            power = groups.Power;
            return normalReporter.InBits(
                groups.Solve(plan, ToleranceOf(options), request.Start.IsEmpty ? null : search.Incumbents.Best.Power));
        }

        if (usesHeuristics && loaded && instance.Count > 1)
        {
            search.LocalSearch.Seed();
        }

        SearchState state = !loaded ? search.WithoutMatrix()
            : byDc ? search.ByDc(plan, options.PaperSettings)
            : search.ByPrices(plan);
        power = search.Incumbents.Best.Power;
        return normalReporter.InBits(state);
    }

    private SearchState SearchPart(in Request request, out Vec<T> power)
    {
        Begin(request, loaded: true, request.Options.Techniques.Has(Techniques.Heuristics));
        SearchState state = new SplitEngine<T, TSingle>(workspace, normaliser, search)
            .Run(request.Split!, request.Problem.Links, request.Plan(reporter.Begin(request) is null ? null : normalReporter));
        power = search.Incumbents.Best.Power;
        return state;
    }

    private Tolerance ToleranceOf(SolverOptions options) =>
        new(options.Gaps.Absolute / normaliser.RateUnit, options.Gaps.Relative);

    private void Begin(in Request request, bool loaded, bool usesHeuristics)
    {
        search.Begin(ToleranceOf(request.Options), usesHeuristics);
        if (loaded && !request.Start.IsEmpty && instance.Count > 0)
        {
            normaliser.Import(request.Start, normalPower);
            search.StartFrom(normalPower);
        }
    }

    private SolveResult RunHeuristic(in Request request, bool loaded)
    {
        Problem problem = request.Problem;
        Method method = request.Options.Method;
        switch (method)
        {
            case Method.Greedy:
                Greedy.Allocate(problem, request.Power);
                break;
            case Method.Equal:
                EqualPowers.Allocate(problem, request.Power);
                break;
            case Method.SirBalancing:
                sirBalancing.Allocate(problem, request.Power);
                break;
            default:
                normaliser.Export(problem, RunInNormalForm(request, loaded), request.Power);
                break;
        }

        SolveResult result = Outcome.OfHeuristic(request, instance.HasMinRates, RatesMissed);
        return method == Method.IterativeWaterfilling && instance.Count > Waterfilling<T>.ExhaustiveLinks && result.HasAllocation
            ? result with { Remark = GreedySubsets }
            : result;
    }

    private Vec<T> RunInNormalForm(in Request request, bool loaded)
    {
        Begin(request, loaded, usesHeuristics: true);
        switch (loaded && instance.Count > 0 ? request.Options.Method : Method.Auto)
        {
            case Method.Wmmse:
                wmmse.Run(normalPower, leastGain: WmmseGain / normaliser.RateUnit, mostRounds: WmmseRounds);
                return normalPower;
            case Method.Fp:
                wmmse.Run(normalPower, leastGain: FpGain / normaliser.RateUnit, mostRounds: FpRounds);
                return normalPower;
            case Method.Waterfilling:
                waterfilling.OverNoise(normalPower);
                return normalPower;
            case Method.IterativeWaterfilling:
                waterfilling.OverSubsets(normalPower);
                return normalPower;
            case Method.LeastPower:
                return instance.HasMinRates ? minimumRates.Least : instance.Zero;
            case Method.Local:
                search.LocalSearch.Run();
                stations.KeepOneUser(search.Incumbents.Best.Power);
                break;
        }

        return search.Incumbents.Best.Power;
    }
}
