using System.Text;
using System.Text.RegularExpressions;
using FastRate.Data.Reading;

namespace FastRate.Data.Text;

/// <summary>The text of one object and where it starts, or of something that stands in place of one.</summary>
internal readonly record struct JsonRecord(string Text, long Line, int Column, string? Error = null);

/// <summary>
/// Cuts text into objects, whether it is one, a list of them or one a line. A brace that opens a line starts the next
/// problem, except where a budget may stand: a torn line then costs one instance and no more.
/// </summary>
internal sealed partial class JsonRecords(LineReader lines)
{
    private readonly StringBuilder pending = new();
    private int depth, openLists, startColumn;
    private long startLine;
    private bool inComment;

    // The last two letters of the open object, without spaces, comments and the insides of strings.
    private char beforeLast, last;

    public IEnumerable<JsonRecord> Read()
    {
        while (lines.Read() is string line)
        {
            if (depth > 0 && line.AsSpan().TrimStart().StartsWith('{') && !MayGoOnWith(line))
            {
                yield return Finish("");
            }

            for (int at = 0; at < line.Length;)
            {
                if (depth == 0 && !TryFindObject(line, ref at))
                {
                    string place = $"line {lines.Number}, column {at + 1}", found = Quoting.Excerpt(line.AsSpan(at));
                    yield return new("", lines.Number, at + 1, $"{place}: expected a problem in braces, but found '{found}'.");
                    break;
                }

                int from = at;
                if (at < line.Length && TryFindEnd(line, ref at))
                {
                    yield return Finish(line[from..at]);
                }
                else if (depth > 0)
                {
                    Keep(line.AsSpan(from));
                }
            }

            if (depth > 0)
            {
                Keep("\n");
            }
        }

        if (depth > 0)
        {
            yield return Finish("");
        }
        else if (openLists > 0)
        {
            yield return new("", lines.Number, 1, "The list of problems has no closing bracket. The file was cut short.");
        }
    }

    [GeneratedRegex("""^\s*\{[^}]*"(gains|carriers|budgets)"\s*:""", RegexOptions.IgnoreCase)]
    private static partial Regex WholeProblem();

    private bool MayGoOnWith(string line) => last == ':'
        || (depth == 1 && (beforeLast, last) is (':', '[') or ('}', ',') or (_, '}') && !WholeProblem().IsMatch(line));

    /// <summary>Skips what may stand between objects, up to the next one or the end of the line.</summary>
    private bool TryFindObject(string line, ref int at)
    {
        for (; SkipComments(line, ref at) && line[at] != '{'; at++)
        {
            if (line[at] == '[' && openLists == 0 && line.AsSpan(at + 1).TrimStart() is [] or ['{', ..] or ['/', ..])
            {
                openLists++;
            }
            else if (line[at] == ']' && openLists > 0)
            {
                openLists--;
            }
            else if (line[at] == '#')
            {
                at = line.Length - 1;
            }
            else if (line[at] is not (',' or '\x1E') && !char.IsWhiteSpace(line[at]))
            {
                return false;
            }
        }

        (startLine, startColumn) = (lines.Number, at + 1);
        return true;
    }

    private bool TryFindEnd(string line, ref int at)
    {
        while (SkipComments(line, ref at))
        {
            char letter = line[at++];
            (beforeLast, last) = letter > ' ' ? (last, letter) : (beforeLast, last);
            depth += letter == '{' ? 1 : letter == '}' ? -1 : 0;
            if (depth == 0)
            {
                return true;
            }

            for (bool inString = letter == '"'; inString && at < line.Length; at++)
            {
                inString = line[at] != '"';
                at += line[at] == '\\' && at + 1 < line.Length ? 1 : 0;
            }
        }

        return false;
    }

    /// <summary>False at the end of the line.</summary>
    private bool SkipComments(string line, ref int at)
    {
        while (at < line.Length && (inComment || (line[at] == '/' && line.AsSpan(at + 1) is ['/' or '*', ..])))
        {
            int end = !inComment && line[at + 1] == '/'
                ? -2
                : line.IndexOf("*/", inComment ? at : at + 2, StringComparison.Ordinal);
            (at, inComment) = (end < 0 ? line.Length : end + 2, end == -1);
        }

        return at < line.Length;
    }

    private void Keep(ReadOnlySpan<char> text)
    {
        if (pending.Append(text).Length > Limits.LineLength)
        {
            throw new InvalidDataException(
                $"line {startLine}: this problem is longer than the limit of {Limits.LineLength >> 20} million characters.");
        }
    }

    private JsonRecord Finish(string end)
    {
        string text = pending.Length == 0 ? end : pending.Append(end).ToString().TrimEnd();
        pending.Clear();
        depth = 0;
        return new(text, startLine, startColumn);
    }
}
