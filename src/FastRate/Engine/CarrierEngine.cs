using FastRate.Decompositions.Mixtures;
using FastRate.Exact;
using FastRate.Heuristics;
using FastRate.Memory;
using FastRate.Model;
using FastRate.Search;

namespace FastRate.Engine;

/// <summary>One solve of a problem with several carriers.</summary>
internal sealed class CarrierEngine
{
    private const string RatesMissed =
        "This heuristic did not meet the minimum rates. Method auto decides whether they can be met.";

    private readonly Workspace workspace;
    private readonly Reporter reporter;
    private readonly Func<Arena, IExactSearch> makeSearch;
    private readonly Spectrum spectrum;
    private readonly CarrierWaterfilling waterfilling;
    private readonly NativeBuffer<double> even;
    private CarrierSearch? search;

    public CarrierEngine(Workspace workspace, Reporter reporter, Func<Arena, IExactSearch> makeSearch)
    {
        (this.workspace, this.reporter, this.makeSearch) = (workspace, reporter, makeSearch);
        (spectrum, even) = (new(workspace.Arena), workspace.Arena.Buffer<double>());
        waterfilling = new(spectrum, workspace.Clock, workspace.Arena);
    }

    public SolveResult Solve(in Request request)
    {
        try
        {
            Obstacle obstacle = spectrum.Load(request.Problem);
            return obstacle.Kind != Obstacle.Cause.None ? SolveResult.Without(SolveStatus.Infeasible) with { Obstacle = obstacle }
                : request.Options.ChosenMethod is Method.Prices or Method.Local ? Search(request)
                : RunScheme(request);
        }
        finally
        {
            spectrum.Release();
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

    private SolveResult Search(in Request request)
    {
        bool proves = request.Options.Method != Method.Local;
        search ??= new(spectrum, workspace, makeSearch);
        EqualPowers.Allocate(request.Problem, even.Span(spectrum.PowerCount));
        SearchPlan plan = request.Plan(proves ? reporter.Begin(request) : null);
        SearchState state = search.Solve(
            proves ? plan : plan with { Techniques = Techniques.All },
            proves ? new(request.Options.Gaps.Absolute, request.Options.Gaps.Relative) : new(0, 1e-4),
            proves, even.Span(spectrum.PowerCount), request.Start);
        if (!double.IsFinite(search.Best))
        {
            return proves && state.Bound == double.NegativeInfinity
                ? SolveResult.Without(SolveStatus.Infeasible) with { Obstacle = AllMinRates(), Nodes = state.Nodes }
                : SolveResult.Without(SolveStatus.NotFound) with { Remark = proves ? Outcome.RatesUndecided : RatesMissed };
        }

        search.Power.CopyTo(request.Power);
        if (!proves)
        {
            return Outcome.OfHeuristic(request, spectrum.HasMinRates, RatesMissed);
        }

        SolveResult result = Outcome.OfSearch(request, state, workspace.Clock.Reason);
        reporter.Report(result.Objective, result.UpperBound, result.Nodes);
        return result;
    }

    private Obstacle AllMinRates()
    {
        var obstacle = new Obstacle { Kind = Obstacle.Cause.Carriers };
        for (int k = 0; k < spectrum.Links; k++)
        {
            if (spectrum.MinRate[k] > 0)
            {
                obstacle.Involve(k);
            }
        }

        return obstacle;
    }
}
