using System.Text;
using FastRate.Data;
using FastRate.Data.Parts;
using FastRate.Data.Reading;
using FastRate.Data.Results;
using FastRate.Data.Text;

namespace FastRate.Cli.Merging;

/// <summary>
/// Reads the results of a split search into its proof. Each names its part, so their order and their shards do not matter. One
/// that cannot be read only leaves its part missing.
/// </summary>
internal static class PartResults
{
    /// <summary>Whether a file holds parts or their results.</summary>
    public static bool AreIn(StoredShard shard) => shard.Run is RunRecord run ? run.Part is not null
        : LinesOf(shard).FirstOrDefault().Text is string first
            && (first.Contains("\"part\":", StringComparison.Ordinal)
                || first.Contains(",part,nodes,", StringComparison.Ordinal));

    /// <param name="files">Results, and perhaps the parts themselves, which give the problem where no record does.</param>
    /// <param name="given">A part that they must all belong with, and where it is from.</param>
    /// <param name="terminal">Is told what was passed over.</param>
    public static SplitProof Read(StoredShard[] files, (string Path, SearchPart Part)? given, Terminal terminal)
    {
        (string Path, SearchPart Part)? first = given;
        SplitProof? proof = given is null ? null : new(given.Value.Part);
        void Require(PartLabel label, string place)
        {
            if (!proof!.Has(label))
            {
                throw new UsageException($"{first!.Value.Path} and {place} are from different splits, "
                    + $"{first.Value.Part.Label.Root.Split} and {label.Root.Split}.");
            }
        }

        List<StoredShard> results = [];
        foreach (StoredShard file in files)
        {
            SearchPart? part = SampleOf(file);
            if (part is not null)
            {
                (first, proof) = (first ?? (file.Path, part), proof ?? new(part));
                Require(part.Label, file.Path);
                proof.Add(part);
            }

            results.AddRange(part is null || file.Run is not null ? [file] : []);
        }

        if (proof is null)
        {
            throw new UsageException($"Nothing was merged; {results.First(AreIn).NoRecord}. "
                + "Name the file that split wrote as well, which holds the problem too.");
        }

        var csv = new CsvFormat(InstanceShape.Of(first!.Value.Part.Problem) with { HasParts = true });
        foreach ((string place, ResultRow row) in results.SelectMany(file => RowsOf(file, csv, terminal)))
        {
            Require(row.Part!.Label, place);
            try
            {
                proof.Add(row);
            }
            catch (InvalidDataException error)
            {
                throw new InvalidDataException($"{place}: {error.Message}", error);
            }
        }

        return proof;
    }

    private static SearchPart? SampleOf(StoredShard file)
    {
        if (file.Run is RunRecord run)
        {
            using var line = ProblemFile.Open(new MemoryStream(Encoding.UTF8.GetBytes(run.Part
                ?? throw new UsageException($"{file.Path} holds results of another run, and not those of a split's parts."))));
            ProblemEntry? entry = line.Read().FirstOrDefault();
            return entry?.Part ?? throw new InvalidDataException($"{file.Path}{RunRecord.Suffix} is damaged: {entry?.Error}");
        }

        // A result has no boxes.
        if (LinesOf(file).FirstOrDefault().Text?.Contains("\"boxes\":", StringComparison.Ordinal) != true)
        {
            return null;
        }

        using var parts = ProblemFile.Open(file.Path);
        return parts.Read().Select(entry => entry.Part).FirstOrDefault(part => part is not null);
    }

    private static IEnumerable<(string Place, ResultRow Row)> RowsOf(StoredShard file, CsvFormat csv, Terminal terminal)
    {
        (string? firstFault, int faults) = (null, 0);
        var json = new JsonLineFormat();
        foreach ((long number, string text) in LinesOf(file).Where(line => line.Text != csv.Header))
        {
            ResultRow? row = (text[0] == '{' ? (ILineFormat)json : csv).Parse(Encoding.UTF8.GetBytes(text));
            if (row?.Part is not null)
            {
                yield return ($"{file.Path}, line {number}", row);
            }
            else if (row is null or { Status: SolveStatus.Invalid })
            {
                faults++;
                firstFault ??= $"Line {number} is {(row is null ? "torn or damaged." : $"of an invalid part: {row.Message}")}";
            }
            else
            {
                throw new UsageException($"{file.Path}, line {number}, is the result of a whole instance, and not of a part.");
            }
        }

        if (faults > 0 || !File.Exists(file.Path))
        {
            terminal.Say(faults > 0
                ? $"warning: passed over {Counting.Of(faults, "line")} of {file.Path}. {firstFault}"
                : $"warning: {file.NoRecord}.");
        }
    }

    private static IEnumerable<(long Number, string Text)> LinesOf(StoredShard file)
    {
        // A pipe could not be read a second time.
        if (!File.Exists(file.Path) || new FileInfo(AtomicFile.Resolve(file.Path)) is not { Exists: true, Length: > 0 })
        {
            yield break;
        }

        using FileStream stream = InputFile.OpenRead(file.Path);
        var head = new byte[4];
        Encoding encoding = Decoding.Detect(head.AsSpan(0, stream.Read(head)));
        stream.Position = 0;
        using var text = new StreamReader(stream, encoding, detectEncodingFromByteOrderMarks: false);
        for (var lines = new LineReader(text); lines.Read()?.Trim() is string line;)
        {
            if (line.Length > 0)
            {
                yield return (lines.Number, line);
            }
        }
    }
}
