using FastRate.Search;

namespace FastRate.Networks.Neighbourhoods;

/// <summary>Lowers the sum of the neighbourhoods' optima by moving their shares, a round at a time, on all threads.</summary>
internal sealed unsafe class Tuner<T, TSingle>(
    Workspace workspace, TeamLoop loop, Network<T> network, Partners<T> partners, PowerPrices<T> prices, HarmonicCaps<T> caps)
    : ISharded
    where T : unmanaged, ILanes<T>
    where TSingle : unmanaged, ILanes<TSingle>
{
    // A neighbourhood's work in a round: what any takes, and more for each pair of members.
    private const int WorkPerBlock = 700, WorkPerPair = 11, WorkPerPairOnLevels = 25;

    private readonly Ledger<TSingle> ledger = new(workspace.Arena);
    private readonly List<Scratch> scratches = [];
    private Cover cover = null!;
    private Phase phase;
    private float rate, temperature;

    // Each ends with the ledger's totals, which the next one reads.
    private enum Phase
    {
        Count,
        Held,
        Follow,
        Move,
    }

    public double RoundWork { get; private set; }

    public void Begin()
    {
        ledger.Reset(partners.Accounts, loop.Shards);
        while (scratches.Count < loop.Shards)
        {
            scratches.Add(new(workspace.Arena));
        }
    }

    /// <summary>Takes on neighbourhoods that have changed.</summary>
    public void Adopt(Cover changed)
    {
        (cover, RoundWork) = (changed, 0);
        int perPair = network.Instance.HasLevels ? WorkPerPairOnLevels : WorkPerPair;
        for (int index = 0; index < cover.Count && !workspace.Clock.Expired; index++)
        {
            RoundWork += WorkPerBlock + (perPair * cover[index].Size * cover[index].Size);
        }

        Run(Phase.Count);
    }

    /// <summary>For each account, Σ β of its link over the neighbourhoods that hold it. It lasts until the next call.</summary>
    public float* WeightHeld()
    {
        Run(Phase.Held);
        return ledger.Open(0);
    }

    public void Round(double stepSize, double softness)
    {
        (rate, temperature) = ((float)stepSize, (float)softness);
        Run(Phase.Follow);
        if (prices.Any)
        {
            prices.Move(ledger.Open(0), stepSize);
        }

        if (caps.Any)
        {
            caps.Move(ledger.Open(0), stepSize);
        }

        Run(Phase.Move);
    }

    /// <summary>Σ of the best points of the last round. It is below the bound that these shares give, or about equal.</summary>
    public double Estimate()
    {
        double sum = prices.Income;
        for (int index = 0; index < cover.Count; index++)
        {
            sum += cover[index].Summary.Estimate;
        }

        return sum;
    }

    [MethodImpl(Hot)]
    public void Run(int shard)
    {
        Scratch scratch = scratches[shard];
        ledger.Open(shard);
        for ((int index, int end) = loop.Range(shard, cover.Count); index < end && !workspace.Clock.Expired; index++)
        {
            Block block = cover[index];
            switch (phase)
            {
                case Phase.Held:
                    AddWeightHeld(shard, block, scratch.Table);
                    break;
                case Phase.Follow:
                    Follow(shard, block, scratch);
                    break;
                case Phase.Move:
                    ledger.Read(shard, block, scratch.Table);
                    ShareSteps<TSingle>.Move(block, scratch.Table, rate);
                    ledger.Add(shard, block, block.Shares);
                    break;
                default:
                    ledger.Add(shard, block, block.Shares);
                    break;
            }
        }
    }

    [MethodImpl(Hot)]
    private void AddWeightHeld(int shard, Block block, float* table)
    {
        ledger.Read(shard, block, table);
        ShareSteps<TSingle>.Normalise(block, table);
        for (int column = 0; column < block.Columns; column++)
        {
            new Span<float>(block.Shares, block.Height).CopyTo(new(table + (column * block.Height), block.Height));
        }

        ledger.Add(shard, block, table);
    }

    private void Run(Phase next)
    {
        phase = next;
        loop.Run(this);
        ledger.TurnPage();
    }

    [MethodImpl(Hot)]
    private void Follow(int shard, Block block, Scratch scratch)
    {
        ledger.Read(shard, block, scratch.Table);
        ShareSteps<TSingle>.Normalise(block, scratch.Table);
        float* costs = block.Amounts + (Block.Cost * block.Height);
        for (int k = 0; prices.Any && k < block.Size; k++)
        {
            int link = block.Members[k];
            costs[k] = LaneClimber<TSingle>.InRange(prices.Cost.At(link) * network.Instance.Limit.At(link));
        }

        if (caps.Any)
        {
            caps.Write(block, scratch.Kept);
        }

        Instance<T> instance = network.Instance;
        for (int k = 0; instance.HasLevels && k < block.Size; k++)
        {
            scratch.Optima.Fulls[k] = (float)(instance.Full.At(block.Members[k]) * instance.InverseLimit.At(block.Members[k]));
        }

        scratch.Optima.Follow(block, temperature, caps.Any ? scratch.Kept : null, instance.Levels);
        for (int k = 0, at = Block.Cost * block.Height; prices.Any && k < block.Size; k++, at++)
        {
            float power = scratch.Optima.MeanPower(block, k);
            block.Gradients[at] = -power * costs[k];
            ledger.SumsOf(shard)[partners.PowerAccountOf(block.Members[k])] += block.Shares[at] * power;
        }

        scratch.Optima.Renew(block);
        ShareSteps<TSingle>.WeighGradients(block, scratch.Table);
        ledger.Add(shard, block, scratch.Table);
        if (caps.Any)
        {
            caps.AddSlopes(block, scratch.Table, ledger.SumsOf(shard));
        }
    }

    private sealed class Scratch(Arena arena)
    {
        public readonly LocalOptima<TSingle> Optima = new(arena);
        public readonly float* Kept = arena.Zeros<float>(Block.MostMembers);
        public readonly float* Table = arena.Zeros<float>((Block.FirstCoupling + Block.MostMembers) * Block.MostMembers);
    }
}
