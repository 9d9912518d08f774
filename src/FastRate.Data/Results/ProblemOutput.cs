using System.Text.Json;

namespace FastRate.Data.Results;

/// <summary>Writes a problem as one line of JSON.</summary>
internal static class ProblemOutput
{
    public static void WriteLine(Stream stream, string? name, Problem problem)
    {
        using (var json = new Utf8JsonWriter(stream))
        {
            json.WriteStartObject();
            json.WriteString("name", name);
            json.WriteStartArray("gains");
            for (int k = 0; k < problem.Links; k++)
            {
                JsonLineFormat.WriteNumbers(json, problem.GainsInto(k));
                if (json.BytesPending > 1 << 16)
                {
                    json.Flush();
                }
            }

            json.WriteEndArray();
            foreach ((string field, double[] values) in FieldsOf(problem))
            {
                json.WritePropertyName(field);
                if (values is [double only])
                {
                    json.WriteNumberValue(only);
                }
                else
                {
                    JsonLineFormat.WriteNumbers(json, values);
                }
            }

            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    /// <summary>The fields beside the gains that are not at their defaults.</summary>
    public static IEnumerable<(string Name, double[] Values)> FieldsOf(Problem problem) => new (string Name, double[] Values)[]
    {
        ("noise", problem.Noise.ToArray()),
        ("totalPower", problem.TotalPower is double total ? [total] : []),
        ("maxPower", problem.MaxPower.ToArray()),
        ("weights", problem.Weights.ToArray()),
        ("minRates", problem.MinRates.ToArray()),
        ("sinrGap", problem.SinrGap == 1 ? [] : [problem.SinrGap]),
        ("selfInterference", problem.SelfInterference.ToArray()),
    }.Where(field => field.Values.Length > 0);
}
