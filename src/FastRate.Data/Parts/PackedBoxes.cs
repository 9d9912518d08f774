using System.Buffers.Binary;
using System.IO.Compression;

namespace FastRate.Data.Parts;

/// <summary>The boxes of a part as little-endian doubles under zlib. Boxes of one search have many ends in common.</summary>
internal static class PackedBoxes
{
    // A split deals about 16 to a part.
    private const int MostBoxes = 4096;

    public static byte[] Pack(double[][] boxes)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            Array.ForEach(boxes, box => zlib.Write(Checksum.BytesOf(box)));
        }

        return packed.ToArray();
    }

    /// <exception cref="InvalidDataException">They are not whole boxes of so many links.</exception>
    public static double[][] Unpack(byte[] packed, int links)
    {
        using var zlib = new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress);
        var bytes = new byte[4 * links * sizeof(double)];
        List<double[]> boxes = [];
        for (int read; (read = zlib.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)) > 0;)
        {
            boxes.Add(read == bytes.Length && boxes.Count < MostBoxes
                ? [.. Enumerable.Range(0, 4 * links)
                    .Select(at => BinaryPrimitives.ReadDoubleLittleEndian(bytes.AsSpan(at * sizeof(double))))]
                : throw new InvalidDataException("Its boxes do not fit its problem."));
        }

        return [.. boxes];
    }
}
