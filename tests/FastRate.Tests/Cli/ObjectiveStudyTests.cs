using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;
using FastRate.Cli.Output;
using FastRate.Cli.Studies;

namespace FastRate.Tests.Cli;

/// <summary>Objectives and time sharing in compare, sweep and scale.</summary>
public class ObjectiveStudyTests : CommandTest
{
    // The links do not hear each other, so full power is best for the rates: 2 and 3 bits. A third of it gives link 0 one.
    private const string Apart = """{"gains": [[3, 0], [0, 7]], "noise": 1, "maxPower": 1}""";

    protected override bool IgnoresTimes => true;

    [Fact]
    public void CompareGivesSharesOfTheChosenObjective()
    {
        File.WriteAllText(At("mine.csv"), "0.3333333333333333,1\n");
        string table = Succeeds("compare - --objective max-min --rel-gap 1e-7 --powers @mine.csv -o @out.csv", Apart).Output;
        Dictionary<string, string> mine = Csv("out.csv")[^1];
        Assert.Equal(1, Number(mine["meanObjective"]), 1e-9);
        Assert.Equal(0.5, Number(mine["meanShareLow"]), 1e-6);
        Assert.Equal(("max-min", "bit/s/Hz"), (mine["objectiveName"], mine["unit"]));
        Assert.Contains("Least rate", table, StringComparison.Ordinal);
        Assert.DoesNotContain("sum rate", table, StringComparison.OrdinalIgnoreCase);
    }

    [Fact]
    public void CompareGivesDifferencesWhereTheObjectiveMayBeNegative()
    {
        // They are optimal twice, halve a rate once, starve a link, and break a limit.
        File.WriteAllText(At("mine.csv"), "1,1\n1,1\n0.3333333333333333,1\n0,1\n2,1\n");
        Outcome outcome = Succeeds(
            "compare - --objective proportional-fair --abs-gap 1e-7 --methods equal --powers @mine.csv --output @out.json "
            + "--details @details.csv --plot @out.svg", string.Join('\n', Enumerable.Repeat(Apart, 5)));
        JsonElement mine = JsonElement.Parse(File.ReadAllText(At("out.json"))).GetProperty("rows")[1];
        double Figure(string name) => mine.GetProperty(name).GetDouble();
        Assert.Equal(-Math.Log(2), Figure("medianDifferenceLow"), 1e-6);
        Assert.Equal((1, 1, 0.4), (Figure("starved"), Figure("failed"), Figure("optimalLow")));
        Assert.Equal(JsonValueKind.Null, mine.GetProperty("meanDifferenceLow").ValueKind);
        Assert.Equal(Math.Log(3), Number(Csv("details.csv")[5]["objective"]), 1e-9);
        Assert.Matches(@"mine\.csv +│ +-inf │ +-inf │ +-0\.6931 │", outcome.Output);
        Assert.DoesNotMatch("NaN|[Ss]hare", outcome.Output);
        Assert.Contains("minus the optimum", XDocument.Load(At("out.svg")).Root!.Value, StringComparison.Ordinal);
    }

    [Fact]
    public void AFailureNeverBeatsANegativeOptimum()
    {
        var comparison = new Comparison(["near", "failed"], (0, 0.1), Objective.ProportionalFair);
        var near = new Trial(SolveStatus.Feasible, -4.25, double.PositiveInfinity, 0, 1);
        var failed = Trial.Of(new(0, null, Method.Equal, SolveStatus.NotFound) { Goal = Objective.ProportionalFair });
        comparison.Add(0, new(SolveStatus.TimeLimit, -4, -3, 5, 1), [near, failed]);
        Assert.Equal((new(-1.25, -0.25), new(0, 1)), (comparison.Summarise(0).MeanScore, comparison.Summarise(0).Optimal));
        Assert.Equal((double.NegativeInfinity, 0), (comparison.Summarise(1).Worst.Most, comparison.Summarise(1).Optimal.Most));
        string table = new ComparisonReport(comparison, new ObjectiveUnits(Objective.ProportionalFair)).Table();
        Assert.Contains("-1.2500 to -0.2500", table, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", false)]
    [InlineData(""", "minRates": 0""", false)]
    [InlineData(""", "minRates": 1""", true)]
    public void LeastPowerIsComparedOnlyWithMinimumRates(string field, bool compared)
    {
        Succeeds("compare - --output @out.csv", $"{Apart}\n{Apart[..^1]}{field}}}");
        Assert.Equal(compared, Csv("out.csv").Any(row => row["method"] == "least-power"));
    }

    [Theory]
    [InlineData("compare -")]
    [InlineData("sweep - --snr 0")]
    public void AStudyTakesOneObjectiveAndMethodsThatTakeIt(string study)
    {
        string mixed = $$"""{{Apart}}{{'\n'}}{{Apart[..^1]}}, "objective": "max-min"}""";
        Refuses(study, "instance 0 has objective sum-rate and instance 1 has max-min", mixed);
        Refuses($"{study} --objective max-min --methods dc", "Method dc does not take objective max-min", mixed);
        Refuses($"{study} --time-sharing --methods dc", "Method dc does not take timeSharing", Apart);
    }

    [Fact]
    public void SweepShowsANegativeObjective()
    {
        const string Command = "sweep - --snr -10 --objective proportional-fair --methods auto,equal --bandwidth 1MHz";
        string table = Succeeds($"{Command} --output @out.csv --plot @out.svg", Apart).Output;
        double expected = Math.Log(Math.Log2(1.3) * Math.Log2(1.7));
        Assert.All(Csv("out.csv"), row => Assert.Equal(expected, Number(row["meanObjective"]), 2e-4));
        Assert.Contains($"{expected:F6}", table, StringComparison.Ordinal);
        Assert.DoesNotContain("kbit/s", table, StringComparison.Ordinal);
        Assert.Contains("Sum of log rates (ln(bit/s/Hz))", XDocument.Load(At("out.svg")).Root!.Value, StringComparison.Ordinal);
    }

    [Fact]
    public void SweepKeepsTheSlotsOfOneInstance()
    {
        Succeeds("sweep - --snr 0 --objective max-min --time-sharing --methods auto,equal --output @out.csv",
            """{"gains": [[3, 999], [999, 3]], "maxPower": 1}""");
        Dictionary<string, string>[] rows = Csv("out.csv");
        Assert.Equal(0.5, Number(rows[0]["slot_1_share"]), 1e-3);
        Assert.Equal(("1", ""), (rows[1]["slot_0_share"], rows[1]["slot_1_share"]));
    }

    [Fact]
    public void ScaleAveragesTheChosenObjective()
    {
        const string Scenario = "rayleigh --links 3 --count 2 --objective energy-efficiency --circuit-power 1";
        string table = Succeeds($"scale {Scenario} --output @out.csv").Output;
        double mean = Succeeds("solve - --format json", Succeeds($"generate {Scenario}").Output).Lines
            .Average(row => row.GetProperty("objective").GetDouble());
        Assert.Equal(mean, Number(Csv("out.csv").Single()["meanObjective"]), 1e-4 * mean);
        Assert.Contains("The energy efficiency is a mean, in bit/J/Hz.", table, StringComparison.Ordinal);
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
