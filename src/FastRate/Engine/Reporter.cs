using FastRate.Kernels;
using FastRate.Model;
using FastRate.Search;

namespace FastRate.Engine;

/// <summary>Tells the user of a search's progress, in the user's units and as often as was asked.</summary>
internal sealed class Reporter<T>(Workspace<T> workspace, Normaliser<T> normaliser) : ISearchObserver
    where T : unmanaged, ILanes<T>
{
    private Action<SearchProgress>? progress;
    private TimeSpan interval, nextReport;

    public bool IsDue => workspace.Clock.Elapsed >= nextReport;

    /// <summary>Returns null if nobody listens, which spares a search from reading the time.</summary>
    public ISearchObserver? Begin(in Request request)
    {
        (progress, interval, nextReport) = (request.Progress, request.Options.ProgressInterval, request.Options.ProgressInterval);
        return progress is null ? null : this;
    }

    public void Observe(double objective, SearchState state) => Report(
        objective * normaliser.RateUnit, Math.Max(objective * normaliser.RateUnit, InBits(state)), state.Nodes);

    public double InBits(SearchState state) => normaliser.BoundInBits(workspace.Certain(state.Bound));

    public void Report(double objective, double bound, long nodes)
    {
        if (progress is not null)
        {
            TimeSpan now = workspace.Clock.Elapsed;
            nextReport = interval < TimeSpan.MaxValue - now ? now + interval : TimeSpan.MaxValue;
            progress(new() { Objective = objective, UpperBound = bound, Nodes = nodes, Elapsed = now });
        }
    }
}
