namespace FastRate.Heuristics;

/// <summary>A budget of work, counted in logarithms. Unlike a time, it gives the same answer on every run.</summary>
internal sealed class Effort(Clock clock)
{
    /// <summary>Working out the interference costs a receiver one logarithm for so many links that it hears.</summary>
    public const int LinksPerLogarithm = 16;

    private double left;

    public bool Remains
    {
        [MethodImpl(Inline)]
        get => left > 0 && !clock.Expired;
    }

    public void Reset(double logarithms) => left = logarithms;

    [MethodImpl(Inline)]
    public void Spend(double perLink, int links) => left -= perLink * links;
}
