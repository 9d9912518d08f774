namespace FastRate.Data.Text;

/// <summary>Finds the name that a mistyped one most likely means.</summary>
internal static class Spelling
{
    /// <summary>A question to append to an error; empty if no name is near.</summary>
    public static string Suggest(string written, IEnumerable<string> known)
    {
        string plain = string.Concat(written.Take(64).Where(char.IsLetterOrDigit)).ToUpperInvariant();
        double ShareChanged(string name) =>
            (double)EditDistance(plain, name.TrimStart('-').ToUpperInvariant()) / Math.Max(
                plain.Length, name.TrimStart('-').Length);
        return known.MinBy(ShareChanged) is string nearest && ShareChanged(nearest) <= 0.5 ? $" Did you mean '{nearest}'?" : "";
    }

    private static int EditDistance(string from, string to)
    {
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= to.Length; j++)
            {
                (row[j], diagonal) =
                    (Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == to[j - 1] ? 0 : 1)), row[j]);
            }
        }

        return row[^1];
    }
}
