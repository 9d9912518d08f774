using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Xml.Linq;

namespace FastRate.Tests.Cli;

public class RegionTests : CommandTest
{
    // Each link alone gets 2 bits, and both at once log2(1.75).
    private const string Pair = """{"gains": [[3, 3], [3, 3]], "noise": 1, "maxPower": 1}""";

    [Fact]
    public void EachPointLiesOnTheEdgeAndItsPowersReachIt()
    {
        Succeeds("region - --points 9 --rel-gap 1e-7 --output @out.csv", Pair);
        Dictionary<string, string>[] rows = Csv("out.csv");
        Assert.Equal(Enumerable.Repeat("fixed powers", 9), rows.Select(row => row["region"]));
        Assert.All(rows, row =>
        {
            double Cell(string name) => Number(row[name]);
            (double first, double second) = (Cell("power_0"), Cell("power_1"));
            Assert.Equal(1, Math.Max(first, second), 1e-5);
            Assert.Equal(Math.Log2(1 + (3 * first / (1 + (3 * second)))), Cell("rates_0"), 1e-5);
            Assert.Equal(Math.Log2(1 + (3 * second / (1 + (3 * first)))), Cell("rates_1"), 1e-5);
            Assert.InRange(Cell("boundRatio"), 1, 1 + 2e-7);
        });
        Assert.Equal(Math.Log2(1.75), Number(rows[4]["rates_0"]), 1e-5);
    }

    [Fact]
    public void TimeSharingGivesBothRegionsAndTheSlots()
    {
        string table = Succeeds("region - --time-sharing --points 5 --output @out.json --plot @out.svg", Pair).Output;
        JsonElement[] rows = [.. JsonElement.Parse(File.ReadAllText(At("out.json"))).GetProperty("rows").EnumerateArray()];
        Assert.Equal(10, rows.Length);
        Assert.Equal(JsonValueKind.Null, rows[2].GetProperty("slots").ValueKind);
        Assert.All(
            rows[5..], row => Assert.Equal(2, row.GetProperty("rates").EnumerateArray().Sum(rate => rate.GetDouble()), 1e-3));
        JsonElement longer = rows[6].GetProperty("slots").EnumerateArray().MaxBy(slot => slot.GetProperty("share").GetDouble());
        Assert.Equal(0.75, longer.GetProperty("share").GetDouble(), 1e-3);
        Assert.Equal(1, longer.GetProperty("power")[0].GetDouble(), 1e-6);
        Assert.Contains("(1, 0) for 75%", table, StringComparison.Ordinal);
        Assert.All(["fixed powers", "time sharing", "Rate of link 1 (bit/s/Hz)"],
            label => Assert.Contains(label, XDocument.Load(At("out.svg")).Root!.Value, StringComparison.Ordinal));
    }

    [Fact]
    public void MinimumRatesThatOnlyAScheduleMeetsLeaveOneRegion()
    {
        string table = Succeeds("region - --time-sharing --min-rates 0.9 --points 3 -o @out.csv --plot @out.svg", Pair).Output;
        Assert.Equal([1.1, 1, 0.9], Csv("out.csv").Select(row => Math.Round(Number(row["rates_0"]), 3)));
        Assert.Contains("With fixed powers, no pair of rates was found", table, StringComparison.Ordinal);

        Outcome none = Run("region - --min-rates 0.9 --plot @none.svg", Pair);
        Assert.Equal((3, "", false), (none.Code, none.Output, File.Exists(At("none.svg"))));
        Assert.Contains("No pair of rates", none.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void CarriersNestThePowersAndTheFilesObjectivePlaysNoPart()
    {
        Succeeds("region - --points 3 --output @out.json", """
            {"carriers": [[[3, 0], [0, 0]], [[0, 0], [0, 7]]], "noise": 1, "maxPower": 1, "objective": "energy-efficiency"}
            """);
        JsonElement corner = JsonElement.Parse(File.ReadAllText(At("out.json"))).GetProperty("rows")[1];
        Assert.Equal([2, 3], corner.GetProperty("rates").EnumerateArray().Select(rate => Math.Round(rate.GetDouble(), 2)));
        Assert.Equal(1, corner.GetProperty("power")[1][1].GetDouble(), 1e-2);
    }

    [Fact]
    public void TheExampleGainsFromTimeSharing()
    {
        Succeeds("region - --time-sharing --output @out.csv", Example());
        Dictionary<string, string>[] rows = Csv("out.csv");
        Assert.Equal(202, rows.Length);
        Assert.InRange(Number(rows[101 + 20]["rates_0"]) / Number(rows[20]["rates_0"]), 1.1, 1.5);
    }

    [Theory]
    [InlineData("EXAMPLE", "", "has 3. Add --links 2")]
    [InlineData("- --links 1", Pair, "A rate region is of two links, but standard input has 1.")]
    [InlineData("-", Pair + "\n" + Pair, "holds 2. Add --take 1")]
    [InlineData("- --points 1", Pair, "--points 1: expected a whole number from 2")]
    public void AnythingButOnePairIsRefused(string arguments, string input, string message) =>
        Refuses($"region {arguments}", message, input);

    private static string Example([CallerFilePath] string here = "") =>
        File.ReadAllText(Path.Combine(Path.GetDirectoryName(here)!, "..", "..", "..", "examples", "two-links.json"));

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);
}
