using System.Globalization;

namespace FastRate.Cli.Output;

/// <summary>Numbers as people read them.</summary>
internal static class Wording
{
    public static string Time(double seconds) => seconds switch
    {
        < 999.5e-6 => $"{seconds * 1e6:G3} µs",
        < 999.5e-3 => $"{seconds * 1e3:G3} ms",
        < 120 => $"{seconds:G3} s",
        < 7200 => $"{seconds / 60:G3} min",
        _ => $"{seconds / 3600:F1} h",
    };

    /// <summary>Six decimals, unless that would hide the number.</summary>
    public static string Rate(double bits) => Fixed(bits, Math.Abs(bits) is 0 or (>= 1e-3 and < 1e9) ? "F6" : "0.#####e0");

    /// <summary>In a format, with a short word for an infinity.</summary>
    public static string Fixed(double value, string format) =>
        double.IsInfinity(value) ? (value < 0 ? "-inf" : "inf") : value.ToString(format, CultureInfo.InvariantCulture);

    /// <summary>A gap as a share of the objective's magnitude, to three digits.</summary>
    public static string Percent(double gap, double objective) =>
        gap == 0 ? "0%" : objective != 0 && double.IsFinite(gap) ? Percent(100 * gap / Math.Abs(objective)) : "-";

    public static string Percent(double percent) => percent is >= 999.5 and < 1e6 ? $"{percent:F0}%"
        : percent is 0 or (>= 1e-3 and < 1e6) ? $"{percent:G3}%"
        : $"{percent:0.#e0}%";

    /// <summary>Rounded up, so that what is shown is still a bound.</summary>
    public static string Bound(double bits) =>
        Math.Abs(bits) is >= 1e-3 and < 1e9 ? Rate(Math.Ceiling(bits * 1e6) / 1e6) : Fixed(bits, "R");
}
