using System.Text.Json;
using FastRate.Data.Reading;

namespace FastRate.Data.Text;

/// <summary>Reads the field exclusive. A list of one set may lack its brackets, as MATLAB's jsonencode writes it.</summary>
internal static class JsonExclusive
{
    private const string Name = "exclusive";

    public static ExclusiveList Read(ref Utf8JsonReader reader, NestedNumbers numbers)
    {
        Utf8JsonReader ahead = reader;
        if (reader.TokenType != JsonTokenType.StartArray || (ahead.Read() && ahead.TokenType == JsonTokenType.Number))
        {
            return new([ReadOne(ref reader, numbers, Name)]);
        }

        List<int[]?> sets = [];
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            sets.Add(ReadOne(ref reader, numbers, $"{Name}[{sets.Count}]"));
            numbers.Start(Name, mayBeLong: false);
        }

        return new(sets);
    }

    private static int[]? ReadOne(ref Utf8JsonReader reader, NestedNumbers numbers, string place)
    {
        if (JsonValues.IsWord(ref reader, ExclusiveList.Stations))
        {
            return null;
        }

        numbers.Start(place, mayBeLong: false);
        if (reader.TokenType == JsonTokenType.StartArray)
        {
            JsonValues.ReadNumbers(ref reader, numbers);
        }

        return numbers.Shape.Length > 0 && numbers.Shape.Count(length => length > 1) <= 1
            ? JsonValues.LinksOf(numbers.ToArray(), place)
            : throw new FormatException($"{place} must be \"stations\" or {(place == Name ? "lists" : "a list")} of links.");
    }
}
