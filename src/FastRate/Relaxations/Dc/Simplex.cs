namespace FastRate.Relaxations.Dc;

/// <summary>The simplex at the start of a node: its vertices and then its depth; and what is heard at each vertex.</summary>
internal sealed unsafe class Simplex<T>(Instance<T> instance, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private const int MostSplits = 4096;

    private readonly NativeBuffer<double> crossTalks = arena.Buffer<double>(), concaveParts = arena.Buffer<double>();
    private double* node;

    /// <summary>K if the whole budget is spent; otherwise the origin is one more.</summary>
    public int VertexCount => instance.Count + (instance.TotalOnly ? 0 : 1);

    /// <summary>The doubles that it takes in a node.</summary>
    public int Length => (VertexCount * instance.Stride) + T.Count;

    /// <summary>g = Σ w ln(1 + (A p + s p) / n) at each vertex, rounded down.</summary>
    public Span<double> ConcavePart => concaveParts.Span(VertexCount);

    /// <summary>
    /// A new vertex is rounded, so the children of a simplex cover it only to within a relative error in each power. This is
    /// 1 plus the sum of those errors since the root, doubled because an SINR is a ratio.
    /// </summary>
    public double Drift => instance.Up + Math.ScaleB(Splits, -50);

    private ref double Splits => ref node[VertexCount * instance.Stride];

    public Vec<T> this[int vertex] => new(node + (vertex * instance.Stride));

    /// <summary>A p at a vertex.</summary>
    public Vec<T> CrossTalk(int vertex) => new(crossTalks.Data + (vertex * instance.Stride));

    public void WriteRoot(double* root)
    {
        node = root;
        new Vec<T>(root).Fill(0, Length);
        for (int k = 0; k < instance.Count; k++)
        {
            // Without a budget, the smallest simplex around the box of limits.
            this[k].At(k) = instance.HasTotal ? instance.TotalPower : instance.Limit.At(k) * instance.Count * instance.Up;
        }
    }

    [MethodImpl(Hot)]
    public void Open(double* opened)
    {
        node = opened;
        crossTalks.Reserve(Length);
        for (int vertex = 0; vertex < VertexCount; vertex++)
        {
            instance.Coupling.MultiplyAdd(this[vertex], instance.Zero, CrossTalk(vertex));
            T sum = 0;
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                sum = T.MultiplyAdd(instance.Weight[k], Logarithm.OfOnePlusRatio(Unwanted(vertex, k), instance.Noise[k]), sum);
            }

            ConcavePart[vertex] = T.Sum(sum) * instance.Down * instance.Down;
        }
    }

    /// <summary>A p + s p at a vertex.</summary>
    [MethodImpl(Inline)]
    public T Unwanted(int vertex, nint k) => T.MultiplyAdd(instance.Self[k], this[vertex][k], CrossTalk(vertex)[k]);

    /// <summary>Some limit binds at an optimum, so a simplex that reaches none can be dropped.</summary>
    public bool ReachesALimit()
    {
        bool reaches = false;
        for (int vertex = 0; vertex < VertexCount && !reaches; vertex++)
        {
            reaches =
                this[vertex].Sum(instance.Stride) * Drift >= instance.TotalPower || instance.Rows.Load(this[vertex]) * Drift >= 1;
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                reaches |= T.AnyLess(instance.OwnLimit[k], this[vertex][k] * Drift);
            }
        }

        return reaches;
    }

    public void Mix(ReadOnlySpan<double> shares, Vec<T> power)
    {
        power.Fill(0, instance.Stride);
        for (int vertex = 0; vertex < VertexCount; vertex++)
        {
            power.AddScaled(shares[vertex], this[vertex], instance.Stride);
        }
    }

    /// <summary>
    /// Puts a new vertex on an edge. The open node keeps the child at B, and a copy of it becomes the child at A. False if
    /// the arithmetic has no room left.
    /// </summary>
    public bool TrySplit(Edge edge, double* copy, int nodeLength)
    {
        if (edge.A == edge.B || Splits >= MostSplits)
        {
            return false;
        }

        Splits++;
        new Vec<T>(node).CopyTo(new(copy), nodeLength);
        var inCopy = new Vec<T>(copy + (edge.B * instance.Stride));
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            inCopy[k] = this[edge.A][k] = (this[edge.A][k] * edge.WeightOfA) + (this[edge.B][k] * edge.WeightOfB);
        }

        return true;
    }
}

/// <summary>Two vertices, and the weights of a point between them, which add up to 1 to within a rounding.</summary>
internal readonly record struct Edge(int A, int B, double WeightOfA = 0.5, double WeightOfB = 0.5)
{
    public Edge Reversed => new(B, A, WeightOfB, WeightOfA);
}
