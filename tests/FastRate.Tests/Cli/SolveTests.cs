using System.Diagnostics;
using System.Text.Json;

namespace FastRate.Tests.Cli;

public class SolveTests : CommandTest
{
    [Fact]
    public void TheExampleShowsItsPowersBoundAndReading() => Assert.All(
        ["0.6354", "0.3645", "optimal", "7.281595", "Upper bound", "3 × 3", "a row is a receiver", "from 6.1 to 20.0 dB"],
        text => Assert.Contains(text, Succeeds("solve EXAMPLE").Output, StringComparison.Ordinal));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void TheTableShowsTheGapAsAPercentageToo(int count)
    {
        // With no nodes, the bound is 1 bit for each link, and one link alone is the best: a gap of 100%.
        string input =
            string.Concat(Enumerable.Repeat("""{"gains": [[1, 9], [9, 1]], "noise": 1, "maxPower": 1}""" + "\n", count));
        Assert.Equal(count, Succeeds("solve - --node-limit 0", input).Output.Split(" 100%").Length - 1);
    }

    [Fact]
    public void JsonHasTheContractsFieldsAndExactNumbers()
    {
        JsonElement result = Succeeds("solve EXAMPLE --format json --abs-gap 1e-8 --threads 1").Lines.Single();
        Solution expected = Problems.ThreeLinks().Solve(new() { AbsoluteGap = 1e-8 });
        string[] fields =
        [
            "index", "name", "method", "status", "objective", "upperBound", "gap",
            "power", "rates", "nodes", "seconds", "message",
        ];
        Assert.Equal(fields, result.EnumerateObject().Select(field => field.Name));
        Assert.Equal(expected.Power, result.GetProperty("power").Deserialize<double[]>());
        Assert.Equal(expected.Result.UpperBound, result.GetProperty("upperBound").GetDouble());

        JsonElement heuristic = Succeeds("solve EXAMPLE --format json --method sir-balancing").Lines.Single();
        Assert.All(
            ["upperBound", "gap", "nodes"], field => Assert.Equal(JsonValueKind.Null, heuristic.GetProperty(field).ValueKind));
    }

    [Fact]
    public void FlagsOverrideTheFileAndCarryUnits()
    {
        const string Flags = "--noise -30dBW --max-power 500mW,33dBm --sinr-gap 10dB --weights 2,0";
        const string Input = """{"gains": [[0.02, 0], [0, 1]], "noise": 5}""";
        JsonElement result = Succeeds($"solve - --format json {Flags}", Input).Lines.Single();
        Assert.Equal(2, result.GetProperty("objective").GetDouble(), 1e-12);
        Assert.Equal(0.5, result.GetProperty("power")[0].GetDouble());
    }

    [Theory]
    [InlineData("solve @none.json", "There is no file")]
    [InlineData("solve EXAMPLE --noise 0", "--noise 0: noise is 0")]
    [InlineData("solve EXAMPLE --weights 1,2", "weights has 2 values")]
    [InlineData("solve EXAMPLE --total-power 3MW", "W, mW, dBW or dBm")]
    [InlineData("solve EXAMPLE --method price", "Did you mean 'prices'?")]
    [InlineData("solve EXAMPLE --min-rate 1", "Did you mean '--min-rates'?")]
    [InlineData("solve EXAMPLE --json", "not a flag of this command. See")]
    [InlineData("solve EXAMPLE --abs-gap -1", "--abs-gap -1")]
    [InlineData("solve EXAMPLE --time-limit soon", "500us")]
    [InlineData("solve EXAMPLE --threads 0", "from 1 to 1024")]
    [InlineData("solve EXAMPLE --noise 1e-40", "Check the units")]
    [InlineData("solve EXAMPLE --shard 2/2", "from 0 to N")]
    [InlineData("solve EXAMPLE --resume", "--resume needs --output")]
    [InlineData("solve EXAMPLE --output @missing/out.csv", "its folder does not exist")]
    [InlineData("solve -", "empty")]
    [InlineData("solve", "fastrate solve --help")]
    public void BadUsageIsExplainedWithExitCode2(string command, string message) => Refuses(command, message);

