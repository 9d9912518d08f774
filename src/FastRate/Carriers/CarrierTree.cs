using FastRate.Search;

namespace FastRate.Carriers;

/// <summary>The open nodes of a search over carriers, best first. A node is its parent's prices and a chain of cuts.</summary>
internal sealed unsafe class CarrierTree(Arena arena)
{
    private const int Root = -1;

    // About what a node takes beside its prices, which sets how many fit into the memory.
    private const int BytesPerNode = 64;

    private readonly NodeQueue open = new(arena);
    private readonly NativeBuffer<(Cut Cut, int Parent)> cuts = arena.Buffer<(Cut, int)>();
    private readonly NativeBuffer<int> chain = arena.Buffer<int>();

    // The last cut, and then the prices.
    private readonly NativeBuffer<double> node = arena.Buffer<double>();
    private int count, current;
    private long room;

    public bool IsEmpty => open.Count == 0;

    public double LargestBound => open.LargestBound;

    public void Reset(int prices, long memory)
    {
        node.Reserve(1 + prices);
        open.Reset(1 + prices, memory, leastCapacity: 4, breadthFirst: false);
        (count, current, room) = (0, Root, Math.Min(memory / ((sizeof(double) * prices) + BytesPerNode), int.MaxValue / 2));
    }

    /// <summary>Replaces the node that was taken last by both sides of a cut; false if memory has run out.</summary>
    public bool TrySplit(Cut cut, double bound, PriceList prices)
    {
        if (count + 2 > room)
        {
            return false;
        }

        prices.All.CopyTo(new(node.Data + 1, prices.All.Length));
        foreach (bool isAbove in (ReadOnlySpan<bool>)[false, true])
        {
            cuts.Reserve(count + 1)[count] = (cut with { IsAbove = isAbove }, current);
            node.Data[0] = count++;
            open.Push(node.Data, bound);
        }

        return true;
    }

    /// <summary>Sets the ranges and prices to those of the best node, and returns its bound.</summary>
    public double Take(RateRanges ranges, PriceList prices)
    {
        double bound = open.NextBound;
        open.Pop(node.Data);
        current = (int)node.Data[0];
        prices.CopyFrom(new(node.Data + 1, prices.All.Length));

        int depth = 0;
        for (int link = current; link != Root; link = cuts.Data[link].Parent)
        {
            chain.Reserve(depth + 1)[depth++] = link;
        }

        ranges.Open();
        while (depth > 0)
        {
            ranges.Apply(cuts.Data[chain.Data[--depth]].Cut);
        }

        return bound;
    }
}
