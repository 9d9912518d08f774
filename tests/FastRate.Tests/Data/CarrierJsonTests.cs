using System.Text;
using FastRate.Data;
using FastRate.Data.Results;

namespace FastRate.Tests.Data;

/// <summary>Budgets, caps and carriers in JSON.</summary>
public class CarrierJsonTests
{
    private const string Gains = """ "gains": [[1, 2], [3, 4]], "noise": 1 """;
    private const string Carriers = """ "carriers": [[[1, 2], [3, 4]], [[5, 6], [7, 8]], [[9, 1], [2, 3]]], "maxPower": 1 """;

    private const string Whole = """{"name":null,"carriers":[[[1,2],[3,4]],[[5,6],[7,8]]],"noise":[[1,2],[3,4]],"maxSinr":[7,9]"""
        + ""","maxCarrierPower":2,"budgets":[{"links":[1,0],"limit":3,"coefficients":[1,0.5]},{"links":[1],"limit":2}]}""";

    private const string Indented = """
        {
          "Budgets": [
            {
              "links": [1, 0], "limit": 3, "coefficients": [1, 0.5]
            }, // a station
            {"LIMIT": 2, "links": 1, "coefficients": null}], "carriers": [[[1, 2], [3, 4]], [[5, 6], [7, 8]]],
          "noise": [1, 2, 3, 4], "maxSinr": [7, 9], "maxCarrierPower": 2
        }
        """;

    private static readonly ReadOptions AsItIs = new();

    [Theory]
    [InlineData(Whole)]
    [InlineData(Indented)]
    public void AProblemIsWrittenAsItWasRead(string text) =>
        Assert.Equal([Whole, Whole], Fixtures.Read($"{text}\n{text}", AsItIs).Select(Written));

    [Fact]
    public void LinksCutsTheNoiseAndTheBudgets() => Assert.Equal(
        """{"name":null,"carriers":[[[1]],[[5]]],"noise":[[1],[3]],"maxSinr":7,"maxCarrierPower":2,"""
            + "\"budgets\":[{\"links\":[0],\"limit\":3,\"coefficients\":[0.5]}]}",
        Written(Fixtures.Read(Whole, new() { Links = 1 }).Single()));

    [Fact]
    public void OptionsReplaceTheFilesBudgetsAndCaps()
    {
        var options = new ReadOptions { Budgets = [new() { Links = [0], Limit = 5 }], MaxSinr = [1], MaxCarrierPower = [4, 6] };
        Problem problem = Fixtures.Read(Whole, options).Single().Problem!;
        Assert.Equal(
            [1, 5, 1, 4, 6], [problem.BudgetCount, problem.GetBudget(0).Limit, .. problem.MaxSinr, .. problem.MaxCarrierPower]);
    }

    [Fact]
    public void CarriersWithAFurtherAxisAreABatch()
    {
        const string Text =
            """{"carriers": [[[[1]], [[2]]], [[[3]], [[4]]], [[[5]], [[6]]]], "noise": [[[7], [8]], [[9], [1]], [[2], [3]]]}""";
        Problem last = Fixtures.Read(Text, new() { MaxPower = [1] })[2].Problem!;
        Assert.Equal([5, 6, 2, 3], [.. last.Gains, .. last.Noise]);
    }

