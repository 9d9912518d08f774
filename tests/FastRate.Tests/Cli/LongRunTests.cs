using System.Diagnostics;
using System.Text.RegularExpressions;

namespace FastRate.Tests.Cli;

public partial class LongRunTests : CommandTest
{
    private const string Solve = "solve @batch.npy --noise 0.01 --max-power 1";

    [Theory]
    [InlineData("csv")]
    [InlineData("jsonl")]
    public async Task AKilledRunResumesToTheResultsOfAnUnbrokenOne(string format)
    {
        Succeeds("generate rayleigh --links 9 --count 8000 --output @batch.npy");
        Succeeds($"{Solve} --output @whole.{format}");
        using Process run = Start($"{Solve} --threads 1 --output @killed.{format}");
        while (!run.HasExited && new FileInfo(At($"killed.{format}")) is not { Exists: true, Length: > 20_000 })
        {
            Thread.Sleep(1);
        }

        run.Kill();
        await run.WaitForExitAsync();
        Assert.InRange(Results($"killed.{format}").Length, 1, 7999);
        Succeeds($"{Solve} --output @killed.{format} --resume");
        Assert.Equal(Results($"whole.{format}"), Results($"killed.{format}"));
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("jsonl")]
    public void AFileTornAtAnyByteResumesAndKeepsWhatWasFinished(string format)
    {
        Succeeds("generate rayleigh --links 3 --count 4 --output @batch.npy");
        Succeeds($"{Solve} --output @out.{format} --resume");
        (string whole, string[] expected) = (File.ReadAllText(At($"out.{format}")), Results($"out.{format}"));
        int[] lengths = [.. Enumerable.Range(0, whole.Length / 23).Select(step => 23 * step), whole.Length - 1, whole.Length];
        Assert.All(lengths, length =>
        {
            File.WriteAllText(At($"out.{format}"), whole[..length]);
            Succeeds($"{Solve} --output @out.{format} --resume");
            Assert.Equal(expected, Results($"out.{format}"));
            string finished = whole[..(whole[..length].LastIndexOf('\n') + 1)];
            Assert.StartsWith(finished, File.ReadAllText(At($"out.{format}")), StringComparison.Ordinal);
        });
    }

    [Fact]
    public void CancelledResultsAreSolvedAgain()
    {
        Succeeds("generate rayleigh --links 3 --count 4 --output @batch.npy");
        Succeeds($"{Solve} --output @out.csv");
        string[] expected = Results("out.csv"), lines = File.ReadAllLines(At("out.csv"));
        lines[2] = lines[2].Replace("optimal", "cancelled", StringComparison.Ordinal);
        File.WriteAllLines(At("out.csv"), lines);
        Succeeds($"{Solve} --output @out.csv --resume");
        Assert.Equal(expected, Results("out.csv"));
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("jsonl")]
    public void ResultsFinishedAheadOfACancelledOneAreKept(string format)
    {
        Succeeds("generate rayleigh --links 3 --count 12 --output @batch.npy");
        string command = $"{Solve} --shard 1/2 --output @out.{format} --resume", path = At($"out.{format}");
        Succeeds(command);
        string[] expected = Results($"out.{format}"), lines = File.ReadAllLines(path);
        string cancelled = lines[^5].Replace("optimal", "cancelled", StringComparison.Ordinal);
        File.WriteAllLines(path, [.. lines[..^5], cancelled, lines[^4], lines[^2]]);

        // A second interruption keeps them too. Their times show that they were not solved again.
        Assert.Equal(130, Run(command, "", new(canceled: true)).Code);
        Assert.Equal([.. lines[..^5], lines[^4], lines[^2]], File.ReadAllLines(path));
        Succeeds(command);
        Assert.Equal(expected, Results($"out.{format}"));
        Assert.Equal((lines[^4], lines[^2]), (File.ReadAllLines(path)[^4], File.ReadAllLines(path)[^2]));
    }

    [Fact]
    public void ResumingRefusesAnotherInputOrOtherSettings()
    {
        Succeeds("generate rayleigh --links 3 --count 4 --output @batch.npy");
        Succeeds($"{Solve} --output @out.csv");
        string before = File.ReadAllText(At("out.csv"));
        Refuses($"{Solve} --abs-gap 0.1 --output @out.csv --resume", "--abs-gap is not set in one and 0.1 in the other");
        Refuses($"{Solve} --shard 0/2 --output @out.csv --resume", "holds shard 0/1");
        Succeeds("generate rayleigh --links 3 --count 4 --seed 1 --output @batch.npy");
        Refuses($"{Solve} --output @out.csv --resume", "the input is not the same");
        File.Delete(At("out.csv.run"));
        Refuses($"{Solve} --output @out.csv --resume", "is missing");
        Assert.Equal(before, File.ReadAllText(At("out.csv")));
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("jsonl")]
    public void ResultsThatReplaceABatchAreNotTakenForIt(string format)
    {
        Succeeds("generate rayleigh --links 3 --count 4 --output @batch.npy");
        Succeeds($"{Solve} --output @out.{format}");
        Succeeds($"solve EXAMPLE --output @out.{format}");
        Refuses($"{Solve} --output @out.{format} --resume", "is missing");
    }

    [Fact]
    public void ShardsMergeToTheWholeRunOrTheMissingOnesAreNamed()
    {
        Succeeds("generate rayleigh --links 3 --count 11 --output @batch.npy");
        Succeeds($"{Solve} --output @whole.jsonl");
        Succeeds($"{Solve} --shard 0/3 --output @a.csv");
        Succeeds($"{Solve} --shard 2/3 --output @c.jsonl");
        Refuses("merge @a.csv @c.jsonl --output @all.jsonl", "missing: shard 1/3");
        Succeeds($"{Solve} --shard 1/3 --method local --output @b.csv");
        Refuses("merge @a.csv @b.csv @c.jsonl", "--method is not set in one and local in the other");
        Succeeds($"{Solve} --shard 1/3 --output @b.csv");
        File.WriteAllLines(At("b.csv"), File.ReadAllLines(At("b.csv"))[..^1]);
        Refuses("merge @a.csv @b.csv @c.jsonl", "has 3 of its 4 results");
        Assert.False(File.Exists(At("all.jsonl")));

        Succeeds($"{Solve} --shard 1/3 --output @b.csv --resume");
        Succeeds("merge @c.jsonl @a.csv @b.csv @b.csv.run --output @all.jsonl");
        Assert.Equal(Results("whole.jsonl"), Results("all.jsonl"));
    }

    [Fact]
    public void EveryGeneratedFormatSolvesToTheSameResults()
    {
        string[] Powers(string format)
        {
            Succeeds($"generate d2d --links 4 --count 3 --output @batch.{format}");
            Outcome outcome = Succeeds($"solve @batch.{format} --noise 6.29e-14 --max-power 10 --format json");
            return [.. outcome.Lines.Select(line => $"{line.GetProperty("rates")}")];
        }

        Assert.All(["npy", "npz", "mat"], format => Assert.Equal(Powers("jsonl"), Powers(format)));
    }

    [GeneratedRegex("""(,"seconds":[^,]*|,[^,]*,$)""")]
    private static partial Regex Seconds();

    private string[] Results(string name) => [.. File.ReadLines(At(name)).Select(line => Seconds().Replace(line, ""))];
}
