using FastRate.Dc;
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

    private readonly Workspace<T> workspace;
    private readonly Instance<T> instance;
    private readonly Normaliser<T> normaliser;
    private readonly MinimumRates<T> minimumRates;
    private readonly GlobalSearch<T, TSingle> search;
    private readonly Groups<T> groups;
    private readonly Incumbent<T> incumbent;
    private readonly LocalSearch<T> localSearch;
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
        incumbent = new(workspace);
        localSearch = new(workspace, incumbent);
        groups = new(workspace, () => new Engine<T, TSingle>(maxLinks));
        search = new(workspace, normaliser, groups, incumbent);
        sirBalancing = new(workspace.Clock, arena);
        waterfilling = new(instance, workspace.Clock, arena);
        wmmse = new(workspace);
        normalPower = arena.Vector<T>();
    }

    public SolveResult Solve(in Request request)
    {
        Method method = request.Options.ChosenMethod;
        if (method == Method.Dc && request.Problem.Links > DcSettings.MaxLinks)
        {
            throw new ArgumentException(
                $"Method dc takes up to {DcSettings.MaxLinks} links, not {request.Problem.Links}. Use auto.", "method");
        }

        workspace.Clock.Start(request.Started, request.Options.TimeLimit, request.Cancellation);
        SolveResult result = Load(request.Problem, out bool loaded) ?? method switch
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

    /// <summary>
    /// Returns a result only if the minimum rates leave nothing to solve. Without any, the clock may stop it before the
    /// matrix is <paramref name="loaded"/>.
    /// </summary>
    private SolveResult? Load(Problem problem, out bool loaded)
    {
        Obstacle obstacle = normaliser.LoadLinks(problem);
        SolveStatus status = obstacle.Kind == Obstacle.Cause.None ? SolveStatus.Feasible : SolveStatus.Infeasible;
        loaded = status == SolveStatus.Feasible
            && normaliser.TryLoadMatrix(problem, instance.HasMinRates ? null : workspace.Clock);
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
        SolverOptions options = request.Options;
        bool usesHeuristics = options.Techniques.Has(Techniques.Heuristics)
            && !(options.PaperSettings && options.Method == Method.Dc);
        Begin(request, loaded, usesHeuristics);
        (double absolute, double relative) = options.Gaps;
        bool mayDecompose = loaded && instance.Count > 4 && options.UsesGroups;
        bool relativeIsLooser = relative * workspace.Best.Value * normaliser.RateUnit >= absolute;
        SolveResult found = mayDecompose && groups.AreIndependent(workspace.Best.Cutoff - workspace.Best.Value)
            ? groups.Solve(request, relativeIsLooser, normaliser, incumbent.Power)
            : SearchWhole(request, loaded, usesHeuristics);

        PowerLimits.Enforce(request.Problem, request.Power);
        double objective = request.Problem.SumRate(request.Power, request.Rates), bound = Math.Max(objective, found.UpperBound);
        search.Report(objective, bound, found.Nodes);

        // The status follows from the very numbers that are returned.
        bool proved = bound - objective <= Math.Max(absolute, relative * objective);
        return found with { Status = proved ? SolveStatus.Optimal : found.Status, Objective = objective, UpperBound = bound };
    }

    /// <summary>Writes the powers. The status that it returns is the one for a gap that is not met.</summary>
    private SolveResult SearchWhole(in Request request, bool loaded, bool usesHeuristics)
    {
        if (usesHeuristics && loaded && instance.Count > 1)
        {
            localSearch.Seed();
        }

        SearchState state = search.Run(loaded);
        normaliser.Export(request.Problem, search.BestPower, request.Power);
        if (instance.Count == 0 && request.Problem.MaxPower.IsEmpty)
        {
            // No power changes the objective, but a total alone is always spent.
            SimpleSchemes.Equal(request.Problem, request.Power);
        }

        SolveStatus status = workspace.Clock.Reason != SolveStatus.Unsolved ? workspace.Clock.Reason
            : state.OutOfMemory ? SolveStatus.MemoryLimit
            : SolveStatus.PrecisionLimit;
        return new() { Status = status, UpperBound = state.Bound, Nodes = state.Nodes };
    }

    private void Begin(in Request request, bool loaded, bool usesHeuristics)
    {
        search.Begin(request, usesHeuristics);
        FindFirstAnswer();
        if (loaded && !request.Start.IsEmpty && instance.Count > 0)
        {
            normaliser.Import(request.Start, normalPower);
            incumbent.Keep(normalPower, incumbent.Climber.Climb(normalPower, Climber<T>.Rough));
        }
    }

    /// <summary>The anchor if there are minimum rates, and otherwise the best link alone, which needs no matrix.</summary>
    [MethodImpl(Hot)]
    private void FindFirstAnswer()
    {
        if (instance.HasMinRates)
        {
            incumbent.Keep(workspace.Feasible.Anchor, instance.Evaluate(workspace.Feasible.Anchor, normalPower));
            return;
        }

        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            normalPower[k] = instance.LinksAt(k).Rate(instance.Limit[k], instance.Noise[k]);
        }

        int best = normalPower.IndexOfLargest(instance.Count);
        double value = instance.Count > 0 ? normalPower.At(best) : 0;
        normalPower.Fill(0, instance.Stride);
        normalPower.At(best) = instance.Limit.At(best);
        incumbent.Keep(normalPower, value);
    }

    private SolveResult RunHeuristic(in Request request, bool loaded)
    {
        Problem problem = request.Problem;
        Method method = request.Options.Method;
        switch (method)
        {
            case Method.Greedy:
                SimpleSchemes.Greedy(problem, request.Power);
                break;
            case Method.Equal:
                SimpleSchemes.Equal(problem, request.Power);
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
                localSearch.Run();
                break;
        }

        return incumbent.Power;
    }
}
