using FastRate.Cli.Output;
using FastRate.Cli.Running;
using FastRate.Data.Results;

namespace FastRate.Cli.Merging;

/// <summary>Joins the shards of a batch in input order, if they are all there and finished.</summary>
internal static class BatchMerge
{
    public static ExitCode Run(StoredShard[] shards, Func<ResultFormat, Destination> destinationOr, Terminal terminal)
    {
        StoredShard.CheckComplete(shards, shard => RowsOf(shard).LongCount());
        RunRecord run = shards.Select(shard => shard.Run!).MinBy(record => record.Stations)!;
        bool dropsServed = shards.Any(shard => shard.Run!.Stations > run.Stations);
        Destination destination = destinationOr(shards[0].Run!.Format == "csv" ? ResultFormat.Csv : ResultFormat.Json);
        var tally = new Tally();
        IResultWriter opened = destination.Open(terminal, run.Instances, run.Shape, reading: null);
        using IResultWriter writer = dropsServed ? new ServedDroppingWriter(opened) : opened;
        if (dropsServed)
        {
            terminal.Say("warning: some shards are from a release that did not store served, so the result leaves it out.");
        }

        IEnumerator<ResultRow>[] readers = [.. shards.Select(shard => RowsOf(shard).GetEnumerator())];
        try
        {
            for (long index = 0; index < run.Instances; index++)
            {
                IEnumerator<ResultRow> reader = readers[index % readers.Length];
                ResultRow row = reader.MoveNext()
                    ? reader.Current
                    : throw new IOException($"{shards[index % readers.Length].Path} changed while it was being merged.");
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

    private static IEnumerable<ResultRow> RowsOf(StoredShard shard)
    {
        using FileStream file = shard.Open();
        foreach (ResultRow row in StoredRun.Finished(file, shard.Run!).Select(line => line.Row).OfType<ResultRow>())
        {
            yield return row;
        }
    }
}
