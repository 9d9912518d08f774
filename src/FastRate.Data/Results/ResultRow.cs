namespace FastRate.Data.Results;

/// <summary>One instance's result as it is stored. What does not apply is null.</summary>
internal sealed record ResultRow(long Index, string? Name, Method Method, SolveStatus Status)
{
    public double? Objective { get; init; }

    public double? UpperBound { get; init; }

    public double? Gap => UpperBound - Objective;

    public double[]? Power { get; init; }

    public double[]? Rates { get; init; }

    public long? Nodes { get; init; }

    public double? Seconds { get; init; }

    public string? Message { get; init; }

    /// <summary>Compiling took most of its time. This is not stored.</summary>
    public bool WasCompiling { get; init; }

    /// <summary>Some weight is not 1, as far as the result shows.</summary>
    public bool IsWeighted => Rates is not null && Math.Abs(Rates.Sum() - Objective!.Value) > 1e-9 * Objective;

    public static ResultRow Of(ProblemEntry entry, Solution solution)
    {
        SolveResult result = solution.Result;
        var row = new ResultRow(entry.Index, entry.Name, result.Method, result.Status)
        {
            Seconds = result.Elapsed.TotalSeconds,
            Message = result.Message,
        };
        bool hasBound = double.IsFinite(result.UpperBound);
        return !result.HasAllocation ? row : row with
        {
            Objective = result.Objective,
            UpperBound = hasBound ? result.UpperBound : null,
            Nodes = hasBound ? result.Nodes : null,
            Power = solution.Power,
            Rates = solution.Rates,
        };
    }

    public static ResultRow Invalid(ProblemEntry entry, Method method, string message) =>
        new(entry.Index, entry.Name, method == Method.Auto ? Method.Prices : method, SolveStatus.Invalid) { Message = message };
}
