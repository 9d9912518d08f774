namespace FastRate.Data.Reading;

/// <summary>A stream that cannot seek, with the bytes that were taken from it to tell its format put back in front.</summary>
internal sealed class ReplayStream(byte[] head, Stream rest) : ReadOnlyStream
{
    private int replayed;

    public override int Read(Span<byte> buffer)
    {
        if (replayed == head.Length)
        {
            return rest.Read(buffer);
        }

        int count = Math.Min(buffer.Length, head.Length - replayed);
        head.AsSpan(replayed, count).CopyTo(buffer);
        replayed += count;
        return count;
    }
}
