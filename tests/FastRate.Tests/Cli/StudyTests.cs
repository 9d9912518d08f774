using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;
using FastRate.Cli.Studies;

namespace FastRate.Tests.Cli;

public class StudyTests : CommandTest
{
    // Two links that drown each other: alone, the better one gets 2, 3 and 4 bits.
    private const string Pairs = """
        {"gains": [[3, 99], [99, 1]], "noise": 1, "maxPower": 1}
        {"gains": [[7, 99], [99, 3]], "noise": 1, "maxPower": 1}
        {"gains": [[15, 99], [99, 1]], "noise": 1, "maxPower": 1}
        """;

    [Fact]
    public void SweepReproducesTheReferenceAndRecordsHowToRepeatIt()
    {
        Succeeds("sweep EXAMPLE --snr -10:5:50 --output @sweep.csv --plot @sweep.png");
        Dictionary<string, string>[] rows = Csv("sweep.csv");
        Assert.Equal(13 * 6, rows.Length);
        Assert.All(rows, row =>
        {
            Dictionary<string, double> known = ReferenceCase.Sweep().Single(point => point["snr_db"] == Number(row["snrDb"]));
            string column = row["method"] == "auto" ? "optimum" : row["method"].Replace('-', '_');
            Assert.Equal(known[column], Number(row["meanSumRate"]), 6e-7);
        });
        Assert.All(["version", "command", "relativeGap", "inputSha256", "processor"], column => Assert.NotEmpty(rows[0][column]));
        Assert.Equal("PNG"u8, File.ReadAllBytes(At("sweep.png")).AsSpan(1, 3));
    }

    [Fact]
    public void CompareScoresTheUsersPowersAndFlagsThoseThatBreakALimit()
    {
        // They get 2 of 2 bits, 2 of 3, and then go over the limit.
        File.WriteAllText(At("=mine&b.csv"), "p0,p1\n1,0\n0,1\n1.5,0\n");
        Outcome outcome = Succeeds(
            "compare - --methods greedy --powers @=mine&b.csv --output @out.csv --details @details.csv --plot @out.svg", Pairs);
        Dictionary<string, string> greedy = Csv("out.csv")[0], mine = Csv("out.csv")[1];
        Assert.Equal((3, 1), (Math.Round(Number(greedy["meanSumRate"]), 9), Number(greedy["optimalLow"])));
        string[] columns =
            ["meanSumRate", "meanShareLow", "meanShareHigh", "p5ShareLow", "worstShareLow", "optimalLow", "failed"];
        double[] expected = [4.0 / 3, 5.0 / 9, 5.0 / 9, 0.1 * 2 / 3, 0, 1.0 / 3, 1];
        Assert.Equal(
            expected.Select(value => Math.Round(value, 9)), columns.Select(column => Math.Round(Number(mine[column]), 9)));
        Assert.Equal("'=mine&b.csv", mine["method"]);
        Assert.Contains("instance 2: link 0 has a power of 1.5, over its maxPower of 1", outcome.Error, StringComparison.Ordinal);
        Assert.Contains("over its maxPower", Csv("details.csv")[5]["fault"], StringComparison.Ordinal);
        Assert.Contains(XDocument.Load(At("out.svg")).Descendants(), element => element.Value.Trim() == "=mine&b.csv");
    }

    [Fact]
    public void AnUnprovedOptimumGivesRanges()
    {
        var comparison = new Comparison(["a"], (1e-6, 0));
        comparison.Add(0, new(SolveStatus.TimeLimit, 8, 10, 5, 1), [Heuristic(8, seconds: 1)]);
        comparison.Add(1, new(SolveStatus.Optimal, 4, 4, 5, 1), [Heuristic(2, seconds: 3)]);
        comparison.Add(2, new(SolveStatus.Infeasible, 0, 0, 0, 1), [Heuristic(0, seconds: 9)]);
        MethodSummary summary = comparison.Summarise(0);
        Assert.Equal((new Interval(0.65, 0.75), new Interval(0, 0.5), 5, 2, 2.98),
            (summary.MeanScore, summary.Optimal, summary.MeanObjective, summary.MedianSeconds, summary.P99Seconds));
        Assert.Contains("65.00% to 75.00%", new ComparisonReport(comparison).Table(), StringComparison.Ordinal);
        Assert.DoesNotContain("proved optimum", new ComparisonReport(comparison).Table(), StringComparison.Ordinal);
    }

