using PureHDF.VOL.Native;

namespace FastRate.Data.Hdf5;

/// <summary>
/// Keeps copies of the newest chunks. PureHDF's own cache keeps the buffers themselves, and after its Fletcher-32 filter
/// the next chunk overwrites them, which gives wrong numbers and no error.
/// </summary>
internal sealed class ChunkCache : IReadingChunkCache
{
    private const long MostBytes = 32 << 20;
    private const int EntryBytes = 128;

    private readonly Dictionary<ulong, byte[]> chunks = [];
    private readonly Queue<ulong> oldestFirst = [];
    private long bytes;

    public Memory<byte> GetChunk(ulong chunkIndex, Func<Memory<byte>> chunkReader)
    {
        if (!chunks.TryGetValue(chunkIndex, out byte[]? chunk))
        {
            while (bytes > MostBytes && chunks.Remove(oldestFirst.Dequeue(), out byte[]? evicted))
            {
                bytes -= evicted.Length + EntryBytes;
            }

            chunks[chunkIndex] = chunk = chunkReader().ToArray();
            oldestFirst.Enqueue(chunkIndex);
            bytes += chunk.Length + EntryBytes;
        }

        return chunk;
    }
}
