using FastRate.Heuristics;

namespace FastRate.Engine;

/// <summary>The comparison schemes that need no normal form, and the others under a rate table or levels.</summary>
internal sealed class Baselines
{
    private readonly IEngine engine;
    private readonly LinkSchedulers schedulers;
    private readonly RandomPowers random;

    public Baselines(IEngine engine, Clock clock, Arena arena)
    {
        var headroom = new Headroom(arena);
        (this.engine, schedulers, random) = (engine, new(headroom, clock, arena), new(headroom, arena));
    }

    private Problem Continuous => field ??= new([0.0]);

    public static bool Take(Route route, Features features) => route is Route.LinkScheduler or Route.Random
        || (route is Route.Scheme or Route.CarrierScheme or Route.StationScheme && features.Has(Features.Discrete));

    public SolveResult Solve(in Request request, Route route)
    {
        Problem problem = request.Problem;
        switch (route)
        {
            case Route.LinkScheduler:
                schedulers.Allocate(problem, request.Options.Method, request.Power);
                break;
            case Route.Random:
                random.Allocate(problem, request.Options.Seed, request.Power);
                break;
            default:
                // Shannon's formula cannot tell whether a table meets the minimum rates, and no scheme aims at them.
                Continuous.CopyGains(problem);
                Continuous.CopyAllButGains(problem, withDiscrete: false);
                Continuous.MinRates = [];
                engine.Solve(request with { Problem = Continuous, Schedule = default });
                break;
        }

        return Outcome.OfHeuristic(request, problem.MinRates.ContainsAnyExcept(0), CarrierEngine.RatesMissed);
    }
}
