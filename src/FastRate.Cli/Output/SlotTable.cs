using System.Text;
using FastRate.Data.Results;

namespace FastRate.Cli.Output;

/// <summary>A schedule, with a line for each slot. Most links are off in most slots, so those are left out.</summary>
internal static class SlotTable
{
    public static string Of(ResultRow row)
    {
        var text = new StringBuilder(
            Line("Slot", "Share", $"Links that send, and their powers{(row.Steps is null ? "" : " (and steps)")}"));
        foreach ((int place, Slot slot) in row.Slots!.Index())
        {
            string Steps(int link) => row.Steps is null ? "" : $" ({StepWording.Of(row, link, place).Trim()})";
            IEnumerable<string> senders = row.LinkPowers(slot).Index().Where(link => link.Item > 0)
                .Select(link => $"{link.Index}: {link.Item:G6}{Steps(link.Index)}");
            text.Append(Line($"{place}", Wording.Rate(slot.Share), string.Join(", ", senders.DefaultIfEmpty("none"))));
        }

        return text.Append('\n').ToString();
    }

    private static string Line(string slot, string share, string senders) => $"{slot,4}  {share,12}  {senders}\n";
}
