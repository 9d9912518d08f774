using System.Diagnostics;
using FastRate.Exact;
using FastRate.Model.Goals;
using FastRate.Objectives;
using FastRate.Objectives.Efficiency;
using FastRate.Objectives.Fairness;
using FastRate.Presolve;
using FastRate.Search;

namespace FastRate.Engine;

/// <summary>
/// The objectives that have a method of their own on one carrier. Any other is searched as several carriers are.
/// </summary>
internal sealed class DirectMethods<T>(
    Workspace<T> workspace, Normaliser<T> normaliser, Func<Arena, ISubproblemSearch> makeSearch)
    where T : unmanaged, ILanes<T>
{
    private readonly Instance<T> instance = workspace.Instance;
    private readonly Consumption<T> consumption = new(workspace.Instance, workspace.Arena);
    private readonly Vec<T> power = workspace.Arena.Vector<T>();
    private readonly IDirectMethod<T>?[] methods = new IDirectMethod<T>?[Goal.All.Length];

    private WholeAsSubproblem<T> Whole => field ??= new(workspace, makeSearch(workspace.Arena));

    /// <summary>The workspace holds the problem, and any minimum rates can be met.</summary>
    public SolveResult Solve(in Request request, Reporter reporter)
    {
        (Problem problem, bool proves) = (request.Problem, request.Options.Method != Method.Local);
        workspace.Loader.Import(request.Start, power);
        consumption.Load(problem, normaliser.PowerUnit);
        SearchPlan plan = request.Plan(reporter.Begin(request));
        SearchState state = default;

        // An efficiency may lose by more power, so that repairs must not raise it.
        instance.HasCosts = problem.Goal.CountsPower;
        try
        {
            state = instance.Count == 0 ? state :

                (methods[(int)problem.Objective] ??= Make(problem.Objective)).Solve(plan, request.Tolerance, proves, power);
            if (instance.TotalOnly && !instance.HasCosts)
            {
                workspace.Feasible.ScaleToLimits(power);
            }
        }
        finally
        {
            instance.HasCosts = false;
        }

        normaliser.Export(problem, power, request.Power);
        return proves
            ? Outcome.OfSearch(
            request, state with { Bound = WithLeftOut(problem, state.Bound) }, workspace.Clock.Reason, reporter)
            : Outcome.OfHeuristic(request, hasMinRates: false, "");
    }

    private IDirectMethod<T> Make(Objective objective) => objective switch
    {
        Objective.MaxMin => new MaxMinMethod<T>(workspace, normaliser),
        Objective.ProportionalFair => new FairnessMethod<T>(workspace, normaliser),
        Objective.EnergyEfficiency => new RatioMethod<T>(workspace, normaliser, consumption, Whole),
        Objective.SumEnergyEfficiency =>
            new EfficiencySumMethod<T>(workspace, normaliser, consumption, Whole),
        _ => throw new UnreachableException(),
    };

    // Links that are too weak were left out. They add next to nothing to an efficiency, and hold the least rate at next to
    // nothing.
    private double WithLeftOut(Problem problem, double bound)
    {
        for (int k = 0; problem.Objective == Objective.MaxMin && instance.Count < problem.Links && k < problem.Links; k++)
        {
            double most = Math.Min(problem.DirectGain(k) * problem.LimitOf(k) / problem.NoiseOf[k], problem.MaxSinrOf[k]) * 2;
            bound = problem.WeightOf[k] > 0 && !problem.CanHaveRate(k)
                ? Math.Min(instance.Count > 0 ? bound : double.MaxValue, most / problem.WeightOf[k])
                : bound;
        }

        bound = Math.Min(bound, problem.Goal.MostUnderSets(problem));
        return problem.Goal.CountsPower ? bound + (2 * normaliser.LeftOutBits / consumption.LeastCircuit) : bound;
    }
}
