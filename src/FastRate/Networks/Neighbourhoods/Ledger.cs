namespace FastRate.Networks.Neighbourhoods;

/// <summary>
/// Adds up a table of every neighbourhood by account. In each step a shard adds to sums of its own, and reads a copy of its own
/// of the last step's totals. So threads touch each other's memory only in order, which caches can follow.
/// </summary>
internal sealed unsafe class Ledger<T>(Arena arena)
    where T : unmanaged, ILanes<T>
{
    // A shard's totals, and its sums of this step and of the last.
    private const int Pages = 3;

    // A page is whole vectors of any width.
    private const int LengthStep = 16;

    private readonly NativeBuffer<float> pages = arena.Buffer<float>();
    private int length, shards, current = 1;

    public void Reset(int accounts, int shardCount)
    {
        (length, shards) = ((accounts + LengthStep - 1) / LengthStep * LengthStep, shardCount);
        pages.Span(Pages * shards * length).Clear();
    }

    /// <summary>Called between steps.</summary>
    public void TurnPage() => current = Pages - current;

    [MethodImpl(Inline)]
    public float* SumsOf(int shard) => Page(shard, current);

    /// <summary>Begins a shard's step, and returns the totals of the last.</summary>
    [MethodImpl(Hot)]
    public float* Open(int shard)
    {
        float* totals = Page(shard, 0), own = SumsOf(shard);
        for (nint at = 0; at < length; at += Precision<T>.Lanes)
        {
            T total = 0;
            for (int other = 0; other < shards; other++)
            {
                total += *(T*)(Page(other, Pages - current) + at);
            }

            *(T*)(totals + at) = total;
            *(T*)(own + at) = 0;
        }

        return totals;
    }

    [MethodImpl(Hot)]
    public void Add(int shard, Block block, float* table)
    {
        float* own = SumsOf(shard);
        int* accounts = block.Accounts;
        nint size = block.Size, height = block.Height;
        for (nint column = block.Columns; column > 0; column--, accounts += height, table += height)
        {
            for (nint k = 0; k < size; k += 2)
            {
                own[accounts[k]] += table[k];
                own[accounts[k + 1]] += table[k + 1];
            }
        }
    }

    /// <summary>Writes the total of each entry's account.</summary>
    [MethodImpl(Hot)]
    public void Read(int shard, Block block, float* table)
    {
        float* totals = Page(shard, 0);
        int* accounts = block.Accounts;
        nint size = block.Size, height = block.Height;
        for (nint column = block.Columns; column > 0; column--, accounts += height, table += height)
        {
            for (nint k = 0; k < size; k += 2)
            {
                table[k] = totals[accounts[k]];
                table[k + 1] = totals[accounts[k + 1]];
            }
        }
    }

    [MethodImpl(Inline)]
    private float* Page(int shard, int page) => pages.Data + ((((long)Pages * shard) + page) * length);
}
