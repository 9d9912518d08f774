using FastRate.Cli.Output;
using FastRate.Data.Results;
using FastRate.Data.Text;
using FastRate.Model.Goals;

namespace FastRate.Cli.Running;

/// <summary>Counts a batch's statuses, which decide the exit code.</summary>
internal sealed class Tally
{
    private readonly long[] counts = new long[Enum.GetValues<SolveStatus>().Length];
    private readonly (double Sum, long Count, bool AnyWeighted)[] objectives = new (double, long, bool)[Goal.All.Length];
    private ResultRow? firstInvalid;
    private long finishedParts;
    private bool hasParts;

    public long Count { get; private set; }

    public ExitCode ExitCode =>
        firstInvalid is not null ? ExitCode.BadInput
        : Has(SolveStatus.Infeasible) || Has(SolveStatus.NotFound) ? ExitCode.NoAllocation
        : ExitCode.Success;

    public string Summary => hasParts
        ? $"{Counting.Of(Count, "part")}, of which {finishedParts:N0} finished. Only merge gives the problem's result."
        : $"{Counting.Of(Count, "instance")}: {string.Join(", ", StatusCounts)}.{string.Concat(Means)}";

    private IEnumerable<string> Means =>
        from one in objectives.Index()
        where one.Item.Count > 0
        let units = new ObjectiveUnits((Objective)one.Index, one.Item.AnyWeighted)
        let mean = Wording.Fixed(one.Item.Sum / one.Item.Count, "F6")
        select $" Mean {units.Name} of those with an allocation: {mean} {units.Unit}.";

    private IEnumerable<string> StatusCounts =>
        Enum.GetValues<SolveStatus>().Where(Has).Select(status => $"{counts[(int)status]:N0} {status.Word()}");

    public bool Has(SolveStatus status) => counts[(int)status] > 0;

    public void Add(ResultRow row)
    {
        Count++;
        counts[(int)row.Status]++;
        firstInvalid ??= row.Status == SolveStatus.Invalid ? row : null;
        (hasParts, finishedParts) = (hasParts || row.Part is not null, finishedParts + (row.Part?.Finished == true ? 1 : 0));
        if (row.Objective is double objective)
        {
            (double sum, long count, bool anyWeighted) = objectives[(int)row.Goal];
            objectives[(int)row.Goal] = (sum + objective, count + 1, anyWeighted || row.IsWeighted);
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
