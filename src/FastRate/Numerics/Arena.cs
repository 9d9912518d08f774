namespace FastRate.Numerics;

/// <summary>Owns all of a solver's native memory and handles, so that one call releases them.</summary>
internal sealed unsafe class Arena(int maxLinks) : IDisposable
{
    private const int WidestLanes = 8;

    private readonly List<IDisposable> owned = [];

    public int MaxLinks => maxLinks;

    /// <summary>The largest number of links, padded for any vector width.</summary>
    public int MaxStride => (maxLinks + WidestLanes - 1) / WidestLanes * WidestLanes;

    /// <summary>A vector of zeros that holds the largest problem.</summary>
    public Vec<T> Vector<T>()
        where T : unmanaged, ILanes<T> => Doubles<T>(MaxStride);

    /// <summary>A vector of zeros with room for this many doubles.</summary>
    public Vec<T> Doubles<T>(int count)
        where T : unmanaged, ILanes<T>
    {
        var vector = new Vec<T>(Buffer<double>().Reserve(count));
        vector.First(count).Clear();
        return vector;
    }

    /// <summary>An array of zeros that never grows.</summary>
    public TItem* Zeros<TItem>(int count)
        where TItem : unmanaged
    {
        NativeBuffer<TItem> buffer = Buffer<TItem>();
        buffer.Span(count).Clear();
        return buffer.Data;
    }

    /// <summary>An empty buffer that grows on demand.</summary>
    public NativeBuffer<TItem> Buffer<TItem>()
        where TItem : unmanaged => Own(new NativeBuffer<TItem>());

    public TResource Own<TResource>(TResource resource)
        where TResource : IDisposable
    {
        owned.Add(resource);
        return resource;
    }

    public void Dispose()
    {
        owned.ForEach(resource => resource.Dispose());
        owned.Clear();
    }
}
