using FastRate.Exact;
using FastRate.Heuristics;
using FastRate.Presolve;
using FastRate.Search;

namespace FastRate.Objectives.Efficiency;

/// <summary>
/// A sum of efficiencies: local search, and then a tree of its own. Near any powers the objective has the gradient of a sum rate
/// with the weights v / (1 + m p) and the costs m f / (1 + m p), so that sum rate's climb shows the way up.
/// </summary>
internal sealed class EfficiencySumMethod<T> : IDirectMethod<T>, ISearchObserver
    where T : unmanaged, ILanes<T>
{
    private const int MostSteps = 100, MostKicks = 64;
    private const double Rough = 1e-4, Polished = 1e-10;

    // With fewer links, a proof is too short to be worth kicks before it.
    private const int FewestLinksForKicks = 8;

    // Short dives bring the bound down sooner.
    private const int ShortDive = 64;

    // The Newton steps towards a link's best power alone. One may overshoot to 0, so it divides the power by at most so much.
    private const int StepsAlone = 12, MostFall = 16;

    // A kick switches a link off if it has over this share of its best power alone, and otherwise on, at this multiple of it.
    private const double LeastShareOn = 0.05;
    private const int KickMultiple = 2;

    // A step that gains nothing is divided by the first, until it is too short to matter.
    private const int Backtracking = 3;
    private const double ShortestStep = 1e-4;

    private readonly Workspace<T> workspace;
    private readonly Instance<T> instance;
    private readonly Normaliser<T> normaliser;
    private readonly Consumption<T> consumption;
    private readonly WholeAsSubproblem<T> whole;
    private readonly Efficiencies<T> efficiencies;
    private readonly Incumbents<T> incumbents;
    private readonly Race race;
    private readonly Tree tree;
    private readonly Vec<T> point, aim, trial, interference;
    private ISearchObserver? observer;

    public EfficiencySumMethod(
        Workspace<T> workspace, Normaliser<T> normaliser, Consumption<T> consumption, WholeAsSubproblem<T> whole)
    {
        Arena arena = workspace.Arena;
        (this.workspace, instance, this.normaliser, this.consumption, this.whole) =
            (workspace, workspace.Instance, normaliser, consumption, whole);
        (efficiencies, incumbents, race) = (new(instance, arena), new(workspace), new(workspace));
        tree = new(new BranchAndBound<EfficiencyRelaxation<T>>(member =>
            new(workspace, efficiencies, incumbents.Of(member)), workspace, workspace.Nodes));
        (point, aim, trial, interference) = (arena.Vector<T>(), arena.Vector<T>(), arena.Vector<T>(), arena.Vector<T>());
    }

    public bool IsDue => observer!.IsDue;

    public SearchState Solve(in SearchPlan plan, Tolerance tolerance, bool proves, Vec<T> power)
    {
        efficiencies.Load(consumption, normaliser.RateUnit);
        whole.Load();
        workspace.Best.Reset(tolerance with { Absolute = tolerance.Absolute / efficiencies.Unit }, instance.Rounding);
        incumbents.Reset(false);
        incumbents.Callers.Keep(power, Value(power));
        SearchState state = new(BoundWithoutInterference(), 0);
        incumbents.Callers.Keep(point, Value(point));
        bool usesHeuristics = workspace.Uses(Techniques.EfficiencyClimbs);
        if (usesHeuristics)
        {
            Search(kicks: proves && instance.Count < FewestLinksForKicks ? 0 : Math.Min(instance.Count, MostKicks));
        }

        if (proves && !workspace.Clock.Expired)
        {
            observer = plan.Observer;
            race.Add(tree.Reset(race.Begin(
                plan with { Observer = observer is null ? null : this, DiveLength = ShortDive }, state.Bound), workPerNode: 1));
            state = race.Run();
        }

        incumbents.Best.Power.CopyTo(point, instance.Stride);
        Climb(usesHeuristics ? Polished : double.PositiveInfinity);
        incumbents.Best.Power.CopyTo(power, instance.Stride);
        return InUsersUnit(state);
    }

    public void Observe(double objective, SearchState state) =>
        observer!.Observe(objective * efficiencies.Unit, InUsersUnit(state));

    private SearchState InUsersUnit(SearchState state) =>
        state with { Bound = (state.Bound + LowerBound.AbsoluteRounding) * efficiencies.Unit * instance.Up };

    /// <summary>Makes the powers feasible first.</summary>
    private double Value(Vec<T> power)
    {
        workspace.Feasible.MakeFeasible(power, interference);
        return efficiencies.Sum(power, interference);
    }

    /// <summary>
    /// Each link alone is below the peak of its rate's tangent over what it draws. It leaves their best powers as the point.
    /// </summary>
    private double BoundWithoutInterference()
    {
        T sum = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T power = instance.Limit[k], noise = instance.Noise[k], limit = power;
            for (int step = 0; step < StepsAlone; step++)
            {
                power = T.Min(T.Max(efficiencies.Respond(k, power, noise, 0, out _), power / MostFall), limit);
            }

            Links<T> links = efficiencies.LinksAt(k);
            T rate = links.Rate(power, noise) * instance.Up, slope = links.Marginal(power, noise);
            sum += T.Max(
                rate - (slope * power * instance.Down), T.MultiplyAdd(slope, limit - power, rate) / efficiencies.Drawn(k, limit));
            point[k] = power;
        }

        return T.Sum(sum) * instance.Up;
    }

    // From where each link would be alone, and then after switching links on or off.
    private void Search(int kicks)
    {
        Climb(Rough);
        for (int kick = 0; kick < kicks && !workspace.Clock.Expired; kick++)
        {
            int link = kick * instance.Count / kicks;
            BoundWithoutInterference();
            double alone = point.At(link);
            incumbents.Best.Power.CopyTo(point, instance.Stride);
            point.At(link) = point.At(link) > LeastShareOn * alone ? 0 : KickMultiple * alone;
            Climb(Rough);
        }
    }

    private void Climb(double tolerance)
    {
        double value = Value(point), gain = double.MaxValue;
        for (int step = 0;
            step < MostSteps && gain > tolerance * Math.Max(value, double.Epsilon) && !workspace.Clock.Expired; step++)
        {
            ChooseAim();
            double reached = 0;
            for (double share = 1; share > ShortestStep && !(reached > value); share /= Backtracking)
            {
                for (nint k = 0; k < instance.Stride; k += T.Count)
                {
                    trial[k] = T.MultiplyAdd(share, aim[k] - point[k], point[k]);
                }

                reached = Value(trial);
            }

            (gain, value) = (reached - value, Math.Max(reached, value));
            (gain > 0 ? trial : point).CopyTo(point, instance.Stride);
        }

        incumbents.Callers.Keep(point, value);
    }

    private void ChooseAim()
    {
        instance.Interference(point, interference);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T drawn = efficiencies.Drawn(k, point[k]);
            (aim[k], trial[k]) =
                (efficiencies.Weight[k] / drawn, efficiencies.Draw[k] * efficiencies.At(k, point[k], interference[k]) / drawn);
        }

        for (int k = 0; k < instance.Count; k++)
        {
            whole.SetLink(k, aim.At(k), trial.At(k));
        }

        point.CopyTo(aim, instance.Stride);
        whole.Improve(aim, workspace.Clock, looksFurther: false);
    }
}
