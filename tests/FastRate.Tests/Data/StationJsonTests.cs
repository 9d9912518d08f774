using System.Text;
using FastRate.Data;
using FastRate.Data.Parts;
using FastRate.Data.Results;

namespace FastRate.Tests.Data;

public class StationJsonTests
{
    private const string Users = """ "gains": [[9, 2], [3, 8], [7, 4]], "noise": 1 """;
    private const string Served = Users + """, "serving": [0, 1, 1], "stationPower": [5, 6] """;
    private const string Tones = """ "carriers": [[[9, 2], [3, 8]], [[1, 5], [6, 7]]], "noise": 1 """;

    [Theory]
    [InlineData("[0, 1, 1]", new[] { 0, 1, 1 })]
    [InlineData("[[0], [1], [1]]", new[] { 0, 1, 1 })]
    [InlineData("1", new[] { 1, 1, 1 })]
    [InlineData("\" Strongest\"", new[] { 0, 1, 0 })]
    public void GainsStayUsersByStations(string serving, int[] expected)
    {
        Problem problem = One($$"""{{Users}}, "serving": {{serving}}, "stationPower": 5""");
        Assert.Equal([9, 2, 3, 8, 7, 4], problem.StationGains.ToArray());
        Assert.Equal(expected, problem.Serving);
        Assert.Equal([5], problem.StationPower.ToArray());
    }

    [Fact]
    public void OptionsReplaceTheFilesStationsAndSets()
    {
        const string Fields = Served + """, "exclusive": [[0, 2], "stations"] """;
        Problem problem = One(Fields, new() { StrongestServes = true, StationPower = [2], Exclusive = [[1, 2]] });
        Assert.Equal([0, 1, 0, 1, 2], [.. problem.Serving, .. problem.GetExclusive(0)]);
        Assert.Equal((2, 1, false), (problem.StationPower[0], problem.ExclusiveCount, problem.ExclusiveStations));
        problem = One(Fields, new() { ExclusiveStations = true, StationPower = [3] });
        Assert.Equal((3, 0, true), (problem.StationPower[0], problem.ExclusiveCount, problem.ExclusiveStations));
    }

    [Fact]
    public void FewerLinksKeepAllStationsAndWhatIsLeftOfEachSet()
    {
        Problem problem = One(Served + """, "exclusive": [[2], [2, 1, 0]] """, new() { Links = 2 });
        Assert.Equal((2, 2, 1), (problem.Links, problem.Stations, problem.ExclusiveCount));
        Assert.Equal([1, 0], problem.GetExclusive(0).ToArray());
    }

    [Fact]
    public void EachInstanceOfABatchMayHaveItsOwnStations()
    {
        ProblemEntry[] entries = Fixtures.Read(
            """
            {"gains": [[[9, 2], [3, 8], [7, 4]], [[1, 2], [3, 4], [5, 6]]], "noise": 1,
             "serving": [[0, 1, 1], [1, 0, 0]], "stationPower": [[5, 6], [7, 8]]}
            """, new());
        Assert.Equal([0, 1, 1, 1, 0, 0], entries.SelectMany(entry => entry.Problem!.Serving.ToArray()));
        Assert.Equal([5, 6, 7, 8], entries.SelectMany(entry => entry.Problem!.StationPower.ToArray()));
    }

    [Fact]
    public void EachDifferenceIsWrittenReadBackAndSummed()
    {
        string[] forms =
        [
            Served, Users + """, "serving": [0, 1, 0], "stationPower": [5, 6] """,
            Users + """, "serving": [0, 1, 1], "stationPower": [5, 7] """,
            Served + """, "budgets": [{"links": [0, 2], "limit": 3}] """, Served + """, "exclusive": "stations" """,
            Served + """, "exclusive": [0, 1] """, Served + """, "exclusive": [[0, 1], [2]] """,
            Served + """, "exclusive": [[0], [1, 2]] """, Served + """, "exclusive": ["stations", [0, 1]] """,
            Tones + """, "maxCarrierPower": [[1, 2], [3, 4]] """, Tones + """, "maxCarrierPower": [[1, 2], [3, 5]] """,
            Tones + """, "maxCarrierPower": [[1, 2], [3, 5]], "serving": [0, 1] """,
        ];
        static string SumOf(Problem problem)
        {
            using var sum = new Checksum();
            return sum.Add(problem).Finish();
        }

        static Problem Again(Problem problem)
        {
            using var line = new MemoryStream();
            ProblemOutput.WriteLine(line, null, problem);
            return Fixtures.Read(Encoding.UTF8.GetString(line.ToArray()), new()).Single().Problem!;
        }

        string[] sums = Array.ConvertAll(forms, form => SumOf(One(form)));
        Assert.Distinct(sums);
        Assert.Equal(sums, forms.Select(form => SumOf(Again(One(form)))));
    }

    [Theory]
    [InlineData(Users + """, "serving": [0, 2, 1], "stationPower": 1 """, "serving[1] is 2, but the stations are numbered")]
    [InlineData(Users + """, "serving": [0, 0.5, 1], "stationPower": 1 """, "serving[1] is 0.5")]
    [InlineData(Users + """, "serving": [0, 1], "stationPower": 1 """, "serving has 2 values")]
    [InlineData(Users + """, "serving": "nearest", "stationPower": 1 """, "serving is 'nearest'")]
    [InlineData(Users + """, "serving": strongest, "stationPower": 1 """, "double quotes")]
    [InlineData(Users + """, "serving": 0, "stationPower": [1, 2, 3] """, "stationPower has 3 values")]
    [InlineData(Users + """, "serving": 0, "stationPower": [1, -2] """, "stationPower[1] is -2")]
    [InlineData(Users + """, "serving": 0 """, "give stationPower")]
    [InlineData(Tones + """, "stationPower": [1, 2] """, "stationPower needs serving")]
    [InlineData(Tones + """, "maxPower": 1, "exclusive": "stations" """, "the problem has none")]
    [InlineData(Tones + """, "maxCarrierPower": [[1, 2], [-3, 4]] """, "maxCarrierPower[1][0] is -3")]
    [InlineData(Served + """, "exclusive": ["stations", [0, 3]] """, "exclusive[1][1] is 3, but the links are numbered")]
    [InlineData(Served + """, "exclusive": [[0, 1, 0]] """, "exclusive[0][2] names link 0 a second time")]
    [InlineData(Served + """, "exclusive": [[0, 1], []] """, "exclusive[1] is empty")]
    [InlineData(Served + """, "exclusive": [[0, 1.5]] """, "exclusive[0][1] is 1.5")]
    [InlineData(Served + """, "exclusive": [[0, 1], 2] """, "exclusive[1] must be")]
    [InlineData(Served + """, "exclusive": true """, "exclusive must be \"stations\" or lists")]
    public void BadStationsAndSetsAreNamedWithTheirPlace(string fields, string message) =>
        Assert.Contains(message, Fixtures.ErrorOf(() => Fixtures.Read($"{{{fields}}}", new())), StringComparison.Ordinal);

    private static Problem One(string fields, ReadOptions? options = null) =>
        Fixtures.Read($"{{{fields}}}", options ?? new()).Single() is var entry && entry.IsValid
            ? entry.Problem
            : throw new InvalidOperationException(entry.Error);
}
