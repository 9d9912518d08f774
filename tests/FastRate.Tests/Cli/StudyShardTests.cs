using System.Text.RegularExpressions;
using FastRate.Cli.Running;

namespace FastRate.Tests.Cli;

public partial class StudyShardTests : CommandTest
{
    private const string Sweep = "sweep @batch.jsonl --snr 0:10:20 --methods auto,equal";

    public StudyShardTests() => Succeeds("generate rayleigh --links 3 --count 5 --weights 1,2,1 --output @batch.jsonl");

    protected override bool IgnoresTimes => true;

    [Theory]
    [InlineData(Sweep + " --bandwidth 1MHz --min-rates 0.1")]
    [InlineData("sweep EXAMPLE --snr 0:10:20 --threads 1 --objective proportional-fair --time-sharing --methods auto,greedy")]
    [InlineData("compare @batch.jsonl --methods greedy --powers @mine.csv")]
    public void ShardsMergeToTheTableAndPlotOfOneRun(string study)
    {
        File.WriteAllText(At("mine.csv"), "1,0,0\n0,1,0\n0,0,2\n1,1,1\n0.5,0.25,0\n");
        Outcome whole = Succeeds($"{study} --output @whole.csv --plot @whole.png");
        Assert.All([0, 1, 2, 3], shard => Assert.Empty(Succeeds($"{study} --shard {shard}/4 -o @{shard}.jsonl --resume").Output));
        Outcome merged = Succeeds("merge @3.jsonl @1.jsonl @0.jsonl @2.jsonl --output @merged.csv --plot @merged.png");
        Assert.Equal((Untimed(whole.Output), whole.Error), (Untimed(merged.Output), merged.Error));
        Assert.Equal(Cells("whole.csv"), Cells("merged.csv"));
        Assert.Equal(File.ReadAllBytes(At("whole.png")), File.ReadAllBytes(At("merged.png")));
        Assert.DoesNotContain("shard", Csv("merged.csv")[0]["command"], StringComparison.Ordinal);
    }

    [Fact]
    public void CtrlCKeepsTheRowsThatWereFinished()
    {
        using var interrupt = new CancellationTokenSource(TimeSpan.FromSeconds(4));
        const string Command = "scale rayleigh --links 3,300 --count 2 --time-limit 1h --output @scale.csv";
        Assert.Equal(130, Run(Command, interrupt: interrupt.Token).Code);
        Assert.Equal("3", Csv("scale.csv").Single()["links"]);
    }

    [Fact]
    public void ShardsOfScaleMergeToItsRows()
    {
        const string Scale = "scale rayleigh --links 3,5 --count 3 --seed 4";
        Succeeds($"{Scale} --output @whole.csv");
        Succeeds($"{Scale} --shard 0/2 --output @0.jsonl");
        Succeeds($"{Scale} --snr 10 --shard 1/2 --output @1.jsonl");
        Refuses("merge @0.jsonl @1.jsonl", "--snr is not set in one and 10 in the other");
        Succeeds($"{Scale} --shard 1/2 --output @1.jsonl");
        Succeeds("merge @0.jsonl @1.jsonl --output @merged.csv");
        Assert.Equal(Cells("whole.csv"), Cells("merged.csv"));
    }

    [Fact]
    public void AStudyResumesAroundWhatIsLostAndKeepsTheRest()
    {
        string table = Succeeds($"{Sweep} --output @log.jsonl --resume").Output;
        Assert.Equal(Succeeds(Sweep).Output, table);
        string[] lines = File.ReadAllLines(At("log.jsonl"));
        string kept = $"{lines[0]}\n{lines[1][..40]}\n{lines[9]}\n";
        File.WriteAllText(At("log.jsonl"), kept + lines[10][..^1]);
        Refuses("merge @log.jsonl", "has 2 of its 15 results");
        Assert.Equal(130, Run($"{Sweep} --output @log.jsonl --resume", "", new(canceled: true)).Code);
        Assert.Equal(table, Succeeds($"{Sweep} --output @log.jsonl --resume").Output);
        Assert.StartsWith(kept, File.ReadAllText(At("log.jsonl")), StringComparison.Ordinal);
        Assert.Equal((16, table), (File.ReadAllLines(At("log.jsonl")).Length, Succeeds("merge @log.jsonl").Output));
    }

    [Fact]
    public void MergingSaysIfTheProcessorsDiffer()
    {
        Succeeds($"{Sweep} --shard 0/2 --output @0.jsonl");
        Succeeds($"{Sweep} --shard 1/2 --output @1.jsonl");
        Assert.DoesNotContain("processors", Succeeds("merge @0.jsonl @1.jsonl").Output, StringComparison.Ordinal);
        File.WriteAllText(At("1.jsonl"), File.ReadAllText(At("1.jsonl"))
            .Replace("\"processor\":\"", "\"processor\":\"Older\\u001b ", StringComparison.Ordinal));
        string shown = Succeeds("merge @0.jsonl @1.jsonl --output @merged.csv").Output;
        Assert.Matches(@"The timings come from different processors: .*Older\\u001b ", shown);
        Assert.Equal(2, Csv("merged.csv")[0]["processor"].Split("; ").Length);
    }

    [Fact]
    public void ShardsThatDoNotMakeOneStudyAreRefused()
    {
        Succeeds($"{Sweep} --shard 0/2 --output @0.jsonl");
        Refuses("merge @0.jsonl", "missing: shard 1/2");
        Refuses("sweep @batch.jsonl --snr 0:5:20 --methods auto,equal --shard 0/2 --output @0.jsonl --resume", "--snr is 3 from");
        Refuses("solve @batch.jsonl --shard 0/2 --output @0.jsonl --resume", "one is a study");
        Succeeds("solve @batch.jsonl --shard 1/2 --output @1.jsonl");
        Refuses("merge @0.jsonl @1.jsonl", "one is a study");
        Refuses("merge @1.jsonl --plot @p.png", "--plot is for the shards of a study");
        Refuses($"{Sweep} --shard 0/2 --output @table.csv", "--shard needs --output FILE.jsonl");
        Refuses($"{Sweep} --resume", "--resume needs --output FILE.jsonl");
        Refuses($"{Sweep} --shard 0/2 --output @0.jsonl --plot @p.png", "give it to merge");
    }

    [Theory]
    [InlineData("", 64)]
    [InlineData("SLURM_CPUS_PER_TASK=8 SLURM_CPUS_ON_NODE=32", 8)]
    [InlineData("SLURM_CPUS_ON_NODE=12", 12)]
    [InlineData("SLURM_CPUS_ON_NODE=12 SLURM_STEP_TASKS_PER_NODE=4(x20),3", 3)]
    [InlineData("SLURM_CPUS_PER_TASK=128", 64)]
    [InlineData("SLURM_CPUS_PER_TASK=many", 64)]
    public void AJobUsesTheCoresThatItWasGiven(string variables, int cores)
    {
        Dictionary<string, string> set = variables.Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]);
        Assert.Equal(cores, Cores.Given(64, set.GetValueOrDefault));
    }

    [GeneratedRegex(@"[\d.]+ [µm]?s\b|[ ─]")]
    private static partial Regex TimesAndPadding();

    private static string Untimed(string table) => TimesAndPadding().Replace(table, "");

    private string[] Cells(string name) => [.. Csv(name).SelectMany(row => row)
        .Where(cell => cell.Key != "command" && !cell.Key.EndsWith("Seconds", StringComparison.Ordinal))
        .Select(cell => $"{cell}")];
}
