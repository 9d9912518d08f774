using System.Globalization;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Xml.Linq;
using FastRate.Cli.Output;

namespace FastRate.Tests.Cli;

/// <summary>Objectives and slots in the results, and in the runs that store them.</summary>
public class ObjectiveResultTests : CommandTest
{
    // The links drown each other. Alone they get 2 and 3 bits, so 60% and 40% of the time give each 1.2.
    private const string Turns = """{"gains": [[3, 999], [999, 7]], "noise": 1, "maxPower": 1}""";

    private const string Mixed = """
        {"gains": [[3]], "noise": 1, "maxPower": 1}
        {"gains": [[3, 999], [999, 7]], "noise": 1, "maxPower": 1, "objective": "max-min", "timeSharing": true}
        {"carriers": [[[3, 99], [99, 7]], [[1, 99], [99, 0]]], "noise": 1, "maxPower": 1, "minRates": 1, "timeSharing": true}
        {"gains": [[3, 999], [999, 7]], "noise": 1, "maxPower": 1, "minRates": 2, "timeSharing": true}
        {"gains": [[1, 1, 1], [1, 1, 1], [1, 1, 1]], "noise": 1, "maxPower": 1, "objective": "proportional-fair"}
        """;

    [Fact]
    public void APlainProblemHasNoneOfTheNewFields()
    {
        Assert.Equal(
            "index name method status objective upperBound gap power rates nodes seconds message".Split(' '),
            Succeeds("solve - --format json", Turns).Lines[0].EnumerateObject().Select(field => field.Name));
        Assert.StartsWith(
            "index,name,method,status,objective,upperBound,gap,power_0,power_1,rates_0,rates_1,nodes,seconds,message\n",
            Succeeds("solve - --format csv --objective sum-rate", Turns).Output, StringComparison.Ordinal);
    }

