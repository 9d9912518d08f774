namespace FastRate.Data.Reading;

/// <summary>The size of an instance, or the least that holds every instance of a batch.</summary>
/// <param name="Links">K.</param>
/// <param name="Carriers">0 unless the gains are given as carriers.</param>
/// <param name="Stations">0 unless the gains are users × stations.</param>
internal readonly record struct InstanceShape(int Links, int Carriers = 0, int Stations = 0)
{
    /// <summary>A schedule has up to one slot more than it has links.</summary>
    public const int MostSlots = Problem.MaxLinksOnCarriers + 1;

    /// <summary>The most that a schedule may have; 0 without time sharing.</summary>
    public int Slots { get; init; }

    /// <summary>The objective is not the sum rate, so results say which it is.</summary>
    public bool NamesObjective { get; init; }

    /// <summary>It is a part of a split search, so results say which.</summary>
    public bool HasParts { get; init; }

    /// <summary>It has a rate table, so results have steps.</summary>
    public bool HasSteps { get; init; }

    public int Matrices => Math.Max(Carriers, 1);

    public int Transmitters => Stations > 0 ? Stations : Links;

    public int Powers => Matrices * Links;

    /// <summary>The axes of the powers.</summary>
    public int[] PowerAxes => Carriers > 0 ? [Carriers, Links] : [Links];

    /// <summary>The axes of the users that are served.</summary>
    public int[] ServedAxes => Carriers > 0 ? [Carriers, Stations] : [Stations];

    public static InstanceShape Of(Problem problem) =>
        new InstanceShape(problem.Links, problem.HasCarriers ? problem.Carriers : 0, problem.Stations)
        {
            HasSteps = !problem.RateTable.IsEmpty,
        }.With(problem.Objective, problem.TimeSharing);

    public InstanceShape With(Objective objective, bool timeSharing) =>
        this with { NamesObjective = objective != Objective.SumRate, Slots = timeSharing ? Math.Min(Links + 1, MostSlots) : 0 };

    public InstanceShape Covering(InstanceShape other) =>
        new(Math.Max(Links, other.Links), Math.Max(Carriers, other.Carriers), Math.Max(Stations, other.Stations))
        {
            Slots = Math.Max(Slots, other.Slots),
            NamesObjective = NamesObjective || other.NamesObjective,
            HasParts = HasParts || other.HasParts,
            HasSteps = HasSteps || other.HasSteps,
        };

    /// <summary>With no more links than these.</summary>
    public InstanceShape Keeping(int? links) =>
        links < Links ? this with { Links = links.Value, Slots = Math.Min(Slots, links.Value + 1) } : this;

    public override string ToString() =>
        Text.Counting.Of(Links, "link") + (Stations > 0 ? $" of {Text.Counting.Of(Stations, "station")}" : "")
        + (Carriers > 0 ? $" on {Text.Counting.Of(Carriers, "carrier")}" : "")
        + (Slots > 0 ? $" in {Text.Counting.Of(Slots, "slot")}" : "");
}
