namespace FastRate.Data.Text;

/// <summary>Finds the name that a mistyped one most likely means.</summary>
internal static class Spelling
{
    /// <summary>A question to append to an error; empty if no name is near.</summary>
    public static string Suggest(string written, IEnumerable<string> known)
    {
        string plain = string.Concat(written.Take(64).Where(char.IsLetterOrDigit)).ToUpperInvariant();
        double ShareChanged(string name)
        {
            string bare = name.TrimStart('-').ToUpperInvariant();
            return (double)EditDistance(plain, bare) / Math.Max(plain.Length, bare.Length);
        }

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
                int replaced = diagonal + (letter == to[j - 1] ? 0 : 1);
                diagonal = row[j];
                row[j] = Math.Min(Math.Min(row[j], row[j - 1]) + 1, replaced);
            }
        }

        return row[^1];
    }
}
