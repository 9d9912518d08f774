namespace FastRate.Cli.Output;

/// <summary>What tables and plots call the objective, and the bandwidth that turns it into bit/s.</summary>
internal readonly record struct RateUnits(bool IsWeighted = false, double? Bandwidth = null)
{
    public string Name => IsWeighted ? "weighted sum rate" : "sum rate";

    public string Title => IsWeighted ? "Weighted sum rate" : "Sum rate";

    /// <summary>The heading of a column in bit/s; nothing without a bandwidth.</summary>
    public string[] Heading => Bandwidth is null ? [] : ["In bit/s"];

    /// <summary>Its cell.</summary>
    public string[] Cell(double? bitsPerHertz) => Bandwidth is null ? [] : [Throughput(bitsPerHertz)];

    public string Throughput(double? bitsPerHertz) => (bitsPerHertz * Bandwidth) switch
    {
        null => "-",
        >= 999.95e6 and double rate => $"{rate / 1e9:G4} Gbit/s",
        >= 999.95e3 and double rate => $"{rate / 1e6:G4} Mbit/s",
        >= 999.95 and double rate => $"{rate / 1e3:G4} kbit/s",
        double rate => $"{rate:G4} bit/s",
    };
}
