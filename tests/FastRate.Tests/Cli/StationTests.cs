using System.Globalization;
using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.Json;
using FastRate.Data;

namespace FastRate.Tests.Cli;

public class StationTests : CommandTest
{
    // Nobody hears the other station, so each serves its best user at full power. The third station has no users.
    private const string Apart =
        """{"gains": [[1, 0, 0], [3, 0, 0], [0, 7, 0]], "serving": [0, 0, 1], "stationPower": 1, "noise": 1}""";

    private const string Tones = """
        {"carriers": [[[3, 0], [1, 0], [0, 0]], [[1, 0], [3, 0], [0, 1]]], "serving": [0, 0, 1], "stationPower": 2, "noise": 1}
        """;

    private const string Plain = """{"gains": [[1, 0], [0, 3]], "maxPower": 1, "noise": 1}""";

    protected override bool IgnoresTimes => true;

    [Fact]
    public void EachFormatSaysWhoIsServed()
    {
        File.WriteAllLines(At("mixed.jsonl"), [Apart, Tones, Plain]);
        JsonElement[] lines = Succeeds("solve @mixed.jsonl --format json").Lines;
        string?[] ServedIn(JsonElement[] results) =>
            [.. results.Select(line => line.TryGetProperty("served", out JsonElement served) ? served.GetRawText() : null)];
        Assert.Equal(new[] { "[1,2,-1]", "[[0,-1],[1,2]]", null }, ServedIn(lines));
        Assert.Equal(5, lines[0].GetProperty("objective").GetDouble(), 1e-3);

        Succeeds("solve @mixed.jsonl --output @all.csv");
        string[] columns = ["served_0_0", "served_0_1", "served_0_2", "served_1_0", "served_1_1", "served_1_2"];
        Assert.Equal(
            ["1,2,-1,,,", "0,-1,,1,2,", ",,,,,"],
            Csv("all.csv").Select(row => string.Join(',', columns.Select(one => row[one]))));
        Assert.Equal(ServedIn(lines), ServedIn(Succeeds("merge @all.csv --format json").Lines));

        Succeeds("merge @all.csv --output @all.npz");
        using ZipArchive archive = ZipFile.OpenRead(At("all.npz"));
        using var array = new MemoryStream();
        archive.GetEntry("served.npy")!.Open().CopyTo(array);
        Assert.Equal(
            [1, 2, -1, -1, -1, -1, 0, -1, -1, 1, 2, -1],
            MemoryMarshal.Cast<byte, long>(array.ToArray().AsSpan()[^(18 * 8)..])[..12].ToArray());
        Assert.Contains("      0     0    1\n      1     -    2\n", Succeeds("solve -", Tones).Output, StringComparison.Ordinal);
    }

    [Fact]
    public void NobodyIsServedWithoutAnAllocation() => Assert.Equal(
        JsonValueKind.Null, Run("solve - --min-rates 9 --format json", Apart).Lines[0].GetProperty("served").ValueKind);

    [Fact]
    public void ASetLeavesOneLinkOnAndIsPartOfTheRun()
    {
        File.WriteAllLines(At("two.jsonl"), [Plain, Plain]);
        Succeeds("solve @two.jsonl --exclusive 0,1 --output @out.csv");
        Assert.All(Csv("out.csv"), row => Assert.Equal(("0", "1"), (row["power_0"], row["power_1"])));
        Refuses("solve @two.jsonl --output @out.csv --resume", "--exclusive is 0,1 in one and not set in the other");
    }

    [Theory]
    [InlineData("solve - --exclusive 0,2", "exclusive[0][1] is 2")]
    [InlineData("solve - --exclusive 1,1", "--exclusive 1,1: it names link 1 a second time")]
    [InlineData("solve - --exclusive station", "expected one of stations")]
    [InlineData("solve - --exclusive stations", "--exclusive stations needs --serving")]
    [InlineData("solve - --station-power 1", "--station-power needs --serving")]
    [InlineData("solve - --exclusive 0,1 --method dc", "does not take exclusive")]
    [InlineData("split - --exclusive 0,1 --parts 2", "exclusive cannot be split")]
    [InlineData("generate d2d --links 2 --exclusive stations", "--exclusive stations is a parameter of hex")]
    [InlineData("generate hex --links 2 --serving strongest --carriers 2 --output @a.csv", "cannot hold users × stations")]
    public void WhatDoesNotFitIsRefusedByName(string command, string message) => Refuses(command, message, Plain);

