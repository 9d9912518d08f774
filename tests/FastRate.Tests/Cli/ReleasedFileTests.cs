using System.Text.Json;

namespace FastRate.Tests.Cli;

/// <summary>What release 0.1.0 stored opens whole. The files must never be written again.</summary>
public class ReleasedFileTests : CommandTest
{
    private const string Solve = "solve @cells.jsonl --abs-gap 0.001 --weights 1,2,1,1,3";

    public ReleasedFileTests()
    {
        foreach (string file in Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Released", "0.1.0")))
        {
            File.Copy(file, At(Path.GetFileName(file)));
        }
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("jsonl")]
    public void ATornRunResumesAndKeepsItsLines(string format)
    {
        string torn = File.ReadAllText(At($"cut.{format}"));
        Succeeds($"{Solve} --output @cut.{format} --resume");
        Assert.StartsWith(torn[..(torn.LastIndexOf('\n') + 1)], File.ReadAllText(At($"cut.{format}")), StringComparison.Ordinal);
        JsonElement[] whole = [.. File.ReadLines(At("whole.jsonl")).Select(line => JsonElement.Parse(line))];
        AssertSameOptima(whole, Succeeds($"merge @cut.{format} --format json").Lines);
    }

    [Fact]
    public void ShardsMerge() => AssertSameOptima(
        Succeeds("solve @cells.jsonl --format json").Lines, Succeeds("merge @part-1.csv @part-0.csv --format json").Lines);

    [Theory]
    [InlineData("rayleigh")]
    [InlineData("hex")]
    [InlineData("d2d")]
    public void ASeedGivesWhatItGave(string scenario)
    {
        Succeeds($"generate {scenario} --links 3 --count 2 --seed 5 --output @again.jsonl");
        Assert.Equal(File.ReadAllText(At($"seed-5-{scenario}.jsonl")), File.ReadAllText(At("again.jsonl")));
    }

    private static void AssertSameOptima(JsonElement[] expected, JsonElement[] actual)
    {
        static string Name(JsonElement row) =>
            $"{row.GetProperty("index")} {row.GetProperty("name")} {row.GetProperty("status")}";
        static bool IsBelow(JsonElement one, JsonElement other) =>
            one.GetProperty("objective").GetDouble() <= other.GetProperty("upperBound").GetDouble();
        Assert.Equal(12, actual.Length);
        Assert.Equal(expected.Select(Name), actual.Select(Name));
        Assert.All(
            expected.Zip(actual), pair => Assert.True(IsBelow(pair.First, pair.Second) && IsBelow(pair.Second, pair.First)));
    }
}
