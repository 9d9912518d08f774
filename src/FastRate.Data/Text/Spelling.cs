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

        if (known.MinBy(ShareChanged) is not string nearest || ShareChanged(nearest) > 0.5)
        {
            return "";
        }

        // Two letters apart, but whoever took that advice would get the opposite of what they asked for.
        bool Starts(string text, string start) => text.TrimStart('-').StartsWith(start, StringComparison.OrdinalIgnoreCase);
        return Starts(plain, "MIN") && Starts(nearest, "MAX") ? $" There is no such minimum: '{nearest}' is an upper limit."
            : Starts(plain, "MAX") && Starts(nearest, "MIN") ? $" There is no such maximum: '{nearest}' is a lower limit."
            : $" Did you mean '{nearest}'?";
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