    [Theory]
    [InlineData("""[{"links": [0, 2], "limit": 1}]""", "line 1: budgets[0].links[1] is 2")]
    [InlineData("""[{"links": 0, "limit": 1}, {"links": [1, 1], "limit": 1}]""", "budgets[1].links[1] names link 1 a second")]
    [InlineData("""[{"links": [0, 0.5], "limit": 1}]""", "budgets[0].links[1] is 0.5")]
    [InlineData("""[{"links": [0, 1], "limit": 1, "coefficients": [1, -1]}]""", "budgets[0].coefficients[1] is -1")]
    [InlineData("""[{"links": [0, 1], "limit": 1, "coefficients": [1]}]""", "budgets[0].coefficients has 1")]
    [InlineData("""[{"links": [0, 1], "limit": 1, "coefficients": [1, 0]}]""", "Nothing limits the power of link 1")]
    [InlineData("""[{"links": [0, 1], "limit": 1, "coeficients": 1}]""", "Did you mean 'coefficients'?")]
    [InlineData("""[{"links": [0, 1], "name": "a"}]""", "'name' is not a field of budgets[0]")]
    [InlineData("""[{"links": [0, 1], "limit": 1, "limit": 2}]""", "budgets[0].limit is given twice")]
    [InlineData("""[{"links": [0, 1], "limit": [1, 2]}]""", "budgets[0].limit must be one number")]
    [InlineData("""[{"links": [0, 1], "limit": "20W"}]""", "budgets[0].limit is '20W'")]
    [InlineData("""[{"links": [0, 1], "limit": NaN}]""", "budgets[0].limit is NaN")]
    [InlineData("""{"links": [0, 1], "limit": -1}""", "budgets[0].limit is -1")]
    [InlineData("""[{"links": [0, 1]}]""", "budgets[0].limit is missing")]
    [InlineData("""[{"links": [], "limit": 1}]""", "budgets[0].links is empty")]
    [InlineData("[[0, 1]]", "budgets[0] must be an object")]
    public void ABadBudgetIsNamedWithItsPlace(string budgets, string message) =>
        AssertRefused($"{Gains}, \"budgets\": {budgets}", message);

    [Theory]
    [InlineData(Gains + "," + Carriers, "gains and carriers are both given")]
    [InlineData(Carriers + "," + Gains, "gains and carriers are both given")]
    [InlineData(""" "carriers": [[[1, 2], [3, 4]], [[1]]] """, "carriers[1][0] has 1 value, but the lists before it have 2")]
    [InlineData(""" "carriers": [[[1, 2]], [[1, 2]]] """, "carriers is 2 × 1 × 2, but each matrix must be square")]
    [InlineData(""" "carriers": [[1, 2], [3, 4]] """, "carriers must be a list of matrices")]
    [InlineData(""" "carriers": [[[1]], [[-1]]] """, "carriers[1][0][0] is -1")]
    [InlineData(Carriers + """, "noise": [[1, 1], [1, 0], [1, 1]] """, "noise[1][1] is 0")]
    [InlineData(Carriers + """, "noise": [[1, 1], [1, 1]] """, "noise is 2 × 2, but it must be")]
    [InlineData(Carriers + """, "noise": [1, 1, 1] """, "noise has 3 values")]
    [InlineData(Carriers + """, "noise": 1, "maxSinr": [1, -2] """, "maxSinr[1] is -2")]
    [InlineData(Carriers + """, "noise": 1, "maxSinr": [[1, 1], [1, 1], [1, 1]] """, "maxSinr must be one")]
    public void BadCarriersAreNamedWithTheirPlace(string fields, string message) => AssertRefused(fields, message);

    [Fact]
    public void TooManyCarriersOrBudgetsAreRefused()
    {
        static string List(string item) => $"[{string.Join(',', Enumerable.Repeat(item, 4097))}]";
        AssertRefused($"\"carriers\": {List("[[1]]")}", "from 1 to 4096 carriers");
        AssertRefused($"{Gains}, \"budgets\": {List("""{"links": 0, "limit": 1}""")}", "limit of 4096");
    }

    [Fact]
    public void ALineTornAnywhereCostsOneInstance() => Assert.All(
        Enumerable.Range(1, Whole.Length - 1).Where(length => Whole[length - 1] != ':'),
        length => Assert.Equal(
            [true, false, true], Fixtures.Read($"{Whole}\n{Whole[..length]}\n{Whole}", AsItIs).Select(entry => entry.IsValid)));

    [Theory]
    [InlineData(Whole)]
    [InlineData(Indented)]
    public Task CutAndCorruptedProblemsGiveOnlyCleanErrors(string text) =>
        Damage.AssertOnlyCleanErrors(Encoding.UTF8.GetBytes(text), AsItIs);

    private static void AssertRefused(string fields, string message) =>
        Assert.Contains(message, Fixtures.ErrorOf(() => Fixtures.Read($"{{{fields}}}", AsItIs)), StringComparison.Ordinal);

    private static string Written(ProblemEntry entry)
    {
        using var text = new MemoryStream();
        ProblemOutput.WriteLine(text, entry.Name, entry.Problem ?? throw new InvalidOperationException(entry.Error));
        return Encoding.UTF8.GetString(text.ToArray()).TrimEnd();
    }
}
