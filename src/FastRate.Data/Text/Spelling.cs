namespace FastRate.Data.Text;

/// <summary>Finds the name that a mistyped one most likely means.</summary>
internal static class Spelling
{
    public static string Nearest(string written, IEnumerable<string> known)
    {
        string plain = string.Concat(written.Take(64).Where(char.IsLetterOrDigit)).ToUpperInvariant();
        return known.MinBy(name => (double)EditDistance(plain, name.ToUpperInvariant()) / Math.Max(plain.Length, name.Length))!;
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
