using System.Runtime.InteropServices;

namespace FastRate.Search;

/// <summary>The open subtrees that no thread is working on, best bound first or oldest first. Not thread-safe.</summary>
internal sealed unsafe class NodeQueue(Arena arena)
{
    private readonly NativeBuffer<double> nodes = arena.Buffer<double>();

    // A binary heap. The entries from its end up to slotsUsed name the slots that are free.
    private readonly NativeBuffer<Entry> heap = arena.Buffer<Entry>();
    private int nodeLength, capacity, slotsUsed;
    private long pushed;
    private bool oldestFirst;

    public int Count { get; private set; }

    public bool HasRoom => Count < capacity;

    /// <summary>No node has a higher bound than the next.</summary>
    public bool IsByBound => !oldestFirst;

    /// <summary>The bound of the node that comes next.</summary>
    public double NextBound => heap.Data[0].Bound;

    public double LargestBound
    {
        get
        {
            double largest = double.NegativeInfinity;
            for (int i = 0; i < (IsByBound ? Math.Min(Count, 1) : Count); i++)
            {
                largest = Math.Max(largest, heap.Data[i].Bound);
            }

            return largest;
        }
    }

    public void Reset(int length, long bytes, int leastCapacity, bool breadthFirst)
    {
        long fitting = bytes / ((length * sizeof(double)) + sizeof(Entry));
        capacity = (int)Math.Clamp(fitting, leastCapacity, int.MaxValue / 2);
        (nodeLength, oldestFirst, pushed) = (length, breadthFirst, 0);
        Clear();
    }

    /// <summary>Makes room now for so many bytes of the shortest nodes.</summary>
    public void Reserve(long bytes)
    {
        const int ShortestNode = 8 * sizeof(double);
        nodes.Reserve(bytes / sizeof(double));
        heap.Reserve(bytes / ShortestNode);
    }

    public void Clear() => (Count, slotsUsed) = (0, 0);

    [MethodImpl(Hot)]
    public void Push(double* node, double bound)
    {
        Entry* entries = heap.Reserve(Count + 1);
        int slot = Count < slotsUsed ? entries[Count].Slot : slotsUsed++;
        double* target = nodes.Reserve((long)slotsUsed * nodeLength) + ((long)slot * nodeLength);
        NativeMemory.Copy(node, target, (nuint)nodeLength * sizeof(double));

        var entry = new Entry(oldestFirst ? -pushed++ : bound, bound, slot);
        int at = Count++;
        for (; at > 0 && entries[(at - 1) / 2].Priority < entry.Priority; at = (at - 1) / 2)
        {
            entries[at] = entries[(at - 1) / 2];
        }

        entries[at] = entry;
    }

    /// <summary>Copies the next node out.</summary>
    [MethodImpl(Hot)]
    public void Pop(double* node)
    {
        Entry* entries = heap.Data;
        Entry next = entries[0], last = entries[--Count];
        NativeMemory.Copy(nodes.Data + ((long)next.Slot * nodeLength), node, (nuint)nodeLength * sizeof(double));

        int at = 0;
        for (int child = 1; child < Count; at = child, child = (2 * at) + 1)
        {
            child += child + 1 < Count && entries[child + 1].Priority > entries[child].Priority ? 1 : 0;
            if (entries[child].Priority <= last.Priority)
            {
                break;
            }

            entries[at] = entries[child];
        }

        entries[at] = last;
        entries[Count] = next;
    }

    private readonly record struct Entry(double Priority, double Bound, int Slot);
}
