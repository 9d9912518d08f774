using System.Runtime.InteropServices;

namespace FastRate.Numerics;

/// <summary>An array outside the managed heap that starts on a cache line, grows on demand and never shrinks.</summary>
internal sealed unsafe class NativeBuffer<TItem> : IDisposable
    where TItem : unmanaged
{
    private const int CacheLine = 64;

    private byte* block;
    private long capacity;

    public TItem* Data { get; private set; }

    /// <summary>Makes room for <paramref name="count"/> items. The contents stay, but they may move.</summary>
    [MethodImpl(Inline)]
    public TItem* Reserve(long count)
    {
        if (count > capacity)
        {
            Grow(count);
        }

        return Data;
    }

    public Span<TItem> Span(int count) => new(Reserve(count), count);

    public void Dispose()
    {
        NativeMemory.Free(block);
        block = null;
        Data = null;
        capacity = 0;
    }

    // A plain realloc can remap a large block, where an aligned one would hold two copies of it for a moment.
    // Pages that doubling reserves cost nothing until they are written.
    private void Grow(long count)
    {
        NativeAllocations.Count();
        long grown = Math.Max(count, 2 * capacity), offset = (byte*)Data - block;
        block = (byte*)NativeMemory.Realloc(block, (nuint)((grown * sizeof(TItem)) + (2 * CacheLine)));
        Data = (TItem*)(((nuint)block + CacheLine - 1) & ~(nuint)(CacheLine - 1));
        if ((byte*)Data != block + offset)
        {
            NativeMemory.Copy(block + offset, Data, (nuint)(capacity * sizeof(TItem)));
        }

        capacity = grown;
    }
}
