using FastRate.Data.Results;

namespace FastRate.Cli.Running;

/// <summary>Counts a batch's statuses, which decide the exit code.</summary>
internal sealed class Tally
{
    private readonly long[] counts = new long[Enum.GetValues<SolveStatus>().Length];
    private ResultRow? firstInvalid;
    private double objectiveSum;
    private long objectives;

    public long Count { get; private set; }

    public ExitCode ExitCode =>
        firstInvalid is not null ? ExitCode.BadInput
        : Has(SolveStatus.Infeasible) || Has(SolveStatus.NotFound) ? ExitCode.NoAllocation
        : ExitCode.Success;

    public string Summary =>
        $"{Count:N0} instances: {string.Join(", ", StatusCounts)}."
        + (objectives > 0 ? $" Mean sum rate of those with an allocation: {objectiveSum / objectives:F6} bit/s/Hz." : "");

    private IEnumerable<string> StatusCounts =>
        Enum.GetValues<SolveStatus>().Where(Has).Select(status => $"{counts[(int)status]:N0} {status.Word()}");

    public bool Has(SolveStatus status) => counts[(int)status] > 0;

    public void Add(ResultRow row)
    {
        Count++;
        counts[(int)row.Status]++;
        firstInvalid ??= row.Status == SolveStatus.Invalid ? row : null;
        if (row.Objective is double objective)
        {
            objectiveSum += objective;
            objectives++;
        }
    }

    public void ReportInvalid(Terminal terminal)
    {
        if (firstInvalid is not null)
        {
            terminal.Say(
                $"error: {counts[(int)SolveStatus.Invalid]:N0} of {Count:N0} instances are invalid. "
                + $"The first is instance {firstInvalid.Index}: {firstInvalid.Message}");
        }
    }
}
