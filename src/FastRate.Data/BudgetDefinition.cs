namespace FastRate.Data;

/// <summary>A budget to give each problem that is read, as <see cref="Problem.AddBudget"/> takes it.</summary>
public sealed class BudgetDefinition
{
    /// <summary>The links that it limits, as the file numbers them.</summary>
    public required int[] Links { get; init; }

    /// <summary>The most that Σ coefficient × power may be, over those links and all carriers.</summary>
    public required double Limit { get; init; }

    /// <summary>One for each of those links; 1 by default.</summary>
    public double[]? Coefficients { get; init; }
}
