using System.CommandLine;
using FastRate.Data.Results;

namespace FastRate.Cli.Flags;

/// <summary>The flags that let a long run be shared among machines, and be continued.</summary>
internal sealed class ShardFlags(Command command, string unit, string output)
{
    private readonly Flag shard =
        new(command, "--shard", "I/N", $"Solve every N-th {unit}, from the I-th (I from 0). Join the shards with merge.");
    private readonly Option<bool> resume =
        command.AddSwitch("--resume", $"Continue the {output} output of an earlier run, if there is one.");

    public Shard? Shard(ParseResult parsed) => shard.Value(parsed, Quantities.Shard);

    public bool Resumes(ParseResult parsed) => parsed.GetValue(resume);
}