    [Theory]
    [InlineData("1,0,1", "--exclusive 1,0 --exclusive 2,0", "links 2 and 0 both have power, but exclusive[1] allows only one")]
    [InlineData("0.5,0.5,0", "--exclusive stations", "links 0 and 1 both have power, but station 0 allows only one")]
    [InlineData("0,0,2", "--exclusive stations", "station 1 sends 2, over its stationPower of 1")]
    [InlineData("1e-9,1,1", "--exclusive stations", null)]
    public void PowersThatBreakASetOrAStationAreReported(string powers, string flags, string? message)
    {
        File.WriteAllText(At("mine.csv"), powers);
        Outcome outcome = Succeeds($"compare - {flags} --powers @mine.csv --details @details.csv", Apart);
        Assert.Equal(message is not null, outcome.Error.Contains(message ?? "breaks", StringComparison.Ordinal));
        Assert.Equal(message is null ? "5" : "", Csv("details.csv")[^1]["sumRate"]);
    }

    [Fact]
    public void StudiesTakeSets()
    {
        Succeeds("sweep - --snr 0 --exclusive 0,1 --output @sweep.csv", Plain);
        Assert.Equal(2, Csv("sweep.csv").Max(row => double.Parse(row["meanSumRate"], CultureInfo.InvariantCulture)), 1e-3);
        Succeeds("scale hex --links 6 --users-per-cell 2 --serving strongest --exclusive stations --count 1");
    }

    [Fact]
    public void ASplitOfStationsMergesIntoTheWholeResult()
    {
        Succeeds("generate hex --links 7 --serving strongest --output @cells.jsonl");
        Succeeds("split @cells.jsonl --parts 2 --output @parts.jsonl");
        Succeeds("solve @parts.jsonl --output @proof.csv");
        JsonElement merged = Succeeds("merge @proof.csv --format json").Lines[0];
        JsonElement whole = Succeeds("solve @cells.jsonl --format json").Lines[0];
        Assert.Equal(whole.GetProperty("objective").GetDouble(), merged.GetProperty("objective").GetDouble(), 0.01);
        Assert.Equal(whole.GetProperty("served").GetRawText(), merged.GetProperty("served").GetRawText());
    }

    [Theory]
    [InlineData("npy")]
    [InlineData("mat")]
    public void TheFlagsThatGeneratePrintsGiveTheSameProblemBeyondTheSizeOfLinks(string extension)
    {
        const string Cells = "generate hex --links 300 --users-per-cell 100 --carriers 2 --serving strongest";
        string flags = Succeeds($"{Cells} --output @gains.{extension}").Error.Split("Solve it with ")[1].Trim();
        static string RatesOf(Outcome outcome) => outcome.Lines[0].GetProperty("rates").GetRawText();
        Assert.Equal(
            RatesOf(Succeeds("solve - --method equal --format json", Succeeds(Cells).Output)),
            RatesOf(Succeeds($"solve @gains.{extension} {flags} --method equal --format json")));
    }

    [Theory]
    [InlineData("1,0.5,0.25,0,0.125,2")]
    [InlineData("file:masks.csv")]
    public void EachCarrierMayHaveItsOwnMask(string masks)
    {
        File.WriteAllText(At("masks.csv"), "1,0.5\n0.25,0\n0.125,2");
        File.WriteAllText(At("tones.csv"), "1,0,0,1\n1,0,0,1\n1,0,0,1");
        string flags = $"--layout flat-rows --carriers --noise 1 --max-carrier-power {masks.Replace(":", $":{At("")}/")}";
        JsonElement result = Succeeds($"solve @tones.csv {flags} --format json").Lines[0];
        Assert.Equal(Math.Log2(2 * 1.5 * 1.25 * 1.125 * 3), result.GetProperty("objective").GetDouble(), 1e-3);
    }

    [Fact]
    public void AMaskThatCouldBeForCarriersOrLinksStaysTheLinks()
    {
        File.WriteAllText(At("masks.csv"), "1,2");
        File.WriteAllText(At("tones.csv"), "1,0,0,1\n1,0,0,1");
        var sources = new Dictionary<string, string> { ["maxCarrierPower"] = $"file:{At("masks.csv")}" };
        var options = new ReadOptions { Layout = Layout.FlatRows, Carriers = true, Noise = [1], Sources = sources };
        using var file = ProblemFile.Open(At("tones.csv"), options);
        Assert.Equal([1, 2], file.Read().Single().Problem!.MaxCarrierPower.ToArray());
        Assert.Contains(file.Warnings, warning => warning.Contains("give it as 2 × 2", StringComparison.Ordinal));
    }
}
