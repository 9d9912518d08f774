using FastRate.Cli.Output;
using FastRate.Data.Results;
using FastRate.Data.Text;

namespace FastRate.Cli.Running;

/// <summary>Counts a batch's statuses, which decide the exit code.</summary>
internal sealed class Tally
{
    private readonly long[] counts = new long[Enum.GetValues<SolveStatus>().Length];
    private ResultRow? firstInvalid;
    private double objectiveSum;
    private long objectives;
    private bool anyWeighted;

    public long Count { get; private set; }

    public ExitCode ExitCode =>
        firstInvalid is not null ? ExitCode.BadInput
        : Has(SolveStatus.Infeasible) || Has(SolveStatus.NotFound) ? ExitCode.NoAllocation
        : ExitCode.Success;

    public string Summary =>
        $"{Counting.Of(Count, "instance")}: {string.Join(", ", StatusCounts)}."
        + (objectives > 0
            ? $" Mean {new RateUnits(anyWeighted).Name} of those with an allocation: {objectiveSum / objectives:F6} bit/s/Hz."
            : "");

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
            anyWeighted = anyWeighted || row.IsWeighted;
        }
    }

    public void ReportInvalid(Terminal terminal)
    {
        if (firstInvalid is not null)
        {
            long invalid = counts[(int)SolveStatus.Invalid];
            terminal.Say(
                $"error: {invalid:N0} of {Counting.Of(Count, "instance")} {(invalid == 1 ? "is" : "are")} invalid. "
                + $"The first is instance {firstInvalid.Index}: {firstInvalid.Message}");
        }
    }
}
