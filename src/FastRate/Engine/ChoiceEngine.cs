using FastRate.Carriers;
using FastRate.Discrete;
using FastRate.Exact;
using FastRate.Heuristics;
using FastRate.Search;

namespace FastRate.Engine;

/// <summary>A sum rate or max-min with a rate table or power levels, on one carrier.</summary>
internal sealed class ChoiceEngine
{
    // The continuous envelope gives a start from the first size on, and a bound from the second, where the tree has no hope.
    private const int FewestForStart = 12, FewestForBound = 24;

    // It takes this share of a time limit, and stops at this gap or at so many nodes for each link.
    private const double EnvelopeShare = 0.4, EnvelopeGap = 0.01, EnvelopeNodes = 20_000;

    // The kicks for each cubed link before a proof, and for each squared one without; within about so many nanoseconds.
    private const double KicksBeforeProof = 0.06, KicksAlone = 10, MostWork = 3e8;

    private readonly Clock clock, looking = new();
    private readonly Arena arena;
    private readonly Reporter reporter;
    private readonly ISearchMaker maker;
    private readonly Spectrum spectrum;
    private readonly ChoiceProblem problem;
    private readonly double[] trial, start;
    private double best;

    public ChoiceEngine(Workspace workspace, Reporter reporter, ISearchMaker maker)
    {
        (clock, arena, this.reporter, this.maker, spectrum) =
            (workspace.Clock, workspace.Arena, reporter, maker, new(workspace.Arena));
        (problem, trial, start) =
            (new(spectrum, arena, maker.OverChoices(arena)), new double[arena.MaxLinks], new double[arena.MaxLinks]);
    }

    private Envelope Envelope => field ??= new(problem.Carrier, arena, maker.OverLinks(arena));

    private ChoicePolisher Polisher => field ??= new(spectrum, arena, problem);

    private Span<double> Trial => trial.AsSpan(0, spectrum.Links);

    public SolveResult Solve(in Request request)
    {
        try
        {
            spectrum.Load(request.Problem);
            bool proves = request.Options.Method != Method.Local;
            SearchPlan plan = request.Plan(reporter.Begin(request));
            best = double.NegativeInfinity;
            SearchState state =
                spectrum.Features.Has(Features.MaxMin) ? MaxMin(request, plan.Observer) : SumRate(request, plan, proves);
            return double.IsFinite(best)
                ? proves ? Outcome.OfSearch(request, state, clock.Reason, reporter) : Outcome.OfHeuristic(request, false, "")
                : state.Bound == double.NegativeInfinity
                    ? SolveResult.Without(SolveStatus.Infeasible) with
                    {
                        Obstacle = Obstacle.OfAllMinRates(request.Problem, Obstacle.Cause.Choices),
                    }
                    : SolveResult.Without(SolveStatus.NotFound) with { Remark = Outcome.RatesUndecided };
        }
        finally
        {
            spectrum.Release();
        }
    }

    /// <summary>Lowers valid powers, on any number of carriers, to the least that reach their steps.</summary>
    public void Trim(Problem given, Span<double> power)
    {
        try
        {
            spectrum.Load(given);
            Polisher.Polish(power, spectrum.Weight, default, (-1, 0), clock);
        }
        finally
        {
            spectrum.Release();
        }
    }

    // A search lets a rate fall short by a little, which a level must not.
    private static double Exactly(double rate) =>
        Math.Max(rate + LevelWalker.Shortfall, Math.BitIncrement(LevelWalker.Shortfall));

    /// <summary>Each link needs its minimum rate, and its weight times a level.</summary>
    private void Load(bool isWeighted, double level = 0)
    {
        problem.Begin(0);
        for (int k = 0; k < spectrum.Links; k++)
        {
            double needed =
                Math.Max(spectrum.MinRate[k], level > 0 && spectrum.Weight[k] > 0 ? Exactly(level * spectrum.Weight[k]) : 0);
            problem.Add(
                k, (isWeighted ? spectrum.Weight[k] : 0, 0), double.PositiveInfinity, (0, double.PositiveInfinity), needed);
        }

        problem.End();
        problem.Climber.Reseed(0);
        for (int budget = 0; budget < spectrum.BudgetCount; budget++)
        {
            problem.AddBudget(spectrum.Budget(budget), 1);
        }
    }

