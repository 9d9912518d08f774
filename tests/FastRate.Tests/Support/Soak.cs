namespace FastRate.Tests.Support;

internal static class Soak
{
    /// <summary>
    /// FASTRATE_SOAK=10 makes the seeded tests ten times as long, for use after a change to a bound or a reader.
    /// </summary>
    public static readonly int Scale =
        int.TryParse(Environment.GetEnvironmentVariable("FASTRATE_SOAK"), out int scale) ? scale : 1;
}
