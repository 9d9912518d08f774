using System.Text.Json;
using System.Text.RegularExpressions;

namespace FastRate.Tests.Cli;

/// <summary>Stations, budgets and carriers in solve, merge and generate.</summary>
public partial class CarrierSolveTests : CommandTest
{
    private const string Users = "9,2\n3,8\n7,4\n";

    private const string Mixed = """
        {"gains": [[3, 1], [1, 2]], "noise": 1, "maxPower": [1, 2]}
        {"carriers": [[[2]], [[1]], [[4]]], "noise": 1, "maxPower": 6}
        {"gains": [[-1]]}
        {"carriers": [[[3, 1], [1, 2]]], "noise": 1, "maxCarrierPower": [3, 4]}
        """;

    [Theory]
    [InlineData("--serving strongest --station-power 30dBm,4")]
    [InlineData("--serving 0,1,0 --budget 0,2:30dBm --budget 1:4")]
    public void StationsGetTheirBudgets(string flags)
    {
        JsonElement result = Succeeds($"solve - --noise 1 {flags} --method equal --format json", Users).Lines[0];
        Assert.Equal([0.5, 4, 0.5], result.GetProperty("power").EnumerateArray().Select(one => Math.Round(one.GetDouble(), 9)));
    }

    [Fact]
    public void OneLinkOnCarriersIsWaterfillingUpToItsCaps()
    {
        const string Solve = "solve - --carriers --layout flat-rows --noise 1 --max-power 3 --abs-gap 1e-7 --format json";
        double Objective(string flags) => Succeeds($"{Solve} {flags}", "4\n0.5\n").Lines[0].GetProperty("objective").GetDouble();
        Assert.Equal(Math.Log2(10.5 * 1.3125), Objective(""), 1e-6);
        Assert.Equal(Math.Log2(9 * 1.5), Objective("--max-carrier-power 2"), 1e-6);
        Assert.Equal(Math.Log2(2 * 2), Objective("--max-sinr 0dB"), 1e-6);
    }

    [Theory]
    [InlineData("--serving 0,1 --max-power 1", "serving has 2 values, but it needs one for each user (3). If the users")]
    [InlineData("--serving 1,2,1 --max-power 1", "serving[1] is 2, but the stations are numbered from 0 to 1")]
    [InlineData("--serving strongst", "Did you mean 'strongest'?")]
    [InlineData("--serving strongest", "give --station-power")]
    [InlineData("--serving strongest --station-power 1,2,3", "stationPower has 3 values")]
    [InlineData("--serving strongest --station-power -1", "--station-power -1")]
    [InlineData("--serving strongest --layout stacked", "--serving takes the layouts")]
    [InlineData("--serving strongest --budget 0,3:1", "budgets[0].links[1] is 3")]
    [InlineData("--serving strongest --budget 0,1:1", "Nothing limits the power of link 2")]
    [InlineData("--serving strongest --station-power 1 --method waterfilling", "waterfilling does not take budgets")]
    [InlineData("--station-power 1", "--station-power needs --serving")]
    [InlineData("--max-power 1", "unless --serving")]
    [InlineData("--budget 0:1 --budget 1,1:2", "--budget 1,1:2: budgets[1].links[1] names link 1 a second time")]
    [InlineData("--budget 0,1", "--budget 0,1: expected links, a colon and a power")]
    [InlineData("--max-sinr -1", "--max-sinr -1")]
    public void MistakesAreNamed(string flags, string message) => Refuses($"solve - --noise 1 {flags}", message, Users);

    [Fact]
    public void PowerHasAListForEachCarrierOnlyWhereCarriersWereGiven() => Assert.Equal(
        ["[1,2]", "[[2],[2],[2]]", "null", "[[3,4]]"],
        Run("solve - --method equal --format json", Mixed).Lines.Select(line => line.GetProperty("power").GetRawText()));

    [Theory]
    [InlineData("csv")]
    [InlineData("jsonl")]
    public void ShardsOfDifferentShapesAreResumedAndMerged(string format)
    {
        File.WriteAllText(At("in.jsonl"), Mixed);
        const string Solve = "solve @in.jsonl --method equal";
        Run($"{Solve} --shard 0/2 --output @0.{format}");
        Succeeds($"{Solve} --shard 1/2 --output @1.{format}");
        string whole = File.ReadAllText(At($"1.{format}"));
        File.WriteAllText(At($"1.{format}"), whole[..^9]);
        Succeeds($"{Solve} --shard 1/2 --output @1.{format} --resume");
        string finished = whole[..whole.LastIndexOf('\n', whole.Length - 2)];
        Assert.StartsWith(finished, File.ReadAllText(At($"1.{format}")), StringComparison.Ordinal);
        Assert.Equal(
            Seconds().Replace(Run($"{Solve} --format json").Output, ""),
            Seconds().Replace(Run($"merge @0.{format} @1.{format} --format json").Output, ""));
    }

