using System.Text.Json.Serialization;

namespace FastRate.Data.Parts;

/// <summary>Which part of which split this is. A part's result repeats it, so results alone show what they cover.</summary>
/// <param name="Split">A hash of all that the split holds.</param>
/// <param name="Index">From 0.</param>
/// <param name="Count">The split's parts.</param>
/// <param name="SplitBound">The largest bound of those parts, which stands in for one that is missing.</param>
/// <param name="SplitNodes">What the splitting took.</param>
/// <param name="SplitSeconds">Likewise.</param>
/// <param name="Parent">The part that was split again; null if the whole search was split.</param>
internal sealed record PartLabel(
    string Split, int Index, int Count, double SplitBound, long SplitNodes, double SplitSeconds,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)] PartLabel? Parent = null)
{
    /// <summary>Each one nests a label, and JSON readers limit that.</summary>
    public const int MostGenerations = 32;

    /// <summary>Its ancestor in the split of the whole search. Only that split's bound is one of the problem.</summary>
    [JsonIgnore]
    public PartLabel Root => Parent?.Root ?? this;

    [JsonIgnore]
    public int Generation => 1 + (Parent?.Generation ?? 0);

    /// <summary>Such as 17.3, for part 3 of part 17.</summary>
    [JsonIgnore]
    public string Path => Parent is null ? $"{Index}" : $"{Parent.Path}.{Index}";

    [JsonIgnore]
    public bool IsInRange => Index >= 0 && Index < Count && Count <= SearchSplitting.MostParts && Parent?.IsInRange != false;
}
