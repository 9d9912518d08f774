using System.Globalization;
using FastRate.Data.Results;
using FastRate.Data.Text;
using FastRate.Model;

namespace FastRate.Cli.Flags;

/// <summary>Parses the values of flags. A <see cref="FormatException"/> says what was expected.</summary>
internal static class Quantities
{
    public static double In(Unit unit, string text) => unit switch
    {
        Unit.Power => Power(text),
        Unit.Ratio => Ratio(text),
        Unit.Objective => OneOf(text, Names.AllObjectives),
        _ => Number(text),
    };

    public static double Number(string text) => WithUnit(text, "a number", ("", value => value));

    public static double Decibels(string text) => WithUnit(text, "a number of dB", ("dB", value => value), ("", value => value));

    /// <summary>In watts.</summary>
    public static double Power(string text) => WithUnit(
        text,
        "a number, which may end in W, mW, dBW or dBm",
        ("dBm", value => Math.Pow(10, (value - 30) / 10)),
        ("dBW", value => Math.Pow(10, value / 10)),
        ("mW", value => value / 1000),
        ("W", value => value),
        ("", value => value));

    public static double Ratio(string text) =>
        WithUnit(text, "a number, which may end in dB", ("dB", value => Math.Pow(10, value / 10)), ("", value => value));

    /// <summary>In hertz.</summary>
    public static double Frequency(string text) => WithUnit(
        text,
        "a bandwidth such as 180kHz or 5MHz",
        ("GHz", value => value * 1e9),
        ("MHz", value => value * 1e6),
        ("kHz", value => value * 1e3),
        ("Hz", value => value),
        ("", value => value)) is > 0 and < 1e15 and double hertz
        ? hertz
        : throw new FormatException("expected a bandwidth above 0 and below 1e15 Hz.");

    public static TimeSpan Duration(string text)
    {
        double seconds = WithUnit(
            text,
            "a time such as 500us, 20ms, 5s, 10min or 2h",
            ("us", value => value / 1e6),
            ("µs", value => value / 1e6),
            ("ms", value => value / 1e3),
            ("min", value => value * 60),
            ("h", value => value * 3600),
            ("s", value => value),
            ("", value => value));
        return seconds is >= 0 and < 1e11
            ? TimeSpan.FromTicks((long)Math.Round(seconds * TimeSpan.TicksPerSecond))
            : throw new FormatException("expected a time from 0 to 1e11 s.");
    }

    public static long Bytes(string text) => (long)WithUnit(
        text,
        "a size such as 64MB or 2GB",
        ("kB", value => value * 1e3),
        ("MB", value => value * 1e6),
        ("GB", value => value * 1e9));

    public static Func<string, long> Whole(long least, long most = long.MaxValue) => text =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
        && decimal.IsInteger(value) && value >= least && value <= most
            ? (long)value
            : throw new FormatException(
                $"expected a whole number {(most == long.MaxValue ? $"of at least {least}" : $"from {least} to {most}")}.");

    public static int Links(string text) => (int)Whole(1, Problem.MaxLinks)(text);

    /// <summary>The number of a link or a station.</summary>
    public static int Place(string text) => (int)Whole(0, Problem.MaxLinks - 1)(text);

    public static int Threads(string text) => (int)Whole(1, 1024)(text);

    /// <summary>The place of a word among those allowed.</summary>
    public static int OneOf(string text, IReadOnlyList<string> words) =>
        words.ToList().FindIndex(word => word.Equals(text, StringComparison.OrdinalIgnoreCase)) is >= 0 and int place
            ? place
            : throw new FormatException($"expected one of {string.Join(", ", words)}.{Spelling.Suggest(text, words)}");

    public static Method Method(string text) => (Method)OneOf(text, Names.AllMethods);

    public static Shard Shard(string text) =>
        text.Split('/') is [string index, string count]
        && int.TryParse(index, out int i) && int.TryParse(count, out int n) && i >= 0 && i < n
            ? new(i, n)
            : throw new FormatException("expected I/N with I from 0 to N − 1, such as 0/8.");

    /// <summary>A number, or one over another; otherwise NaN.</summary>
    private static double Fraction(string text)
    {
        static double Part(string part) =>
            double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
                ? value
                : double.NaN;
        return text.Split('/') is [string over, string under] ? Part(over) / Part(under) : Part(text);
    }

    private static double WithUnit(
        string text, string expected, params ReadOnlySpan<(string Unit, Func<double, double> Convert)> units)
    {
        string plain = text.Replace('\u2212', '-');
        foreach ((string unit, Func<double, double> convert) in units)
        {
            // Letter case is free, except that MW would be a billion times mW.
            if (plain.EndsWith(unit, StringComparison.OrdinalIgnoreCase) && !plain.EndsWith("MW", StringComparison.Ordinal)
                && Fraction(plain[..^unit.Length]) is double value && double.IsFinite(value))
            {
                return convert(value);
            }
        }

        throw new FormatException($"expected {expected}.");
    }
}
