namespace FastRate.Data.Reading;

/// <summary>What a file may ask of us. Each is checked before anything of that size is allocated.</summary>
internal static class Limits
{
    public const int Nesting = 32;
    public const long DecompressedBytes = 16L << 30;
    public const int ChunkBytes = 256 << 20;
    public const int Arrays = 10_000;
    public const int LineLength = 512 << 20;

    /// <summary>Deflate cannot shrink data by more than this.</summary>
    public const int DeflateRatio = 1040;

    public static string TooManyLinks(long links) => $"{links} links are more than the limit of {Problem.MaxLinks}.";

    public static void CheckDecompressed(double bytes, long compressedBytes, string what)
    {
        if (bytes > DecompressedBytes)
        {
            throw new InvalidDataException(
                $"{what} would take more than the limit of {DecompressedBytes >> 30} GiB when decompressed. Split the batch.");
        }

        if (bytes > (compressedBytes + 64.0) * DeflateRatio)
        {
            throw new InvalidDataException(
                $"{what} promises {bytes:F0} bytes, which is more than the file can hold. It is damaged.");
        }
    }
}
