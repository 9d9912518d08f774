using FastRate.Heuristics;
using FastRate.Presolve;
using FastRate.Search;

namespace FastRate.Engine;

/// <summary>The comparison schemes on one carrier.</summary>
internal sealed class Schemes<T>(Workspace<T> workspace, Normaliser<T> normaliser) where T : unmanaged, ILanes<T>
{
    public const string RatesMissed = "This heuristic did not meet the minimum rates, although they can be met.";
    private const string GreedySubsets = "With more than 12 links, subsets were chosen greedily instead of all being tried.";

    private readonly Instance<T> instance = workspace.Instance;
    private readonly SirBalancing sirBalancing = new(workspace.Clock, workspace.Arena);
    private readonly Waterfilling<T> waterfilling = new(workspace.Instance, workspace.Clock, workspace.Arena);
    private readonly Wmmse<T> wmmse = new(workspace);
    private readonly Vec<T> power = workspace.Arena.Vector<T>();

    /// <param name="request">The problem and the method.</param>
    /// <param name="withoutMatrix">The answer if the clock stopped the matrix from being loaded.</param>
    public SolveResult Solve(in Request request, Vec<T>? withoutMatrix)
    {
        (Problem problem, Method method) = (request.Problem, request.Options.Method);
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
                normaliser.Export(problem, withoutMatrix ?? (instance.Count > 0 ? InNormalForm(method) : power), request.Power);
                break;
        }

        SolveResult result = Outcome.OfHeuristic(request, instance.HasMinRates, RatesMissed);
        return method == Method.IterativeWaterfilling && instance.Count > Waterfilling<T>.ExhaustiveLinks && result.HasAllocation
            ? result with { Remark = GreedySubsets }
            : result;
    }

    private Vec<T> InNormalForm(Method method)
    {
        switch (method)
        {
            case Method.Wmmse or Method.Fp:
                wmmse.Run(power, Rounds.Of(method).LeastGain / normaliser.RateUnit, Rounds.Of(method).Most);
                return power;
            case Method.Waterfilling:
                waterfilling.OverNoise(power);
                return power;
            case Method.IterativeWaterfilling:
                waterfilling.OverSubsets(power);
                return power;
            default:
                return instance.HasMinRates ? workspace.MinimumRates.Least : instance.Zero;
        }
    }
}
