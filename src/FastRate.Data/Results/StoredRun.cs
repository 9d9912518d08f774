using System.Text;

namespace FastRate.Data.Results;

/// <summary>Reads back the results that a run has finished.</summary>
internal static class StoredRun
{
    /// <summary>The lines up to the first result that is torn, missing or was cancelled.</summary>
    public static IEnumerable<(ResultRow? Row, long End)> Finished(FileStream file, RunRecord run)
    {
        long place = 0;
        return Whole(file, run).TakeWhile(line => line.Row is null || IsNext(line.Row, run, place++));
    }

    /// <summary>Whether a result is finished, and is the one that a run has at this place.</summary>
    public static bool IsNext(ResultRow row, RunRecord run, long place) =>
        row.Status != SolveStatus.Cancelled && row.Index == run.Shard.InstanceAt(place);

    /// <summary>
    /// The results, each with the position after it, up to the first that is torn. The header comes first, as a null result.
    /// </summary>
    public static IEnumerable<(ResultRow? Row, long End)> Whole(FileStream file, RunRecord run)
    {
        ILineFormat format = run.LineFormat;
        string? header = format.Header;
        foreach ((ReadOnlyMemory<byte> line, long end) in LineWriter.WholeLines(file))
        {
            if (header is not null)
            {
                header = Encoding.UTF8.GetString(line.Span) == header
                    ? null
                    : throw new InvalidDataException($"The header of {file.Name} is not the one that the run wrote.");
                yield return (null, end);
            }
            else if (format.Parse(line) is ResultRow row)
            {
                yield return (row, end);
            }
            else
            {
                yield break;
            }
        }
    }
}
