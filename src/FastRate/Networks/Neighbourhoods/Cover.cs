namespace FastRate.Networks.Neighbourhoods;

/// <summary>A list of neighbourhoods.</summary>
internal sealed unsafe class Cover(Arena arena)
{
    // Whole vectors of any width.
    private const int HeightStep = 16;

    // Keeps the load from 0, since it is divided by.
    private const double LeastLoad = 1e-9;

    private readonly NativeBuffer<float> blocks = arena.Buffer<float>();
    private int height, length;

    public int Count { get; private set; }

    /// <summary>The most members that each has room for.</summary>
    public int Capacity { get; private set; }

    public Block this[int index]
    {
        [MethodImpl(Inline)]
        get => new(blocks.Data + ((long)index * length), height, Capacity);
    }

    /// <summary>The weight that they all carry; never quite 0.</summary>
    public double Load()
    {
        double sum = LeastLoad;
        for (int index = 0; index < Count; index++)
        {
            sum += this[index].Load();
        }

        return sum;
    }

    /// <summary>Afterwards the blocks hold anything.</summary>
    public void Resize(int count, int capacity)
    {
        (Count, Capacity, height) = (count, capacity, (capacity + HeightStep - 1) / HeightStep * HeightStep);
        length = Block.Length(height, capacity);
        blocks.Reserve((long)count * length);
    }

    /// <summary>Makes it a neighbourhood with no members.</summary>
    public Block Clear(int index)
    {
        new Span<float>(blocks.Data + ((long)index * length), length).Clear();
        return this[index];
    }
}
