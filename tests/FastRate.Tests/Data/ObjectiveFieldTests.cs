using FastRate.Data;

namespace FastRate.Tests.Data;

/// <summary>The objective and its fields, as the library reads them.</summary>
public class ObjectiveFieldTests
{
    [Fact]
    public void ABatchSharesItsObjectiveAndMayVaryItsCircuitPower()
    {
        const string Batch = """
            {"gains": [[[1, 0], [0, 1]], [[1, 0], [0, 1]], [[1, 0], [0, 1]]], "noise": 1, "maxPower": 1,
             "objective": "energy-efficiency", "inefficiency": [2, 3], "circuitPower": [[1, 2], [3, 4], [5, 6]]}
            """;
        Problem last = Fixtures.Read(Batch, new())[2].Problem!;
        Assert.Equal(Objective.EnergyEfficiency, last.Objective);
        Assert.Equal([2, 3, 5, 6], (double[])[.. last.Inefficiency, .. last.CircuitPower]);
    }

    [Theory]
    [InlineData("true", null, true)]
    [InlineData("1", null, true)]
    [InlineData("null", null, false)]
    [InlineData("true", false, false)]
    [InlineData("false", true, true)]
    public void AnOptionReplacesTheFilesTimeSharing(string written, bool? option, bool expected)
    {
        string text = $$"""{"gains": [[1]], "noise": 1, "maxPower": 1, "timeSharing": {{written}}}""";
        Assert.Equal(expected, Fixtures.Read(text, new ReadOptions { TimeSharing = option })[0].Problem!.TimeSharing);
    }
}
