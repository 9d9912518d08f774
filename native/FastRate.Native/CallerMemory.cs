using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace FastRate.Native;

/// <summary>Presents a buffer of the C caller as memory that several threads can read. It is reused from call to call.</summary>
internal sealed unsafe class CallerMemory : MemoryManager<double>
{
    private double* data;
    private int length;

    public ReadOnlyMemory<double> Over(ReadOnlySpan<double> buffer)
    {
        data = (double*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(buffer));
        length = buffer.Length;
        return buffer.IsEmpty ? default : Memory;
    }

    public override Span<double> GetSpan() => new(data, length);

    public override MemoryHandle Pin(int elementIndex = 0) => new(data + elementIndex);

    public override void Unpin()
    {
    }

    protected override void Dispose(bool disposing)
    {
    }
}
