using FastRate.Data.Results;
using FastRate.Data.Text;

namespace FastRate.Cli.Merging;

/// <summary>An output of an earlier run, with its record if it has one.</summary>
internal sealed record StoredShard(string Path, RunRecord? Run)
{
    private const int Listed = 50;

    public string NoRecord => File.Exists(Path)
        ? $"{Path} has no {Path}{RunRecord.Suffix} beside it, which a run with --shard and --output writes"
        : $"there is no file {Path}";

    /// <summary>In the order of their shards. A pattern such as part-* matches the records too.</summary>
    public static StoredShard[] LoadAll(IEnumerable<string> paths) =>
    [
        .. paths
            .Select(path => path.EndsWith(RunRecord.Suffix, StringComparison.Ordinal) ? path[..^RunRecord.Suffix.Length] : path)
            .Distinct()
            .Select(path => new StoredShard(path, File.Exists(path) ? RunRecord.Load(path) : null))
            .OrderBy(shard => shard.Run?.Shard.Index),
    ];

    /// <summary>Stops unless these are all the shards of one run, and each has all its results.</summary>
    /// <param name="shards">In order.</param>
    /// <param name="finished">Counts the results of one.</param>
    public static void CheckComplete(StoredShard[] shards, Func<StoredShard, long> finished)
    {
        StoredShard[] found = [.. shards.Where(shard => shard.Run is not null)];
        List<string> faults = [.. shards.Except(found).Take(Listed).Select(shard => shard.NoRecord)];
        if (found is [{ Run: RunRecord run }, ..])
        {
            CheckOneRun(found);
            IEnumerable<int> present = found.Select(shard => shard.Run!.Shard.Index);
            int[] missing = [.. Enumerable.Range(0, run.Shard.Count).Except(present).Take(Listed)];
            if (missing.Length > 0)
            {
                string names = string.Join(", ", missing.Select(index => $"{index}/{run.Shard.Count}"));
                faults.Add($"missing: shard {names}{(run.Shard.Count - found.Length > Listed ? " and more" : "")}");
            }

            faults.AddRange(found.Select(shard => shard.Shortfall(finished(shard))).OfType<string>().Take(Listed));
        }

        if (faults.Count > 0)
        {
            throw new UsageException($"Nothing was merged; {string.Join("; ", faults)}.");
        }
    }

    public FileStream Open() => new(Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);

    private static void CheckOneRun(StoredShard[] found)
    {
        RunRecord run = found[0].Run!;
        foreach ((StoredShard previous, StoredShard next) in found.Zip(found[1..]))
        {
            Shard shard = next.Run!.Shard;
            string? difference = run.DifferenceFrom(next.Run)
                ?? (shard.Count != run.Shard.Count ? $"one is shard {run.Shard} and the other {shard}" : null);
            if (difference is not null || shard == previous.Run!.Shard)
            {
                throw new UsageException(difference is null
                    ? $"{previous.Path} and {next.Path} are both shard {shard}."
                    : $"{found[0].Path} and {next.Path} are from different runs: {difference}.");
            }
        }
    }

    private string? Shortfall(long finished) => Run!.Shard.SizeIn(Run.Instances) is long expected && finished < expected
        ? $"shard {Run.Shard} ({Path}) has {finished:N0} of its {Counting.Of(expected, "result")}, so run it again with --resume"
        : null;
}
