using System.Globalization;
using FastRate.Model;

namespace FastRate.Data.Reading;

/// <summary>
/// Turns a file's instance into a problem: the unit, the orientation, the top-left block and the overriding fields.
/// </summary>
internal static class InstanceBuilder
{
    public static string Describe(ReadOptions options, bool isComplex)
    {
        string unit = isComplex ? "complex amplitudes" : options.Gains switch
        {
            GainUnit.Amplitude => "amplitudes",
            GainUnit.Db => "gains in dB",
            GainUnit.LossDb => "path losses in dB",
            _ => "power gains",
        };
        return options.Layout == Layout.List ? unit
            : $"{unit}; a row is a {(options.Rows == RowMeaning.Receiver ? "receiver" : "transmitter")}";
    }

    public static ProblemEntry Build(long index, RawInstance raw, ReadOptions options, bool isComplex)
    {
        try
        {
            return raw.Error is null
                ? new(index, raw.Name, ToProblem(raw, options, isComplex), null)
                : new(index, raw.Name, null, raw.Error);
        }
        catch (ArgumentException error)
        {
            return new(index, raw.Name, null, (raw.Line is long line ? $"line {line}: " : "") + error.Reason());
        }
    }

    private static Problem ToProblem(RawInstance raw, ReadOptions options, bool isComplex)
    {
        int links = options.Links ?? raw.Links;
        if (links > raw.Links)
        {
            throw new ArgumentException($"--links asks for {links} links, but gains has only {raw.Links}.");
        }

        ReadOnlySpan<double> PerLink(string name, double[]? overriding)
        {
            double[]? values = overriding ?? raw.Fields?.GetValueOrDefault(name);
            return values?.Length == raw.Links ? values.AsSpan(0, links) : values;
        }

        var problem = new Problem(PowerGains(raw, links, options, isComplex))
        {
            Noise = PerLink("noise", options.Noise),
            TotalPower = options.TotalPower ?? raw.Fields?.GetValueOrDefault("totalPower")?[0],
            MaxPower = PerLink("maxPower", options.MaxPower),
            Weights = PerLink("weights", options.Weights),
            MinRates = options.MinRates is null && raw.Fields?.ContainsKey(Field.MinSinr) == true
                ? Array.ConvertAll(PerLink(Field.MinSinr, null).ToArray(), Field.RateOfSinr)
                : PerLink("minRates", options.MinRates),
            SinrGap = options.SinrGap ?? raw.Fields?.GetValueOrDefault("sinrGap")?[0] ?? 1,
            SelfInterference = PerLink("selfInterference", options.SelfInterference),
        };
        problem.Validate();
        return problem;
    }

    private static double[] PowerGains(RawInstance raw, int links, ReadOptions options, bool isComplex)
    {
        var gains = new double[links * links];
        GainUnit unit = isComplex ? GainUnit.Power : options.Gains;
        for (int row = 0; row < links; row++)
        {
            for (int column = 0; column < links; column++)
            {
                double value = raw.Values[(row * raw.Links) + column];
                double gain = unit switch
                {
                    GainUnit.Amplitude => value * value,
                    GainUnit.Db => Math.Pow(10, value / 10),
                    GainUnit.LossDb => Math.Pow(10, -value / 10),
                    _ => value,
                };
                gains[options.Rows == RowMeaning.Receiver ? (row * links) + column : (column * links) + row] =
                    gain >= 0 && double.IsFinite(gain) ? gain : throw BadGain(row, column, value, gain);
            }
        }

        return gains;
    }

    // The position is the file's, not that of the transposed matrix.
    private static ArgumentException BadGain(int row, int column, double value, double gain) => new(
        string.Create(CultureInfo.InvariantCulture, $"gains[{row}][{column}] is {value}, but ")
        + (gain < 0 && double.IsFinite(gain)
            ? "a power gain cannot be negative. If the values are in dB, use --gains db."
            : "it must give a finite gain."));
}