    [Fact]
    public void OnlyCarriersAddColumnsAndFieldsOfTheRecord()
    {
        Run("solve - --method equal --output @wide.csv", Mixed);
        Dictionary<string, string> row = Csv("wide.csv")[1];
        Assert.Equal(("3", "2", ""), (row["carriers"], row["power_2_0"], row["power_2_1"]));
        Succeeds("solve EXAMPLE --budget 0,1:0.5 --method equal --output @plain.csv --resume");
        Assert.Contains("gap,power_0,power_1,power_2,rates_0", File.ReadAllText(At("plain.csv")), StringComparison.Ordinal);
        Assert.DoesNotContain("carriers", File.ReadAllText(At("plain.csv.run")), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--budget 0,1:1", "--budget 0,1:1000mW", "--budget 0,1:1 --budget 1:1")]
    [InlineData("--max-sinr 10dB", "--max-sinr 10", "--max-sinr 11")]
    [InlineData("--max-carrier-power 1", "--max-carrier-power 1W", "")]
    [InlineData("--carriers", "--carriers", "")]
    [InlineData("--serving 0,0", "--serving [0,0]", "--serving strongest")]
    [InlineData("--serving 0,0 --station-power 1", "--serving 0,0 --station-power 0dBW", "--serving 0,0 --station-power 2")]
    public void ResumingNoticesAChangedFlag(string flags, string same, string other)
    {
        const string Solve = "solve - --noise 1 --max-power 1 --method equal --output @out.csv --resume", Gains = "9,2\n3,8\n";
        Succeeds($"{Solve} {flags}", Gains);
        Succeeds($"{Solve} {same}", Gains);
        Refuses($"{Solve} {other}", $"from a different run: {flags.Split(' ').Last(word => word[0] == '-')} is", Gains);
    }

    [Fact]
    public void APipeThatOutgrowsItsColumnsSaysSo()
    {
        string[] lines = Mixed.Split('\n');
        Outcome outcome = Run("solve - --method equal --format csv", string.Join('\n', lines[0], lines[0], lines[1]));
        Assert.Contains("Instance 2 has 1 link on 3 carriers, but the output has room", outcome.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(6)]
    public void ThousandsOfCarriersMakeAShortTableAndAPlot(int links)
    {
        Succeeds($"generate hex --links {links} --carriers 4096 --output @in.npy");
        string table = Succeeds("solve @in.npy --carriers --noise 1e-16 --max-power 20 --method equal --plot @a.svg").Output;
        Assert.InRange(table.Count('\n'), 10, 35);
        Assert.All(table.Split('\n')[..^2], line => Assert.InRange(line.Length, 0, 100));
        Assert.Contains("Carrier", File.ReadAllText(At("a.svg")), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("npy", 3)]
    [InlineData("mat", 2)]
    [InlineData("npz", 1)]
    [InlineData("csv", 1)]
    public void GeneratedGainsWithTheFlagsShownAreTheGeneratedProblems(string format, int count)
    {
        string generate = $"generate hex --links 4 --users-per-cell 2 --carriers 3 --count {count} --max-sinr 9";
        string flags = Succeeds($"{generate} --output @g.{format}").Error.Split("Solve it with ")[1].Trim();
        IEnumerable<string> Rates(string input, string lines = "") =>
            Succeeds($"solve {input} --method equal --format json", lines).Lines.Select(line => $"{line.GetProperty("rates")}");
        Assert.Equal(Rates("-", Succeeds(generate).Output), Rates($"@g.{format} {flags}"));
    }

    [Theory]
    [InlineData("", """[{"links":[0,1],"limit":20},{"links":[2,3],"limit":20}]""")]
    [InlineData("--station-power 1,2 --total-power 9", """[{"links":[0,1],"limit":1},{"links":[2,3],"limit":2}]""")]
    [InlineData("--budget 0,1,2,3:5", """[{"links":[0,1,2,3],"limit":5}]""")]
    [InlineData("--total-power 9", null)]
    public void FlagsReplaceTheScenariosBudgets(string flags, string? budgets) => Assert.Equal(
        budgets,
        Succeeds($"generate hex --links 4 --users-per-cell 2 {flags}").Lines[0].TryGetProperty("budgets", out JsonElement found)
            ? found.GetRawText()
            : null);

    [Theory]
    [InlineData("generate hex --links 7 --users-per-cell 3", "multiple of 3")]
    [InlineData("generate hex --links 4000 --carriers 5", "at most 67108864 gains")]
    [InlineData("generate d2d --links 4 --carriers 2", "--carriers is a parameter of hex")]
    [InlineData("generate rayleigh --links 4 --station-power 2", "--station-power is a parameter of hex")]
    [InlineData("scale hex --links 4 --serving 0,1", "expected one of strongest")]
    [InlineData("scale hex --links 3,4,6 --users-per-cell 3", "multiple of 3")]
    [InlineData("scale hex --links 4 --carriers 2 --methods auto,greedy", "greedy does not take carriers")]
    public void ScenariosRefuseWhatDoesNotFit(string command, string message) => Refuses(command, message);

    [GeneratedRegex("\"seconds\":[^,]*")]
    private static partial Regex Seconds();
}
