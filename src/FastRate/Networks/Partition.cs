namespace FastRate.Networks;

/// <summary>Sorts the links into groups that hear each other little or not at all.</summary>
internal sealed class Partition<T>(Instance<T> instance, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // 1 for a link that is in no group yet.
    private readonly Vec<T> free = arena.Vector<T>(), pull = arena.Vector<T>(), pullOfFree = arena.Vector<T>();
    private readonly int[] members = new int[arena.MaxLinks], starts = new int[arena.MaxLinks + 1];
    private int placed;

    public int Count { get; private set; }

    /// <summary>A group's links, by their numbers in the instance.</summary>
    public ReadOnlySpan<int> this[int group] => members.AsSpan(starts[group]..starts[group + 1]);

    /// <summary>The connected groups, where a link that adds no more than this share to another's noise is not heard.</summary>
    [MethodImpl(Hot)]
    public void FindIndependent(double unheardShare)
    {
        Clear();
        for (int seed = 0, visited = 0; placed < instance.Count; seed++)
        {
            if (free.At(seed) > 0)
            {
                for (Place(seed); visited < placed && placed < instance.Count; visited++)
                {
                    PlaceNeighbours(members[visited], unheardShare);
                }

                starts[++Count] = placed;
            }
        }
    }

    /// <summary>
    /// Groups of about equal size. Each grows from the loneliest free link, so that none is left scattered at the end.
    /// </summary>
    [MethodImpl(Hot)]
    public bool TryCluster(int groups, Clock clock)
    {
        Clear();
        pullOfFree.Fill(0, instance.Stride);
        for (int link = 0; link < instance.Count && !clock.Expired; link++)
        {
            AddPull(link, 1, pullOfFree);
        }

        while (Count < groups && !clock.Expired)
        {
            pull.Fill(0, instance.Stride);
            for (int next = BestFree(pullOfFree, -1); placed < (long)instance.Count * (Count + 1) / groups;
                next = BestFree(pull, 1))
            {
                Place(next);
                AddPull(next, 1, pull);
                AddPull(next, -1, pullOfFree);
            }

            starts[++Count] = placed;
        }

        return Count == groups;
    }

    private void Clear()
    {
        (Count, placed) = (0, 0);
        free.Fill(0, instance.Stride);
        free.First(instance.Count).Fill(1);
    }

    private void Place(int link) => (members[placed++], free.At(link)) = (link, 0);

    [MethodImpl(Inline)]
    private void PlaceNeighbours(int link, double unheardShare)
    {
        Vec<T> hears = instance.Transposed.Column(link), causes = instance.Coupling.Column(link);
        T ownFloor = unheardShare * instance.Noise.At(link);
        for (int k = 0; k < instance.Stride; k += T.Count)
        {
            pull[k] = T.Max(hears[k] - ownFloor, causes[k] - (unheardShare * instance.Noise[k])) * free[k];
            for (int other = T.AnyLess(0, pull[k]) ? k : k + T.Count; other < k + T.Count; other++)
            {
                if (pull.At(other) > 0)
                {
                    Place(other);
                }
            }
        }
    }

    // Roots of the gains, so that one very strong neighbour does not outweigh several strong ones.
    [MethodImpl(Hot)]
    private void AddPull(int link, double sign, Vec<T> total)
    {
        Vec<T> hears = instance.Transposed.Column(link), causes = instance.Coupling.Column(link);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            total[k] += T.Sqrt(T.Min(hears[k] + causes[k], 1)) * sign;
        }
    }

    [MethodImpl(Hot)]
    private int BestFree(Vec<T> score, double sign)
    {
        int best = -1;
        for (int link = 0; link < instance.Count; link++)
        {
            best = free.At(link) > 0 && (best < 0 || sign * score.At(link) > sign * score.At(best)) ? link : best;
        }

        return best;
    }
}
