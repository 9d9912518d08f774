namespace FastRate.Model;

/// <summary>The sizes of numbers that a solve takes.</summary>
internal static class Magnitudes
{
    /// <summary>
    /// Ratios to the noise stay within 300 dB each way, so that no formula overflows. Weaker links are left out.
    /// </summary>
    public const double WidestRatio = 1e30;

    /// <summary>Smaller minimum rates are met by any powers, to the accuracy that we promise.</summary>
    public const double SmallestMinRate = 1e-12;

    public static ArgumentException OutOfRange(string place) => new(
        FormattableString.Invariant(
            $"At the largest power limit, {place} is over {10 * Math.Log10(WidestRatio)} dB from the noise. ")
            + "Check the units of gains, noise and power.",
        "gains");

    public static double WeightUnit(double largest) => largest switch
    {
        0 => 1,
        > 1e250 or < 1e-250 => throw new ArgumentException("The largest of weights must be from 1e-250 to 1e250.", "weights"),
        _ => largest,
    };
}
