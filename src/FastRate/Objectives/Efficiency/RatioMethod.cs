using FastRate.Exact;
using FastRate.Presolve;
using FastRate.Search;

namespace FastRate.Objectives.Efficiency;

/// <summary>
/// Energy efficiency R / D by Dinkelbach's method: no powers have a ratio above η if none have R − η D above 0, which is a sum
/// rate with costs. Climbing finds the ratio, so that one search usually proves an η just above it.
/// </summary>
internal sealed class RatioMethod<T>(
    Workspace<T> workspace, Normaliser<T> normaliser, Consumption<T> consumption, WholeAsSubproblem<T> whole)
    : IDirectMethod<T>, ISearchObserver
    where T : unmanaged, ILanes<T>
{
    private const int MostClimbs = 40, MostProofs = 100;

    // The shares of the gap by which η is above the best ratio, and of that which a search may leave open.
    private const double AboveBest = 0.98, LeftOpen = 0.95;

    // Local searches for other optima. Before a proof fewer will do, since it finds what they miss.
    private const int SearchesBeforeProof = 1, SearchesWithoutProof = 3;

    // A proof's gap is at least this many roundings of the ratio, or its own margins would keep it open.
    private const int LeastRoundings = 1024;

    // Climbing has settled once the next is expected to gain less than this share of the gap.
    private const double SettledShare = 0.01;

    // Once a climb gains less than this share of the ratio, the costs are near enough for local search.
    private const double GainToLookFurther = 0.05;

    // The bound without interference is loose anyway, so it stops within this factor of its ratio.
    private const double NearEnough = 1.0001;

    private readonly Instance<T> instance = workspace.Instance;
    private readonly Vec<T> trial = workspace.Arena.Vector<T>(), interference = workspace.Arena.Vector<T>();
    private ISearchObserver? observer;
    private Vec<T> best;
    private SearchState state;

    // Ratios are in normal rates for each of the user's units of power.
    private double ratio, eta;

    public bool IsDue => observer!.IsDue;

    public SearchState Solve(in SearchPlan plan, Tolerance tolerance, bool proves, Vec<T> power)
    {
        (best, ratio, observer) = (power, double.NegativeInfinity, plan.Observer);
        whole.Load();
        power.CopyTo(trial, instance.Stride);
        Offer();
        state = new(BoundWithoutInterference(), 0);
        Offer();
        bool usesHeuristics = workspace.Uses(Techniques.EfficiencyClimbs);
        for (int proofs = 0; proofs < MostProofs; proofs++)
        {
            if (usesHeuristics)
            {
                Climb(searches: proofs > 0 ? 0 : proves ? SearchesBeforeProof : SearchesWithoutProof, tolerance);
            }

            if (!proves || state.Bound <= ratio + Gap(tolerance) || workspace.Clock.Expired || state.OutOfMemory)
            {
                break;
            }

            double before = ratio;
            Prove(plan, Math.Max(Gap(tolerance), LeastRoundings * instance.Rounding * ratio), usesHeuristics);
            if (!(ratio > before))
            {
                break;
            }
        }

        return InUsersUnit(state);
    }

    public void Observe(double objective, SearchState reached) =>
        observer!.Observe(ratio * normaliser.RateUnit, InUsersUnit(With(reached)));

    private SearchState InUsersUnit(SearchState known) => known with { Bound = known.Bound * normaliser.RateUnit * instance.Up };

    private double Gap(Tolerance tolerance) => tolerance.Within(ratio * normaliser.RateUnit) / normaliser.RateUnit;

    private double Drawn(Vec<T> power) => consumption.PerPower.Dot(power, instance.Stride) + consumption.AllCircuits;

    // With B the bound on R − η μ·p, each ratio is at most η + (B − η C) / C.
    private double BoundFrom(double profit) => Math.Max(eta, profit / consumption.AllCircuits) * instance.Up;

    private SearchState With(SearchState reached) =>
        new(Math.Min(state.Bound, BoundFrom(reached.Bound)), state.Nodes + reached.Nodes, reached.OutOfMemory);

    private void Offer()
    {
        if (workspace.Feasible.Repair(trial, interference) / Drawn(trial) is double reached && reached > ratio)
        {
            ratio = reached;
            trial.CopyTo(best, instance.Stride);
        }
    }

    private void Charge(double atRatio)
    {
        eta = atRatio;
        best.CopyTo(trial, instance.Stride);
        for (int k = 0; k < instance.Count; k++)
        {
            whole.SetLink(k, instance.Weight.At(k), eta * consumption.PerPower.At(k));
        }
    }

    // Each climb about squares the error of the ratio. Local search comes when that has settled, since it depends on the costs.
    private void Climb(int searches, Tolerance tolerance)
    {
        bool looksFurther = false;
        for (int climb = 0; climb < MostClimbs && !workspace.Clock.Expired; climb++)
        {
            double before = ratio;
            Charge(ratio);
            whole.Improve(trial, workspace.Clock, looksFurther);
            Offer();
            double gain = ratio - before;
            bool isSettled = gain * gain <= SettledShare * Gap(tolerance) * ratio;
            if (isSettled && (searches == 0 || looksFurther))
            {
                return;
            }

            looksFurther = searches > 0 && gain <= GainToLookFurther * ratio;
            searches -= looksFurther ? 1 : 0;
        }
    }

    private void Prove(in SearchPlan plan, double gap, bool usesHeuristics)
    {
        double known = ratio;
        Charge(ratio + (AboveBest * gap));
        double enough = eta * consumption.AllCircuits, room = (eta - known) * Drawn(best);
        SearchPlan limited = plan with { NodeLimit = plan.NodeLimit - state.Nodes, Observer = observer is null ? null : this };
        SubproblemResult result = whole.Solve(
            trial, new(limited, new(LeftOpen * room, 0), workspace.Clock, usesHeuristics
                ? SubproblemStart.Searched : SubproblemStart.None)
            {
                Known = enough - room,
                Enough = enough + room,
            });
        state = With(result.State);
        Offer();
        if (result.Stop != SolveStatus.Unsolved)
        {
            workspace.Clock.Stop(result.Stop);
        }
    }

    /// <summary>The same method where no link hears another, and each waterfills. It leaves those powers as the trial.</summary>
    private double BoundWithoutInterference()
    {
        (double bound, eta) = (double.PositiveInfinity, Math.Max(ratio, 0));
        for (int step = 0; step < MostClimbs && bound > NearEnough * eta; step++)
        {
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                Links<T> links = instance.LinksAt(k);
                T most = instance.HasCaps ? T.Min(instance.Limit[k], instance.Cap[k] * instance.Noise[k]) : instance.Limit[k];
                trial[k] = T.Min(T.Max(links.Response(links.Level(consumption.PerPower[k] * eta), instance.Noise[k]), 0), most);
            }

            double rate = instance.SumRate(trial, instance.Noise), paid = eta * consumption.PerPower.Dot(trial, instance.Stride);
            bound = Math.Min(bound, BoundFrom((rate * instance.Up) - (paid * instance.Down) + LowerBound.AbsoluteRounding));
            eta = rate / Drawn(trial);
        }

        return bound;
    }
}