    [Fact]
    public void ASchedulesSlotsAreInJsonCsvAndTheTable()
    {
        const string Solve = "solve - --objective max-min --time-sharing --rel-gap 1e-7";
        JsonElement row = Succeeds($"{Solve} --format json", Turns).Lines[0];
        Assert.Equal(1.2, row.GetProperty("objective").GetDouble(), 1e-6);
        Assert.Equal("0.6,0.4", Rounded(row.GetProperty("power")));
        Assert.Equal(["0.4 at 0,1", "0.6 at 1,0"], row.GetProperty("slots").EnumerateArray()
            .Select(slot => $"{slot.GetProperty("share").GetDouble():0.####} at {Rounded(slot.GetProperty("power"))}").Order());

        Succeeds($"{Solve} --output @out.csv", Turns);
        Dictionary<string, string> cells = Csv("out.csv").Single();
        double Cell(string name) => double.Parse(cells[name], CultureInfo.InvariantCulture);
        Assert.Equal(("max-min", "2", ""), (cells["objectiveName"], cells["slots"], cells["slot_2_share"]));
        Assert.Equal(
            0.4, (Cell("slot_0_share") * Cell("slot_0_power_1")) + (Cell("slot_1_share") * Cell("slot_1_power_1")), 1e-6);

        string table = Succeeds(Solve, Turns).Output;
        Assert.All([@"0\.600000  0: 1\n", @"0\.400000  1: 1\n", @"Least rate +1\.200000 bit/s/Hz"],
            pattern => Assert.Matches(pattern, table));
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("jsonl")]
    public void ShardsOfAMixedBatchMergeAndResume(string format)
    {
        File.WriteAllText(At("in.jsonl"), Mixed);
        string[] whole = Timeless(Run("solve @in.jsonl --threads 1 --format json"));
        Assert.Contains("\"slots\":null", whole[3], StringComparison.Ordinal);
        Assert.Matches(@"""share"":[\d.]+,""power"":\[\[", whole[2]);

        Succeeds($"solve @in.jsonl --threads 1 --shard 0/2 --output @a.{format}");
        string second = $"solve @in.jsonl --threads 1 --shard 1/2 --output @b.{format} --resume";
        Assert.Equal(3, Run(second).Code);
        string stored = File.ReadAllText(At($"b.{format}"));
        File.WriteAllText(At($"b.{format}"), stored[..^9]);
        Assert.Equal(3, Run(second).Code);
        string kept = stored[..stored[..^1].LastIndexOf('\n')];
        Assert.StartsWith(kept, File.ReadAllText(At($"b.{format}")), StringComparison.Ordinal);
        Assert.Equal(whole, Timeless(Run($"merge @a.{format} @b.{format} --format json")));

        string table = Run($"merge @a.{format} @b.{format} --format table").Output;
        Assert.Matches(@"Mean least rate of those with an allocation: 1\.(2000|1999)\d\d bit/s/Hz", table);
        Assert.Contains("The objective is the sum of log rates, in ln(bit/s/Hz).", table, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--objective sum-energy-efficiency --circuit-power 1", "--objective is energy-efficiency in one and sum-energy")]
    [InlineData("--objective energy-efficiency --circuit-power 2", "--circuit-power is 1 in one and 2")]
    [InlineData("--objective energy-efficiency --circuit-power 1 --inefficiency 3", "--inefficiency is not set in one and 3")]
    public void ResumingNoticesAnotherObjective(string flags, string message)
    {
        Succeeds("solve EXAMPLE --method equal --objective energy-efficiency --circuit-power 1 --output @out.csv --resume");
        Refuses($"solve EXAMPLE --method equal {flags} --output @out.csv --resume", message);
    }

    [Fact]
    public void ResumingNoticesTimeSharing()
    {
        Succeeds("solve EXAMPLE --output @out.jsonl --resume");
        Refuses("solve EXAMPLE --time-sharing --output @out.jsonl --resume", "--time-sharing is not set in one and set");
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("jsonl")]
    public void AStarvedLinkGivesMinusInfinityInEveryFormat(string format)
    {
        Succeeds($"solve - --objective proportional-fair --method greedy --resume --output @out.{format}", Turns);
        JsonElement row = Succeeds($"merge @out.{format} --format json").Lines.Single();
        Assert.Equal((JsonValueKind.Null, "0,1"), (row.GetProperty("objective").ValueKind, Rounded(row.GetProperty("power"))));
        Assert.StartsWith("Link 0 gets no rate", row.GetProperty("message").GetString(), StringComparison.Ordinal);
        Assert.Contains(",feasible,-Inf,", Succeeds($"merge @out.{format} --format csv").Output, StringComparison.Ordinal);
        Assert.Matches("Sum of log rates +-inf", Succeeds($"merge @out.{format} --format table").Output);
    }

    [Fact]
    public void ALinkThatCanHaveNoRateIsLeftOutAndSaidToBe()
    {
        const string Deaf = """{"gains": [[7, 0], [0, 0]], "noise": 1, "maxPower": 1, "objective": "proportional-fair"}""";
        JsonElement row = Succeeds("solve - --format json", Deaf).Lines[0];
        Assert.Equal(Math.Log(3), row.GetProperty("objective").GetDouble(), 2e-4);
        Assert.Matches("(?i)link 1.*left out", row.GetProperty("message").GetString());
        Assert.Matches("(?i)link 1.*left out", Succeeds("solve -", $"{Deaf}\n{Deaf}").Output);
    }

    // One link with a rate of 0.5, which draws 2 W.
    [Theory]
    [InlineData("max-min", @"Least rate +0\.500000 bit/s/Hz, 500 kbit/s\n")]
    [InlineData("energy-efficiency --circuit-power 1", @"Energy efficiency +0\.250000 bit/J/Hz, 250 kbit/J\n")]
    [InlineData("proportional-fair --weights 2", @"Weighted sum of log rates +-1\.386294 ln\(bit/s/Hz\)\n")]
    public void ATableNamesTheObjectiveAndItsUnit(string objective, string line)
    {
        const string Command = "solve - --noise 1 --max-power 1 --bandwidth 1MHz --method equal --objective";
        string table = Succeeds($"{Command} {objective}", "0.41421356237309503").Output;
        Assert.Matches(line, table);
        Assert.Matches(@"0\.500000 +500 kbit/s", table);
        Assert.DoesNotContain("sum rate", table, StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public void ABadFirstInstanceIsNotTakenForASumRate()
    {
        string table = Run("solve - --objective max-min --method equal", $"{Turns.Replace('3', 'x')}\n{Turns}").Output;
        Assert.Contains("The objective is the least rate", table, StringComparison.Ordinal);
        Assert.DoesNotContain("sum rate", table, StringComparison.Ordinal);
    }

    [Fact]
    public void TheGapOfANegativeObjectiveIsAShareOfItsMagnitude() =>
        Assert.Equal(("25%", "-1.999999"), (Wording.Percent(0.5, -2), Wording.Bound(-1.9999999)));

    [Fact]
    public void APlotNamesTheObjective()
    {
        Succeeds("solve EXAMPLE --objective energy-efficiency --circuit-power 1 --plot @one.svg");
        Assert.Contains("Energy efficiency (bit/J/Hz)", XDocument.Load(At("one.svg")).Root!.Value, StringComparison.Ordinal);
    }

    [Fact]
    public void LeastPowerJustMeetsTheMinimumRates()
    {
        const string Pair = """{"gains": [[2, 1], [1, 3]], "noise": 1, "maxPower": 1, "minRates": 1}""";
        JsonElement row = Succeeds("solve - --method least-power --format json", Pair).Lines[0];
        Assert.Equal(
            ("least-power", "feasible", "0.8,0.6"),
            (row.GetProperty("method").GetString(), row.GetProperty("status").GetString(), Rounded(row.GetProperty("power"))));
        Assert.Equal(3, Run("solve - --method least-power --max-power 0.7", Pair).Code);
    }

    private static string Rounded(JsonElement list) =>
        string.Join(',', list.EnumerateArray().Select(item => Math.Round(item.GetDouble(), 4)));

    private static string[] Timeless(Outcome outcome) => [.. outcome.Lines.Select(line =>
    {
        JsonObject row = JsonObject.Create(line)!;
        row.Remove("seconds");
        return row.ToJsonString();
    })];
}
