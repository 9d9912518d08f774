using FastRate.Search;

namespace FastRate.Networks.Neighbourhoods;

/// <summary>
/// Chooses who is in which neighbourhood, by trial. Each takes in a few outsiders on probation, the tuning shows what every
/// member is worth, and those worth the least leave.
/// </summary>
internal sealed unsafe class Membership<T, TSingle>(Network<T> network, Partners<T> partners, Workspace workspace, TeamLoop loop)
    : ISharded
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    // A neighbourhood with less than this share of the mean weight cannot win any back.
    private const double Spent = 0.03;

    // Holding a share alone is worth 1 more at a relative gap of about the first. The second keeps that worth finite.
    private const double GapOfSoleWorth = 0.002, LeastGap = 1e-4;

    // A member with next to no weight still counts as having this much.
    private const float LeastWeight = 0.02f;

    // Above this, no other neighbourhood holds enough of a share to take it over.
    private const float SoleShare = 0.97f;

    // A new neighbourhood's points come of age this many a round, so that they are not all replaced at once.
    private const int PointsPerAge = 3;

    private readonly Seating<T, TSingle> seating = new(network, partners);
    private readonly List<Recruiter<T>> recruiters = [];

    // The neighbourhood that holds most of each link's weight, and how much. A link never leaves that one.
    private readonly (int Index, float Share)[] homes = new (int, float)[workspace.Arena.MaxLinks];
    private readonly NativeBuffer<int> parents = workspace.Arena.Buffer<int>(), children = workspace.Arena.Buffer<int>();
    private Cover spare = new(workspace.Arena);
    private Vec<T> power;
    private float* held;
    private int extra, founders;
    private float soleWorth;
    private Step step;

    private enum Step
    {
        Found,
        Inherit,
        Review,
    }

    public Cover Cover { get; private set; } = new(workspace.Arena);

    /// <summary>One neighbourhood a link: the link and those that matter most to it. Of all links, one is enough.</summary>
    /// <param name="size">The members of each.</param>
    /// <param name="goodPower">Where a newcomer's power starts, from now on.</param>
    public void Found(int size, Vec<T> goodPower)
    {
        (power, founders) = (goodPower, size);
        Cover.Resize(size < network.Instance.Count ? network.Instance.Count : 1, size + Defaults.OnProbation);
        Run(Step.Found);
    }

    /// <summary>
    /// Drops the neighbourhoods that carry next to no weight, and copies the others by their weight until there are so many.
    /// The trials soon make copies differ, and weight then moves to those that chose best.
    /// </summary>
    public void Renew(int count)
    {
        FindHomes();
        double total = 0, sum = 0;
        for (int index = 0; index < Cover.Count; index++)
        {
            total += Cover[index].Load() + Precision<T>.Tiny;
        }

        Span<int> heirs = children.Span(Cover.Count);
        for (int index = 0; index < Cover.Count; index++)
        {
            heirs[index] = Cover[index].Load() >= Spent * total / Cover.Count ? 1 : 0;
        }

        foreach ((int home, _) in homes.AsSpan(0, network.Instance.Count))
        {
            heirs[home] = 1;
        }

        int copies = Math.Max(count - heirs.Count(1), 0);
        for (int index = 0, given = 0; index < Cover.Count; index++)
        {
            sum += Cover[index].Load() + Precision<T>.Tiny;
            int due = (int)Math.Round(sum / total * copies);
            (heirs[index], given) = (heirs[index] + due - given, due);
        }

        Move(Cover.Capacity);
    }

    /// <summary>Makes room for the size that each neighbourhood now wants.</summary>
    public void MakeRoom()
    {
        int capacity = Cover.Capacity;
        for (int index = 0; index < Cover.Count; index++)
        {
            capacity = Math.Max(capacity, Cover[index].Summary.WantedSize + Defaults.OnProbation);
        }

        if (capacity > Cover.Capacity)
        {
            children.Span(Cover.Count).Fill(1);
            Move(capacity);
        }
    }

    /// <summary>Brings each neighbourhood down to the size that it wants, and then takes in outsiders.</summary>
    /// <param name="weightHeld">For each account, Σ β of its link over the neighbourhoods that hold it.</param>
    /// <param name="last">Nobody is taken in on probation.</param>
    /// <param name="relativeGap">Where it is small, it is mostly couplings that nobody holds, so those count for more.</param>
    public void Review(float* weightHeld, bool last, double relativeGap)
    {
        soleWorth = (float)(1 + (GapOfSoleWorth / (LeastGap + (relativeGap > 0 ? relativeGap : 0))));
        FindHomes();
        held = weightHeld;
        extra = last ? 0 : Defaults.OnProbation;
        Run(Step.Review);
    }

    [MethodImpl(Hot)]
    public void Run(int shard)
    {
        for ((int index, int end) = loop.Range(shard, Cover.Count); index < end && !workspace.Clock.Expired; index++)
        {
            switch (step)
            {
                case Step.Found:
                    Found(index, recruiters[shard]);
                    break;
                case Step.Inherit:
                    Inherit(index);
                    break;
                default:
                    Review(index, recruiters[shard]);
                    break;
            }
        }
    }

    /// <summary>
    /// About what the bound would lose without a member. Where other neighbourhoods can take a share over, the loss is of
    /// second order in it; where none can, the share is 1.
    /// </summary>
    [MethodImpl(Inline)]
    private float Worth(Block block, int k)
    {
        float* shares = block.Shares, gradients = block.Gradients;
        float sum = Defaults.WorthOfWeight * shares[k] * shares[k] * (block.Amounts[k] + LeastWeight);
        for (int l = 0; l < block.Size; l++)
        {
            int hears = ((Block.FirstCoupling + l) * block.Height) + k, causes = ((Block.FirstCoupling + k) * block.Height) + l;
            sum -= (gradients[hears] * Loss(shares[hears])) + (gradients[causes] * Loss(shares[causes]));
        }

        return sum;
    }

    [MethodImpl(Inline)]
    private float Loss(float share) => share > SoleShare ? soleWorth : share * share;

    private void Run(Step next)
    {
        while (recruiters.Count < loop.Shards)
        {
            recruiters.Add(new(partners, workspace.Arena));
        }

        step = next;
        loop.Run(this);
    }

    [MethodImpl(Hot)]
    private void Found(int link, Recruiter<T> recruiter)
    {
        Block block = Cover.Clear(link);
        ref Dice dice = ref block.Summary.Dice;
        (dice, block.Summary.WantedSize) = (new((ulong)link), founders);
        recruiter.Begin();
        recruiter.Admit(link, 1);
        seating.Add(block, link, 1, power.At(link));
        while (block.Size < founders && recruiter.Pick(ref dice, chance: 0) is >= 0 and int next)
        {
            recruiter.Admit(next, 0);
            seating.Add(block, next, Defaults.FounderShare, power.At(next));
        }

        // The first point is the good powers. The others have ever more links on, and come of age a few at a time.
        for (int point = 1; point < Block.Points; point++)
        {
            for (int k = 0; k < block.Size; k++)
            {
                block.Point<TSingle>(point)[k * Precision<TSingle>.Lanes] = dice.Below(Block.Points) < point ? 1 : 0;
            }

            block.Ages[point] = -(point / PointsPerAge);
        }
    }

    [MethodImpl(Hot)]
    private void FindHomes()
    {
        Array.Fill(homes, (0, -1), 0, network.Instance.Count);
        for (int index = 0; index < Cover.Count; index++)
        {
            Block block = Cover[index];
            for (int k = 0; k < block.Size; k++)
            {
                ref (int Index, float Share) home = ref homes[block.Members[k]];
                home = block.Shares[k] <= home.Share ? home : (index, block.Shares[k]);
            }
        }
    }

    // Into the spare cover. Copies lie side by side, so that each thread keeps about the same neighbourhoods.
    private void Move(int capacity)
    {
        int count = 0;
        for (int index = 0; index < Cover.Count; index++)
        {
            count += children.Data[index];
            parents.Span(count)[^children.Data[index]..].Fill(index);
        }

        spare.Resize(count, capacity);
        (Cover, spare) = (spare, Cover);
        Run(Step.Inherit);
    }

    [MethodImpl(Hot)]
    private void Inherit(int index)
    {
        Block block = Cover.Clear(index);
        int parent = parents.Data[index];
        Seating<T, TSingle>.Copy(spare[parent], block);
        block.Summary.Dice = new((ulong)(block.Summary.Dice.Below(int.MaxValue) + (long)index));
        var shares = new Span<float>(block.Shares, block.Columns * block.Height);
        foreach (ref float share in children.Data[parent] > 1 ? shares : default)
        {
            share /= children.Data[parent];
        }
    }

    [MethodImpl(Hot)]
    private void Review(int index, Recruiter<T> recruiter)
    {
        Block block = Cover[index];
        ref Dice dice = ref block.Summary.Dice;
        recruiter.Begin();
        while (block.Size > block.Summary.WantedSize && LeastWorth(block, index, ref dice) is >= 0 and int seat)
        {
            // Admitted with no say, it is not picked again at once.
            recruiter.Admit(block.Members[seat], 0);
            Seating<T, TSingle>.Remove(block, seat);
        }

        int size = Math.Min(block.Summary.WantedSize + extra, block.Size + Defaults.OnProbation + 1);
        float mean = 0;
        for (int k = 0; k < block.Size && block.Size < size; k++)
        {
            mean += block.Shares[k] / block.Size;
            recruiter.Admit(block.Members[k], block.Shares[k], held);
        }

        while (block.Size < size && recruiter.Pick(ref dice, Defaults.ChanceToJoin) is >= 0 and int link)
        {
            recruiter.Admit(link, 0);
            seating.Add(block, link, mean * Defaults.NewcomerShare, power.At(link));
        }
    }

    /// <summary>−1 if nobody may leave.</summary>
    [MethodImpl(Hot)]
    private int LeastWorth(Block block, int index, ref Dice dice)
    {
        (int seat, float least) = (-1, float.PositiveInfinity);
        for (int k = 0; k < block.Size; k++)
        {
            float worth = Worth(block, k) * (1 + (Defaults.ChanceToStay * dice.Uniform()));
            (seat, least) = worth < least && homes[block.Members[k]].Index != index ? (k, worth) : (seat, least);
        }

        return seat;
    }
}
