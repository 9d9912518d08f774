using System.IO.Compression;
using System.IO.Hashing;
using FastRate.Data.Reading;
using FastRate.Data.Text;

namespace FastRate.Data.Arrays;

/// <summary>NumPy's NPZ: a zip archive of NPY files.</summary>
internal static class NpzFile
{
    public static List<NumericArray> List(Stream file, InputFile owner)
    {
        try
        {
            ZipArchive archive = owner.Own(new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true));
            List<NumericArray> arrays = archive.Entries
                .Where(entry => entry.FullName.EndsWith(".npy", StringComparison.Ordinal))
                .Take(Limits.Arrays)
                .Select(entry => Describe(entry, file.Length, owner))
                .ToList();
            return arrays.Count > 0
                ? arrays
                : throw new InvalidDataException("It holds no NumPy arrays. If it is a spreadsheet, save the matrix as CSV.");
        }
        catch (Exception error) when (error is InvalidDataException or IOException or ArgumentException or NotSupportedException)
        {
            throw new InvalidDataException($"This zip archive cannot be read as NPZ. {error.Message}", error);
        }
    }

    private static NumericArray Describe(ZipArchiveEntry entry, long fileLength, InputFile owner)
    {
        string name = Quoting.Visible(entry.FullName[..^4]);
        using Stream start = entry.Open();
        return NpyHeader.Read(start, name, "NPZ", entry.Length, () =>
        {
            Limits.CheckDecompressed(entry.Length, Math.Min(entry.CompressedLength, fileLength), name);
            using Stream packed = entry.Open();
            FileStream unpacked = owner.Own(ScratchFile.Holding(packed, entry.Length, name));

            // The framework's zip reader does not check this.
            var checksum = new Crc32();
            unpacked.Position = 0;
            checksum.Append(unpacked);
            return checksum.GetCurrentHashAsUInt32() == entry.Crc32
                ? unpacked
                : throw new InvalidDataException($"The checksum of {name} is wrong. The file is damaged.");
        });
    }
}
