using FastRate.Cli.Studies;

namespace FastRate.Cli.Merging;

/// <summary>Makes a study's table and plot from the trials of its shards, if they are all there and finished.</summary>
internal static class StudyMerge
{
    public static ExitCode Run(StoredShard[] shards, Func<Study, StudyOutput> outputFor, Terminal terminal)
    {
        List<Measurement> all = [];
        long Read(StoredShard shard)
        {
            using FileStream file = shard.Open();
            int before = all.Count;
            all.AddRange(TrialLog.Read(file, shard.Run!, Study.Of(shard.Run!, shard.Path)).Measurements);
            return all.Count - before;
        }

        StoredShard.CheckComplete(shards, Read);
        var study = Study.Of(shards[0].Run!, shards[0].Path);
        var results = new StudyResults(terminal, study, outputFor(study));
        foreach (Measurement measurement in all.OrderBy(measurement => measurement.Index))
        {
            results.Add(measurement);
        }

        return results.Report();
    }
}
