namespace FastRate.Numerics;

internal static class Grouping
{
    /// <summary>A counting sort: group g's members, in their order, come to lie from first[g] up to first[g + 1].</summary>
    public static void Sort(ReadOnlySpan<int> groupOfEach, Span<int> first, Span<int> members)
    {
        first.Clear();
        foreach (int group in groupOfEach)
        {
            first[group]++;
        }

        for (int group = 1; group < first.Length; group++)
        {
            first[group] += first[group - 1];
        }

        for (int member = groupOfEach.Length - 1; member >= 0; member--)
        {
            members[--first[groupOfEach[member]]] = member;
        }
    }
}
