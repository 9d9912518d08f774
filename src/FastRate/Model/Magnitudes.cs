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

    /// <summary>Numbers that differ by less than this share may be the same one, rounded in two ways.</summary>
    public const double FewRoundings = 1e-15;

    /// <summary>More nodes than any search reaches, but few enough to convert to a long and add up.</summary>
    public const double MostNodes = 1e15;

    // The largest weight lies in this range, so that sums of weighted rates neither overflow nor underflow.
    private const double LeastWeightUnit = 1e-250, MostWeightUnit = 1e250;

    public static ArgumentException OutOfRange(string place) => new(
        FormattableString.Invariant(
            $"At the largest power limit, {place} is over {10 * Math.Log10(WidestRatio)} dB from the noise. ")
            + "Check the units of gains, noise and power.",
        "gains");

    public static double WeightUnit(double largest) => largest switch
    {
        0 => 1,
        > MostWeightUnit or < LeastWeightUnit =>
            throw new ArgumentException("The largest of weights must be from 1e-250 to 1e250.", "weights"),
        _ => largest,
    };
}
