using System.Text.Json;

namespace FastRate.Tests.Cli;

/// <summary>The fields and flags that choose an objective. Method equal sends full power, so each score is known.</summary>
public class ObjectiveInputTests : CommandTest
{
    // At full power the rates are 2 and 3.
    private const string Pair = """{"gains": [[3, 0], [0, 7]], "noise": 1, "maxPower": 1""";
    private const string Efficient = """, "objective": "energy-efficiency", "inefficiency": [2, 4], "circuitPower": 2""";

    [Theory]
    [InlineData(""", "objective": "max-min", "weights": [1, 2]""", "", 1.5)]
    [InlineData(""", "Objective": " Proportional-Fair", "timeSharing": false""", "", 1.791759469228055)]
    [InlineData(Efficient, "", 0.5)]
    [InlineData(Efficient, "--objective sum-energy-efficiency", 1)]
    [InlineData(Efficient, "--objective sum-rate", 5)]
    [InlineData(Efficient, "--inefficiency 1 --circuit-power 500mW,30dBm", 5 / 3.5)]
    [InlineData(Efficient, "--links 1", 0.5)]
    public void TheObjectiveComesFromTheFileOrAFlag(string fields, string flags, double expected) =>
        Assert.Equal(expected, Objectives($"- {flags}", $"{Pair}{fields}}}").Single(), 1e-12);

    [Fact]
    public void EachInstanceMayHaveItsOwnConsumption()
    {
        File.WriteAllText(At("mu.csv"), "1,1\n2,3\n0,0\n");
        const string Flags = "- --noise 1 --max-power 1 --objective energy-efficiency --columns gains:4,circuit-power:2";
        double[] objectives = Objectives($"{Flags} --inefficiency file:{At("mu.csv")}", "3,0,0,7,1,2\n3,0,0,7,4,1\n3,0,0,7,1,1");
        Assert.Equal([1, 0.5, 2.5], objectives.Select(value => Math.Round(value, 12)));
    }

    [Fact]
    public void WeightsOfZeroCostOnlyTheirOwnInstance()
    {
        const string Command = "solve - --noise 1 --max-power 1 --objective max-min --columns gains:1,weights:1 --format json";
        Outcome outcome = Run(Command, "3,0\n3,1\n7,1");
        Assert.Equal(["invalid", "optimal", "optimal"], outcome.Lines.Select(row => row.GetProperty("status").GetString()));
    }

    [Theory]
    [InlineData(""", "objective": "maxmin" """, "", "line 1, column 69: objective is 'maxmin'")]
    [InlineData(""", "objective": "proportional-fairness" """, "", "Did you mean 'proportional-fair'?")]
    [InlineData(""", "objective": 1""", "", "objective must be text: one of sum-rate, max-min")]
    [InlineData(""", "timeSharing": "maybe" """, "", "timeSharing is 'maybe', but it must be true or false")]
    [InlineData(""", "timeSharing": True""", "", "timeSharing is True, but it must be true or false, in lower case")]
    [InlineData(""", "circuit_power": 1""", "", "Did you mean 'circuitPower'?")]
    [InlineData("", "--objective energy-eficiency", "Did you mean 'energy-efficiency'?")]
    [InlineData("", "--objective energy-efficiency", "needs a circuitPower above 0")]
    [InlineData("", "--objective max-min --weights 0", "All weights are 0")]
    [InlineData("", "--circuit-power -1", "--circuit-power -1: circuitPower")]
    [InlineData(Efficient, "--inefficiency 1,2,3", "inefficiency has 3 values")]
    [InlineData(Efficient, "--time-sharing", "timeSharing does not go with objective energy-efficiency")]
    [InlineData(Efficient, "--method dc", "Method dc does not take objective energy-efficiency")]
    public void BadInputNamesItsCause(string fields, string flags, string message) =>
        Refuses($"solve - {flags}", message, $"{Pair}{fields}}}");

    [Fact]
    public void ACircuitPowerWithoutAnEfficiencyIsWarnedOf()
    {
        Assert.Contains("add --objective", Succeeds("solve EXAMPLE --circuit-power 1").Error, StringComparison.Ordinal);
        Assert.Empty(Succeeds("solve EXAMPLE --circuit-power 1 --objective sum-rate").Error);
    }

    [Theory]
    [InlineData("--objective sum-energy-efficiency --inefficiency 2,3 --circuit-power 100mW", "sum-energy-efficiency", false)]
    [InlineData("--objective max-min --time-sharing", "max-min", true)]
    public void GeneratedProblemsKeepTheirObjective(string flags, string name, bool hasSlots)
    {
        string lines = Succeeds($"generate rayleigh --links 2 {flags}").Output;
        JsonElement result = Succeeds("solve - --method equal --format json", lines).Lines.Single();
        Assert.Equal((name, hasSlots), (result.GetProperty("objectiveName").GetString(), result.TryGetProperty("slots", out _)));

        string advice = Succeeds($"generate rayleigh --links 2 {flags} --output @g.npy").Error.Split("Solve it with")[1].Trim();
        Assert.Equal(result.GetProperty("objective").GetDouble(), Objectives($"@g.npy {advice}", "").Single());
        Assert.Equal(hasSlots, advice.Contains("--time-sharing", StringComparison.Ordinal));
    }

    private double[] Objectives(string arguments, string input) =>
    [
        .. Succeeds($"solve {arguments} --method equal --format json", input).Lines
            .Select(row => row.GetProperty("objective").GetDouble()),
    ];
}
