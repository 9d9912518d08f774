using System.Text.Json;
using System.Text.Json.Nodes;

namespace FastRate.Tests.Cli;

public class SplitTests : CommandTest
{
    public SplitTests()
    {
        Succeeds("generate hex --links 10 --seed 2 --output @hard.jsonl");
        Succeeds("split @hard.jsonl --parts 4 --output @parts.jsonl");
    }

    [Theory]
    [InlineData("jsonl")]
    [InlineData("csv")]
    public void ShardsOfPartsMergeToTheOrdinaryResult(string format)
    {
        Succeeds($"solve @parts.jsonl --shard 0/2 --output @a.{format} --resume");
        Succeeds($"solve @parts.jsonl --shard 1/2 --output @b.{format} --resume");
        string before = File.ReadAllText(At($"b.{format}"));
        Succeeds($"solve @parts.jsonl --shard 1/2 --output @b.{format} --resume");
        Assert.Equal(before, File.ReadAllText(At($"b.{format}")));

        JsonElement merged = Merged($"@b.{format} @a.{format} @a.{format}.run");
        JsonElement whole = Succeeds("solve @hard.jsonl --format json").Lines[0];
        Assert.Equal(whole.EnumerateObject().Select(field => field.Name), merged.EnumerateObject().Select(field => field.Name));
        Assert.All(["index", "name", "method", "status", "message"], name => Assert.Equal(Text(whole, name), Text(merged, name)));
        Assert.Equal(Number(whole, "objective"), Number(merged, "objective"), 1e-6);
        Assert.InRange(Number(merged, "upperBound"), Number(whole, "objective"), 1.0001 * Number(merged, "objective"));
    }

    [Fact]
    public void APartShowsNoBoundOfItsOwnAndItsWorkCountsOnce()
    {
        Succeeds("solve @parts.jsonl --output @all.jsonl");
        JsonElement[] rows = Lines("all.jsonl");
        Assert.All(
            rows, row => Assert.Equal(("feasible", "", ""), (Text(row, "status"), Text(row, "upperBound"), Text(row, "gap"))));
        double nodes = Number(LabelOf(rows[0]), "splitNodes") + rows.Sum(row => Number(row, "nodes"));

        // A requeued job may leave its parts twice.
        Succeeds("solve @parts.jsonl --shard 1/3 --node-limit 1 --output @again.jsonl");
        JsonElement merged = Merged("@all.jsonl @again.jsonl");
        Assert.Equal(("optimal", nodes), (Text(merged, "status"), Number(merged, "nodes")));
        Assert.DoesNotContain("optimal", Succeeds("solve @parts.jsonl").Output, StringComparison.Ordinal);
    }

    [Fact]
    public void UnfinishedPartsAreNamedAndSplitAgain()
    {
        Succeeds("solve @parts.jsonl --shard 0/4 --output @done.jsonl");
        Succeeds("solve @parts.jsonl --shard 1/4 --node-limit 1 --output @stopped.jsonl");
        JsonElement stopped = Lines("stopped.jsonl")[0];
        double splitBound = Number(LabelOf(stopped), "splitBound");
        Assert.Equal(("nodeLimit", splitBound), (Text(stopped, "status"), Number(stopped, "upperBound")));
        Outcome partial = Succeeds("merge @done.jsonl @stopped.jsonl @absent.jsonl --format json");
        Assert.Contains("Stopped by nodeLimit: part 1. Missing: parts 2 to 3.", partial.Error, StringComparison.Ordinal);
        Assert.Equal(("cancelled", splitBound), (Text(partial.Lines[0], "status"), Number(partial.Lines[0], "upperBound")));

        Succeeds("split @parts.jsonl --after @done.jsonl @stopped.jsonl --parts 6 --output @more.jsonl");
        Assert.Equal([1, 1, 2, 2, 3, 3],
            Lines("more.jsonl").Select(line => Number(LabelOf(line).GetProperty("parent"), "index")));
        Succeeds("solve @more.jsonl --take 5 --output @second.jsonl");
        Assert.Equal("Missing: part 3.1.", Text(Merged("@done.jsonl @stopped.jsonl @second.jsonl"), "message"));

        // A child's split bounds only its parent.
        Outcome child = Succeeds("solve @more.jsonl --node-limit 0 --format json");
        Assert.Equal([splitBound], child.Lines.Where(line => Text(line, "status") != "feasible")
            .Select(line => Number(line, "upperBound")).Distinct());

        Succeeds("split @more.jsonl --after @second.jsonl --parts 2 --output @last.jsonl");
        Succeeds("solve @last.jsonl --output @third.jsonl");
        Assert.Equal("optimal", Text(Merged("@third.jsonl @done.jsonl @stopped.jsonl @second.jsonl"), "status"));
        Assert.Equal("Missing: part 0.", Text(Merged("@third.jsonl @second.jsonl"), "message"));
        Refuses("split @last.jsonl --after @third.jsonl --parts 2", "Every part");
    }

