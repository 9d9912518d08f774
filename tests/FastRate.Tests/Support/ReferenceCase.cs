using System.Globalization;
using System.Text.Json;

namespace FastRate.Tests.Support;

/// <summary>A problem whose optimum another solver has put between two numbers; NaN if it is infeasible.</summary>
internal sealed record ReferenceCase(string Name, Problem Problem, double Lower, double Upper, double[]? Power = null)
{
    public static IReadOnlyList<ReferenceCase> All { get; } = [.. File.ReadLines(PathOf("cases.jsonl")).Select(Parse)];

    /// <summary>The rows of the three-link sweep, by column name.</summary>
    public static IEnumerable<Dictionary<string, double>> Sweep()
    {
        string[][] rows = [.. File.ReadLines(PathOf("three-links-sweep.csv")).Select(line => line.Split(','))];
        return rows[1..].Select(row =>
            rows[0].Zip(row).ToDictionary(cell => cell.First, cell => double.Parse(cell.Second, CultureInfo.InvariantCulture)));
    }

    public static string PathOf(string file) => Path.Combine(AppContext.BaseDirectory, "Reference", file);

    public static ReferenceCase Named(string name) => All.Single(known => known.Name == name);

    public static TheoryData<string> Names(Func<ReferenceCase, bool> chosen) =>
        [.. All.Where(chosen).Select(known => known.Name)];

    public void AssertSolved(SolverOptions options)
    {
        Solution solution = Problem.Solve(options);
        SolveResult result = solution.Result;
        if (double.IsNaN(Lower))
        {
            Assert.Equal(SolveStatus.Infeasible, result.Status);
            return;
        }

        double gap = options.AbsoluteGap!.Value;
        Plain.AssertConsistent(Problem, solution);
        Assert.Equal(SolveStatus.Optimal, result.Status);
        Assert.InRange(result.Objective, Lower - gap, Upper);
        Assert.InRange(result.UpperBound, Lower, result.Objective + gap);
    }

    private static ReferenceCase Parse(string line)
    {
        JsonElement root = JsonElement.Parse(line), given = root.GetProperty("problem"), expected = root.GetProperty("expected");
        double[] Field(string name) =>
            !given.TryGetProperty(name, out JsonElement value) ? []
            : value.ValueKind == JsonValueKind.Array ? value.Deserialize<double[]>()!
            : [value.GetDouble()];
        double Bound(string name) => expected.TryGetProperty(name, out JsonElement value) ? value.GetDouble() : double.NaN;

        var problem = new Problem(given.GetProperty("gains").Deserialize<double[][]>()!)
        {
            Noise = Field("noise"),
            TotalPower = Field("totalPower") is [double total] ? total : null,
            MaxPower = Field("maxPower"),
            Weights = Field("weights"),
            MinRates = Field("minRates"),
            SinrGap = Field("sinrGap") is [double gap] ? gap : 1,
            SelfInterference = Field("selfInterference"),
        };
        return new(given.GetProperty("name").GetString()!, problem, Bound("lower"), Bound("upper"),
            expected.TryGetProperty("power", out JsonElement power) ? power.Deserialize<double[]>() : null);
    }
}
