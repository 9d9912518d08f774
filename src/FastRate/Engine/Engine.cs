using FastRate.Carriers;
using FastRate.Discrete;
using FastRate.Downlinks;
using FastRate.Exact;
using FastRate.Heuristics;
using FastRate.Networks;
using FastRate.Networks.Neighbourhoods;
using FastRate.Presolve;
using FastRate.Search;

namespace FastRate.Engine;

/// <summary>One solve from end to end: its route, the normal form, and the way back.</summary>
internal sealed class Engine<T, TSingle> : IEngine, ISearchMaker
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    private const string NoLevels = "No choice of powerLevels within the limits meets minRates.";

    private readonly Workspace<T> workspace;
    private readonly Instance<T> instance;
    private readonly Normaliser<T> normaliser;
    private readonly ExactSearch<T, TSingle> search;
    private readonly Groups<T> groups;
    private readonly Schemes<T> schemes;
    private readonly Reporter reporter;
    private readonly NormalReporter<T> normalReporter;
    private readonly Vec<T> normalPower, slot;
    private readonly Floor floor;
    private CapLift? caps;
    private StationEngine<TSingle>? stations;
    private ChoiceEngine? choices;
    private CarrierEngine? carriers;
    private DirectMethods<T>? direct;
    private Baselines? baselines;

    public Engine(int maxLinks)
    {
        var arena = new Arena(maxLinks);
        workspace = new(arena);
        (instance, normaliser) = (workspace.Instance, new(workspace.Instance, workspace.Loader, maxLinks));
        (search, groups) = (new(workspace, MakeRivals), new(workspace, () => MakeFullSearch(arena)));
        (schemes, reporter) = (new(workspace, normaliser), new(workspace.Clock));
        (normalReporter, floor) = (new(reporter, workspace, normaliser), new(arena, reporter, Settle));
        (normalPower, slot) = (arena.Vector<T>(), arena.Vector<T>());
    }

    public SolveResult Solve(in Request request)
    {
        Method method = request.Options.ChosenMethod;
        Features features = request.Problem.Features | (request.Split is null ? Features.None : Features.Split);
        if (features.Has(Features.Caps) && request.Caps is null && method is Method.Prices or Method.Local
            && !features.Has(Features.Discrete | Features.Split))
        {
            return Solve(request with { Caps = caps ??= new(workspace.Arena) });
        }

        StationMap? map = FindStations(request.Problem, features);
        features |= map is { OneUserWillDo: true, IsShared: true, HasOwnLimitsOnly: true } ? Features.OneUserEach : Features.None;
        bool prefersLinks = method == Method.Prices && map is not null && PrefersLinks(request, features, map);
        Route route = Router.Choose(
            prefersLinks ? features & ~Features.OneUserEach : features, method, request.Problem.Links, request.Toolkit);
        request.Schedule.Clear();
        workspace.Clock.Start(request.Started, request.Options.TimeLimit, request.Cancellation);

        // The slot search starts from the best users at equal power, and a part must stay within its boxes. But it
        // cannot tell the steps or levels of users whose limits differ.
        bool hasFloor = method is Method.Prices or Method.Dc or Method.Local && request.Split is null
            && !(features.Has(Features.OneUserEach) && request.Toolkit.For(features).Has(Techniques.Annealing)
                && route != Route.ExactSearch
                && (map!.HasEqualUsers || !features.Has(Features.Discrete)));
        if (hasFloor)
        {
            floor.Begin(request);
        }

        SolveResult result = Baselines.Take(route, features)
            ? RunBaseline(request, features, route)
            : map is null && route != Route.StationScheme
            ? Follow(request, features, route, null)
            : FromStations(request, features, route, map, prefersLinks);

        // Local search over links does not start from the best users.
        bool mayBeBelow =
            workspace.Clock.Reason != SolveStatus.Unsolved || (method == Method.Local && features.Has(Features.Exclusive));
        if (hasFloor && mayBeBelow && result.Status is not (SolveStatus.Optimal or SolveStatus.Infeasible))
        {
            result = floor.Under(request, result, workspace.Clock.Reason);
        }

        result = features.Has(Features.Objectives | Features.TimeSharing) ? Outcome.Completed(request, result) : result;
        if (!result.HasAllocation)
        {
            request.Power.Clear();
            request.Rates.Clear();
        }

        return result with { Method = method, Elapsed = workspace.Clock.Elapsed };
    }

    public ISubproblemSearch OverLinks(Arena arena) => MakeFullSearch(arena);

    public IStationSearch OverStations(Arena arena, ISubproblemSearch links) => new StationSearch<T, TSingle>(arena, links);

    public IChoiceSearch OverChoices(Arena arena) => new ChoiceSearch<T>(arena);

    public void Dispose() => workspace.Arena.Dispose();

    private static IRival[] MakeRivals(Workspace<T> workspace, Incumbents<T> incumbents) =>
    [
        new UserChoice<T>(workspace, incumbents, MakeTreeSearch),
        new NeighbourhoodBound<T, TSingle>(workspace, incumbents, MakeTreeSearch),
        new DisjointBound<T>(workspace, MakeTreeSearch),
    ];

    private static SubproblemSearch<T, TSingle> MakeFullSearch(Arena arena) => new(arena, MakeRivals);

    private static SubproblemSearch<T, TSingle> MakeTreeSearch(Arena arena) => new(arena, makeRivals: null);

    // Where a station has few users, or its best is simply the one with the best SINR, branching on users proves up to ten times
    // as fast. It cannot take a cap, and with many users it stalls where carriers put slight costs on power.
    private static bool PrefersLinks(in Request request, Features features, StationMap map)
    {
        const int FewUsers = 3, MostLinks = 128;
        const Features Plain = Features.Total | Features.Budgets | Features.Carriers | Features.Exclusive | Features.Hints;
        Problem problem = request.Problem;
        if (!features.AreWithin(Plain) || problem.Links > MostLinks || !problem.MaxPower.IsEmpty
            || !problem.MaxCarrierPower.IsEmpty
            || request.Toolkit.Off.Has(Techniques.UserChoice)
            || request.Toolkit.Forced.Has(Techniques.StationTree | Techniques.StationNeighbourhoods))
        {
            return false;
        }

        bool weighAlike = true;
        for (int k = 0; k < problem.Links; k++)
        {
            weighAlike &= problem.WeightOf[k] == problem.WeightOf[map.UsersOf(map.StationOf(k))[0]];
        }

        return (weighAlike && problem.Carriers == 1) || problem.Links <= FewUsers * map.Count;
    }

    private StationMap? FindStations(Problem problem, Features features) =>
        features.Has(Features.Carriers | Features.Budgets | Features.Exclusive | Features.ByStation)
            && (stations ??= new(workspace, reporter, this)).Map.TryFind(problem)
            ? stations.Map
            : null;

    // Minimum rates that no powers meet are not met on levels either; but a table may give more than Shannon's formula.
    private SolveResult RunBaseline(in Request request, Features features, Route route) =>
        (features.Has(Features.MinRates) && !features.Has(Features.Carriers | Features.Table)
            ? Load(request, features & ~Features.Levels, Route.Scheme, out _)
            : null)
        ?? (baselines ??= new(this, workspace.Clock, workspace.Arena)).Solve(request, route);

    private void Settle(Problem problem, Span<double> power)
    {
        if (problem.Sets is { Count: > 0 } && stations!.Map is { HoldsSets: true, OneUserWillDo: true })
        {
            stations.ChooseUsers(problem, power);
        }

        // Method equal, too, keeps the limits before it rounds to levels.
        problem.Sets?.Enforce(power);
        PowerLimits.ScaleDown(problem, power);
        if (problem is { Table: not null, Levels: null })
        {
            (choices ??= new(workspace, reporter, this)).Trim(problem, power);
        }
    }

    // The slot search is the start of any route to a sum rate that has stations or carriers.
    private SolveResult FromStations(in Request request, Features features, Route route, StationMap? map, bool prefersLinks)
    {
        Techniques valid = request.Toolkit.For(route == Route.ScheduleSearch ? features : features & ~Features.TimeSharing);
        bool anneals = map is { HoldsSets: true } && valid.Has(Techniques.Annealing)
            && route is Route.StationSearch or Route.CarrierSearch or Route.ExactSearch or Route.LocalSearch
                or Route.DiscreteSearch;
        map = map is { OneUserWillDo: true, IsShared: true } && valid.Has(Techniques.StationTree) && !prefersLinks ? map : null;
        return !anneals && route is not (Route.StationSearch or Route.StationScheme) ? Follow(request, features, route, map)
            : stations!.Solve(request, route, anneals) ?? Follow(request with { Start = stations.Found }, features, route, map);
    }

    private SolveResult Follow(in Request request, Features features, Route route, StationMap? map) =>
        route == Route.DiscreteSearch ? (choices ??= new(workspace, reporter, this)).Solve(request)
        : route is Route.CarrierSearch or Route.ScheduleSearch or Route.CarrierScheme
            ? (carriers ??= new(workspace, reporter, this))
                .Solve(request, route, route == Route.ScheduleSearch ? OneSlot(request, features) : default, map)
            : Load(request, features, route, out bool isWhole) ?? OnOneCarrier(request, route, isWhole);

    // Minimum rates at the very edge leave a master no room, but one linear system decides whether one slot can meet them.
    private ReadOnlySpan<double> OneSlot(in Request request, Features features)
    {
        if (features.Has(Features.Carriers | Features.Discrete) || !features.Has(Features.MinRates)
            || Load(request, features, Route.ScheduleSearch, out _) is not null || !instance.HasMinRates)
        {
            return default;
        }

        instance.Limit.CopyTo(normalPower, instance.Stride);
        workspace.Feasible.MakeFeasible(normalPower, slot);
        workspace.Stations.KeepOneUser(normalPower);
        normaliser.Export(request.Problem, normalPower, slot.First(request.Problem.Links));
        return slot.First(request.Problem.Links);
    }

    /// <summary>
    /// Returns a result only if the minimum rates leave nothing to solve. Without any, the clock may stop a sum rate before its
    /// matrix <paramref name="isWhole"/>.
    /// </summary>
    private SolveResult? Load(in Request request, Features features, Route route, out bool isWhole)
    {
        Clock? clock = features.Has(Features.Objectives | Features.Split) ? null : workspace.Clock;
        Obstacle obstacle = normaliser.Load(request.Problem, features, clock, out isWhole);
        if (obstacle.Kind != Obstacle.Cause.None)
        {
            return SolveResult.Without(SolveStatus.Infeasible) with { Obstacle = obstacle };
        }

        // The D.C. method is a second opinion, and the comparison schemes work on the problem as it is.
        workspace.Presolve(request.Toolkit, absorbs: isWhole && route is not (Route.Dc or Route.Scheme));
        SolveStatus status = instance.HasMinRates ? workspace.DecideRates(dropsUndecided: false) : SolveStatus.Feasible;
        return status switch
        {
            SolveStatus.Feasible => null,
            SolveStatus.Infeasible when instance.HasLevels => SolveResult.Without(status) with { Remark = NoLevels },
            SolveStatus.Infeasible =>
                SolveResult.Without(status) with
                {
                    Obstacle = workspace.MinimumRates.Explain(request.Problem, normaliser.PowerUnit),
                },
            _ => SolveResult.Without(status) with { Remark = Outcome.RatesUndecided },
        };
    }

    private SolveResult OnOneCarrier(in Request request, Route route, bool isWhole)
    {
        if (route == Route.OwnMethod)
        {
            return (direct ??= new(workspace, normaliser, MakeFullSearch)).Solve(request, reporter);
        }

        (double absolute, double relative) = request.Gaps;
        var tolerance = new Tolerance(absolute / normaliser.RateUnit, relative);
        search.Begin(tolerance, mayClimb: !(route == Route.Dc && request.Options.PaperSettings));
        if (route == Route.Scheme)
        {
            return schemes.Solve(request, isWhole ? null : search.TakeBest());
        }

        search.StartFrom(isWhole ? request.Start : default);
        return route == Route.LocalSearch ? Climb(request, isWhole) : Prove(request, route, tolerance, isWhole);
    }

    private SolveResult Climb(in Request request, bool isWhole)
    {
        if (isWhole && instance.Count > 0)
        {
            search.LocalSearch.Run();
        }

        normaliser.Export(request.Problem, search.TakeBest(), request.Power);
        return Outcome.OfHeuristic(request, instance.HasMinRates, Schemes<T>.RatesMissed);
    }

    private SolveResult Prove(in Request request, Route route, Tolerance tolerance, bool isWhole)
    {
        SearchPlan plan = request.Plan(reporter.Begin(request) is null ? null : normalReporter);
        bool isGrouped = isWhole && route == Route.ExactSearch && groups.AreIndependent();
        SearchState state = request.Split is SplitTask split
            ? new SplitEngine<T, TSingle>(workspace, normaliser, search).Run(split, request.Problem.Links, plan)
            : normalReporter.InBits(
                isGrouped ? groups.Solve(plan, tolerance, request.Start.IsEmpty ? null : search.Incumbents.Best.Power)
                : !isWhole ? search.WithoutMatrix()
                : route == Route.Dc ? search.ByDc(plan, request.Options.PaperSettings)
                : Search(plan));
        Vec<T> power = isGrouped ? groups.Power : search.Incumbents.Best.Power;
        workspace.Stations.KeepOneUser(power);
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

    private SearchState Search(in SearchPlan plan)
    {
        search.Seed();
        return search.ByPrices(plan);
    }
}
