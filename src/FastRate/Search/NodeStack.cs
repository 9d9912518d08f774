using System.Runtime.InteropServices;
using FastRate.Memory;

namespace FastRate.Search;

/// <summary>One thread's open nodes on its way down the tree, deepest on top.</summary>
internal sealed unsafe class NodeStack(Arena arena)
{
    private readonly NativeBuffer<double> nodes = arena.Buffer<double>(), bounds = arena.Buffer<double>();
    private int nodeLength;
    private long capacity;

    public int Count { get; private set; }

    public bool HasRoom => Count < capacity;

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
        (nodeLength, capacity, Count) = (length, Math.Max(2, bytes / (length * sizeof(double))), 0);

    [MethodImpl(Inline)]
    public double* NodeAt(int index) => nodes.Data + ((long)index * nodeLength);

    [MethodImpl(Inline)]
    public ref double BoundAt(int index) => ref bounds.Data[index];

    /// <summary>Makes sure that a push will not move the nodes.</summary>
    [MethodImpl(Inline)]
    public void ReserveOneMore()
    {
        nodes.Reserve((Count + 1L) * nodeLength);
        bounds.Reserve(Count + 1);
    }

    /// <summary>Returns the new top node, for the caller to fill in.</summary>
    [MethodImpl(Inline)]
    public double* Push(double bound)
    {
        ReserveOneMore();
        BoundAt(Count) = bound;
        return NodeAt(Count++);
    }

    [MethodImpl(Inline)]
    public void Pop() => Count--;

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
