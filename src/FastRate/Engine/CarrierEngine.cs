using FastRate.Carriers;
using FastRate.Discrete;
using FastRate.Heuristics;
using FastRate.Search;
using FastRate.TimeSharing;

namespace FastRate.Engine;

/// <summary>One solve of a problem with several carriers, or with time sharing.</summary>
internal sealed class CarrierEngine
{
    public const string RatesMissed =
        "This heuristic did not meet the minimum rates. Method auto decides whether they can be met.";

    private readonly Workspace workspace;
    private readonly Reporter reporter;
    private readonly ISearchMaker maker;
    private readonly Spectrum spectrum;
    private readonly CarrierWaterfilling waterfilling;
    private readonly NativeBuffer<double> even;
    private Spectrum? averages;
    private ScheduleSearch? schedules;
    private ISlotSearch? plainSlot, carrierSlot;

    public CarrierEngine(Workspace workspace, Reporter reporter, ISearchMaker maker)
    {
        (this.workspace, this.reporter, this.maker) = (workspace, reporter, maker);
        (spectrum, even) = (new(workspace.Arena), workspace.Arena.Buffer<double>());
        waterfilling = new(spectrum, workspace.Clock, workspace.Arena);
    }

    private CarrierSearch Carriers => field ??= new(spectrum, workspace, maker, () => Polisher);

    private ChoicePolisher Polisher =>
        field ??= new(spectrum, workspace.Arena, new(spectrum, workspace.Arena, maker.OverChoices(workspace.Arena)));

    /// <param name="request">The problem and the options.</param>
    /// <param name="route">One of those for carriers or schedules.</param>
    /// <param name="anchor">For a schedule, one slot that meets the minimum rates; or empty.</param>
    /// <param name="stations">Those whose powers each carrier's search is over; or null.</param>
    public SolveResult Solve(in Request request, Route route, ReadOnlySpan<double> anchor, StationMap? stations)
    {
        try
        {
            Obstacle obstacle = spectrum.Load(request.Problem, withBudgets: true, stations);
            return obstacle.Kind != Obstacle.Cause.None ? SolveResult.Without(SolveStatus.Infeasible) with { Obstacle = obstacle }
                : route == Route.CarrierScheme ? RunScheme(request)
                : Search(request, timeSharing: route == Route.ScheduleSearch, anchor);
        }
        finally
        {
            spectrum.Release();
            averages?.Release();
        }
    }

    private SolveResult RunScheme(in Request request)
    {
        if (request.Options.Method == Method.Equal)
        {
            EqualPowers.Allocate(request.Problem, request.Power);
        }
        else
        {
            waterfilling.Allocate(
                request.Problem, request.Power, iterates: request.Options.Method == Method.IterativeWaterfilling);
        }

        return Outcome.OfHeuristic(request, spectrum.HasMinRates, RatesMissed);
    }

    private SolveResult Search(in Request request, bool timeSharing, ReadOnlySpan<double> anchor)
    {
        bool proves = request.Options.Method != Method.Local;
        Span<double> spread = even.Span(spectrum.PowerCount);
        EqualPowers.Allocate(request.Problem, spread);
        request.Problem.Sets?.Enforce(spread);
        if (spectrum.Levels is not null)
        {
            spectrum.Enforce(spread);
        }

        SearchPlan plan = request.Plan(reporter.Begin(request));
        SearchState state = timeSharing
            ? SearchSchedules(request, plan, proves, anchor)
            : Carriers.Solve(plan, request.Tolerance, proves, spread, StartOf(request), workspace.Clock);
        if (!double.IsFinite(timeSharing ? schedules!.Best : Carriers.Best))
        {
            return proves && state.Bound == double.NegativeInfinity
                ? SolveResult.Without(SolveStatus.Infeasible) with
                {
                    Obstacle =
                        Obstacle.OfAllMinRates(request.Problem, timeSharing ? Obstacle.Cause.Schedules : Obstacle.Cause.Carriers),
                    Nodes = state.Nodes,
                }
                : SolveResult.Without(SolveStatus.NotFound) with { Remark = proves ? Outcome.RatesUndecided : RatesMissed };
        }

        if (timeSharing)
        {
            for (int first =
                1; spectrum is { Table: not null, Levels: null } && first < schedules!.Slots.Length; first += 1 + spread.Length)
            {
                Span<double> slot = schedules.Slots.Slice(first, spread.Length);
                Polisher.Polish(slot, spectrum.Weight, default, (-1, 0), workspace.Clock);
                spectrum.Enforce(slot);
            }

            return Outcome.OfSchedule(request, schedules!.Slots, proves ? state : null, workspace.Clock.Reason, reporter);
        }

        Carriers.Power.CopyTo(request.Power);
        return proves
            ? Outcome.OfSearch(request, state, workspace.Clock.Reason, reporter)
            : Outcome.OfHeuristic(request, spectrum.HasMinRates, RatesMissed);
    }

    private SearchState SearchSchedules(in Request request, in SearchPlan plan, bool proves, ReadOnlySpan<double> anchor)
    {
        (averages ??= new(workspace.Arena)).Load(request.Problem, withBudgets: false);
        ISlotSearch slots = spectrum.Carriers == 1
            ? plainSlot ??= new PlainSlot(spectrum, workspace.Arena, maker)
            : carrierSlot ??= new CarrierSlot(spectrum, Carriers, even);
        return (schedules ??= new(averages, workspace))
            .Solve(plan, request.Tolerance, proves, slots, even.Span(spectrum.PowerCount), StartOf(request), anchor);
    }

    // On one carrier, the last answer may be of other links.
    private static ReadOnlySpan<double> StartOf(in Request request) =>
        request.Start.Length == request.Power.Length ? request.Start : default;
}
