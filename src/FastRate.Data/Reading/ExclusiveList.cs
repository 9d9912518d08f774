namespace FastRate.Data.Reading;

/// <summary>Exclusive sets in the order in which they were written, so that a message names the right place.</summary>
/// <param name="sets">Null stands for the users of each station.</param>
internal sealed class ExclusiveList(IReadOnlyList<int[]?> sets)
{
    public const string Stations = "stations";

    /// <summary>Each set as the flag takes it.</summary>
    public IEnumerable<string> Words => sets.Select(set => set is null ? Stations : string.Join(',', set));

    public static ExclusiveList Of(IEnumerable<int[]> listed, bool stations) => new([.. listed, .. new int[]?[stations ? 1 : 0]]);

    public static ExclusiveList Of(Problem problem) => Of(
        Enumerable.Range(0, problem.ExclusiveCount).Select(index => problem.GetExclusive(index).ToArray()),
        problem.ExclusiveStations);

    /// <exception cref="ArgumentException">The message names the set and the place in it.</exception>
    public void Check(int links)
    {
        HashSet<int> named = [];
        for (int index = 0; index < sets.Count; index++)
        {
            named.Clear();
            int[]? set = sets[index];
            int at = Array.FindIndex(set ?? [], link => link < 0 || link >= links || !named.Add(link));
            string? fault = set is [] ? " is empty, but a set needs at least one link."
                : at < 0 ? null
                : named.Contains(set![at]) ? $"[{at}] names link {set[at]} a second time."
                : $"[{at}] is {set[at]}, but the links are numbered from 0 to {links - 1}.";
            if (fault is not null)
            {
                throw new ArgumentException($"exclusive[{index}]{fault}", "exclusive");
            }
        }
    }

    /// <summary>Adds sets that number this many links, without the links that the problem has not kept.</summary>
    public void AddTo(Problem problem, int links)
    {
        Check(links);
        foreach (int[]? set in sets)
        {
            if (set is null)
            {
                problem.ExclusiveStations = true;
            }
            else if (Array.FindAll(set, link => link < problem.Links) is [_, ..] kept)
            {
                problem.AddExclusive(kept);
            }
        }
    }
}