    private SearchState SumRate(in Request request, SearchPlan plan, bool proves)
    {
        Load(isWeighted: true);
        Techniques valid = plan.Toolkit.For(spectrum.Features & ~Features.TimeSharing);
        int count = problem.Kept.Length;
        looking.StartWithin(clock, proves ? EnvelopeShare : 1);
        if (valid.Has(Techniques.ChoiceClimbs))
        {
            Look(request, (int)Math.Min(Math.Min(proves ? KicksBeforeProof * count : KicksAlone, KicksAlone) * count * count,
                MostWork / (1 + Math.Pow(count, 3))));
        }

        // The least choices decide the minimum rates, and every climb starts from them.
        if (!proves)
        {
            return new(best, 0);
        }

        var state = new SearchState(spectrum.Top, 0);
        bool isForced = valid.Has(plan.Toolkit.Forced & Techniques.Envelope);

        // Its search may allocate, which a slot must not.
        bool isSlot = clock.LimitSeconds < CarrierSearch.LeastSecondsForMaster;
        if (valid.Has(Techniques.Envelope) && count >= (isForced ? 1 : FewestForBound) && !isSlot && !clock.Expired)
        {
            Envelope.Load();
            SearchPlan own =
                plan with { NodeLimit = Math.Min(plan.NodeLimit / 2, (long)(EnvelopeNodes * count)), Observer = null };
            SearchState around = Envelope.Solve(new(own, new(0, EnvelopeGap), clock, SubproblemStart.Guess, EnvelopeShare)).State;
            state = new(Math.Min(state.Bound, around.Bound), around.Nodes);
        }

        request.Power[..(double.IsFinite(best) ? Trial.Length : 0)].CopyTo(Trial);
        plan = plan with
        {
            RootBound = state.Bound,
            NodeLimit = plan.NodeLimit - (plan.NodeLimit < long.MaxValue ? state.Nodes : 0)
        };
        SubproblemResult result = problem.Solve(Trial, new(plan, request.Tolerance, clock, SubproblemStart.Searched));
        Keep(request, result.Objective);
        if (result.Stop != SolveStatus.Unsolved)
        {
            clock.Stop(result.Stop);
        }

        return result.State with { Nodes = state.Nodes + result.State.Nodes };
    }

    // The start comes last, so that it changes nothing else.
    private void Look(in Request request, int kicks)
    {
        // It may be the very memory of the answer.
        bool hasStart = request.Start.Length == Trial.Length && request.Start.TryCopyTo(start);
        EqualPowers.Allocate(request.Problem, Trial);
        bool hasEnvelope = problem.Kept.Length >= FewestForStart && !problem.Carrier.HasSets;
        Keep(request, problem.Improve(Trial, hasEnvelope ? 0 : kicks, looking));
        if (hasEnvelope && !looking.Expired)
        {
            Envelope.Load();
            Envelope.Improve(looking);
            Trial.Clear();
            for (int i = 0; i < problem.Kept.Length; i++)
            {
                Trial[problem.Kept[i]] = Envelope.Power[i];
            }

            Keep(request, problem.Improve(Trial, kicks, looking));
        }

        if (hasStart)
        {
            start.AsSpan(0, Trial.Length).CopyTo(Trial);
            Keep(request, problem.Improve(Trial, 0, looking));
        }
    }

    // The least choices that give every link a level decide whether any do. So it halves the gap, or asks for just enough more.
    private SearchState MaxMin(in Request request, ISearchObserver? observer)
    {
        (double bound, long nodes) = (spectrum.Top, 0);
        for (double level = 0; level < bound || nodes == 0;)
        {
            Load(isWeighted: false, level);
            Trial.Clear();
            (double before, double profit) = (best, problem.Improve(Trial, -1, clock));
            Keep(request, profit);
            (bound, nodes) = (double.IsFinite(profit) ? bound : nodes == 0 ? double.NegativeInfinity : level, nodes + 1);
            if (!double.IsFinite(best) || clock.Expired || (double.IsFinite(profit) && best <= before))
            {
                break;
            }

            if (observer is { IsDue: true })
            {
                observer.Observe(best, new(bound, nodes));
            }

            double enough = best + Math.Max(request.Tolerance.Within(best), (spectrum.Rounding * best) + double.Epsilon);
            level = nodes % 2 == 1 ? Math.Max(enough, (best + bound) / 2) : enough;
        }

        return new((bound * (1 + spectrum.Rounding)) + LowerBound.AbsoluteRounding, nodes);
    }

    private void Keep(in Request request, double profit)
    {
        if (double.IsFinite(profit))
        {
            spectrum.Enforce(Trial);
            if (request.Problem.ValueOf(Trial, default) is double value && value > best)
            {
                best = value;
                Trial.CopyTo(request.Power);
            }
        }
    }
}
