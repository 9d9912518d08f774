using FastRate.Carriers;
using FastRate.Discrete;
using FastRate.Downlinks;
using FastRate.Exact;
using FastRate.Heuristics;
using FastRate.Search;

namespace FastRate.Engine;

/// <summary>What works on the stations' powers: the slot search, the proof on one carrier, and the scheduling schemes.</summary>
internal sealed class StationEngine<TSingle>
    where TSingle : unmanaged, ILanes<TSingle>
{
    // Sweeps for each squared station: before a proof on one carrier, and on several; as the whole search; and to fill a short
    // time limit. Local search has a floor, and all have a ceiling of about so many nanoseconds.
    private const int BeforeProof = 3, BeforePrices = 12, Alone = 50, InSlot = 1000, FewestAlone = 1000, Fewest = 30;
    private const double MostBeforeProof = 3e7, MostAlone = 5e8;

    // Before a proof, the slot search takes at most this share of a time limit.
    private const double SearchShare = 0.5;

    // Writing and evaluating the answer takes at most this share of the time that the first answer took.
    private const double FinishShare = 0.8;

    // Discrete choices are polished for this share of the time, in a pass for so many sweeps. One with kicks takes twice as long.
    private const double PolishShare = 0.4, KickedLength = 2;
    private const int SweepsPerPass = 20, MostPasses = 200, KicksPerPass = 3;

    private readonly Clock clock;
    private readonly Arena arena;
    private readonly Reporter reporter;
    private readonly ISearchMaker maker;
    private readonly Spectrum spectrum;
    private readonly BestUsers users;
    private readonly NativeBuffer<double> even;

    public StationEngine(Workspace workspace, Reporter reporter, ISearchMaker maker)
    {
        (clock, arena, this.reporter, this.maker) = (workspace.Clock, workspace.Arena, reporter, maker);
        (Map, spectrum, even) = (new(arena.MaxLinks), new(arena), arena.Buffer<double>());
        users = new(spectrum, Map);
    }

    public StationMap Map { get; }

    /// <summary>The slot search's answer, for another route to start from.</summary>
    public ReadOnlySpan<double> Found => Slots.Power;

    private SlotSearch<TSingle> Slots => field ??= new(spectrum, Map, arena);

    private CarrierWmmse Wmmse => field ??= new(spectrum, Map, arena);

    private ChoicePolisher Polisher => field ??= new(spectrum, arena, new(spectrum, arena, maker.OverChoices(arena)));

    private RateRanges Ranges => field ??= new(spectrum, arena);

    private PriceList Prices => field ??= new(spectrum, arena);

    private IPricedCarrier Carrier => Kinds.Suitable;

    private PricedCarriers Kinds => field ??= new(spectrum, Ranges, arena, maker, keepsBudgets: false);

    /// <summary>Null if the route is another one, which still has time to go on from <see cref="Found"/>.</summary>
    public SolveResult? Solve(in Request request, Route route, bool anneals)
    {
        try
        {
            spectrum.Load(request.Problem,
                withBudgets: route == Route.StationScheme || request.Problem.Features.Has(Features.Discrete), Map);
            Span<double> spread = even.Span(spectrum.PowerCount);
            EqualPowers.Allocate(request.Problem, spread);
            return route == Route.StationScheme ? RunScheme(request, spread) : Search(request, route, anneals, spread);
        }
        finally
        {
            spectrum.Release();
        }
    }

    /// <summary>Gives each station's power on each carrier to its best user.</summary>
    public void ChooseUsers(Problem problem, Span<double> power)
    {
        try
        {
            spectrum.Load(problem, withBudgets: false, Map);
            Wmmse.ChooseUsers(power);
        }
        finally
        {
            spectrum.Release();
        }
    }

    private SolveResult RunScheme(in Request request, ReadOnlySpan<double> spread)
    {
        spread.CopyTo(request.Power);
        Rounds rounds = Rounds.Of(request.Options.Method);
        int most = request.Options.Method == Method.Equal ? 0 : request.Options.MostRounds ?? rounds.Most;
        Wmmse.Run(request.Power, request.Problem.ExclusiveStations, rounds.LeastGain, most, clock);
        return Outcome.OfHeuristic(request, spectrum.HasMinRates, CarrierEngine.RatesMissed);
    }

    private SolveResult? Search(in Request request, Route route, bool anneals, ReadOnlySpan<double> spread)
    {
        bool proves = request.Options.Method != Method.Local, isOwn = route == Route.StationSearch;
        SearchPlan plan = request.Plan(reporter.Begin(request));
        var state = new SearchState(proves && Map.OneUserWillDo ? users.FreeBound() : spectrum.Top, 0);
        bool isLate = anneals && Anneal(request, spread, proves, isLast: isOwn && !proves);
        if (isLate)
        {
            clock.Stop(SolveStatus.TimeLimit);
        }

        if (!isOwn && !clock.Expired)
        {
            return null;
        }

        (anneals ? Slots.Power : spread).CopyTo(request.Power);
        if (isOwn && spectrum.Carriers == 1 && !spectrum.IsDiscrete && !(anneals && clock.Expired))
        {
            state = OnOneCarrier(request, plan, proves, state);
        }

        return proves
            ? Outcome.OfSearch(request, state, clock.Reason, reporter)
            : Outcome.OfHeuristic(request, hasMinRates: false, "");
    }

    /// <summary>It returns whether that took all the time that there was.</summary>
    private bool Anneal(in Request request, ReadOnlySpan<double> spread, bool proves, bool isLast)
    {
        double begun = clock.SecondsLeft;
        Slots.Begin(spread);
        double finish = double.IsFinite(begun) ? FinishShare * (begun - clock.SecondsLeft) : 0;
        bool isSlot = clock.LimitSeconds < CarrierSearch.LeastSecondsForMaster;
        int each = isSlot && (spectrum.Carriers > 1 || isLast) ? InSlot
            : isLast ? Alone
            : spectrum.Carriers > 1 ? BeforePrices : BeforeProof;
        double wanted = Math.Max((double)each * Map.Count * Map.Count, proves ? 0 : FewestAlone);
        int sweeps = (int)Math.Max(Math.Min(wanted, (isLast ? MostAlone : MostBeforeProof) / Slots.SweepWork), Fewest);
        double left = clock.SecondsLeft - finish;
        bool takesAll = isSlot || isLast || !proves;
        ReadOnlySpan<double> start = request.Start.Length == spread.Length ? request.Start : default;
        left *= takesAll ? 1 : SearchShare;
        bool wasHurried = Slots.Run(start, sweeps, spectrum.IsDiscrete ? (1 - PolishShare) * left : left, clock);
        if (spectrum.IsDiscrete)
        {
            wasHurried |= Polish(
                Math.Clamp(sweeps / SweepsPerPass, 1, MostPasses), Math.Min(PolishShare * left, clock.SecondsLeft - finish));
        }

        return (takesAll && wasHurried) || clock.SecondsLeft < 2 * finish;
    }

    /// <summary>The first pass finds the choices, and the others kick them. It returns whether the seconds ran out.</summary>
    private bool Polish(int passes, double seconds)
    {
        double end = clock.SecondsLeft - seconds, length = 0;
        for (int pass = 0; pass < passes; pass++)
        {
            double begun = clock.SecondsLeft;
            if (pass > 0 && (clock.Expired || begun - (pass == 1 ? KickedLength : 1) * length < end))
            {
                return true;
            }

            Polisher.Polish(Slots.Power, spectrum.Weight, default, (pass == 0 ? 0 : KicksPerPass, pass), clock);
            length = begun - clock.SecondsLeft;
        }

        return false;
    }

    private SearchState OnOneCarrier(in Request request, in SearchPlan plan, bool proves, SearchState free)
    {
        Ranges.Open();
        Prices.CopyFrom(spectrum.Weight);
        Carrier.Load(0, Prices);
        if (plan.Toolkit.For(spectrum.Features).Has(Techniques.Annealing))
        {
            Carrier.TryImprove(request.Power, clock, looksFurther: false);
            if (!proves && !request.Start.IsEmpty && !clock.Expired)
            {
                // What a start has beaten may still climb higher.
                Slots.ForgetStart();
                Carrier.TryImprove(Slots.Power, clock, looksFurther: false);
                Slots.Power[..(spectrum.SumRate(Slots.Power) > spectrum.SumRate(request.Power) ? spectrum.Links : 0)].CopyTo(
                    request.Power);
            }
        }

        SubproblemResult result =
            proves ? Carrier.Solve(request.Power, new(plan, request.Tolerance, clock, SubproblemStart.Searched)) : default;
        if (result.Stop != SolveStatus.Unsolved)
        {
            clock.Stop(result.Stop);
        }

        return result.State with { Bound = Math.Min(result.State.Bound, free.Bound) };
    }
}
