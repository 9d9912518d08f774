using System.Text.Json;

namespace FastRate.Tests.Cli;

/// <summary>What the releases stored opens whole. The files must never be written again.</summary>
public class ReleasedFileTests : CommandTest
{
    private const string Cells = "solve @cells.jsonl --abs-gap 0.001 --weights 1,2,1,1,3";
    private const string Users = "solve @users.jsonl --serving strongest --station-power 1";

    protected override bool IgnoresTimes => true;

    [Theory]
    [InlineData("0.1.0", Cells, "cut.csv", "whole.csv", 12)]
    [InlineData("0.1.0", Cells, "cut.jsonl", "whole.csv", 12)]
    [InlineData("0.2.0", Cells, "cut.csv", "whole.csv", 12)]
    [InlineData("0.2.0", Cells, "cut.jsonl", "whole.csv", 12)]
    [InlineData("0.2.0", Users, "users-cut.csv", "users-whole.csv", 4)]
    [InlineData("0.2.0", Users, "users-cut.jsonl", "users-whole.csv", 4)]
    [InlineData("0.2.0", "solve @downlink.jsonl", "carriers-cut.csv", "carriers-whole.csv", 6)]
    [InlineData(
        "0.2.0", "solve @cells.jsonl --take 6 --objective max-min --time-sharing", "slots-cut.jsonl", "slots-whole.jsonl", 6)]
    public void ATornRunResumesAndKeepsItsLines(string release, string command, string cut, string whole, int count)
    {
        Restore(release);
        string torn = File.ReadAllText(At(cut));
        Succeeds($"{command} --output @{cut} --resume");
        Assert.StartsWith(torn[..(torn.LastIndexOf('\n') + 1)], File.ReadAllText(At(cut)), StringComparison.Ordinal);
        Succeeds($"merge @{cut} --output @merged{Path.GetExtension(whole)}");
        AssertSameOptima(whole, $"merged{Path.GetExtension(whole)}", count);
    }

    [Theory]
    [InlineData("0.1.0")]
    [InlineData("0.2.0")]
    public void ShardsMerge(string release)
    {
        Restore(release);
        Succeeds("solve @cells.jsonl --output @again.jsonl");
        Succeeds("merge @part-1.csv @part-0.csv --output @merged.jsonl");
        AssertSameOptima("again.jsonl", "merged.jsonl", 12);
    }

    [Fact]
    public void AShardThatDidNotStoreWhoIsServedMergesWithOneThatDoes()
    {
        Restore("0.2.0");
        Succeeds($"{Users} --shard 1/2 --output @users-1.csv");
        Assert.Contains("served_1", Csv("users-1.csv")[0].Keys);
        Succeeds("merge @users-0.csv @users-1.csv --output @merged.csv");
        AssertSameOptima("users-whole.csv", "merged.csv", 4);
        Outcome asJson = Succeeds("merge @users-0.csv @users-1.csv --format json");
        Assert.DoesNotContain("served", asJson.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void PartsOfStationsKeepTheirChecksums()
    {
        Restore("0.2.0");
        Succeeds("solve @users-parts.jsonl --output @users-proof.jsonl");
        JsonElement merged = Succeeds("merge @users-proof.jsonl --format json").Lines[0];
        Assert.Equal("optimal", merged.GetProperty("status").GetString());
        Assert.Equal(6.8706, merged.GetProperty("objective").GetDouble(), 1e-3);
    }

    [Fact]
    public void AResumedStudyStillLeavesOutWhatItLeftOut()
    {
        Restore("0.2.0");
        string first = File.ReadLines(At("carriers-study.jsonl")).First();
        File.WriteAllLines(At("carriers-study.jsonl"), [first]);
        Succeeds("compare @downlink.jsonl --take 2 --output @carriers-study.jsonl --resume");
        Assert.Equal([true, false], File.ReadLines(At("carriers-study.jsonl")).Select(line => line == first));
    }

    [Fact]
    public void AHalfDoneProofIsFinished()
    {
        Restore("0.2.0");
        Succeeds("solve @parts.jsonl --shard 1/2 --output @proof-1.jsonl --resume");
        Succeeds("merge @proof-0.jsonl @proof-1.jsonl --output @merged.jsonl");
        AssertSameOptima("proof-whole.jsonl", "merged.jsonl", 1);
    }

    [Fact]
    public void AStudysShardsGiveItsTable()
    {
        Restore("0.2.0");
        Succeeds("merge @study-0.jsonl @study-1.jsonl --output @merged.csv");
        Assert.Equal(2, Csv("merged.csv").Length);
        Assert.All(Csv("study.csv").Zip(Csv("merged.csv")), pair => Assert.Empty(pair.First.Except(pair.Second)));
    }

    [Fact]
    public void AStudysTornShardResumes()
    {
        Restore("0.2.0");
        string[] lines = File.ReadAllLines(At("study-1.jsonl"));
        File.WriteAllLines(At("study-1.jsonl"), lines[..2]);
        Succeeds("compare @cells.jsonl --methods wmmse,fp --shard 1/2 --output @study-1.jsonl --resume");
        Assert.Equal(lines[..2], File.ReadLines(At("study-1.jsonl")).Take(2));
        Assert.Equal(lines.Length, File.ReadLines(At("study-1.jsonl")).Count());
    }

    [Theory]
    [InlineData("0.1.0", "rayleigh", "rayleigh --links 3")]
    [InlineData("0.1.0", "hex", "hex --links 3")]
    [InlineData("0.1.0", "d2d", "d2d --links 3")]
    [InlineData("0.2.0", "rayleigh", "rayleigh --links 3")]
    [InlineData("0.2.0", "hex", "hex --links 3")]
    [InlineData("0.2.0", "d2d", "d2d --links 3")]
    [InlineData("0.2.0", "downlink", "hex --links 4 --users-per-cell 2 --carriers 2")]
    public void ASeedGivesWhatItGave(string release, string name, string scenario)
    {
        Restore(release);
        Succeeds($"generate {scenario} --count 2 --seed 5 --output @again.jsonl");
        Assert.Equal(File.ReadAllText(At($"seed-5-{name}.jsonl")), File.ReadAllText(At("again.jsonl")));
    }

    private void Restore(string release)
    {
        foreach (string file in Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Released", release)))
        {
            File.Copy(file, At(Path.GetFileName(file)));
        }
    }

    private Dictionary<string, string>[] Rows(string name) => name.EndsWith(".csv", StringComparison.Ordinal)
        ? Csv(name)
        : [.. File.ReadLines(At(name))
            .Select(line => JsonElement.Parse(line).EnumerateObject().ToDictionary(one => one.Name, one => $"{one.Value}"))];

    private void AssertSameOptima(string expectedFile, string actualFile, int count)
    {
        static string Name(Dictionary<string, string> row) => $"{row["index"]} {row["name"]} {row["status"]}";
        static double Number(string text) => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);
        static bool IsBelow(Dictionary<string, string> one, Dictionary<string, string> other) =>
            Number(one["objective"]) <= Number(other["upperBound"]);
        (Dictionary<string, string>[] expected, Dictionary<string, string>[] actual) = (Rows(expectedFile), Rows(actualFile));
        Assert.Equal(count, actual.Length);
        Assert.Equal(expected.Select(Name), actual.Select(Name));
        Assert.All(expected.Zip(actual), pair =>
        {
            Assert.Equal(pair.First.Keys, pair.Second.Keys);
            Assert.True(IsBelow(pair.First, pair.Second) && IsBelow(pair.Second, pair.First));
        });
    }
}
