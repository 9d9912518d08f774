using FastRate.Presolve;
using FastRate.Search;

namespace FastRate.Engine;

/// <summary>Tells the user of a search's progress, as often as was asked. It is told in the user's units.</summary>
internal sealed class Reporter(Clock clock) : ISearchObserver
{
    private Action<SearchProgress>? progress;
    private TimeSpan interval, nextReport;

    public bool IsDue => clock.Elapsed >= nextReport;

    /// <summary>Returns null if nobody listens, which spares a search from reading the time.</summary>
    public ISearchObserver? Begin(in Request request)
    {
        (progress, interval, nextReport) = (request.Progress, request.Options.ProgressInterval, request.Options.ProgressInterval);
        return progress is null ? null : this;
    }

    public void Observe(double objective, SearchState state) => Report(objective, Math.Max(objective, state.Bound), state.Nodes);

    public void Report(double objective, double bound, long nodes)
    {
        if (progress is not null)
        {
            TimeSpan now = clock.Elapsed;
            nextReport = interval < TimeSpan.MaxValue - now ? now + interval : TimeSpan.MaxValue;
            progress(new() { Objective = objective, UpperBound = bound, Nodes = nodes, Elapsed = now });
        }
    }
}

/// <summary>The same for a search in normal form.</summary>
internal sealed class NormalReporter<T>(Reporter reporter, Workspace<T> workspace, Normaliser<T> normaliser) : ISearchObserver
    where T : unmanaged, ILanes<T>
{
    public bool IsDue => reporter.IsDue;

    public void Observe(double objective, SearchState state) => reporter.Observe(objective * normaliser.RateUnit, InBits(state));

    public SearchState InBits(SearchState state) => state with { Bound = normaliser.BoundInBits(workspace.Certain(state.Bound)) };
}
