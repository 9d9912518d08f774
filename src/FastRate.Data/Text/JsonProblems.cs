using System.Text.RegularExpressions;
using FastRate.Data.Arrays;
using FastRate.Data.Reading;

namespace FastRate.Data.Text;

/// <summary>Problems as JSON objects: one, a list, or one a line. An object whose gains have three axes is a batch.</summary>
internal sealed partial class JsonProblems(Func<TextReader> open, ReadOptions options) : IInstanceSource
{
    public string Description => "JSON";

    public bool IsComplex => false;

    public (long Count, int Links)? Size => null;

    /// <summary>It starts with a brace, or has one that opens a line and a field, in case its first line is broken.</summary>
    /// <remarks>The usual case is tested first, because the pattern takes longer to compile than a small file to read.</remarks>
    public static bool LooksLikeJson(string head) => head.StartsWith('{') || Opening().IsMatch(head);

    public IEnumerable<RawInstance> Read() => new JsonRecords(new LineReader(open())).Read().SelectMany(Expand);

    [GeneratedRegex("""\A\s*(\[\s*)?\{|^\s*\[?\s*\{\s*"\w""", RegexOptions.Multiline)]
    private static partial Regex Opening();

    private IEnumerable<RawInstance> Expand(JsonRecord record)
    {
        if (record.Error is not null)
        {
            return [new() { Error = record.Error }];
        }

        var parsed = new JsonProblem(record);
        var shared = new RawInstance { Name = parsed.Name, Fields = parsed.Fields, Line = record.Line, Error = parsed.Error };
        if (parsed.Error is not null)
        {
            return [shared];
        }

        if (parsed.Shape is [long rows, long columns] && rows == columns)
        {
            return [shared with { Values = parsed.Gains, Links = (int)rows }];
        }

        try
        {
            var batch = new ArrayInstances([new MemoryArray("gains", "JSON", parsed.Shape, parsed.Gains)], options);
            return batch.Read().Select(raw => shared with { Values = raw.Values, Links = raw.Links });
        }
        catch (InvalidDataException error)
        {
            return [shared with { Error = $"line {record.Line}: {error.Message}" }];
        }
    }
}
