using System.Text.Json;
using FastRate.Data;
using FastRate.Data.Arrays;

namespace FastRate.Tests.Cli;

public class DiscreteTests : CommandTest
{
    // Nobody hears another. At full power the SINRs are 0.5, 4 and 20, and the table's row 1 is useless.
    private const string Gains = """ "gains": [[0.25, 0, 0], [0, 2, 0], [0, 0, 10]], "maxPower": 2, "noise": 1""";
    private const string Table = """ "rateTable": [[15, 4], [16, 1], [3, 2]]""";
    private const string Plain = $$"""{{{Gains}}}""", Stepped = $$"""{{{Gains}}, {{Table}}}""";
    private const string Shared = $$"""{{{Gains}}, {{Table}}, "timeSharing": true}""";
    private const string Tones =
        $$"""{"carriers": [[[4, 0], [0, 1]], [[20, 0], [0, 4]]], "maxPower": 2, "noise": 1, {{Table}}}""";

    protected override bool IgnoresTimes => true;

    [Fact]
    public void TheGuidesExamplesGiveItsFigures()
    {
        string[] page = Checkout.Read("docs/guide/discrete.md").Split("## Rate tables\n")[0].Split('\n');
        string[] commands = [.. page.Where(line => line.StartsWith("    fastrate ", StringComparison.Ordinal))
            .Select(line => line["    fastrate ".Length..].Replace("layouts.", "@layouts.", StringComparison.Ordinal))];
        string[][] rows = [.. page.Where(line => line.StartsWith('|') && line.Any(char.IsAsciiDigit))
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))];
        File.WriteAllText(At("mcs-downlink.json"), Checkout.Read("examples/mcs-downlink.json"));
        string solved = Succeeds(commands[0].Replace("examples/", "@", StringComparison.Ordinal)).Output;
        Assert.Matches(@"optimal\nWeighted sum rate +18\.073760", solved);
        Assert.All(rows[..4], row =>
            Assert.Matches($@"{row[0]} +\S+ +{row[1]} +{string.Join(" +", row[2].Split(' '))}\n", solved));

        // The proofs take a minute, so they are cut short, and the page's optimum is held against what was found.
        Succeeds(commands[1]);
        Succeeds($"{commands[2]} --node-limit 1 --output @table.csv");
        static double Number(string text) => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);
        double[] means = [.. Csv("table.csv").Select(row => Number(row["meanSumRate"]))];
        Assert.Equal(rows[4..].Select(row => row[0]), Csv("table.csv").Select(row => row["method"]));
        Assert.All(means[..2], mean => Assert.InRange(mean / Number(rows[4][1]), 0.99, 1.0001));
        Assert.All(rows[6..].Zip(means[2..]), pair => Assert.Equal(Number(pair.First[1]), pair.Second, 1e-4));
    }

    [Fact]
    public void EachFormatHasTheStepsOfProblemsWithATableAlone()
    {
        File.WriteAllLines(At("mixed.jsonl"), [Stepped, Tones, Plain, Shared]);
        JsonElement[] lines = Succeeds("solve @mixed.jsonl --method equal --format json").Lines;
        Assert.Equal(
            new[] { "[-1,2,0]", "[[2,-1],[0,2]]", null, "null" },
            lines.Select(line => line.TryGetProperty("steps", out JsonElement steps) ? steps.GetRawText() : null));
        Assert.Equal("[-1,2,0]", lines[3].GetProperty("slots")[0].GetProperty("steps").GetRawText());
        Assert.Equal(6, lines[0].GetProperty("objective").GetDouble());

        Succeeds("solve @mixed.jsonl --method equal --output @all.csv");
        string[] columns = ["steps_0_0", "steps_0_2", "steps_1_1", "slot_0_steps_0_1", "slot_1_steps_0_1"];
        Assert.Equal(
            ["-1,0,,,", "2,,2,,", ",,,,", ",,,2,"],
            Csv("all.csv").Select(row => string.Join(',', columns.Select(one => row[one]))));
        Succeeds("solve @mixed.jsonl --method equal --output @all.jsonl");
        static string Untimed(JsonElement line) => line.GetRawText().Split("seconds")[0];
        Assert.All(["csv", "jsonl"], format =>
            Assert.Equal(lines.Select(Untimed), Succeeds($"merge @all.{format} --format json").Lines.Select(Untimed)));

        Succeeds("merge @all.csv --output @all.npz");
        Succeeds("merge @all.csv --output @all.mat");
        Assert.Equal([-1, 2, 0, -1, -1, -1, 2, -1, -1, 0, 2, -1], Stored("all.npz", "steps")[..12]);
        Assert.Equal([-1, 2, 0], Stored("all.mat", "slotSteps").Where(double.IsFinite));
        Assert.Matches(@"Step\n.* -\n.* 2\n.* 0\n", Succeeds("solve - --method equal", Stepped).Output);
        Assert.Contains("1: 2 (2), 2: 2 (0)", Succeeds("solve - --method equal", Shared).Output, StringComparison.Ordinal);
        Assert.DoesNotContain("step", Succeeds("solve - --method equal --power-levels on-off --format csv", Plain).Output,
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("sinr,rate\n10,4\n1,2\n")]
    [InlineData("10 4\n1 2\n")]
    [InlineData("sinr_db,rate\n10,4\n0,2\n")]
    [InlineData("# sinr_db rate\n1.0e+01 4.0e+00\n0.0e+00 2.0e+00\n")]
    [InlineData("Rate;SINR (dB)\r\n4,0;10\r\n2,0;0\r\n")]
    [InlineData("CQI,Modulation order,Code rate,Efficiency,Threshold [dB]\n1,4,0.5,4,10\n2,2,0.5,2,0\n")]
    [InlineData(",snrDb,rate\n0,10,4\n1,0,2\n")]
    public void ATablesFileMayNameItsColumnsAndSayDecibels(string text)
    {
        File.WriteAllText(At("table.csv"), text);
        JsonElement problem = Succeeds($"generate rayleigh --links 2 --rate-table file:{At("table.csv")}").Lines[0];
        Assert.Equal("[[10,4],[1,2]]", problem.GetProperty("rateTable").GetRawText());
    }

    [Theory]
    [InlineData("-3,1\n0,2\n", "For dB, head the columns")]
    [InlineData("All in dB\nsinr,rate\n3,1\n6,2\n", "mentions dB")]
    [InlineData("1,3,1\n2,6,2\n", "has 3 columns")]
    [InlineData("sinr,rate\n", "no row of numbers")]
    public void ATablesFileThatLeavesADoubtIsRefused(string text, string message)
    {
        File.WriteAllText(At("table.csv"), text);
        Refuses($"solve - --rate-table file:{At("table.csv")}", message, Plain);
    }

    [Theory]
    [InlineData("", """, "rateTable": []""", "rateTable is empty")]
    [InlineData("", """, "rateTable": [[-3, 1]]""", "threshold of rateTable[0] is -3")]
    [InlineData("", """, "rateTable": [1, 2, 3]""", "a list of pairs")]
    [InlineData("", """, "rateTable": "lte" """, "names no preset")]
    [InlineData("", """, "rateTable": lte-cqi""", "double quotes")]
    [InlineData("", """, "powerLevels": []""", "powerLevels is empty")]
    [InlineData("", """, "powerLevels": [2]""", "powerLevels[0] is 2")]
    [InlineData("", """, "powerLevels": "on" """, "must be \"on-off\"")]
    [InlineData("--power-levels 0,-6dB", "", "after every level or after none")]
    [InlineData("--power-levels 3dB", "", "--power-levels 3dB: powerLevels[0]")]
    [InlineData("--rate-table bits:0", "", "--rate-table bits:0: rateTable bits:B needs")]
    [InlineData("--min-sinr 3dB", """, "rateTable": "LTE_CQI" """, "Give minRates")]
    [InlineData("--method dc", """, "powerLevels": "on-off" """, "does not take powerLevels")]
    public void BadInputIsNamed(string flags, string fields, string message) =>
        Refuses($"solve - {flags}", message, $$"""{{{Gains}}{{fields}}}""");

    [Fact]
    public void LevelsNeedTheirLimitAndATableCannotBeSplit()
    {
        Refuses("solve EXAMPLE --power-levels on-off", "shares of maxPower, which is missing");
        Refuses("solve - --power-levels on-off", "shares of maxCarrierPower, which is missing", Tones);
        Refuses("split - --parts 2 --output @parts.jsonl", "rateTable cannot be split", Stepped);
        Refuses("compare - --objective sum-energy-efficiency --circuit-power 1", "Method prices does not take", Stepped);
    }

    [Fact]
    public void GeneratedProblemsKeepBothAndARunResumesOnlyWithTheSame()
    {
        const string Flags = "--rate-table lte-cqi --power-levels 0dB,-10dB";
        Succeeds($"generate d2d --links 9 --count 4 {Flags} --output @in.jsonl");
        using (var file = ProblemFile.Open(At("in.jsonl")))
        {
            Assert.Equal(RateTables.Named("lte-cqi"), file.Read().First().Problem!.RateTable.ToArray());
            Assert.Equal([1, 0.1], file.Read().First().Problem!.PowerLevels.ToArray());
        }

        Assert.Contains("--rate-table lte-cqi --power-levels 1,0.1",
            Succeeds($"generate d2d --links 9 {Flags} --output @in.npy").Error, StringComparison.Ordinal);
        const string Solve = "solve @in.jsonl --method random --output @out.csv --resume";
        Succeeds($"{Solve} --seed 3");
        string[] Untimed() =>
            [.. Csv("out.csv").SelectMany(row => row.Where(cell => cell.Key != "seconds")).Select(cell => cell.Value)];
        string[] before = Untimed();
        File.WriteAllText(At("out.csv"), File.ReadAllText(At("out.csv"))[..^200]);
        Refuses($"{Solve} --seed 4", "--seed is 3 in one and 4 in the other");
        Refuses($"{Solve} --seed 3 --rate-table 0dB:2", "--rate-table is not set in one and 1:2 in the other");
        Refuses($"{Solve} --seed 3 --power-levels on-off", "--power-levels is not set in one and on-off in the other");
        Succeeds($"{Solve} --seed 3");
        Assert.Equal(before, Untimed());
    }

    [Theory]
    [InlineData("0,1,1", 6)]
    [InlineData("False,True,True", 6)]
    [InlineData("0,2,0", 2)]
    [InlineData(null, 4)]
    public void CompareTakesZerosAndOnesForOffAndOn(string? mine, double rate)
    {
        File.WriteAllBytes(
            At("mine"), mine is null ? [.. NpyHeader.Write("|b1", 1, 3), 0, 0, 1] : [.. mine.Select(one => (byte)one)]);
        Succeeds("compare - --power-levels on-off --powers @mine --details @details.csv", Stepped);
        Dictionary<string, string>[] rows = Csv("details.csv");
        Assert.Equal(
            "auto local fplinq flashlinq itlinq itlinq-plus greedy-links strongest-links equal random mine",
            string.Join(' ', rows.Select(row => row["method"])));
        Assert.Equal($"{rate}", rows[^1]["sumRate"]);
    }

    [Fact]
    public void CompareReportsPowersOffTheLevelsAndTakesAPowerOfOneThatIsALevel()
    {
        File.WriteAllText(At("mine.csv"), "0,1.5,2");
        Assert.Contains("link 1 has a power of 1.5, which is 0.75 of its limit and not among the powerLevels",
            Run("compare - --power-levels on-off --powers @mine.csv", Stepped).Error, StringComparison.Ordinal);
        File.WriteAllText(At("mine.csv"), "0,1,1");
        Succeeds("compare - --power-levels 1,0.5 --powers @mine.csv --details @details.csv", Stepped);
        Assert.Equal("2", Csv("details.csv")[^1]["sumRate"]);
    }

    private double[] Stored(string name, string array)
    {
        using var file = new FastRate.Data.Reading.InputFile(File.OpenRead(At(name)));
        return file.OpenArrays().Single(one => one.Name == array).ReadAll();
    }
}
