using FastRate.Model;

namespace FastRate.Data.Reading;

/// <summary>A file format's view of its instances, before units and flags.</summary>
internal interface IInstanceSource
{
    string Description { get; }

    /// <summary>The values are squared magnitudes of complex numbers.</summary>
    bool IsComplex { get; }

    /// <summary>Null if only reading everything can tell.</summary>
    (long Count, InstanceShape Shape)? Size { get; }

    /// <summary>Where the file could have been read in another way.</summary>
    List<string> Warnings { get; }

    IEnumerable<RawInstance> Read();
}

/// <summary>An instance as its file gives it: its matrices row after row and any other fields, or an error.</summary>
internal sealed record RawInstance
{
    public double[] Values { get; init; } = [];

    public InstanceShape Shape { get; init; }

    public string? Name { get; init; }

    /// <summary>The other fields of the problem, by their JSON names.</summary>
    public IReadOnlyDictionary<string, double[]>? Fields { get; init; }

    public IReadOnlyList<BudgetDefinition>? Budgets { get; init; }

    public ExclusiveList? Exclusive { get; init; }

    public double[]? RateTable { get; init; }

    public double[]? PowerLevels { get; init; }

    public Objective Objective => (Objective)(Fields?.GetValueOrDefault("objective")?[0] ?? 0);

    public bool TimeSharing => Fields?.GetValueOrDefault("timeSharing") is [1];

    /// <summary>What makes it a part of a split search, not yet checked.</summary>
    public System.Text.Json.JsonElement? Part { get; init; }

    /// <summary>The line on which it starts, where a file has several instances as text.</summary>
    public long? Line { get; init; }

    public string? Error { get; init; }

    /// <summary>It may have a feature that bears on which methods a study runs.</summary>
    public bool MayDivideMethods => Shape.Carriers > 1 || Budgets?.Count > 0 || Exclusive is not null
        || RateTable is not null || PowerLevels is not null
        || Array.Exists(Field.All, one =>
            !one.Feature.AreWithin(Features.Total | Features.SelfInterference) && Fields?.ContainsKey(one.Name) == true);
}
