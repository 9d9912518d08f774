using System.Text;

namespace FastRate.Data.Results;

/// <summary>Reads back the results that a run has finished.</summary>
internal static class StoredRun
{
    /// <summary>
    /// The results in order, each with the position after it, up to the first that is torn, missing or was cancelled. The
    /// header comes first, as a null result.
    /// </summary>
    public static IEnumerable<(ResultRow? Row, long End)> Finished(FileStream file, RunRecord run)
    {
        ILineFormat format = run.LineFormat;
        string? header = format.Header;
        long place = 0;
        foreach ((ReadOnlyMemory<byte> line, long end) in LineWriter.WholeLines(file))
        {
            if (header is not null)
            {
                header = Encoding.UTF8.GetString(line.Span) == header
                    ? null
                    : throw new InvalidDataException($"The header of {file.Name} is not the one that the run wrote.");
                yield return (null, end);
            }
            else if (format.Parse(line) is { Status: not SolveStatus.Cancelled } row
                && row.Index == run.Shard.InstanceAt(place++))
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
