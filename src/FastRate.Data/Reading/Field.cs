namespace FastRate.Data.Reading;

/// <summary>A field of the problem that may come from columns, from a variable or from another file.</summary>
/// <param name="Name">As in JSON.</param>
/// <param name="Flag">On the command line.</param>
/// <param name="Given">Its value in the options.</param>
/// <param name="Aliases">What people also call it in their files, in lower case and without punctuation.</param>
internal sealed record Field(string Name, string Flag, Func<ReadOptions, object?> Given, params string[] Aliases)
{
    public const string Noise = "noise", MinSinr = "minSinr", Serving = "serving", StationPower = "stationPower";

    public static IReadOnlyList<Field> All { get; } =
    [
        new(Noise, "--noise", options => options.Noise, "noisepower", "noisevar", "sigma2", "varnoise", "n0"),
        new("totalPower", "--total-power", options => options.TotalPower, "ptot", "ptotal"),
        new("maxPower", "--max-power", options => options.MaxPower, "pmax", "powermax"),
        new("weights", "--weights", options => options.Weights, "weight", "w"),
        new("minRates", "--min-rates", options => options.MinRates, "minrate", "rmin"),
        new(MinSinr, "--min-sinr", options => options.MinRates, "sinrmin"),
        new("selfInterference", "--self-interference", options => options.SelfInterference),
        new("maxSinr", "--max-sinr", options => options.MaxSinr, "sinrmax"),
        new("maxCarrierPower", "--max-carrier-power", options => options.MaxCarrierPower),
        new("inefficiency", "--inefficiency", options => options.Inefficiency, "mu") { NeedsEfficiency = true },
        new("circuitPower", "--circuit-power", options => options.CircuitPower, "pc", "pcircuit") { NeedsEfficiency = true },
        new(Serving, "--serving", options => options.StrongestServes ? "strongest" : options.Serving),
        new(StationPower, "--station-power", options => options.StationPower),
    ];

    /// <summary>It may have a value for each link, or for each station.</summary>
    public bool IsList => Name != "totalPower";

    public bool NeedsStations => Name is Serving or StationPower;

    /// <summary>Only an objective that counts power uses it.</summary>
    public bool NeedsEfficiency { get; private init; }

    /// <summary>By its name or its flag's, in any case and with any punctuation.</summary>
    public static Field? Called(string text) => All.FirstOrDefault(field => Bare(field.Name) == Bare(text));

    public static double RateOfSinr(double sinr) => sinr >= 0
        ? Numerics.Logarithm.OfOnePlus(sinr) / Numerics.Logarithm.Ln2
        : throw new ArgumentException(FormattableString.Invariant($"{MinSinr} is {sinr}, but it must be at least 0."));

    /// <summary>Whether an array's name, after any struct or group, suggests that it holds this field.</summary>
    public bool IsSuggestedBy(string arrayName) =>
        Bare(arrayName.Split('/', '.')[^1]) is string bare && (bare == Bare(Name) || Aliases.Contains(bare));

    private static string Bare(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();
}
