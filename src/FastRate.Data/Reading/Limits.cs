namespace FastRate.Data.Reading;

/// <summary>What a file may ask of us. Each is checked before anything of that size is allocated.</summary>
internal static class Limits
{
    public const int Gains = Problem.MaxLinks * Problem.MaxLinks;
    public const int Nesting = 32;
    public const long DecompressedBytes = 16L << 30;
    public const int ChunkBytes = 256 << 20;
    public const int Arrays = 10_000;
    public const int LineLength = 512 << 20;
    public const int HeldElements = 1 << 28;
    public const long WorkbookBytes = 1L << 30;
    public const int SheetCells = 20_000_000;

    /// <summary>Deflate cannot shrink data by more than this.</summary>
    public const int DeflateRatio = 1040;

    public static string TooManyArrays =>
        $"The file has groups or structs nested over {Nesting} deep, or over {Arrays} objects, which is past the limit.";

    /// <summary>For numbers that must be in memory at once.</summary>
    public static int CheckHeld(double elements, string what) => elements <= HeldElements
        ? (int)elements
        : throw new InvalidDataException(
            $"{what} would hold more than the limit of {HeldElements:N0} numbers in memory at once.");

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
