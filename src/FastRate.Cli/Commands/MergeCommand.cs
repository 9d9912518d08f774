using System.CommandLine;
using FastRate.Cli.Output;
using FastRate.Cli.Running;
using FastRate.Data.Results;
using FastRate.Data.Text;

namespace FastRate.Cli.Commands;

/// <summary>Joins the shards of a batch, if they are all there and finished.</summary>
internal sealed class MergeCommand : Command
{
    private const int Listed = 50;

    private readonly Terminal terminal;
    private readonly DestinationFlags destinationFlags;
    private readonly Argument<string[]> files = new("SHARD")
    {
        Arity = ArgumentArity.OneOrMore,
        Description = "The outputs of solve --shard, in any order, each with its .run file beside it.",
    };

    public MergeCommand(Terminal terminal)
        : base("merge", """
            Join the shards of a batch in input order, or turn one finished run into another format.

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
        SetAction(parsed => (int)Run(parsed));
    }

    private ExitCode Run(ParseResult parsed)
    {
        // A pattern such as part-* matches the records too.
        static string ResultsOf(string path) =>
            path.EndsWith(RunRecord.Suffix, StringComparison.Ordinal) ? path[..^RunRecord.Suffix.Length] : path;
        string[] paths = [.. parsed.GetRequiredValue(files).Select(ResultsOf).Distinct()];
        Part[] parts = [.. paths.Select(Part.Of).OrderBy(part => part.Run?.Shard.Index)];
        Part[] found = [.. parts.Where(part => part.Run is not null)];
        CheckComplete(found, [.. parts.Except(found)]);
        RunRecord run = found[0].Run!;
        Destination destination =
            destinationFlags.Read(parsed, paths, run.Format == "csv" ? ResultFormat.Csv : ResultFormat.Json);

        var tally = new Tally();
        using IResultWriter writer = destination.Open(terminal, run.Instances, run.Shape, reading: null);
        IEnumerator<ResultRow>[] readers = [.. found.Select(part => part.Rows().GetEnumerator())];
        try
        {
            for (long index = 0; index < run.Instances; index++)
            {
                IEnumerator<ResultRow> reader = readers[index % readers.Length];
                ResultRow row = reader.MoveNext()
                    ? reader.Current
                    : throw new IOException($"{found[index % readers.Length].Path} changed while it was being merged.");
                writer.Write(row);
                tally.Add(row);
            }
        }
        finally
        {
            Array.ForEach(readers, reader => reader.Dispose());
        }

        writer.Complete();
        tally.ReportInvalid(terminal);
        return tally.ExitCode;
    }

    private static void CheckComplete(Part[] found, Part[] absent)
    {
        List<string> faults = [.. absent.Take(Listed).Select(part => File.Exists(part.Path)
            ? $"{part.Path} has no {part.Path}{RunRecord.Suffix} beside it, which solve --output writes"
            : $"there is no file {part.Path}")];
        if (found is [{ Run: RunRecord run } first, ..])
        {
            foreach ((Part previous, Part part) in found.Zip(found[1..]))
            {
                Shard shard = part.Run!.Shard;
                string? difference = run.DifferenceFrom(part.Run)
                    ?? (shard.Count != run.Shard.Count ? $"one is shard {run.Shard} and the other {shard}" : null);
                if (difference is not null || shard == previous.Run!.Shard)
                {
                    throw new UsageException(difference is null
                        ? $"{previous.Path} and {part.Path} are both shard {shard}."
                        : $"{first.Path} and {part.Path} are from different runs: {difference}.");
                }
            }

            IEnumerable<int> present = found.Select(part => part.Run!.Shard.Index);
            int[] missing = [.. Enumerable.Range(0, run.Shard.Count).Except(present).Take(Listed)];
            if (missing.Length > 0)
            {
                string shards = string.Join(", ", missing.Select(index => $"{index}/{run.Shard.Count}"));
                faults.Add($"missing: shard {shards}{(run.Shard.Count - found.Length > Listed ? " and more" : "")}");
            }

            faults.AddRange(found.Select(part => part.Shortfall()).OfType<string>().Take(Listed));
        }

        if (faults.Count > 0)
        {
            throw new UsageException($"Nothing was merged; {string.Join("; ", faults)}.");
        }
    }

    private sealed record Part(string Path, RunRecord? Run)
    {
        public static Part Of(string path) => new(path, File.Exists(path) ? RunRecord.Load(path) : null);

        public IEnumerable<ResultRow> Rows()
        {
            using var file = new FileStream(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            foreach (ResultRow row in StoredRun.Finished(file, Run!).Select(line => line.Row).OfType<ResultRow>())
            {
                yield return row;
            }
        }

        public string? Shortfall()
        {
            long finished = Rows().LongCount(), expected = Run!.Shard.SizeIn(Run.Instances);
            return finished < expected
                ? $"shard {Run.Shard} ({Path}) has {finished:N0} of its {Counting.Of(expected, "result")}, "
                    + "so run it again with --resume"
                : null;
        }
    }
}
