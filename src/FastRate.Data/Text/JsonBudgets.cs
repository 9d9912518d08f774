using System.Text.Json;

namespace FastRate.Data.Text;

/// <summary>Reads the field budgets. A list of one may lack its brackets, as MATLAB's jsonencode writes it.</summary>
internal static class JsonBudgets
{
    private const string Links = "links", Limit = "limit", Coefficients = "coefficients";
    private static readonly string[] Keys = [Links, Limit, Coefficients];

    public static List<BudgetDefinition> Read(ref Utf8JsonReader reader, NestedNumbers numbers)
    {
        if (reader.TokenType != JsonTokenType.StartArray)
        {
            return [ReadOne(ref reader, numbers, "budgets[0]")];
        }

        List<BudgetDefinition> budgets = [];
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            budgets.Add(budgets.Count < Problem.MaxBudgets
                ? ReadOne(ref reader, numbers, $"budgets[{budgets.Count}]")
                : throw new FormatException($"budgets has more than the limit of {Problem.MaxBudgets}."));
            numbers.Start("budgets", mayBeLong: false);
        }

        return budgets;
    }

    private static BudgetDefinition ReadOne(ref Utf8JsonReader reader, NestedNumbers numbers, string place)
    {
        if (reader.TokenType != JsonTokenType.StartObject)
        {
            throw new FormatException($$"""{{place}} must be an object such as {"links": [0, 2], "limit": 1}.""");
        }

        HashSet<string> seen = [];
        Dictionary<string, double[]> given = [];
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            string key = JsonValues.ReadKey(ref reader, Keys, seen, place);
            numbers.Start($"{place}.{key}", mayBeLong: false);
            if (reader.Read() && reader.TokenType != JsonTokenType.Null)
            {
                JsonValues.ReadNumbers(ref reader, numbers);
                given[key] = numbers.Shape.Count(length => length > 1) <= (key == Limit ? 0 : 1)
                    ? numbers.ToArray()
                    : throw new FormatException($"{place}.{key} must be {(key == Limit ? "one number" : "a list of numbers")}.");
            }
        }

        double[] Required(string key) => given.GetValueOrDefault(key) ?? throw new FormatException($"{place}.{key} is missing.");
        return new()
        {
            Links = JsonValues.LinksOf(Required(Links), $"{place}.{Links}"),
            Limit = Required(Limit)[0],
            Coefficients = given.GetValueOrDefault(Coefficients),
        };
    }
}
