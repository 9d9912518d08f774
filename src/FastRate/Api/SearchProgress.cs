namespace FastRate;

/// <summary>Where a running search stands. Sum rates are in bit/s/Hz.</summary>
public readonly struct SearchProgress
{
    /// <summary>The best sum rate found so far.</summary>
    public double Objective { get; internal init; }

    /// <summary>No feasible powers give more than this.</summary>
    public double UpperBound { get; internal init; }

    /// <summary>The upper bound less the objective.</summary>
    public double Gap => UpperBound - Objective;

    /// <summary>The number of nodes bounded so far.</summary>
    public long Nodes { get; internal init; }

    /// <summary>The time since the solve began.</summary>
    public TimeSpan Elapsed { get; internal init; }
}
