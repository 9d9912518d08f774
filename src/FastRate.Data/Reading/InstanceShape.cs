namespace FastRate.Data.Reading;

/// <summary>The size of an instance, or the least that holds every instance of a batch.</summary>
/// <param name="Links">K.</param>
/// <param name="Carriers">0 unless the gains are given as carriers.</param>
/// <param name="Stations">0 unless the gains are users × stations.</param>
internal readonly record struct InstanceShape(int Links, int Carriers = 0, int Stations = 0)
{
    public int Matrices => Math.Max(Carriers, 1);

    public int Transmitters => Stations > 0 ? Stations : Links;

    public int Powers => Matrices * Links;

    /// <summary>The axes of the powers.</summary>
    public int[] PowerAxes => Carriers > 0 ? [Carriers, Links] : [Links];

    public static InstanceShape Of(Problem problem) => new(problem.Links, problem.HasCarriers ? problem.Carriers : 0);

    public InstanceShape Covering(InstanceShape other) =>
        new(Math.Max(Links, other.Links), Math.Max(Carriers, other.Carriers), Math.Max(Stations, other.Stations));

    /// <summary>With no more links than these.</summary>
    public InstanceShape Keeping(int? links) => this with { Links = Math.Min(Links, links ?? Links) };

    public override string ToString() =>
        Text.Counting.Of(Links, "link") + (Carriers > 0 ? $" on {Text.Counting.Of(Carriers, "carrier")}" : "");
}
