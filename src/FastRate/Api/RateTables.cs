using System.Globalization;

namespace FastRate;

/// <summary>Well-known tables for <see cref="Problem.RateTable"/>.</summary>
public static class RateTables
{
    private const int MostBits = 60;
    private const string Bits = "bits:";

    // Thresholds in dB. No standard fixes them, so the tables do not rank the technologies.
    // 3GPP TS 36.213, table 7.2.3-1, at the Vienna LTE simulator's thresholds for 10% block errors.
    private static readonly (double, double)[] LteCqi =
    [
        (-6.934, 0.1523), (-5.147, 0.2344), (-3.18, 0.377), (-1.254, 0.6016), (0.761, 0.877), (2.7, 1.1758), (4.697, 1.4766),
        (6.528, 1.9141), (8.576, 2.4063), (10.37, 2.7305), (12.3, 3.3223), (14.18, 3.9023), (15.89, 4.5234), (17.82, 5.1152),
        (19.83, 5.5547),
    ];

    // 3GPP TS 38.214, table 5.1.3.1-2, at thresholds read off the curves of ns-3's 5G-LENA for 10% block errors.
    private static readonly (double, double)[] NrMcs =
    [
        (-1.01, 0.2344), (0.21, 0.377), (1.95, 0.6016), (3.44, 0.877), (4.83, 1.1758), (6.97, 1.4766), (7.71, 1.6953),
        (8.5, 1.9141), (9.31, 2.1602), (10.26, 2.4063), (10.82, 2.5703), (12.19, 2.7305), (13.14, 3.0293), (14, 3.3223),
        (14.83, 3.6094), (15.75, 3.9023), (16.62, 4.2129), (17.66, 4.5234), (18.47, 4.8164), (19.65, 5.1152), (20.82, 5.332),
        (21.44, 5.5547), (22.42, 5.8906), (23.28, 6.2266), (24.34, 6.5703), (25.25, 6.9141), (26.42, 7.1602), (27.08, 7.4063),
    ];

    // IEEE 802.11ax at 20 MHz with one stream, at mapc-optimal's thresholds for 95% frame success.
    private static readonly (double, double)[] WifiMcs =
    [
        (13.903, 0.43), (13.937, 0.86), (13.95, 1.29), (13.972, 1.72), (14.441, 2.58), (18.703, 3.44), (20.026, 3.87),
        (21.381, 4.3), (25.096, 5.16), (26.622, 5.735), (33.079, 6.45), (35.04, 7.16),
    ];

    /// <summary>A new array of each step's threshold, as a plain ratio, and its rate.</summary>
    /// <param name="name">lte-cqi, nr-mcs or wifi-mcs; or bits:B for the steps (2^b − 1, b) up to B.</param>
    /// <exception cref="ArgumentException">There is no such table.</exception>
    public static double[] Named(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (name.StartsWith(Bits, StringComparison.Ordinal))
        {
            return int.TryParse(name.AsSpan(Bits.Length), NumberStyles.None, CultureInfo.InvariantCulture, out int most)
                && most is >= 1 and <= MostBits
                ? [.. Enumerable.Range(1, most).SelectMany(bits => new[] { Math.ScaleB(1, bits) - 1, bits })]
                : throw new ArgumentException($"rateTable {Bits}B needs a whole number B from 1 to {MostBits}.", "rateTable");
        }

        (double Decibels, double Rate)[] steps = name switch
        {
            "lte-cqi" => LteCqi,
            "nr-mcs" => NrMcs,
            "wifi-mcs" => WifiMcs,
            _ => throw new ArgumentException(
                $"rateTable names no preset. They are lte-cqi, nr-mcs, wifi-mcs and {Bits}B.", "rateTable"),
        };
        return [.. steps.SelectMany(step => new[] { Math.Pow(10, step.Decibels / 10), step.Rate })];
    }
}
