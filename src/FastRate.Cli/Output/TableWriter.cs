using System.Text;
using FastRate.Cli.Running;
using FastRate.Data.Results;
using FastRate.Data.Text;

namespace FastRate.Cli.Output;

/// <summary>Results for people: the links of one instance, or a line for each instance of a batch as it arrives.</summary>
internal sealed class TableWriter(Action<string> print, bool isBatch, Func<string>? reading, double? bandwidth) : IResultWriter
{
    private const int ShownPowers = 8;

    private readonly StringBuilder text = new();
    private readonly Tally tally = new();
    private ObjectiveUnits units;
    private bool objectiveIsUnknown;

    /// <summary>Not every instance is a sum rate, so one that could not be read is not taken for one.</summary>
    public bool NamesObjective { get; init; }

    public void Write(ResultRow row)
    {
        // A batch has its heading again where the objective changes, and where weights first show.
        bool isNewKind = tally.Count == 0 || (row.IsWeighted && !units.IsWeighted)
            || (row.ObjectiveName is not null && (objectiveIsUnknown || row.Goal != units.Objective));
        if (isNewKind)
        {
            (units, objectiveIsUnknown) = (ObjectiveUnits.Of(row, bandwidth), NamesObjective && row.ObjectiveName is null);
            text.Append(isBatch ? Heading() : "");
        }

        text.Append(isBatch ? Summarise(row) : Detail(row));
        tally.Add(row);
        if (text.Length > 1 << 16)
        {
            Flush();
        }
    }

    public void Flush()
    {
        print(text.ToString());
        text.Clear();
    }

    public void Complete()
    {
        text.Append(isBatch ? $"\n{tally.Summary}\n" : "").Append(reading is null ? "" : $"{Quoting.Visible(reading())}\n");
        Flush();
    }

    public void Dispose()
    {
    }

    private static string Extra(string? cell) => cell is null ? "" : $" {cell,14}";

    // Not a drawn table, whose code would take a quarter of a small solve's time to compile.
    private string LinkLine(string link, string power, string rate, string throughput, string? steps) =>
        $"{link,4}  {power,12}  {rate,15}{Extra(bandwidth is null ? null : throughput)}{(steps is null ? "" : $"  {steps,4}")}\n";

    private string Line(
        string index, string status, string objective, string overBand, string bound, string gap, string nodes, string time,
        string rest) =>
        $"{index,7}  {status,-14} {objective,12}{Extra(units.BandUnit is null ? null : overBand)} "
        + $"{bound,12} {gap,9} {nodes,11} {time,8}  {Quoting.Visible(rest)}\n";

    // Only a sum rate has a name that fits its column.
    private string Heading()
    {
        bool isSum = units.Objective == Objective.SumRate && !objectiveIsUnknown;
        return (isSum || objectiveIsUnknown ? "" : $"The objective is the {units.Name}, in {units.Unit}.\n") + Line(
            "index", "status", !isSum ? "objective" : units.IsWeighted ? "weighted sum" : "sum rate", $"in {units.BandUnit}",
            "upper bound", "gap", "nodes", "time", "name, and powers or message");
    }

    private string Summarise(ResultRow row) => Line(
        $"{row.Index}",
        row.Status.Word(),
        row.Objective is double objective ? Wording.Rate(objective) : "-",
        units.OverBand(row.Objective),
        row.UpperBound is double bound ? Wording.Bound(bound) : "-",
        GapShare(row),
        row.Nodes is long nodes ? $"{nodes:N0}" : "-",
        row.Seconds is double seconds ? Wording.Time(seconds) : "-",
        (row.Part is null ? "" : $"part {row.Part}; ") + (row.Name is null ? "" : $"{row.Name}: ")
            + (row.Power is null ? row.Message : FirstPowers(row.LinkPowers()))
            + (row.Slots?.Count > 1 ? $", on average over {row.Slots.Count} slots" : "")
            + (row is { Power: not null, Message: not null, Goal: not Objective.SumRate } ? $". {row.Message}" : ""));

    private static string GapShare(ResultRow row) =>
        row is { Gap: double gap, Objective: double objective } ? Wording.Percent(gap, objective) : "-";

    private static string FirstPowers(double[] powers) =>
        string.Join(' ', powers.Take(ShownPowers).Select(power => $"{power:G4}")) + (powers.Length > ShownPowers ? " …" : "");

    private string Detail(ResultRow row)
    {
        string searched = row.Nodes is long nodes ? $", {nodes:N0} node{(nodes == 1 ? "" : "s")}" : "";
        string overBand = units.BandUnit is null ? "" : $", {units.OverBand(row.Objective)}";
        string compiling = row.WasCompiling ? " (mostly compiling, which a process does once)" : "";
        (string Label, string? Value)[] facts =
        [
            ("Name", row.Name),
            ("Part", row.Part?.ToString()),
            ("Carriers", row.Carriers > 0 ? $"{row.Carriers:N0}; a link's power and rate are its sums over them" : null),
            ("Slots", row.Slots?.Count > 0 ? $"{row.Slots.Count}; a link's power and rate are its averages over them" : null),
            ("Status", row.Status.Word()),
            (units.Title, row.Objective is double objective ? $"{Wording.Rate(objective)} {units.Unit}{overBand}" : null),
            ("Upper bound", row is { UpperBound: double bound, Gap: double gap }
                ? $"{Wording.Bound(bound)} (gap {Wording.Fixed(gap, "0.#e0")}, {GapShare(row)})"
                : null),
            ("Method", $"{row.Method.Word()}{searched}, {Wording.Time(row.Seconds ?? 0)}{compiling}"),
            ("Message", row.Message),
        ];
        var detail = new StringBuilder();
        if (row.Power is not null)
        {
            var rates = new ObjectiveUnits(Bandwidth: bandwidth);
            detail.Append(row.Slots is null ? "" : SlotTable.Of(row));
            detail.Append(row.Carriers > 1 ? SpectrumTable.Of(row) : "");
            detail.Append(row.Served is null ? "" : ServedTable.Of(row));
            bool hasSteps = row is { Steps: not null, Slots: null };
            detail.Append(LinkLine("Link", "Power", "Rate (bit/s/Hz)", "In bit/s", hasSteps ? StepWording.Heading(row) : null));
            foreach ((int k, double power) in row.LinkPowers().Index())
            {
                detail.Append(LinkLine(
                    $"{k}", $"{power:G6}", Wording.Rate(row.Rates![k]), rates.OverBand(row.Rates[k]),
                    hasSteps ? StepWording.Of(row, k) : null));
            }

            detail.Append('\n');
        }

        foreach ((string label, string? value) in facts)
        {
            detail.Append(
                value is null ? "" : $"{label.PadRight(Math.Max(12, units.Title.Length + 1))} {Quoting.Visible(value)}\n");
        }

        return detail.Append('\n').ToString();
    }
}
