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
    private RateUnits units;

    public void Write(ResultRow row)
    {
        // A batch has its heading again where weights first show.
        bool isNewKind = tally.Count == 0 || (row.IsWeighted && !units.IsWeighted);
        units = isNewKind ? new(row.IsWeighted, bandwidth) : units;
        if (isBatch && isNewKind)
        {
            text.Append(Line(
                "index", "status", units.IsWeighted ? "weighted sum" : "sum rate", "in bit/s", "upper bound", "gap", "nodes",
                    "time",
                "name, and powers or message"));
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

    private string Line(
        string index, string status, string objective, string throughput, string bound, string gap, string nodes, string time,
            string rest) =>
        $"{index,7}  {status,-14} {objective,12}{Extra(throughput)} "
        + $"{bound,12} {gap,9} {nodes,11} {time,8}  {Quoting.Visible(rest)}\n";

    private string Extra(string throughput) => bandwidth is null ? "" : $" {throughput,14}";

    // Not a drawn table, whose code would take a quarter of a small solve's time to compile.
    private string LinkLine(string link, string power, string rate, string throughput) =>
        $"{link,4}  {power,12}  {rate,15}{Extra(throughput)}\n";

    private string Summarise(ResultRow row) => Line(
        $"{row.Index}",
        row.Status.Word(),
        row.Objective is double objective ? Wording.Rate(objective) : "-",
        units.Throughput(row.Objective),
        row.UpperBound is double bound ? Wording.Bound(bound) : "-",
        GapShare(row),
        row.Nodes is long nodes ? $"{nodes:N0}" : "-",
        row.Seconds is double seconds ? Wording.Time(seconds) : "-",
        (row.Name is null ? "" : $"{row.Name}: ") + (row.Power is null ? row.Message : FirstPowers(row.LinkPowers())));

    private static string GapShare(ResultRow row) =>
        row is { Gap: double gap, Objective: double objective } ? Wording.Percent(gap, objective) : "-";

    private static string FirstPowers(double[] powers) =>
        string.Join(' ', powers.Take(ShownPowers).Select(power => $"{power:G4}")) + (powers.Length > ShownPowers ? " …" : "");

    private string Detail(ResultRow row)
    {
        string searched = row.Nodes is long nodes ? $", {nodes:N0} node{(nodes == 1 ? "" : "s")}" : "";
        string inBits = bandwidth is null ? "" : $", {units.Throughput(row.Objective)}";
        string compiling = row.WasCompiling ? " (mostly compiling, which a process does once)" : "";
        (string Label, string? Value)[] facts =
        [
            ("Name", row.Name),
            ("Carriers", row.Carriers > 0 ? $"{row.Carriers:N0}; a link's power and rate are its sums over them" : null),
            ("Status", row.Status.Word()),
            (units.Title, row.Objective is double objective ? $"{Wording.Rate(objective)} bit/s/Hz{inBits}" : null),
            ("Upper bound",
                row.UpperBound is double bound ? $"{Wording.Bound(bound)} (gap {row.Gap:0.#e0}, {GapShare(row)})" : null),
            ("Method", $"{row.Method.Word()}{searched}, {Wording.Time(row.Seconds ?? 0)}{compiling}"),
            ("Message", row.Message),
        ];
        var detail = new StringBuilder();
        if (row.Power is not null)
        {
            detail.Append(row.Carriers > 1 ? SpectrumTable.Of(row) : "");
            detail.Append(LinkLine("Link", "Power", "Rate (bit/s/Hz)", "In bit/s"));
            foreach ((int k, double power) in row.LinkPowers().Index())
            {
                detail.Append(LinkLine($"{k}", $"{power:G6}", Wording.Rate(row.Rates![k]), units.Throughput(row.Rates[k])));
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
