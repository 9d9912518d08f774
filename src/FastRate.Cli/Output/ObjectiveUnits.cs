using FastRate.Data.Results;
using FastRate.Model.Goals;

namespace FastRate.Cli.Output;

/// <summary>What tables and plots call the objective and its unit, and the bandwidth that takes the hertz out of that.</summary>
internal readonly record struct ObjectiveUnits(Objective Objective = default, bool IsWeighted = false, double? Bandwidth = null)
{
    private const string PerHertz = "/Hz";

    public Goal Goal => Goal.Of(Objective);

    public string Name => (IsWeighted ? "weighted " : "") + char.ToLowerInvariant(Goal.Title[0]) + Goal.Title[1..];

    public string Title => char.ToUpperInvariant(Name[0]) + Name[1..];

    public string Unit => Goal.Unit;

    /// <summary>The column of its mean in a study's file.</summary>
    public string MeanColumn => Objective == Objective.SumRate ? "meanSumRate" : "meanObjective";

    /// <summary>What a study counts for a method that gave no allocation: the least that the objective can be.</summary>
    public double Floor => Goal.MayBeNegative ? double.NegativeInfinity : 0;

    public string FloorText => Wording.Fixed(Floor, "F0");

    /// <summary>Such as bit/s or bit/J. It is null without a bandwidth, or if the objective is not so much a hertz.</summary>
    public string? BandUnit =>
        Bandwidth is not null && Unit.EndsWith(PerHertz, StringComparison.Ordinal) ? Unit[..^PerHertz.Length] : null;

    /// <summary>The heading of a column in that unit, if there is one.</summary>
    [System.Text.Json.Serialization.JsonIgnore]
    public string[] Heading => BandUnit is null ? [] : [$"In {BandUnit}"];

    public static ObjectiveUnits Of(ResultRow row, double? bandwidth = null) => new(row.Goal, row.IsWeighted, bandwidth);

    /// <summary>Its cell.</summary>
    public string[] Cell(double? perHertz) => BandUnit is null ? [] : [OverBand(perHertz)];

    public string OverBand(double? perHertz) => (perHertz * Bandwidth) switch
    {
        null => "-",
        >= 999.95e6 and double value => $"{value / 1e9:G4} G{BandUnit}",
        >= 999.95e3 and double value => $"{value / 1e6:G4} M{BandUnit}",
        >= 999.95 and double value => $"{value / 1e3:G4} k{BandUnit}",
        double value => $"{value:G4} {BandUnit}",
    };
}
