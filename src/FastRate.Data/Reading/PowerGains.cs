using System.Globalization;

namespace FastRate.Data.Reading;

/// <summary>Turns a file's numbers into power gains, with a receiver in each row.</summary>
internal static class PowerGains
{
    /// <summary>Those of the first so many links, carrier after carrier. Stations are all kept.</summary>
    /// <returns>Perhaps the instance's own array.</returns>
    public static double[] Of(RawInstance raw, int links, ReadOptions options, bool isComplex)
    {
        (InstanceShape stored, InstanceShape kept) = (raw.Shape, raw.Shape.Keeping(links));
        (int transmitters, bool byReceiver) = (kept.Transmitters, options.Rows == RowMeaning.Receiver);
        (int rows, int columns, int width) =
            byReceiver ? (links, transmitters, stored.Transmitters) : (transmitters, links, stored.Links);
        GainUnit unit = isComplex ? GainUnit.Power : options.Gains;
        bool changesNothing = unit == GainUnit.Power && byReceiver && links == stored.Links;
        double[] gains = changesNothing && raw.Values.Length == kept.Powers * transmitters
            ? raw.Values
            : new double[kept.Powers * transmitters];
        for (int carrier = 0; carrier < stored.Matrices; carrier++)
        {
            ReadOnlySpan<double> values = raw.Values.AsSpan(carrier * stored.Links * stored.Transmitters);
            Span<double> matrix = gains.AsSpan(carrier * links * transmitters);
            for (int row = 0; row < rows; row++)
            {
                for (int column = 0; column < columns; column++)
                {
                    double value = values[(row * width) + column], gain = Convert(value, unit);
                    matrix[byReceiver ? (row * transmitters) + column : (column * transmitters) + row] =
                        gain >= 0 && double.IsFinite(gain) ? gain : throw BadGain(stored, (carrier, row, column), value, gain);
                }
            }
        }

        return gains;
    }

    /// <summary>Whether an instance's error is about one of its gains.</summary>
    public static bool IsAboutGain(string error) =>
        error.StartsWith("gains[", StringComparison.Ordinal) || error.StartsWith("carriers[", StringComparison.Ordinal);

    private static double Convert(double value, GainUnit unit) => unit switch
    {
        GainUnit.Amplitude => value * value,
        GainUnit.Db => Math.Pow(10, value / 10),
        GainUnit.LossDb => Math.Pow(10, -value / 10),
        _ => value,
    };

    // The position is the file's, not that of the transposed matrix.
    private static ArgumentException BadGain(
        InstanceShape shape, (int Carrier, int Row, int Column) at, double value, double gain)
    {
        string matrix = shape.Carriers > 0 ? $"carriers[{at.Carrier}]" : "gains";
        return new(string.Create(CultureInfo.InvariantCulture, $"{matrix}[{at.Row}][{at.Column}] is {value}, but ")
            + (gain < 0 && double.IsFinite(gain)
                ? "a power gain cannot be negative. If the values are in dB, use --gains db."
                : "it must give a finite gain."));
    }
}
