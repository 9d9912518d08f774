using System.Text.Json;
using FastRate.Model;
using static FastRate.Data.Reading.DiscreteFields;

namespace FastRate.Data.Text;

/// <summary>Reads rateTable and powerLevels. A list of one may lack its brackets, as MATLAB's jsonencode writes it.</summary>
internal static class JsonDiscrete
{
    public static double[] ReadTable(ref Utf8JsonReader reader, NestedNumbers numbers)
    {
        if (reader.TokenType == JsonTokenType.String)
        {
            try
            {
                return Preset(reader.GetString()!);
            }
            catch (ArgumentException error)
            {
                throw new FormatException(error.Reason(), error);
            }
        }

        JsonValues.ReadNumbers(ref reader, numbers);
        return numbers.Shape is [2] or [_, 2]
            ? numbers.ToArray()
            : throw new FormatException($"{Table} must be a preset's name, or a list of pairs: [[sinr, rate], …].");
    }

    public static double[] ReadLevels(ref Utf8JsonReader reader, NestedNumbers numbers)
    {
        const string Expected = $"must be \"{OnOff}\", or a list of shares of the limit such as [1, 0.25].";
        if (reader.TokenType == JsonTokenType.String && reader.GetString() is [char first, ..] word && char.IsLetter(first))
        {
            return IsOnOff(word) ? [1] : throw new FormatException($"{Levels} is '{Quoting.Excerpt(word)}', but it {Expected}");
        }

        JsonValues.ReadNumbers(ref reader, numbers);
        return numbers.Shape.Count(length => length > 1) <= 1
            ? numbers.ToArray()
            : throw new FormatException($"{Levels} {Expected}");
    }
}