    [Fact]
    public void ResultsWithoutARecordNeedTheParts()
    {
        string piped = Succeeds("solve - --format json", File.ReadAllText(At("parts.jsonl"))).Output;
        File.WriteAllText(At("piped.jsonl"), piped.ReplaceLineEndings("\r\n"), System.Text.Encoding.Unicode);
        Refuses("merge @piped.jsonl", "Name the file that split wrote");
        Assert.Equal("optimal", Text(Merged("@piped.jsonl @parts.jsonl"), "status"));
        Assert.Equal("Missing: parts 0 to 3.", Text(Merged("@parts.jsonl"), "message"));
    }

    [Fact]
    public void ResultsOfOtherSplitsAndRunsAreRefused()
    {
        Succeeds("split @hard.jsonl --parts 4 --rel-gap 0.01 --output @other.jsonl");
        Succeeds("solve @parts.jsonl --shard 0/2 --output @a.jsonl");
        Succeeds("solve @other.jsonl --shard 1/2 --output @b.jsonl");
        Refuses("merge @a.jsonl @b.jsonl", "are from different splits");
        Refuses("split @parts.jsonl --after @b.jsonl --parts 4", "are from different splits");
        File.AppendAllText(At("a.jsonl"), File.ReadAllText(At("b.jsonl")));
        Refuses("merge @a.jsonl", "a.jsonl, line 3 are from different splits");
        Succeeds("solve @hard.jsonl --resume --output @whole.jsonl");
        Refuses("merge @b.jsonl @whole.jsonl", "results of another run");
    }

    [Fact]
    public void EveryChangedValueOfAPartOrItsResultIsNoticed()
    {
        string part = File.ReadLines(At("parts.jsonl")).First();
        string[] damaged = [.. WithOneChange(part).Where(line => line.Contains("hex-10", StringComparison.Ordinal))];
        File.WriteAllLines(At("damaged.jsonl"), damaged);
        Outcome outcome = Run("solve @damaged.jsonl --format json");
        Assert.Equal((2, damaged.Length), (outcome.Code, outcome.Lines.Count(line => Text(line, "status") == "invalid")));
        Assert.Contains("line 1: this part has version 2, so it needs a newer release", outcome.Error, StringComparison.Ordinal);

        Succeeds("solve @parts.jsonl --output @all.jsonl");
        string[] rows = File.ReadAllLines(At("all.jsonl"));
        JsonObject result = JsonNode.Parse(rows[0])!.AsObject();
        string[] ChangesOf(string name) => [.. WithOneChange(result[name]!.ToJsonString())
            .Select(changed => rows[0].Replace(result[name]!.ToJsonString(), changed, StringComparison.Ordinal))];
        File.WriteAllLines(At("all.jsonl"), [.. ChangesOf("part"), .. ChangesOf("power"), .. rows[1..]]);
        Assert.Equal("Missing: part 0.", Text(Merged("@all.jsonl"), "message"));
    }

