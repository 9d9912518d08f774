using System.Globalization;
using System.Runtime.CompilerServices;
using FastRate.Cli.Studies;

namespace FastRate.Tests.Cli;

/// <summary>Budgets and carriers in compare, sweep and scale.</summary>
public class CarrierStudyTests : CommandTest
{
    private const string Problem = """
        {"carriers": [[[3, 0], [0, 1]], [[1, 0], [0, 7]], [[1, 0], [0, 1]]], "noise": 1,
         "maxPower": 2, "maxCarrierPower": 1, "budgets": [{"links": [0, 1], "limit": 5, "coefficients": [1, 2]}]}
        """;

    [Theory]
    [InlineData("1,0\n0,1\n0,0", "")]
    [InlineData("1,0,0\n0,1,0", "")]
    [InlineData("1,0,0,1,0,0", "")]
    [InlineData("0,1\n1,0\n0,1\n0,0", "")]
    [InlineData("0,0\n0,1.5\n0,0", "link 1 has a power of 1.5 on carrier 1, over its maxCarrierPower of 1")]
    [InlineData("1,0\n1,0\n1,0", "the powers of link 0 add up to 3, over its maxPower of 2")]
    [InlineData("1,1\n1,1\n0,0", "the powers take 6 of budgets[0], over its limit of 5")]
    public void YourOwnPowersAreScoredAndChecked(string powers, string fault)
    {
        File.WriteAllText(At("mine.csv"), powers);
        var mine = new UserPowers(At("mine.csv"), null, new(1, new(Links: 2, Carriers: 3), 1, 2), allowsMore: false);
        Trial trial = mine.Score(0, Fixtures.Read(Problem, new())[0].Problem!);
        Assert.Equal(fault, trial.Message ?? "");
        Assert.Equal(fault == "" ? 5 : 0, trial.Objective, 1e-12);
    }

    [Fact]
    public void PowersOfABatchHaveThreeAxes()
    {
        File.WriteAllText(At("mine.txt"), "[[[0, 0], [0, 0], [0, 0]], [[1, 0], [0, 1], [0, 0]]]");
        Succeeds("compare - --methods equal --powers @mine.txt --details @details.csv", $"{Problem}\n{Problem}");
        Assert.Equal(5, Number(Csv("details.csv")[3]["sumRate"]), 1e-12);
        Refuses("compare - --powers @mine.txt", "it needs 1 × 3 × 2 real numbers", Problem);
    }

    [Theory]
    [InlineData("compare -")]
    [InlineData("sweep - --snr 0")]
    public void MethodsThatDoNotTakeEveryInstanceAreLeftOutOrRefused(string study)
    {
        const string Batch = """{"gains": [[1]], "noise": 1, "maxPower": 1}""" + "\n" + Problem;
        string note = Succeeds($"{study} --output @out.csv", Batch).Output.Split("do not take this problem:")[1];
        Assert.Contains("greedy", note, StringComparison.Ordinal);
        Assert.DoesNotContain(Csv("out.csv"), row => row["method"] == "greedy");
        Refuses($"{study} --methods auto,greedy", "instance 1: Method greedy does not take carriers", Batch);
    }

    // Whatever limits a link of gain 1, an even spread has the SNR on each of its two carriers.
    [Theory]
    [InlineData("--total-power 6")]
    [InlineData("--max-power 6")]
    [InlineData("--max-carrier-power 3")]
    [InlineData("--budget 0:6 --max-carrier-power 5")]
    public void TheSnrIsThatOfAnEvenSpread(string limit)
    {
        Succeeds($"sweep - --snr 10 --methods equal {limit} --output @out.csv", """{"carriers": [[[1]], [[1]]]}""");
        Dictionary<string, string> row = Csv("out.csv").Single();
        Assert.Equal(2 * Math.Log2(11), Number(row["meanSumRate"]), 1e-9);
        Assert.Equal(3, Number(row["power_1_0"]), 1e-9);
    }

    [Fact]
    public void ScaleTakesUsersAndCarriers()
    {
        Succeeds("scale hex --links 2,4 --users-per-cell 2 --carriers 2 --count 2 --rel-gap 0.01 --output @out.csv");
        Assert.All(Csv("out.csv"), row => Assert.Equal("1", row["provedShare"]));
    }

    [Theory]
    [InlineData("downlink.json")]
    [InlineData("two-lines.json")]
    public void TheExamplesAreProved(string name) =>
        Assert.Equal("optimal", Succeeds("solve - --format json", Example(name)).Lines[0].GetProperty("status").GetString());

    private static string Example(string name, [CallerFilePath] string here = "") =>
        File.ReadAllText(Path.Combine(Path.GetDirectoryName(here)!, "..", "..", "..", "examples", name));

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
