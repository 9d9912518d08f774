using System.Runtime.CompilerServices;
using FastRate.Data.Reading;

namespace FastRate.Data.Hdf5;

/// <summary>
/// PureHDF trusts the file: it waits for ever for bytes past the end, and follows pointers round in circles. It has to
/// read to do either, so this stream turns both into errors. It also misses a superblock behind most user blocks, so that
/// is shown at the start too.
/// </summary>
internal sealed class GuardedStream : ReadOnlyStream
{
    private readonly Stream inner;
    private readonly long length, superblock, shift;
    private long readsLeft;

    public GuardedStream(Stream file, long superblockStart)
    {
        // Addresses count from the base that the superblock names, which is not where it lies if a header was put in front.
        Span<byte> head = stackalloc byte[40];
        file.Position = superblockStart;
        file.ReadExactly(head);
        (int at, int size) = head[8] < 2 ? (24 + (4 * head[8]), head[13]) : (12, head[9]);
        long named = (long)new System.Numerics.BigInteger(head.Slice(at, Math.Min(size, 7)), isUnsigned: true);
        (inner, superblock, shift) = (file, superblockStart, named == 0 ? superblockStart : 0);
        length = file.Length - shift;
    }

    public override bool CanSeek => true;

    public override long Length => length;

    public override long Position { get; set; }

    /// <summary>Allows one more operation, which may read every byte of the file a few times over.</summary>
    public void Renew() => readsLeft = 200_000 + (4 * length);

    public override int Read(Span<byte> buffer)
    {
        if (--readsLeft < 0 || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new IOException("its structure runs in a circle.");
        }

        inner.Position = Position < 0 || buffer.Length > length - Position ? throw new IOException("it points past its own end.")
            : Position + shift < superblock ? Position + superblock
            : Position + shift;
        inner.ReadExactly(buffer);
        Position += buffer.Length;
        return buffer.Length;
    }
}
