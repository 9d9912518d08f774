using FastRate.Decompositions;
using FastRate.Decompositions.Neighbourhoods;
using FastRate.Exact;
using FastRate.Heuristics;
using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;
using FastRate.Search;

namespace FastRate.Engine;

/// <summary>One solve from end to end: normal form, minimum rates, the chosen method, and the way back.</summary>
internal sealed class Engine<T, TSingle> : IEngine
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    private const string GreedySubsets = "With more than 12 links, subsets were chosen greedily instead of all being tried.";
    private const string RatesUndecided = "The solve ended before it could decide whether the minimum rates can be met.";
    private const string RatesMissed = "This heuristic did not meet the minimum rates, although they can be met.";

    // Fewer links are proved before they could be sorted into groups.
    private const int FewestLinksForGroups = 5;

    private readonly Workspace<T> workspace;
    private readonly Instance<T> instance;
    private readonly Normaliser<T> normaliser;
    private readonly MinimumRates<T> minimumRates;
    private readonly Stations<T> stations;
    private readonly GlobalSearch<T, TSingle> search;
    private readonly Groups<T> groups;
    private readonly Reporter<T> reporter;
    private readonly SirBalancing sirBalancing;
    private readonly Waterfilling<T> waterfilling;
    private readonly Wmmse<T> wmmse;
    private readonly Vec<T> normalPower;

    public Engine(int maxLinks)
    {
        var arena = new Arena(maxLinks);
        workspace = new(arena);
        instance = workspace.Instance;
        normaliser = new(instance);
        minimumRates = new(instance, workspace.Clock, arena);
        stations = workspace.Stations;
        groups = new(workspace, () => new PartSearch<T, TSingle>(arena, MakeRivals));
        search = new(workspace, MakeRivals);
        reporter = new(workspace, normaliser);
        sirBalancing = new(workspace.Clock, arena);
        waterfilling = new(instance, workspace.Clock, arena);
        wmmse = new(workspace);
        normalPower = arena.Vector<T>();
    }

    public SolveResult Solve(in Request request)
    {
        Method method = request.Options.ChosenMethod;
        if (MethodScope.Refusal(request.Problem, method) is string refusal)
        {
            throw new ArgumentException(refusal, "method");
        }

        if (request.Problem.Carriers > 1)
        {
            if (method != Method.Equal)
            {
                throw new ArgumentException("Only method equal takes carriers.", "method");
            }

            EqualPowers.Allocate(request.Problem, request.Power);
            PowerLimits.Enforce(request.Problem, request.Power);
            double objective = request.Problem.SumRate(request.Power, request.Rates);
            return new() { Status = SolveStatus.Feasible, Method = method, Objective = objective, UpperBound = double.PositiveInfinity };
        }

        workspace.Clock.Start(request.Started, request.Options.TimeLimit, request.Cancellation);
        SolveResult result = Load(request, out bool loaded) ?? method switch
        {
            Method.Prices or Method.Dc => RunGlobal(request, loaded),
            _ => RunHeuristic(request, loaded),
        };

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

    private static PartSearch<T, TSingle> MakeTreeSearch(Arena arena) => new(arena, makeRivals: null);

    /// <summary>
    /// Returns a result only if the minimum rates leave nothing to solve. Without any, the clock may stop it before the
    /// matrix is <paramref name="loaded"/>.
    /// </summary>
    private SolveResult? Load(in Request request, out bool loaded)
    {
        Problem problem = request.Problem;
        Obstacle obstacle = normaliser.LoadLinks(problem);
        SolveStatus status = obstacle.Kind == Obstacle.Cause.None ? SolveStatus.Feasible : SolveStatus.Infeasible;
        loaded = status == SolveStatus.Feasible
            && normaliser.TryLoadMatrix(problem, instance.HasMinRates ? null : workspace.Clock);
        stations.Forget();
        if (loaded && instance.HasRows)
        {
            // The D.C. method is a second opinion, and the comparison schemes work on the problem as it is.
            if (request.Options.ChosenMethod is Method.Prices or Method.Local && request.Options.Techniques.Has(Techniques.Stations))
            {
                stations.Absorb();
            }

            instance.SettleRows();
        }

        if (loaded && instance.HasMinRates)
        {
            status = minimumRates.Decide(problem, normaliser.PowerUnit, out obstacle);
            workspace.Feasible.AnchorAt(minimumRates.Least);
        }

        return status switch
        {
            SolveStatus.Feasible => null,
            SolveStatus.Infeasible => SolveResult.Without(status) with { Obstacle = obstacle },
            _ => SolveResult.Without(status) with { Remark = RatesUndecided },
        };
    }

    private SolveResult RunGlobal(in Request request, bool loaded)
    {
        SearchState state = Search(request, loaded, out Vec<T> power);
        stations.KeepOneUser(power);
        if (instance.HasCaps && instance.BudgetOnly)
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

        PowerLimits.Enforce(request.Problem, request.Power);
        double objective = request.Problem.SumRate(request.Power, request.Rates);
        double bound = Math.Max(objective, reporter.InBits(state));
        reporter.Report(objective, bound, state.Nodes);

        // The status follows from the very numbers that are returned.
        (double absolute, double relative) = request.Options.Gaps;
        SolveStatus status = bound - objective <= Math.Max(absolute, relative * objective) ? SolveStatus.Optimal
            : workspace.Clock.Reason != SolveStatus.Unsolved ? workspace.Clock.Reason
            : state.OutOfMemory ? SolveStatus.MemoryLimit
            : SolveStatus.PrecisionLimit;
        return new() { Status = status, Objective = objective, UpperBound = bound, Nodes = state.Nodes };
    }

    private SearchState Search(in Request request, bool loaded, out Vec<T> power)
    {
        SolverOptions options = request.Options;
        bool byDc = options.Method == Method.Dc;
        bool usesHeuristics = options.Techniques.Has(Techniques.Heuristics) && !(options.PaperSettings && byDc);
        var plan = new SearchPlan(
            request.Threads, options.NodeLimit ?? long.MaxValue, options.SearchMemory, options.Techniques,
            reporter.Begin(request));
        Begin(request, loaded, usesHeuristics);
        if (loaded && !byDc && instance.Count >= FewestLinksForGroups && options.Techniques.Has(Techniques.Groups)
            && groups.AreIndependent())
        {
            power = groups.Power;
            return groups.Solve(plan, ToleranceOf(options), request.Start.IsEmpty ? null : search.Incumbents.Best.Power);
        }

        if (usesHeuristics && loaded && instance.Count > 1)
        {
            search.LocalSearch.Seed();
        }

        SearchState state = !loaded ? search.WithoutMatrix()
            : byDc ? search.ByDc(plan, options.PaperSettings)
            : search.ByPrices(plan);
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

        PowerLimits.Enforce(problem, request.Power);
        if (instance.HasMinRates && !problem.IsFeasible(request.Power))
        {
            return SolveResult.Without(SolveStatus.NotFound) with { Remark = RatesMissed };
        }

        return new()
        {
            Status = SolveStatus.Feasible,
            Objective = problem.SumRate(request.Power, request.Rates),
            UpperBound = double.PositiveInfinity,
            Remark = method == Method.IterativeWaterfilling && instance.Count > Waterfilling<T>.ExhaustiveLinks
                ? GreedySubsets
                : null,
        };
    }

    private Vec<T> RunInNormalForm(in Request request, bool loaded)
    {
        Begin(request, loaded, usesHeuristics: true);
        switch (loaded && instance.Count > 0 ? request.Options.Method : Method.Auto)
        {
            case Method.Wmmse:
                wmmse.Run(normalPower, leastGain: 1e-3 / normaliser.RateUnit, mostRounds: 100);
                return normalPower;
            case Method.Fp:
                wmmse.Run(normalPower, leastGain: 1e-6 / normaliser.RateUnit, mostRounds: 1000);
                return normalPower;
            case Method.Waterfilling:
                waterfilling.OverNoise(normalPower);
                return normalPower;
            case Method.IterativeWaterfilling:
                waterfilling.OverSubsets(normalPower);
                return normalPower;
            case Method.Local:
                search.LocalSearch.Run();
                stations.KeepOneUser(search.Incumbents.Best.Power);
                break;
        }

        return search.Incumbents.Best.Power;
    }
}