    [Theory]
    [InlineData("solve @parts.jsonl --noise 1", "Leave out --noise")]
    [InlineData("solve - --rows transmitter", "Leave out --rows")]
    [InlineData("solve @parts.jsonl --rel-gap 0.1", "Leave out --rel-gap")]
    [InlineData("solve - --method local", "Leave out --method")]
    [InlineData("solve @parts.jsonl --output @r.npz", "must be JSON Lines or CSV")]
    [InlineData("solve @parts.jsonl --take 1 --plot @r.png", "--plot cannot draw")]
    [InlineData("sweep @parts.jsonl --snr 0", "a study takes whole instances")]
    [InlineData("split @parts.jsonl --parts 2", "name their results with --after")]
    [InlineData("split @hard.jsonl --parts 2 --after @parts.jsonl", "holds none")]
    [InlineData("split @hard.jsonl --parts 0", "from 1 to 65536")]
    [InlineData("split @hard.jsonl --parts 2 --output @hard.jsonl", "would overwrite an input")]
    [InlineData("split @hard.jsonl --parts 2 --objective max-min", "objective max-min cannot be split")]
    [InlineData("split @hard.jsonl --parts 2 --time-sharing", "timeSharing cannot be split")]
    public void MistakesAreRefusedByName(string command, string message) =>
        Refuses(command, message, File.ReadAllText(At("parts.jsonl")));

    [Fact]
    public void NoPartsAreWrittenForABatchAnInfeasibleProblemOrAnInterruption()
    {
        Succeeds("generate hex --links 4 --count 2 --output @batch.jsonl");
        Refuses("split @batch.jsonl --parts 2 --output @none.jsonl", "Add --take 1");
        Outcome infeasible = Run("split @hard.jsonl --min-rates 30 --parts 2 --output @none.jsonl");
        Assert.Equal((3, true), (infeasible.Code, infeasible.Error.Contains("infeasible", StringComparison.Ordinal)));
        Assert.Equal(130, Run("split @hard.jsonl --parts 2 --output @none.jsonl", "", new(canceled: true)).Code);
        Assert.False(File.Exists(At("none.jsonl")));
    }

    private static string Text(JsonElement line, string name) => line.GetProperty(name).ToString();

    private static double Number(JsonElement line, string name) => line.GetProperty(name).GetDouble();

    private static JsonElement LabelOf(JsonElement line) => line.GetProperty("part").GetProperty("label");

    /// <summary>For each value, the JSON with that one changed as little as its type allows.</summary>
    private static IEnumerable<string> WithOneChange(string json)
    {
        static IEnumerable<JsonNode> Leaves(JsonNode? node) => node switch
        {
            JsonObject fields => fields.SelectMany(field => Leaves(field.Value)),
            JsonArray items => items.SelectMany(Leaves),
            _ => node is null ? [] : [node],
        };
        for (int at = 0; at < Leaves(JsonNode.Parse(json)).Count(); at++)
        {
            JsonNode root = JsonNode.Parse(json)!, leaf = Leaves(root).ElementAt(at);
            leaf.ReplaceWith<JsonNode>(leaf.GetValueKind() switch
            {
                JsonValueKind.String => ((string)leaf! is ['a', ..] ? "b" : "a") + ((string)leaf!)[1..],
                JsonValueKind.Number => double.IsInteger((double)leaf) ? (double)leaf + 1 : Math.BitIncrement((double)leaf),
                _ => !(bool)leaf,
            });
            yield return root.ToJsonString();
        }
    }

    private JsonElement Merged(string files) => Succeeds($"merge {files} --format json").Lines.Single();

    private JsonElement[] Lines(string name) => [.. File.ReadLines(At(name)).Select(line => JsonElement.Parse(line))];
}
