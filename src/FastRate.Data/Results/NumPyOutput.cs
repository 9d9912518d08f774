using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using FastRate.Data.Arrays;

namespace FastRate.Data.Results;

/// <summary>Saves columns as NPY and NPZ, with text as fixed-width Unicode so that NumPy needs no pickles.</summary>
internal static class NumPyOutput
{
    // The earliest that a zip file can hold, so that the same results give the same bytes.
    private static readonly DateTimeOffset NoDate = new(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);

    public static void SaveNpz(Stream file, IEnumerable<Column> columns)
    {
        using var archive = new ZipArchive(file, ZipArchiveMode.Create, leaveOpen: true);
        foreach (Column column in columns)
        {
            ZipArchiveEntry entry = archive.CreateEntry(
                $"{column.Name}.npy", column is TextColumn ? CompressionLevel.Fastest : CompressionLevel.NoCompression);
            entry.LastWriteTime = NoDate;
            using var content = new BufferedStream(entry.Open(), 1 << 16);
            SaveNpy(content, column);
        }
    }

    public static void SaveNpy(Stream file, Column column)
    {
        if (column is TextColumn texts)
        {
            var padded = new byte[4 * Math.Max(1, texts.Longest)];
            file.Write(NpyHeader.Write($"<U{padded.Length / 4}", texts.Rows));
            foreach (string text in texts.Texts())
            {
                padded.AsSpan(Encoding.UTF32.GetBytes(text, padded)).Clear();
                file.Write(padded);
            }
        }
        else if (column is NumberColumn numbers)
        {
            long[] shape = [numbers.Rows, .. numbers.RowShape.Select(length => (long)length)];
            file.Write(NpyHeader.Write(numbers.IsInteger ? "<i8" : "<f8", shape));
            foreach (ArraySegment<double> block in numbers.Blocks())
            {
                file.Write(numbers.IsInteger
                    ? MemoryMarshal.AsBytes<long>([.. block.Select(value => double.IsNaN(value) ? -1 : (long)value)])
                    : MemoryMarshal.AsBytes(block.AsSpan()));
            }
        }
    }
}
