using System.Text.RegularExpressions;
using FastRate.Data.Arrays;

namespace FastRate.Data.Layouts;

/// <summary>Tells from a table's labels which end of a link they mean.</summary>
internal static partial class LinkEnds
{
    /// <summary>In a corner such as Tx\Rx, the first word is for the rows.</summary>
    public static RowMeaning? Of(string label) => Word().Match(label) is not { Success: true } word ? null
        : word.Groups["from"].Success ? RowMeaning.Transmitter
        : RowMeaning.Receiver;

    /// <summary>A warning if the labels go against the orientation in use; otherwise null.</summary>
    public static string? Doubt(TableFacts? table, RowMeaning rows)
    {
        static RowMeaning? Common(IEnumerable<string>? labels) =>
            labels?.Select(Of).OfType<RowMeaning>().Distinct().ToArray() is [RowMeaning only] ? only : null;
        RowMeaning other = rows == RowMeaning.Receiver ? RowMeaning.Transmitter : RowMeaning.Receiver;
        bool contradicts = Common(table?.RowLabels) is RowMeaning said ? said == other : Common(table?.ColumnLabels) == rows;
        (string inUse, string meant) = (rows.ToString().ToLowerInvariant(), other.ToString().ToLowerInvariant());
        return contradicts
            ? $"the labels say that a row is a {meant}, but it was read as a {inUse}. If they are right, use --rows {meant}."
            : null;
    }

    [GeneratedRegex(
        @"^\W*((?<from>tx|transmitters?|senders?|sources?|src|from)|rx|receivers?|destinations?|dest|dst|to)(?![a-z])",
        RegexOptions.IgnoreCase)]
    private static partial Regex Word();
}
