namespace FastRate.Model.Goals;

/// <summary>How a linear program can stand in for an objective.</summary>
internal enum Shape
{
    Linear,

    /// <summary>
    /// A ratio of linear functions. Following its slopes from one best mixture to the next is Dinkelbach's method.
    /// </summary>
    Ratio,

    /// <summary>Concave in the rates, so that pieces come as close as is wanted.</summary>
    Concave,

    /// <summary>
    /// A sum of terms that are not concave. Pieces are the corners of each link's box in <see cref="TermRanges"/>.
    /// </summary>
    Boxed,
}

/// <summary>Each link's rate and power, summed over the carriers.</summary>
internal readonly ref struct Sums(Span<double> rates, Span<double> spent)
{
    public Span<double> Rates { get; } = rates;

    public Span<double> Spent { get; } = spent;
}

/// <summary>ν ≥ 0 for each link's rate, and κ ≥ 0 for its power. There is no κ unless the objective counts power.</summary>
internal readonly ref struct Slopes(Span<double> ofRates, Span<double> ofPowers)
{
    public Span<double> OfRates { get; } = ofRates;

    public Span<double> OfPowers { get; } = ofPowers;
}
