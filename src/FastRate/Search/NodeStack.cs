using System.Runtime.InteropServices;

namespace FastRate.Search;

/// <summary>One thread's open nodes on its way down the tree, deepest on top.</summary>
internal sealed unsafe class NodeStack(Arena arena)
{
    private readonly NativeBuffer<double> nodes = arena.Buffer<double>(), bounds = arena.Buffer<double>();
    private int nodeLength;
    private long capacity;

    public int Count { get; private set; }

    /// <summary>All children of a node would fit.</summary>
    public bool HasRoom => Count + IRelaxation.MostChildren <= capacity;

    public double LargestBound
    {
        get
        {
            double largest = double.NegativeInfinity;
            for (int i = 0; i < Count; i++)
            {
                largest = double.MaxNative(largest, BoundAt(i));
            }

            return largest;
        }
    }

    public void Reset(int length, long bytes) =>
        (nodeLength, capacity, Count) = (length, Math.Max(IRelaxation.MostChildren, bytes / (length * sizeof(double))), 0);

    [MethodImpl(Inline)]
    public double* NodeAt(int index) => nodes.Data + ((long)index * nodeLength);

    [MethodImpl(Inline)]
    public ref double BoundAt(int index) => ref bounds.Data[index];

    /// <summary>Makes sure that this many more pushes will not move the nodes.</summary>
    [MethodImpl(Inline)]
    public void Reserve(int more)
    {
        nodes.Reserve((long)(Count + more) * nodeLength);
        bounds.Reserve(Count + more);
    }

    /// <summary>Returns the new top node, for the caller to fill in.</summary>
    [MethodImpl(Inline)]
    public double* Push(double bound)
    {
        Reserve(1);
        BoundAt(Count) = bound;
        return NodeAt(Count++);
    }

    /// <summary>Takes in nodes that were written above the top, in room that was reserved.</summary>
    [MethodImpl(Inline)]
    public void PushWritten(int count, double bound)
    {
        for (; count > 0; count--)
        {
            BoundAt(Count++) = bound;
        }
    }

    [MethodImpl(Inline)]
    public void Pop(int count) => Count -= count;

    public void RemoveShallowest(int count)
    {
        Count -= count;
        if (count > 0 && Count > 0)
        {
            NativeMemory.Copy(NodeAt(count), nodes.Data, (nuint)Count * (nuint)nodeLength * sizeof(double));
            NativeMemory.Copy(bounds.Data + count, bounds.Data, (nuint)Count * sizeof(double));
        }
    }
}
