using System.Text.Json;
using FastRate.Data.Parts;
using FastRate.Data.Reading;
using FastRate.Model;

namespace FastRate.Data.Results;

/// <summary>Writes a problem as one line of JSON.</summary>
internal static class ProblemOutput
{
    public static void WriteLine(Stream stream, string? name, Problem problem, StoredPart? part = null)
    {
        using (var json = new Utf8JsonWriter(stream))
        {
            json.WriteStartObject();
            if (part is not null)
            {
                // It comes first, so that its version is met before any field that a later format adds.
                json.WritePropertyName("part");
                JsonSerializer.Serialize(json, part, PartJson.Default.StoredPart);
            }

            json.WriteString("name", name);
            WriteGains(json, problem);
            foreach ((string field, double[] values) in FieldsOf(problem))
            {
                json.WritePropertyName(field);
                if (values is [double only])
                {
                    json.WriteNumberValue(only);
                }
                else if (values.Length > problem.Links)
                {
                    JsonLineFormat.WriteRows(json, values, problem.Carriers);
                }
                else
                {
                    JsonLineFormat.WriteNumbers(json, values);
                }
            }

            WriteStations(json, problem);
            WriteBudgets(json, problem);
            WriteExclusive(json, problem);
            WriteDiscrete(json, problem);
            foreach (Field choice in Field.Stored.Except(Field.Numbers).Where(choice => !problem.Get(choice.Id).IsEmpty))
            {
                if (choice.Unit == Unit.Switch)
                {
                    json.WriteBoolean(choice.Name, true);
                }
                else
                {
                    json.WriteString(choice.Name, choice.Spell(problem.Get(choice.Id)));
                }
            }

            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    /// <summary>The fields of numbers, beside the gains and budgets, that are not at their defaults.</summary>
    public static IEnumerable<(string Name, double[] Values)> FieldsOf(Problem problem) =>
        Field.Numbers.Select(one => (one.Name, Values: problem.Get(one.Id).ToArray())).Where(one => one.Values.Length > 0);

    /// <summary>The places of the budgets that do not stand for the stations' power.</summary>
    public static IEnumerable<int> OwnBudgets(Problem problem) => Enumerable.Range(0, problem.BudgetCount)
        .Where(index => index < problem.StationBudgets.Start.Value || index >= problem.StationBudgets.End.Value);

    private static void WriteGains(Utf8JsonWriter json, Problem problem)
    {
        ReadOnlySpan<double> gains = problem.Channel.Stored;
        if (!problem.HasCarriers)
        {
            json.WritePropertyName("gains");
            JsonLineFormat.WriteRows(json, gains, problem.Links);
            return;
        }

        json.WriteStartArray("carriers");
        for (int carrier = 0, area = gains.Length / problem.Carriers; carrier < problem.Carriers; carrier++)
        {
            JsonLineFormat.WriteRows(json, gains.Slice(carrier * area, area), problem.Links);
        }

        json.WriteEndArray();
    }

    private static void WriteStations(Utf8JsonWriter json, Problem problem)
    {
        if (problem.Stations > 0)
        {
            json.WritePropertyName("serving");
            JsonLineFormat.WriteIntegers(json, problem.Serving);
        }

        if (problem.StationPower is [double only])
        {
            json.WriteNumber("stationPower", only);
        }
        else if (!problem.StationPower.IsEmpty)
        {
            json.WritePropertyName("stationPower");
            JsonLineFormat.WriteNumbers(json, problem.StationPower);
        }
    }

    private static void WriteDiscrete(Utf8JsonWriter json, Problem problem)
    {
        if (!problem.RateTable.IsEmpty)
        {
            json.WritePropertyName(DiscreteFields.Table);
            JsonLineFormat.WriteRows(json, problem.RateTable, problem.RateTable.Length / 2);
        }

        if (!problem.PowerLevels.IsEmpty)
        {
            json.WritePropertyName(DiscreteFields.Levels);
            JsonLineFormat.WriteNumbers(json, problem.PowerLevels);
        }
    }

    private static void WriteExclusive(Utf8JsonWriter json, Problem problem)
    {
        if (problem.ExclusiveCount > 0)
        {
            json.WriteStartArray("exclusive");
            for (int index = 0; index < problem.ExclusiveCount; index++)
            {
                JsonLineFormat.WriteIntegers(json, problem.GetExclusive(index));
            }

            if (problem.ExclusiveStations)
            {
                json.WriteStringValue(ExclusiveList.Stations);
            }

            json.WriteEndArray();
        }
        else if (problem.ExclusiveStations)
        {
            json.WriteString("exclusive", ExclusiveList.Stations);
        }
    }

    private static void WriteBudgets(Utf8JsonWriter json, Problem problem)
    {
        if (!OwnBudgets(problem).Any())
        {
            return;
        }

        json.WriteStartArray("budgets");
        foreach (int index in OwnBudgets(problem))
        {
            Budget budget = problem.GetBudget(index);
            json.WriteStartObject();
            json.WritePropertyName("links");
            JsonLineFormat.WriteIntegers(json, budget.Links);
            json.WriteNumber("limit", budget.Limit);
            if (budget.Coefficients.ContainsAnyExcept(1))
            {
                json.WritePropertyName("coefficients");
                JsonLineFormat.WriteNumbers(json, budget.Coefficients);
            }

            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
