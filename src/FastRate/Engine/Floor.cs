using FastRate.Heuristics;

namespace FastRate.Engine;

/// <summary>A stopped search returns no less than equal power gives, which under the links' own limits is full power.</summary>
/// <param name="arena">Owns its buffers.</param>
/// <param name="reporter">Gets the last report.</param>
/// <param name="settle">Gives equal powers to the best users, and lowers them to the least that reach their steps.</param>
internal sealed unsafe class Floor(Arena arena, Reporter reporter, Action<Problem, Span<double>> settle)
{
    // With more gains than this, evaluating them after a time limit would pass it by more than the clock allows for.
    private const int FewGains = 1 << 14;

    private readonly NativeBuffer<double> powers = arena.Buffer<double>(), rates = arena.Buffer<double>();
    private double? value;

    public void Begin(in Request request)
    {
        powers.Reserve(request.Power.Length);
        rates.Reserve(request.Problem.Links);

        // A warm-up has a limit of 0, and so makes room for the floor even where its own search needs none.
        value = request.Options.TimeLimit is TimeSpan limit
            && (limit == TimeSpan.Zero || request.Problem.Channel.Stored.Length > FewGains)
            ? Evaluate(request.Problem)
            : null;
    }

    /// <summary>Replaces the answer of a search that was stopped, if that is worse.</summary>
    public SolveResult Under(in Request request, SolveResult result, SolveStatus stop)
    {
        double least = value ?? Evaluate(request.Problem);
        if (!(least > (result.HasAllocation ? result.Objective : double.NegativeInfinity)))
        {
            return result;
        }

        powers.Span(request.Power.Length).CopyTo(request.Power);
        rates.Span(request.Rates.Length).CopyTo(request.Rates);
        request.Schedule.Clear();
        bool isLocal = request.Options.Method == Method.Local;
        double bound = result.HasAllocation ? Math.Max(result.UpperBound, least) : double.PositiveInfinity;
        if (!isLocal && result.HasAllocation)
        {
            reporter.Report(least, bound, result.Nodes);
        }

        SolveStatus status =
            isLocal ? SolveStatus.Feasible : Outcome.IsProved(request, least, bound) ? SolveStatus.Optimal : stop;
        return new() { Status = status, Objective = least, UpperBound = bound, Nodes = result.Nodes };
    }

    // −∞ if it is not feasible.
    private double Evaluate(Problem problem)
    {
        Span<double> power = powers.Span(problem.PowerCount), gives = rates.Span(problem.Links);
        EqualPowers.Allocate(problem, power);
        settle(problem, power);
        PowerLimits.Enforce(problem, power);
        double objective = problem.ValueOf(power, gives);
        for (int k = 0; k < gives.Length; k++)
        {
            objective = gives[k] >= problem.MinRateOf[k] ? objective : double.NegativeInfinity;
        }

        return objective;
    }
}
