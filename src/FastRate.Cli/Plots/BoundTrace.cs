namespace FastRate.Cli.Plots;

/// <summary>A search's bounds over time, thinned to what a logarithmic axis can show.</summary>
internal sealed class BoundTrace
{
    private readonly List<SearchProgress> points = [];

    public IReadOnlyList<SearchProgress> Points => points;

    public void Add(SearchProgress progress)
    {
        // The last point is always the newest. It stays only once it is far enough from the one before.
        if (points.Count >= 2 && points[^1].Elapsed < points[^2].Elapsed * 1.01)
        {
            points.RemoveAt(points.Count - 1);
        }

        points.Add(progress);
    }
}
