using System.IO.Compression;
using System.IO.Hashing;
using FastRate.Data.Reading;
using FastRate.Data.Text;

namespace FastRate.Data.Arrays;

/// <summary>A zip archive: NumPy's NPZ, which holds NPY files; or a workbook.</summary>
internal static class ZipFile
{
    public static List<NumericArray> List(Stream file, InputFile owner, TableRequest request)
    {
        ZipArchiveEntry[] entries = Guarded(
            () => owner.Own(new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true)).Entries.Take(Limits.Arrays).ToArray());
        ZipArchiveEntry[] Ending(string end) =>
            [.. entries.Where(entry => entry.FullName.EndsWith(end, StringComparison.Ordinal))];
        if (Ending(".npy") is { Length: > 0 } arrays)
        {
            return Guarded(() => arrays.Select(entry => Describe(entry, file.Length, owner)).ToList());
        }

        if (Ending("xl/workbook.xml").Length + Ending("xl/workbook.bin").Length == 0)
        {
            throw new InvalidDataException(Ending("data.pkl").Length > 0
                ? Advice.Torch
                : "This zip archive holds neither NumPy arrays nor an Excel workbook. Unpack it, or save the matrix as CSV.");
        }

        if (entries.Sum(entry => (double)entry.Length) > Limits.WorkbookBytes)
        {
            throw new InvalidDataException(
                $"This workbook would take more than the limit of {Limits.WorkbookBytes >> 30} GiB when decompressed. "
                + "Save it as CSV.");
        }

        // The workbook's reader checks neither lengths nor checksums.
        Array.ForEach(entries, entry => Guarded(() => Unpack(entry, file.Length, entry.FullName)).Dispose());
        return Workbook.List(file, owner, request);
    }

    private static TResult Guarded<TResult>(Func<TResult> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or IOException or ArgumentException or NotSupportedException)
        {
            throw new InvalidDataException($"This zip archive cannot be read. {error.Message}", error);
        }
    }

    private static NumericArray Describe(ZipArchiveEntry entry, long fileLength, InputFile owner)
    {
        string name = Quoting.Visible(entry.FullName[..^4]);
        using Stream start = entry.Open();
        return NpyHeader.Read(
            start, name, "NPZ", entry.Length, () => owner.Own(Unpack(entry, fileLength, name)), owner.TakesTruth);
    }

    private static Stream Unpack(ZipArchiveEntry entry, long fileLength, string name)
    {
        Limits.CheckDecompressed(entry.Length, Math.Min(entry.CompressedLength, fileLength), Quoting.Visible(name));
        using Stream packed = entry.Open();
        Stream unpacked = ScratchFile.Holding(packed, entry.Length, Quoting.Visible(name));

        // The framework's zip reader does not check this.
        var checksum = new Crc32();
        unpacked.Position = 0;
        checksum.Append(unpacked);
        if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
        {
            unpacked.Dispose();
            throw new InvalidDataException($"The checksum of {Quoting.Visible(name)} is wrong. The file is damaged.");
        }

        return unpacked;
    }
}
