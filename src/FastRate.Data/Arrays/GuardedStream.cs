using System.Runtime.CompilerServices;
using FastRate.Data.Reading;

namespace FastRate.Data.Arrays;

/// <summary>
/// PureHDF trusts the file: it waits for ever for bytes past the end, and follows pointers round in circles. It has to
/// read to do either, so this stream turns both into errors.
/// </summary>
internal sealed class GuardedStream(Stream inner) : ReadOnlyStream
{
    private readonly long length = inner.Length;
    private long readsLeft;

    public override bool CanSeek => true;

    public override long Length => length;

    public override long Position
    {
        get => inner.Position;
        set => inner.Position = value;
    }

    /// <summary>Allows one more operation, which may read every byte of the file a few times over.</summary>
    public void Renew() => readsLeft = 200_000 + (4 * length);

    public override int Read(Span<byte> buffer)
    {
        if (--readsLeft < 0 || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new IOException("its structure runs in a circle.");
        }

        return buffer.Length <= length - Position ? inner.Read(buffer) : throw new IOException("it points past its own end.");
    }
}
