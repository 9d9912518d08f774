using FastRate.Search;

namespace FastRate.Heuristics;

/// <summary>The incumbent of each thread of a search.</summary>
internal sealed class Incumbents<T>(Workspace<T> workspace)
    where T : unmanaged, ILanes<T>
{
    private readonly List<Incumbent<T>> all = [new(workspace)];
    private bool climbs;

    public Incumbent<T> Callers => all[0];

    /// <summary>Only for the calling thread, while no other works.</summary>
    public Incumbent<T> Best
    {
        get
        {
            Incumbent<T> best = all[0];
            foreach (Incumbent<T> incumbent in all)
            {
                best = incumbent.Value > best.Value ? incumbent : best;
            }

            return best;
        }
    }

    public void Reset(bool climbsFromOffers)
    {
        climbs = climbsFromOffers;
        foreach (Incumbent<T> incumbent in all)
        {
            incumbent.Reset(climbs);
        }
    }

    public Incumbent<T> Of(int member)
    {
        while (all.Count <= member)
        {
            all.Add(new(workspace));
            all[^1].Reset(climbs);
        }

        return all[member];
    }
}