    [Fact]
    public void InfeasibleRatesAndMissedOnesHaveExitCode3()
    {
        Outcome infeasible = Run("solve EXAMPLE --min-rates 5 --format json");
        Outcome missed = Run("solve EXAMPLE --min-rates 0.1 --method greedy --format json");
        Assert.Equal((3, "infeasible"), (infeasible.Code, infeasible.Lines.Single().GetProperty("status").GetString()));
        Assert.Equal((3, "notFound"), (missed.Code, missed.Lines.Single().GetProperty("status").GetString()));
        Assert.Equal(JsonValueKind.Null, missed.Lines.Single().GetProperty("power").ValueKind);
    }

    [Fact]
    public void ABatchKeepsItsOrderAndGoesOnPastABadInstance()
    {
        string[] lines = Succeeds("generate rayleigh --links 5 --count 500").Output.Split('\n');
        lines[7] = lines[7][..50];
        Outcome outcome = Run("solve - --format json --threads 3", string.Join('\n', lines));
        Assert.Equal(2, outcome.Code);
        Assert.Contains(
            "1 of 500 instances is invalid. The first is instance 7: line 8", outcome.Error, StringComparison.Ordinal);
        Assert.Equal(
            Enumerable.Range(0, 500).Select(index => $"{index} {(index == 7 ? "invalid" : "optimal")} rayleigh-5-seed0-{index}"),
            outcome.Lines.Select(line => $"{line.GetProperty("index")} {line.GetProperty("status")} {line.GetProperty("name")}"));
    }

    [Fact]
    public void NamesStayText()
    {
        const string Input = """{"name": "=1+1,\"[red]\u001b[2J", "gains": 1, "noise": 1, "totalPower": 1}""";
        string csv = Succeeds("solve - --format csv", Input).Output;
        Assert.Contains("\n0,\"'=1+1,\"\"[red]\\u001b[2J\",prices", csv, StringComparison.Ordinal);
        Assert.Contains("=1+1,\"[red]\\u001b[2J", Succeeds("solve -", Input).Output, StringComparison.Ordinal);
    }

    [Fact]
    public void AnAbsurdSnrGetsAWarning()
    {
        Assert.Contains("has an SNR of -90 dB", Succeeds("solve EXAMPLE --noise 1e10").Error, StringComparison.Ordinal);
        Assert.Empty(Succeeds("solve EXAMPLE").Error);
    }

    [Fact]
    public void TheOutputNeverOverwritesTheInput()
    {
        File.Copy(Fixtures.PathOf("three-links.json"), At("in.json"));
        Refuses("solve @in.json --output @in.json", "overwrite");
        if (!OperatingSystem.IsWindows())
        {
            Directory.CreateSymbolicLink(At("linked"), At(""));
            Refuses("solve @in.json --output @linked/in.json", "overwrite");
        }

        Assert.Equal(Fixtures.Bytes("three-links.json"), File.ReadAllBytes(At("in.json")));
    }

    [LinuxFact]
    public void AFullDiskIsAnError()
    {
        Outcome outcome = Run("solve EXAMPLE --format csv --output /dev/full");
        Assert.Equal(1, outcome.Code);
        Assert.Contains("No space left", outcome.Error, StringComparison.Ordinal);
    }

    [LinuxFact]
    public async Task CtrlCWritesTheBestAnswerSoFar()
    {
        Succeeds("generate rayleigh --links 200 --output @hard.json");
        using Process solve = Start("solve @hard.json --format json --time-limit 60s");
        for (; !solve.HasExited && solve.TotalProcessorTime.TotalSeconds < 2.5; solve.Refresh())
        {
            await Task.Delay(50);
        }

        // A shell starts background jobs with Ctrl-C ignored, so this sends the other signal that is handled alike.
        await Process.Start("kill", ["-TERM", $"{solve.Id}"]).WaitForExitAsync();
        JsonElement result = JsonElement.Parse(await solve.StandardOutput.ReadToEndAsync());
        await solve.WaitForExitAsync();
        Assert.Equal((130, "cancelled"), (solve.ExitCode, result.GetProperty("status").GetString()));
        Assert.InRange(result.GetProperty("objective").GetDouble(), 5, result.GetProperty("upperBound").GetDouble());
    }
}
