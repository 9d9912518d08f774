using System.CommandLine;
using FastRate.Cli.Flags;
using FastRate.Cli.Merging;
using FastRate.Cli.Output;
using FastRate.Cli.Studies;
using FastRate.Data.Results;

namespace FastRate.Cli.Commands;

/// <summary>Joins the shards of a batch or a study, or the results of a split search.</summary>
internal sealed class MergeCommand : Command
{
    private readonly Terminal terminal;
    private readonly DestinationFlags destinationFlags;
    private readonly Flag plot, details;
    private readonly Argument<string[]> files = new("SHARD")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "The outputs of runs with --shard, in any order, each with its .run file beside it.",
    };

    public MergeCommand(Terminal terminal)
        : base("merge", """
            Join the shards of a batch in input order, or turn one finished run into another format.
            The shards of a study give its table and plot, and the results of a split's parts give the one result.

            Example:
              fastrate generate rayleigh --links 4 --count 10 --output batch.jsonl
              fastrate solve batch.jsonl --shard 0/2 --output part-0.csv
              fastrate solve batch.jsonl --shard 1/2 --output part-1.csv
              fastrate merge part-0.csv part-1.csv --output all.npz
            """)
    {
        this.terminal = terminal;
        Arguments.Add(files);
        destinationFlags = new(this);
        plot = new(this, "--plot", "FILE", "Draw a study, as .png or .svg.");
        details = new(this, "--details", "FILE", "For compare: write a row for each instance and method, as .csv.");
        SetAction(parsed => (int)Run(parsed));
    }

    private static void Refuse(ParseResult parsed, Flag flag, string reason)
    {
        if (flag.Text(parsed) is not null)
        {
            throw new UsageException($"{flag.Name} {reason}.");
        }
    }

    private ExitCode Run(ParseResult parsed)
    {
        StoredShard[] shards = StoredShard.LoadAll(parsed.GetRequiredValue(files));
        string[] paths = [.. shards.Select(shard => shard.Path)];
        bool isProof = shards.Any(PartResults.AreIn);
        if (!isProof && shards.Any(shard => shard.Run?.Study is not null))
        {
            Refuse(parsed, destinationFlags.Format, "does not apply to a study. Its --output is .csv or .json");
            return StudyMerge.Run(shards, study => OutputOf(study, parsed, paths), terminal);
        }

        if (isProof || shards.Any(shard => shard.Run is not null))
        {
            Array.ForEach([plot, details], flag => Refuse(parsed, flag, "is for the shards of a study, but these are of solve"));
        }

        return isProof
            ? MergeParts(shards, destinationFlags.Read(parsed, paths))
            : BatchMerge.Run(shards, format => destinationFlags.Read(parsed, paths, format), terminal);
    }

    private StudyOutput OutputOf(Study study, ParseResult parsed, string[] paths)
    {
        if (study is not CompareStudy)
        {
            Refuse(parsed, details, "is for the shards of compare");
        }

        string? table = OutputPaths.Check(destinationFlags.Output, parsed, paths, ".csv", ".json");
        return new(table, OutputPaths.Check(plot, parsed, paths, ".png", ".svg"), study.Provenance)
        {
            DetailsPath = OutputPaths.Check(details, parsed, [.. paths, table], ".csv"),
        };
    }

    private ExitCode MergeParts(StoredShard[] shards, Destination destination)
    {
        ResultRow result = PartResults.Read(shards, given: null, terminal).Result();
        using IResultWriter writer = destination.Open(terminal, count: 1, result.Shape, reading: null);
        writer.Write(result);
        writer.Complete();
        if (result.Message is not null)
        {
            terminal.Say($"warning: the proof is not complete, although its bound holds. {result.Message}");
            terminal.Say("Solve missing parts with --resume, or cut all of these smaller with split --after.");
        }

        return ExitCode.Success;
    }
}
