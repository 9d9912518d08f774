using System.Text;
using FastRate.Cli.Running;
using FastRate.Data.Results;
using FastRate.Data.Text;

namespace FastRate.Cli.Output;

/// <summary>Results for people: the links of one instance, or a line for each instance of a batch as it arrives.</summary>
internal sealed class TableWriter(Action<string> print, bool isBatch, Func<string>? reading) : IResultWriter
{
    private const int ShownPowers = 8;

    private readonly StringBuilder text = new();
    private readonly Tally tally = new();

    public void Write(ResultRow row)
    {
        if (isBatch && tally.Count == 0)
        {
            text.Append(
                Line("index", "status", "sum rate", "upper bound", "gap", "nodes", "time", "name, and powers or message"));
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

    private static string Line(
        string index, string status, string objective, string bound, string gap, string nodes, string time, string rest) =>
        $"{index,7}  {status,-14} {objective,12} {bound,12} {gap,9} {nodes,11} {time,8}  {Quoting.Visible(rest)}\n";

    // Not a drawn table, whose code would take a quarter of a small solve's time to compile.
    private static string LinkLine(string link, string power, string rate) => $"{link,4}  {power,12}  {rate,15}\n";

    private static string Summarise(ResultRow row) => Line(
        $"{row.Index}",
        row.Status.Word(),
        row.Objective is double objective ? Wording.Rate(objective) : "-",
        row.UpperBound is double bound ? Wording.Bound(bound) : "-",
        GapShare(row),
        row.Nodes is long nodes ? $"{nodes:N0}" : "-",
        row.Seconds is double seconds ? Wording.Time(seconds) : "-",
        (row.Name is null ? "" : $"{row.Name}: ") + (row.Power is null ? row.Message : FirstPowers(row.Power)));

    private static string GapShare(ResultRow row) =>
        row is { Gap: double gap, Objective: double objective } ? Wording.Percent(gap, objective) : "-";

    private static string FirstPowers(double[] powers) =>
        string.Join(' ', powers.Take(ShownPowers).Select(power => $"{power:G4}")) + (powers.Length > ShownPowers ? " …" : "");

    private static string Detail(ResultRow row)
    {
        string searched = row.Nodes is long nodes ? $", {nodes:N0} node{(nodes == 1 ? "" : "s")}" : "";
        (string Label, string? Value)[] facts =
        [
            ("Name", row.Name),
            ("Status", row.Status.Word()),
            ("Sum rate", row.Objective is double objective ? $"{Wording.Rate(objective)} bit/s/Hz" : null),
            ("Upper bound",
                row.UpperBound is double bound ? $"{Wording.Bound(bound)} (gap {row.Gap:0.#e0}, {GapShare(row)})" : null),
            ("Method", $"{row.Method.Word()}{searched}, {Wording.Time(row.Seconds ?? 0)}"),
            ("Message", row.Message),
        ];
        var detail = new StringBuilder();
        if (row.Power is not null)
        {
            detail.Append(LinkLine("Link", "Power", "Rate (bit/s/Hz)"));
            foreach ((int k, double power) in row.Power.Index())
            {
                detail.Append(LinkLine($"{k}", $"{power:G6}", Wording.Rate(row.Rates![k])));
            }

            detail.Append('\n');
        }

        foreach ((string label, string? value) in facts)
        {
            detail.Append(value is null ? "" : $"{label,-12} {Quoting.Visible(value)}\n");
        }

        return detail.Append('\n').ToString();
    }
}
