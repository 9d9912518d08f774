using FastRate.Kernels;
using FastRate.Memory;

namespace FastRate.Decompositions.Neighbourhoods;

/// <summary>Adds up a table of every neighbourhood by account. Each shard has sums of its own, so that none waits.</summary>
internal sealed unsafe class Ledger<T>(Arena arena)
    where T : unmanaged, ILanes<T>
{
    private readonly NativeBuffer<float> sums = arena.Buffer<float>();
    private int length, shards;

    public float* Totals => sums.Data;

    public void Reset(int accounts, int shardCount)
    {
        (length, shards) = ((accounts + 15) / 16 * 16, shardCount);
        sums.Span((shards + 1) * length).Clear();
    }

    [MethodImpl(Inline)]
    public float* SumsOf(int shard) => sums.Data + ((shard + 1) * length);

    [MethodImpl(Hot)]
    public void Add(int shard, Block block, float* table)
    {
        float* own = SumsOf(shard);
        int* accounts = block.Accounts;
        for (nint column = block.Columns, size = block.Size, height = block.Height; column > 0; column--, accounts += height, table += height)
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
    public void Read(Block block, float* table)
    {
        float* totals = Totals;
        int* accounts = block.Accounts;
        for (nint column = block.Columns, size = block.Size, height = block.Height; column > 0; column--, accounts += height, table += height)
        {
            for (nint k = 0; k < size; k += 2)
            {
                table[k] = totals[accounts[k]];
                table[k + 1] = totals[accounts[k + 1]];
            }
        }
    }

    /// <summary>Moves the shards' sums into the totals.</summary>
    [MethodImpl(Hot)]
    public void Close()
    {
        for (nint at = 0; at < length; at += Precision<T>.Lanes)
        {
            T total = 0;
            for (int shard = 0; shard < shards; shard++)
            {
                total += *(T*)(SumsOf(shard) + at);
                *(T*)(SumsOf(shard) + at) = 0;
            }

            *(T*)(Totals + at) = total;
        }
    }
}
