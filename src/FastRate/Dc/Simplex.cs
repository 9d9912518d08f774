using FastRate.Kernels;
using FastRate.Memory;
using FastRate.Model;

namespace FastRate.Dc;

/// <summary>
/// A node's simplex. Its corners are stored as shares of the root's reach along each axis, so that midpoints are exact
/// and two halves cover their parent without a gap.
/// </summary>
internal sealed unsafe class Simplex<T>(Instance<T> instance, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private readonly Vec<T> reach = arena.Vector<T>(), middle = arena.Vector<T>();
    private readonly NativeBuffer<double> powers = arena.Buffer<double>();

    /// <summary>K if the whole budget is spent; otherwise the origin is one more.</summary>
    public int VertexCount { get; private set; }

    /// <summary>The doubles that the corners take, at the start of a node.</summary>
    public int Length => VertexCount * instance.Stride;

    /// <summary>The powers at a vertex of the simplex last opened.</summary>
    public Vec<T> this[int vertex] => Corner(powers.Data, vertex);

    public void Prepare()
    {
        VertexCount = instance.Count + (instance.BudgetOnly ? 0 : 1);
        powers.Reserve(Length);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            // Without a budget, the smallest simplex around the box of limits.
            reach[k] = instance.HasBudget ? instance.Budget : instance.Limit[k] * (instance.Count * instance.Up);
        }
    }

    public void WriteRoot(double* node)
    {
        new Vec<T>(node).Fill(0, Length);
        for (int k = 0; k < instance.Count; k++)
        {
            Corner(node, k).At(k) = 1;
        }
    }

    [MethodImpl(Hot)]
    public void Open(double* node)
    {
        for (int vertex = 0; vertex < VertexCount; vertex++)
        {
            ToPower(Corner(node, vertex), this[vertex]);
        }
    }

    public void Mix(ReadOnlySpan<double> shares, Vec<T> power)
    {
        power.Fill(0, instance.Stride);
        for (int vertex = 0; vertex < VertexCount; vertex++)
        {
            power.AddScaled(shares[vertex], this[vertex], instance.Stride);
        }
    }

    /// <summary>The two vertices that are furthest apart.</summary>
    [MethodImpl(Hot)]
    public (int A, int B) LongestEdge(double* node)
    {
        (int A, int B) edge = (0, 0);
        double longest = 0;
        for (int a = 0; a < VertexCount; a++)
        {
            for (int b = a + 1; b < VertexCount; b++)
            {
                T squares = 0;
                for (nint k = 0; k < instance.Stride; k += T.Count)
                {
                    T difference = Corner(node, a)[k] - Corner(node, b)[k];
                    squares = T.MultiplyAdd(difference, difference, squares);
                }

                if (T.Sum(squares) > longest)
                {
                    (edge, longest) = ((a, b), T.Sum(squares));
                }
            }
        }

        return edge;
    }

    /// <summary>
    /// Makes two copies of a simplex its halves along an edge, and gives the powers at the new vertex. False if the
    /// edge has no middle that a double can hold.
    /// </summary>
    public bool TryHalve(double* keepsA, double* keepsB, int a, int b, Vec<T> power)
    {
        bool exact = a != b;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T one = Corner(keepsA, a)[k], other = Corner(keepsA, b)[k], larger = T.Max(one, other);
            middle[k] = (one + other) * 0.5;
            exact &= !T.AnyLess(0, T.Abs((middle[k] * 2) - larger - T.Min(one, other)));
        }

        if (exact)
        {
            middle.CopyTo(Corner(keepsA, b), instance.Stride);
            middle.CopyTo(Corner(keepsB, a), instance.Stride);
            ToPower(middle, power);
        }

        return exact;
    }

    [MethodImpl(Inline)]
    private Vec<T> Corner(double* corners, int vertex) => new(corners + (vertex * instance.Stride));

    [MethodImpl(Inline)]
    private void ToPower(Vec<T> corner, Vec<T> power)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            power[k] = corner[k] * reach[k];
        }
    }
}
