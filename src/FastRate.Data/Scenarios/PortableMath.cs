namespace FastRate.Data.Scenarios;

/// <summary>
/// Logarithms and powers from basic arithmetic alone, since the framework's differ between platforms in the last bit.
/// </summary>
internal static class PortableMath
{
    private const double Ln2 = 0.6931471805599453;
    private const double Ln10 = 2.302585092994046;

    public static double Log(double x)
    {
        int octaves = Math.ILogB(x * 1.4142135623730951);
        double near1 = Math.ScaleB(x, -octaves), s = (near1 - 1) / (near1 + 1), series = 0;
        for (int odd = 23; odd >= 1; odd -= 2)
        {
            series = (series * (s * s)) + (1.0 / odd);
        }

        return (octaves * Ln2) + (2 * s * series);
    }

    public static double Log10(double x) => Log(x) / Ln10;

    /// <summary>10^(dB / 10), exact for the multiples of 10 dB that people usually choose.</summary>
    public static double FromDecibels(double decibels)
    {
        double decades = Math.Round(decibels / 10), rest = ((decibels / 10) - decades) * Ln10, series = 1, power = 1;
        for (int n = 22; n >= 1; n--)
        {
            series = 1 + (series * rest / n);
        }

        for (int n = 0; n < Math.Min(Math.Abs(decades), 400); n++)
        {
            power *= 10;
        }

        return decades < 0 ? series / power : series * power;
    }
}
