using System.Text.Json;
using FastRate.Cli.Running;
using FastRate.Data.Results;

namespace FastRate.Cli.Studies;

/// <summary>A study's measurements as JSON Lines, in the order in which they ended, with a record beside them.</summary>
internal sealed class TrialLog : IDisposable
{
    private readonly FileStream file;
    private readonly List<Measurement> added = [];

    // Workers read this while measurements are added, so those are kept apart.
    private readonly Dictionary<long, Measurement> resumed = [];

    /// <summary>When resuming, it keeps every whole measurement.</summary>
    public TrialLog(string path, RunRecord run, Study study, bool resume)
    {
        long kept = 0;
        if (resume && ResumableOutput.HasEarlierRun(path, run))
        {
            using FileStream earlier = File.OpenRead(path);
            (IEnumerable<Measurement> found, kept) = Read(earlier, run, study);
            resumed = found.ToDictionary(measurement => measurement.Index);
        }

        file = ResumableOutput.Claim(path, run, kept);
    }

    public int Resumed => resumed.Count;

    public IEnumerable<Measurement> InOrder => resumed.Values.Concat(added).OrderBy(measurement => measurement.Index);

    /// <summary>Each measurement once, and the position after the last. A line that is damaged counts as missing.</summary>
    public static (IEnumerable<Measurement> Measurements, long End) Read(Stream file, RunRecord run, Study study)
    {
        (Dictionary<long, Measurement> found, Dictionary<Machine, Machine> machines, long last) = ([], [], 0);
        int width = study.Width;
        foreach ((ReadOnlyMemory<byte> line, long end) in LineWriter.WholeLines(file))
        {
            if (Parse(line.Span) is { Index: >= 0 } one && one.Index < run.Instances && run.Shard.Has(one.Index)
                && one.Trials.Length == width && one.Results?.Length == (study.ShowsPowers ? width : null))
            {
                // One copy of each machine's names is enough.
                machines.TryAdd(one.Machine, one.Machine);
                found.TryAdd(one.Index, one with { Machine = machines[one.Machine] });
                last = end;
            }
        }

        return (found.Values, last);
    }

    public bool HasResumed(long index) => resumed.ContainsKey(index);

    public void Add(Measurement measurement)
    {
        added.Add(measurement);
        file.Write([.. JsonSerializer.SerializeToUtf8Bytes(measurement, StudyJson.Options), (byte)'\n']);
    }

    public void Dispose() => file.Dispose();

    private static Measurement? Parse(ReadOnlySpan<byte> line)
    {
        try
        {
            return JsonSerializer.Deserialize<Measurement>(line.StartsWith("\uFEFF"u8) ? line[3..] : line, StudyJson.Options);
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
