namespace FastRate.Networks.Neighbourhoods;

/// <summary>
/// One neighbourhood, in memory that a <see cref="Cover"/> owns. Its tables have a row for each member, and a column for each
/// thing that the member shares out: its weight, its noise, the cost of its power, and what it hears of each member.
/// </summary>
internal readonly unsafe struct Block(float* data, int height, int capacity)
{
    public const int Weight = 0, Noise = 1, Cost = 2, FirstCoupling = 3;

    public const int MostMembers = 32;

    /// <summary>The powers that it keeps: local optima, and starts that are on their way to one.</summary>
    public const int Points = Defaults.Points;

    public const int Tables = 6;

    private const int HeaderLength = 16;

    /// <summary>The floats in a column.</summary>
    public int Height => height;

    public ref Summary Summary => ref *(Summary*)data;

    public int Size => Summary.Size;

    public int Columns => FirstCoupling + Size;

    public int* Members => (int*)data + HeaderLength;

    /// <summary>The rounds that each point has climbed for.</summary>
    public float* Ages => data + HeaderLength + height;

    /// <summary>As shares of the limits, in the layout of a <see cref="LaneClimber{T}"/> for its capacity.</summary>
    public float* Powers => Ages + Points;

    public int Capacity => capacity;

    /// <summary>Once normalised, each account's shares add up to 1 over all neighbourhoods.</summary>
    public float* Shares => Powers + (Points * capacity);

    /// <summary>What is shared out, with each power in units of its limit.</summary>
    public float* Amounts => Shares + TableLength;

    public int* Accounts => (int*)Shares + (2 * TableLength);

    /// <summary>How the neighbourhood's optimum rises with each share.</summary>
    public float* Gradients => Shares + (3 * TableLength);

    /// <summary>The running mean of each step's direction, and of its square.</summary>
    public float* Means => Shares + (4 * TableLength);

    /// <inheritdoc cref="Means"/>
    public float* Squares => Shares + (5 * TableLength);

    public int TableLength => (FirstCoupling + capacity) * height;

    public static int Length(int height, int capacity) =>
        HeaderLength + height + (Points * (1 + capacity)) + (Tables * (FirstCoupling + capacity) * height);

    /// <summary>Where a table has what a member hears of itself.</summary>
    [MethodImpl(Inline)]
    public int SelfAt(int member) => ((FirstCoupling + member) * height) + member;

    /// <summary>Any of the tables, as bits.</summary>
    public int* Table(int table) => (int*)Shares + (table * TableLength);

    /// <summary>The vectors, one a member, that hold a point and those in the lanes after it.</summary>
    [MethodImpl(Inline)]
    public T* Batch<T>(int firstPoint)
        where T : unmanaged, ILanes<T> => (T*)(Powers + (firstPoint * capacity));

    /// <summary>A point's power of the first member. Each further member's is a vector on.</summary>
    [MethodImpl(Inline)]
    public float* Point<T>(int point)
        where T : unmanaged, ILanes<T> => Powers + LaneClimber<T>.PlaceOf(point, capacity);

    /// <summary>Σ β w: the weight that it carries.</summary>
    [MethodImpl(Inline)]
    public float Load()
    {
        float sum = 0;
        for (int k = 0; k < Size; k++)
        {
            sum += Shares[k] * Amounts[k];
        }

        return sum;
    }
}

/// <summary>The single numbers of a neighbourhood.</summary>
internal struct Summary
{
    /// <summary>Its members now, and once those on probation have left.</summary>
    public int Size, WantedSize;

    /// <summary>The point that was best in the last round, and its value. Nothing is proved by it.</summary>
    public int BestPoint;

    /// <inheritdoc cref="BestPoint"/>
    public float Estimate;

    /// <summary>The work of the nodes that its last proof took.</summary>
    public float ProofWork;

    public Dice Dice;

    /// <summary>What its last proof gave.</summary>
    public double Bound, Found;
}
