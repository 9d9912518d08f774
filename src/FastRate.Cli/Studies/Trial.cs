using FastRate.Cli.Output;
using FastRate.Data.Results;

namespace FastRate.Cli.Studies;

/// <summary>
/// What a study keeps of one solve. Without an allocation the objective counts as the least that it can be. Without a
/// bound, that is +∞.
/// </summary>
internal readonly record struct Trial(
    SolveStatus Status, double Objective, double UpperBound, long Nodes, double Seconds, string? Message = null)
{
    public bool HasAllocation => new SolveResult { Status = Status }.HasAllocation;

    public bool IsProved => Status == SolveStatus.Optimal;

    /// <summary>The instance itself is bad or has no solution, so it says nothing of a method.</summary>
    public bool IsVoid => Status is SolveStatus.Invalid or SolveStatus.Infeasible;

    public static Trial Of(ResultRow row) => new(
        row.Status, row.Objective ?? new ObjectiveUnits(row.Goal).Floor, row.UpperBound ?? double.PositiveInfinity,
        row.Nodes ?? 0, row.Seconds ?? double.NaN, row.Message);
}