    [Fact]
    public void RunsThatHitTheLimitAreNotTakenForFinished()
    {
        static Trial Done(double seconds) => new(SolveStatus.Optimal, 5, 5, (long)(100 * seconds), seconds);
        static Trial Stopped(double gap) => new(SolveStatus.TimeLimit, 5, 5 + gap, 999, 9);
        ScalePoint one = new(8, Method.Auto, 1, [Done(2), Done(4), Done(6), Stopped(1), Stopped(3)], TimeSpan.FromSeconds(9));
        ScalePoint two = one with { Threads = 2, Trials = [Done(1), Done(3), Done(4), Done(8), Stopped(1)] };
        Assert.Equal((2.8, 6, double.PositiveInfinity), (one.Seconds(10), one.Seconds(50), one.Seconds(90)));
        Assert.Equal((600, 0.6, 2, 1.5), (one.Nodes(50), one.ProvedShare, one.RemainingGap(50), two.SpeedUpOver(one)));
        Assert.Equal(40, one.RemainingPercent(50)!.Value, 1e-12);
        Assert.Contains(" 40% ", new Scaling { Points = { one } }.Table(), StringComparison.Ordinal);
    }

    [Fact]
    public void ScaleReportsEachSizeMethodAndNumberOfThreads()
    {
        static string Summary(JsonElement row) =>
            $"{row.GetProperty("links")} {row.GetProperty("threads")} {row.GetProperty("provedShare")} "
            + row.GetProperty("medianSeconds").ValueKind;
        Outcome outcome = Succeeds(
            "scale rayleigh --links 4,48 --count 3 --seed 5 --total-power 1 --node-limit 100 --threads 1,2 "
            + "--output @scale.json --plot @scale.svg");
        JsonElement study = JsonElement.Parse(File.ReadAllText(At("scale.json")));
        Assert.Equal(5, study.GetProperty("seed").GetInt32());
        Assert.Equal(
            ["4 1 1 Number", "4 2 1 Number", "48 1 0 Null", "48 2 0 Null"],
            study.GetProperty("rows").EnumerateArray().Select(Summary));
        Assert.Contains("limit", outcome.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void SolvePlotsPowersRatesAndBounds()
    {
        Succeeds("solve EXAMPLE --plot @one.svg");
        Assert.All(["Rate (bit/s/Hz)", "upper bound", "best found"],
            label => Assert.Contains(label, XDocument.Load(At("one.svg")).Root!.Value, StringComparison.Ordinal));
        Refuses("solve - --plot @one.png", "--take 1", Pairs);
    }

    [Theory]
    [InlineData("generate mesh --links 3", "not a scenario")]
    [InlineData("generate hex --links 7 --snr 3", "--snr is a parameter of rayleigh")]
    [InlineData("scale rayleigh --links 4 --plot -", "must end in .png or .svg")]
    [InlineData("generate d2d --links 5000", "from 1 to 4096")]
    [InlineData("sweep EXAMPLE --snr 0:0:9", "FROM:STEP:TO")]
    [InlineData("compare EXAMPLE --plot @plot.pdf", ".png or .svg")]
    [InlineData("scale rayleigh --links 2,3 --weights 1,2", "weights has 2 values")]
    public void BadUsageIsExplainedBeforeAnyWork(string command, string message) => Refuses(command, message);

    private static Trial Heuristic(double sumRate, double seconds) =>
        new(SolveStatus.Feasible, sumRate, double.PositiveInfinity, 0, seconds);

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
