using System.Numerics.Tensors;

namespace FastRate.Model;

/// <summary>
/// A linear system with a row for each link: an M-matrix, or a positive definite one of which only the upper triangle is read.
/// Both are stable without pivoting. Rows are eliminated a panel at a time, so that most of the work stays in registers.
/// </summary>
internal sealed unsafe class DenseSystem<T>(Clock clock, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private const int NarrowPanel = 8, WidePanel = 32;

    // Up to this size, a solve is too quick to be worth interrupting.
    private const int QuickSize = 64;

    // Above this size, a wide panel saves more passes over the matrix than it costs.
    private const int MostRowsForNarrow = 128;

    // Rows a multiple of this apart would all fall into the same sets of the cache.
    private const int ClashingStride = 128;

    private readonly NativeBuffer<double> matrix = arena.Buffer<double>(), panels = arena.Buffer<double>();
    private int size, stride, waiting;

    /// <summary>The right-hand side, and then the solution.</summary>
    public Vec<T> Right { get; } = arena.Vector<T>();

    /// <summary>The rows that the last elimination finished, which is all unless a pivot was not positive.</summary>
    public int Solved { get; private set; }

    private int Panel => size > MostRowsForNarrow ? WidePanel : NarrowPanel;

    private bool IsStopped => size > QuickSize && clock.Expired;

    public Vec<T> this[int row]
    {
        [MethodImpl(Inline)]
        get => new(matrix.Data + ((long)row * stride));
    }

    /// <summary>Makes it a matrix of zeros.</summary>
    public void Clear(int rows)
    {
        (size, stride, waiting) = (rows, (rows + (2 * T.Count) - 1) / (2 * T.Count) * 2 * T.Count, 0);
        stride += stride % ClashingStride == 0 ? 2 * T.Count : 0;
        matrix.Span((rows + Products.Rows) * stride).Clear();
        panels.Span(2 * Panel * stride).Clear();
    }

    /// <summary>Returns room for a vector v, to be filled in before <see cref="AddSquare"/>.</summary>
    public Vec<T> NextSquare() => Terms(waiting);

    /// <summary>Adds weight × v vᵀ to the upper triangle.</summary>
    [MethodImpl(Hot)]
    public void AddSquare(double weight)
    {
        for (nint j = 0; j < stride; j += T.Count)
        {
            Factors(waiting)[j] = Terms(waiting)[j] * weight;
        }

        if (++waiting == Panel)
        {
            AddWaiting();
        }
    }

    /// <summary>Makes it triangular. It returns false if the clock stopped it.</summary>
    [MethodImpl(Hot)]
    public bool TryEliminate(bool isSymmetric)
    {
        AddWaiting();
        for (Solved = 0; Solved < size && !IsStopped;)
        {
            int first = Solved, end = Math.Min(first + Panel, size);
            for (; Solved < end; Solved++)
            {
                if (!(this[Solved].At(Solved) > 0))
                {
                    return true;
                }

                EliminateInPanel(Solved, end, isSymmetric);
            }

            FindFactors(first, end, isSymmetric);
            AddPanel(this[first].Data, end - first, end, isSymmetric);
        }

        return Solved == size;
    }

    /// <summary>
    /// Solves the finished rows: for the right-hand side if that is all, and otherwise for the first column after them.
    /// </summary>
    [MethodImpl(Hot)]
    public void BackSubstitute()
    {
        for (int row = Solved - 1; row >= 0; row--)
        {
            double known = TensorPrimitives.Dot<double>(this[row].First(Solved)[(row + 1)..], Right.First(Solved)[(row + 1)..]);
            Right.At(row) = ((Solved == size ? Right.At(row) : this[row].At(Solved)) - known) / this[row].At(row);
        }
    }

    private Vec<T> Factors(int place) => new(panels.Data + (place * stride));

    private Vec<T> Terms(int place) => Factors(Panel + place);

    private void AddWaiting()
    {
        AddPanel(Terms(0).Data, waiting, firstRow: waiting > 0 && !IsStopped ? 0 : size, isSymmetric: true);
        waiting = 0;
    }

    // What is left of the diagonal is never read again, so a row may start at any vector before it.
    [MethodImpl(Hot)]
    private void AddPanel(double* terms, int count, int firstRow, bool isSymmetric)
    {
        for (int row = firstRow; row < size; row += Products.Rows)
        {
            int first = (isSymmetric ? row : firstRow) / (2 * T.Count) * 2 * T.Count;
            Products.Add<T>(this[row].Data, Factors(0).Data + row, terms, count, stride, first, size);
        }
    }

    [MethodImpl(Inline)]
    private void EliminateInPanel(int pivot, int end, bool isSymmetric)
    {
        Vec<T> source = this[pivot];
        double inverse = -1 / source.At(pivot);
        for (int row = pivot + 1; row < end; row++)
        {
            Vec<T> target = this[row];
            double factor = (isSymmetric ? source.At(row) : target.At(pivot)) * inverse;
            Right.At(row) += factor * Right.At(pivot);
            for (nint j = pivot / T.Count * T.Count; j < size; j += T.Count)
            {
                target[j] = T.MultiplyAdd(factor, source[j], target[j]);
            }
        }
    }

    // How much of each row of the panel each later row takes.
    [MethodImpl(Hot)]
    private void FindFactors(int first, int end, bool isSymmetric)
    {
        for (int pivot = first; pivot < end && end < size; pivot++)
        {
            Vec<T> factors = Factors(pivot - first), source = this[pivot];
            for (int row = end; row < size; row++)
            {
                factors.At(row) = isSymmetric ? source.At(row) : this[row].At(pivot);
            }

            for (int earlier = first; earlier < pivot && !isSymmetric; earlier++)
            {
                new Vec<T>(factors.Data + end)
                    .AddScaled(this[earlier].At(pivot), new(Factors(earlier - first).Data + end), size - end);
            }

            T inverse = -1 / source.At(pivot), right = Right.At(pivot);
            for (nint row = end; row < size; row += T.Count)
            {
                factors[row] *= inverse;
                Right[row] = T.MultiplyAdd(factors[row], right, Right[row]);
            }
        }
    }
}
