using System.Globalization;
using System.Text.Json;

namespace FastRate.Tests.Support;

/// <summary>A problem whose optimum another solver has put between two numbers; NaN if it is infeasible.</summary>
internal sealed record ReferenceCase(string Name, Problem Problem, double Lower, double Upper, double[]? Power = null)
{
    public static IReadOnlyList<ReferenceCase> All { get; } = [.. File.ReadLines(PathOf("cases.jsonl")).Select(Parse)];

    /// <summary>With budgets, caps, carriers, another objective or time sharing.</summary>
    public static IReadOnlyList<ReferenceCase> Wider { get; } = [.. File.ReadLines(PathOf("wider-cases.jsonl")).Select(Parse)];

    /// <summary>With a rate table, power levels or both.</summary>
    public static IReadOnlyList<ReferenceCase> Steps { get; } = [.. File.ReadLines(PathOf("step-cases.jsonl")).Select(Parse)];

    /// <summary>The rows of the three-link sweep, by column name.</summary>
    public static IEnumerable<Dictionary<string, double>> Sweep()
    {
        string[][] rows = [.. File.ReadLines(PathOf("three-links-sweep.csv")).Select(line => line.Split(','))];
        return rows[1..].Select(row =>
            rows[0].Zip(row).ToDictionary(cell => cell.First, cell => double.Parse(cell.Second, CultureInfo.InvariantCulture)));
    }

    public static string PathOf(string file) => Path.Combine(AppContext.BaseDirectory, "Reference", file);

    public static ReferenceCase Named(string name) => All.Concat(Wider).Single(known => known.Name == name);

    public static TheoryData<string> Names(Func<ReferenceCase, bool> chosen) =>
        [.. All.Where(chosen).Select(known => known.Name)];

    public static TheoryData<string> WiderNames(Func<ReferenceCase, bool> chosen) =>
        [.. Wider.Where(chosen).Select(known => known.Name)];

    public void AssertSolved(SolverOptions options)
    {
        Solution solution = Problem.Solve(options);
        SolveResult result = solution.Result;
        if (double.IsNaN(Lower))
        {
            Assert.Equal(SolveStatus.Infeasible, result.Status);
            return;
        }

        double gap = options.AbsoluteGap ?? (options.RelativeGap!.Value * Math.Abs(result.Objective));
        Plain.AssertConsistent(Problem, solution);
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.InRange(result.Objective, Lower - gap, Upper);
        Assert.InRange(result.UpperBound, Lower, result.Objective + gap);
    }

    public static ReferenceCase Parse(string line)
    {
        JsonElement root = JsonElement.Parse(line), given = root.GetProperty("problem"), expected = root.GetProperty("expected");
        double[] Field(string name) => Numbers(given, name);
        double Bound(string name) => expected.TryGetProperty(name, out JsonElement value) ? value.GetDouble() : double.NaN;

        Problem problem = given.TryGetProperty("carriers", out JsonElement carriers)
            ? new(Field("carriers"), carriers.GetArrayLength())
            : new(Field("gains"));
        problem.Noise = Field("noise");
        problem.TotalPower = Field("totalPower") is [double total] ? total : null;
        problem.MaxPower = Field("maxPower");
        problem.MaxCarrierPower = Field("maxCarrierPower");
        problem.MaxSinr = Field("maxSinr");
        problem.Weights = Field("weights");
        problem.MinRates = Field("minRates");
        problem.SinrGap = Field("sinrGap") is [double gap] ? gap : 1;
        problem.SelfInterference = Field("selfInterference");
        problem.Inefficiency = Field("inefficiency");
        problem.CircuitPower = Field("circuitPower");
        problem.RateTable = Field("rateTable");
        problem.PowerLevels = Field("powerLevels");
        problem.TimeSharing = given.TryGetProperty("timeSharing", out JsonElement timeSharing) && timeSharing.GetBoolean();
        problem.Objective = given.TryGetProperty("objective", out JsonElement objective)
            ? Enum.Parse<Objective>(objective.GetString()!.Replace("-", "", StringComparison.Ordinal), ignoreCase: true)
            : Objective.SumRate;
        foreach (JsonElement budget in given.TryGetProperty("budgets", out JsonElement budgets)
            ? [.. budgets.EnumerateArray()]
            : (JsonElement[])[])
        {
            problem.AddBudget([.. Numbers(budget, "links").Select(link => (int)link)], Numbers(budget, "limit")[0],
                Numbers(budget, "coefficients"));
        }

        foreach (JsonElement set in given.TryGetProperty("exclusive", out JsonElement sets)
            ? [.. sets.EnumerateArray()]
            : (JsonElement[])[])
        {
            problem.AddExclusive([.. Flattened(set).Select(link => (int)link)]);
        }

        return new(given.GetProperty("name").GetString()!, problem, Bound("lower"), Bound("upper"),
            Numbers(expected, "power") is [_, ..] power ? power : null);
    }

    private static double[] Numbers(JsonElement parent, string name) =>
        parent.TryGetProperty(name, out JsonElement value) ? [.. Flattened(value)] : [];

    private static IEnumerable<double> Flattened(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array ? value.EnumerateArray().SelectMany(Flattened) : [value.GetDouble()];
}
