using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Prices;

/// <summary>
/// Carries boxes between nodes and the vectors that the steps work on. A node holds l, u and μ; then ν, or the point of the
/// logarithmic bound; then λ and the number of its root.
/// </summary>
internal sealed unsafe class BoxNodes<T>
    where T : unmanaged, ILanes<T>
{
    private const int MostVectors = 4, Scalars = 2;

    private readonly Instance<T> instance;
    private readonly Box<T> box;
    private readonly double* vectors;

    // A node has this many vectors, each this long.
    private int vectorCount, row;

    public BoxNodes(Instance<T> instance, Box<T> box, Arena arena)
    {
        (this.instance, this.box) = (instance, box);
        vectors = arena.Buffer<double>().Reserve((MostVectors * arena.MaxStride) + (Scalars * T.Count));
    }

    /// <summary>In doubles, although a node has the precision of the lanes.</summary>
    public int Length { get; private set; }

    /// <summary>The root that each box descends from.</summary>
    public T Root => ScalarOf(1);

    public void Prepare(bool keepsPoint, Vec<T> scratchPoint)
    {
        row = instance.Nodes == 1 ? instance.Stride : instance.Count;
        vectorCount = instance.HasMinRates || keepsPoint ? 4 : 3;
        Length = ((vectorCount * row) + Scalars + Precision<T>.Lanes - 1) / Precision<T>.Lanes * T.Count;
        new Vec<T>(vectors).Fill(0, (vectorCount * instance.Stride) + (Scalars * T.Count));
        (box.Lower, box.Upper, box.InterferencePrice) = (Vector(0), Vector(1), Vector(2));
        box.RatePrice = instance.HasMinRates ? Vector(3) : instance.Zero;
        box.Point = keepsPoint ? Vector(3) : scratchPoint;
    }

    /// <summary>All powers, with prices of 0; except that one link may be held at its limit.</summary>
    [MethodImpl(Hot)]
    public void WriteRoot(Vec<T> node, int root, int heldLink, ReadOnlySpan<double> limits)
    {
        node.Fill(0, Length);
        for (int link = 0; link < limits.Length; link++)
        {
            node.Set(row + link, limits[link]);
        }

        node.Set((vectorCount * row) + 1, root);
        if (heldLink >= 0)
        {
            node.Set(heldLink, limits[heldLink]);
        }
    }

    /// <summary>Lanes beyond the count are marked empty, and keep what they held.</summary>
    [MethodImpl(Hot)]
    public void Load(double* nodes, int count)
    {
        int elements = vectorCount * row;
        T emptiness = 1;
        if (instance.Nodes == 1)
        {
            new Vec<T>(nodes).CopyTo(new(vectors), elements);
            ScalarOf(0) = nodes[elements];
            ScalarOf(1) = nodes[elements + 1];
            emptiness = 0;
        }

        for (int lane = 0; instance.Nodes > 1 && lane < count; lane++)
        {
            Move(nodes + (lane * Length), 1, LaneStart(lane), Precision<T>.Lanes, elements + Scalars);
            new Vec<T>((double*)&emptiness).Set(lane, 0);
        }

        (box.BudgetPrice, box.Emptiness) = (ScalarOf(0), emptiness);
    }

    /// <summary>Called once the steps are done, before any box is stored.</summary>
    public void Finish() => ScalarOf(0) = box.BudgetPrice;

    [MethodImpl(Inline)]
    public void Store(int lane, double* node)
    {
        int elements = vectorCount * row;
        if (instance.Nodes > 1)
        {
            Move(LaneStart(lane), Precision<T>.Lanes, node, 1, elements + Scalars);
            return;
        }

        new Vec<T>(vectors).CopyTo(new(node), elements);
        (node[elements], node[elements + 1]) = (vectors[elements], vectors[elements + T.Count]);
    }

    /// <summary>Makes a stored node the high side of a cut, and a copy after it the low side.</summary>
    [MethodImpl(Inline)]
    public void Split(double* stored, int link, double at)
    {
        Vec<T> node = new(stored), copy = new(stored + Length);
        node.CopyTo(copy, Length);
        copy.Set(row + link, at);
        node.Set(link, at);
    }

    [MethodImpl(Inline)]
    private static void Move(void* from, nint fromStep, void* to, nint toStep, nint count)
    {
        if (T.IsSingle)
        {
            Move((int*)from, fromStep, (int*)to, toStep, count);
        }
        else
        {
            Move((long*)from, fromStep, (long*)to, toStep, count);
        }
    }

    [MethodImpl(Inline)]
    private static void Move<TBits>(TBits* from, nint fromStep, TBits* to, nint toStep, nint count)
        where TBits : unmanaged
    {
        for (; count >= 4; count -= 4, from += 4 * fromStep, to += 4 * toStep)
        {
            (to[0], to[toStep]) = (from[0], from[fromStep]);
            (to[2 * toStep], to[3 * toStep]) = (from[2 * fromStep], from[3 * fromStep]);
        }

        for (; count > 0; count--, from += fromStep, to += toStep)
        {
            *to = *from;
        }
    }

    [MethodImpl(Inline)]
    private void* LaneStart(int lane) => T.IsSingle ? (float*)vectors + lane : vectors + lane;

    private Vec<T> Vector(int index) => new(vectors + (index * instance.Stride));

    [MethodImpl(Inline)]
    private ref T ScalarOf(int index) => ref ((T*)(vectors + (vectorCount * instance.Stride)))[index];
}
