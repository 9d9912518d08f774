using System.Text.Json;
using FastRate.Data.Results;

namespace FastRate.Data.Parts;

/// <summary>What the search of one part came to.</summary>
/// <param name="Label">Which part it is.</param>
/// <param name="Finished">No limit or signal stopped it.</param>
/// <param name="Bound">Of this part alone, so it may be below a feasible point of the problem.</param>
/// <param name="Checksum">Of these, and of what merging takes from the rest of the result.</param>
internal sealed record PartOutcome(PartLabel Label, bool Finished, double Bound, string Checksum)
{
    public static PartOutcome Of(ResultRow row, PartLabel label, bool finished, double bound)
    {
        using var sum = new Checksum();
        sum.Add(label).Add(finished ? 1 : 0, bound, row.Objective ?? 0, row.Nodes ?? 0).Add(row.Status.Word()).Add(row.Power);
        return new(label, finished, bound, sum.Finish());
    }

    /// <summary>The row with the outcome that was stored with it; null if either is damaged.</summary>
    public static ResultRow? Attach(ResultRow row, string json)
    {
        try
        {
            return JsonSerializer.Deserialize(json, PartJson.Default.PartOutcome) is { Label.IsInRange: true } read
                && read == Of(row, read.Label, read.Finished, read.Bound) ? row with { Part = read } : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public string ToJson() => JsonSerializer.Serialize(this, PartJson.Default.PartOutcome);

    public override string ToString() => $"{Label.Path}, {(Finished ? "finished" : "stopped")}";
}
