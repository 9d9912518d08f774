using System.Text.Json;
using FastRate.Data.Parts;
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

            WriteBudgets(json, problem);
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

    private static void WriteGains(Utf8JsonWriter json, Problem problem)
    {
        if (!problem.HasCarriers)
        {
            json.WritePropertyName("gains");
            JsonLineFormat.WriteRows(json, problem.Gains, problem.Links);
            return;
        }

        json.WriteStartArray("carriers");
        for (int carrier = 0, area = problem.Links * problem.Links; carrier < problem.Carriers; carrier++)
        {
            JsonLineFormat.WriteRows(json, problem.Gains.Slice(carrier * area, area), problem.Links);
        }

        json.WriteEndArray();
    }

    private static void WriteBudgets(Utf8JsonWriter json, Problem problem)
    {
        if (problem.BudgetCount == 0)
        {
            return;
        }

        json.WriteStartArray("budgets");
        for (int index = 0; index < problem.BudgetCount; index++)
        {
            Budget budget = problem.GetBudget(index);
            json.WriteStartObject();
            json.WriteStartArray("links");
            foreach (int link in budget.Links)
            {
                json.WriteNumberValue(link);
            }

            json.WriteEndArray();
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
