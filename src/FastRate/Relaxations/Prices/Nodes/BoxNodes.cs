using FastRate.Responses;

namespace FastRate.Relaxations.Prices.Nodes;

/// <summary>
/// Carries boxes between nodes and the vectors that the steps work on. A node holds the low ends l and I⁻, the high ends u
/// and I⁺, and μ; then any ν, or the point of the logarithmic bound; λ; and the prices of any rows.
/// </summary>
internal sealed unsafe class BoxNodes<T>
    where T : unmanaged, ILanes<T>
{
    private const int MostVectors = 6;

    private readonly Instance<T> instance;
    private readonly Box<T> box;

    // The boxes as the steps see them; and once those are done, as one node after another.
    private readonly NativeBuffer<double> vectorMemory;
    private readonly Vec<T> finished, scratch;
    private readonly int room;
    private Vec<T> vectors;

    // The elements that a node has for each vector, and the place of λ after them.
    private int row, budgetPlace;

    public BoxNodes(Instance<T> instance, Box<T> box, Arena arena)
    {
        (this.instance, this.box) = (instance, box);
        int square = Precision<T>.Lanes * T.Count;
        room = (MostVectors * arena.MaxStride) + square;
        (vectorMemory, finished, scratch) = (arena.Buffer<double>(), arena.Doubles<T>(room), arena.Doubles<T>(square));
    }

    /// <summary>In doubles, although a node has the precision of the lanes.</summary>
    public int Length { get; private set; }

    public void Prepare(bool keepsPoint, Vec<T> scratchPoint)
    {
        row = instance.Nodes == 1 ? instance.Stride : instance.Count;
        bool pricesRates = instance.HasConstraints && instance.Nodes == 1;
        budgetPlace = (pricesRates || keepsPoint ? 6 : 5) * row;
        Length = ((budgetPlace / Precision<T>.Lanes) + 1) * T.Count;
        int rowPlaces = (instance.Rows.Count + T.Count - 1) / T.Count * T.Count;
        vectors = new(vectorMemory.Reserve(room + rowPlaces));
        box.RowPrice = vectors.Data + Length;
        Length += rowPlaces;
        (box.Lower, box.Quiet, box.Upper, box.Loud) = (Vector(0), Vector(1), Vector(2), Vector(3));
        (box.InterferencePrice, box.RatePrice) = (Vector(4), pricesRates ? Vector(5) : instance.Zero);
        box.Point = keepsPoint ? Vector(5) : scratchPoint;
    }

    /// <summary>All powers and more interference than there can be, with prices of 0.</summary>
    [MethodImpl(Hot)]
    public void WriteWhole(double* stored, ReadOnlySpan<double> limits)
    {
        Vec<T> node = new(stored);
        node.Fill(0, Length);
        for (int link = 0; link < row; link++)
        {
            node.Set((2 * row) + link, link < limits.Length ? limits[link] : 0);
            node.Set((3 * row) + link, 1 / Precision<T>.TinyPrice);
        }
    }

    /// <summary>Narrows a whole node to a box of doubles, with a margin for the roundings of the way here.</summary>
    public void Narrow(double* stored, ReadOnlySpan<double> ends, ReadOnlySpan<double> limits)
    {
        for (int link = 0, count = limits.Length; link < count; link++)
        {
            // An end that would underflow still has to cover the true one.
            double Low(double end) => end > Precision<T>.Tiny ? end * instance.Down : 0;
            double High(double end) => end > 0 ? Math.Max(end * instance.Up, Precision<T>.Tiny) : 0;
            SetLow(stored, link, Low(ends[link]));
            SetLow(stored, row + link, Low(ends[count + link]));
            SetHigh(stored, link, Math.Min(High(ends[(2 * count) + link]), limits[link]));
            SetHigh(stored, row + link, Math.Min(High(ends[(3 * count) + link]), 1 / Precision<T>.TinyPrice));
        }
    }

    public bool IsPower(int side) => side < row;

    /// <summary>Sets an end of a side of a stored box. The sides are the powers and then the interferences.</summary>
    [MethodImpl(Inline)]
    public static void SetLow(double* stored, int side, double end) => new Vec<T>(stored).Set(side, end);

    /// <inheritdoc cref="SetLow"/>
    [MethodImpl(Inline)]
    public void SetHigh(double* stored, int side, double end) => new Vec<T>(stored).Set((2 * row) + side, end);

    /// <summary>Makes a stored box the low side of a cut, and a copy after it the high side.</summary>
    [MethodImpl(Inline)]
    public void Split(double* stored, int side, double at)
    {
        new Vec<T>(stored).CopyTo(new(stored + Length), Length);
        SetHigh(stored, side, at);
        SetLow(stored + Length, side, at);
    }

    /// <summary>Lanes beyond the count repeat the last node.</summary>
    [MethodImpl(Hot)]
    public void Load(double* nodes, int count)
    {
        box.Emptiness = 0;
        if (instance.Nodes == 1)
        {
            new Vec<T>(nodes).CopyTo(vectors, Length);
            box.TotalPrice = nodes[budgetPlace];
            return;
        }

        for (nint square = 0, squares = Length / T.Count; square < squares; square++)
        {
            T* rows = (T*)vectors.Data + (square * Precision<T>.Lanes);
            Transposition<T>.Square((T*)nodes + square, squares, count - 1, rows, 1, (T*)scratch.Data);
        }

        box.TotalPrice = vectors[budgetPlace * T.Count];
    }

    /// <summary>Called once the steps are done, before any box is stored.</summary>
    [MethodImpl(Hot)]
    public void Finish()
    {
        vectors[instance.Nodes == 1 ? budgetPlace : budgetPlace * T.Count] = box.TotalPrice;
        for (nint square = 0, squares = Length / T.Count; instance.Nodes > 1 && square < squares; square++)
        {
            T* rows = (T*)vectors.Data + (square * Precision<T>.Lanes);
            Transposition<T>.Square(rows, 1, Precision<T>.Lanes - 1, (T*)finished.Data + square, squares, (T*)scratch.Data);
        }
    }

    [MethodImpl(Inline)]
    public void Store(int lane, double* node) =>
        (instance.Nodes == 1 ? vectors : new(finished.Data + (lane * Length))).CopyTo(new(node), Length);

    private Vec<T> Vector(int index) => new(vectors.Data + (index * instance.Stride));
}
