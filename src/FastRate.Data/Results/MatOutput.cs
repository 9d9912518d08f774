using System.Runtime.InteropServices;
using System.Text;
using FastRate.Data.Arrays;

namespace FastRate.Data.Results;

/// <summary>
/// Saves columns as a MAT file of version 5: numbers as doubles with a row an instance, and text as cell arrays.
/// </summary>
internal static class MatOutput
{
    private const int Utf16 = 17, Utf32 = 18;

    /// <summary>A variable of this version holds under 2 GB. Better to say so before a run than after it.</summary>
    public static void CheckSize(long rows, long width)
    {
        if ((double)rows * Math.Max(width * sizeof(double), 96) > int.MaxValue - 1024)
        {
            throw new InvalidDataException(
                $"{rows} instances are too many for a MAT file, whose variables hold 2 GB. Write NPZ or CSV instead.");
        }
    }

    public static void Save(Stream file, IEnumerable<Column> columns)
    {
        var writer = new BinaryWriter(new BufferedStream(file, 1 << 16));
        writer.Write(Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by FastRate".PadRight(116)));
        writer.Write([0, 0, 0, 0, 0, 0, 0, 0, 0, 1, (byte)'I', (byte)'M']);
        foreach (Column column in columns)
        {
            if (column is TextColumn texts)
            {
                SaveTexts(writer, texts);
            }
            else if (column is NumberColumn numbers)
            {
                SaveNumbers(writer, numbers);
            }
        }

        writer.Flush();
    }

    private static void SaveTexts(BinaryWriter writer, TextColumn column)
    {
        long cellBytes = column.Texts().Sum(text => 8 + HeaderSize("", 2) + 8 + Padded(Encode(text).Bytes.Length));
        WriteHeader(writer, column.Name, Mat5File.CellClass, [checked((int)column.Rows), 1], cellBytes);
        foreach (string text in column.Texts())
        {
            int[] shape = [Math.Min(text.Length, 1), text.EnumerateRunes().Count()];
            (int type, byte[] bytes) = Encode(text);
            WriteHeader(writer, "", Mat5File.CharClass, shape, 8 + Padded(bytes.Length));
            WriteElement(writer, type, bytes);
        }
    }

    // Where a letter takes two units of UTF-16, Octave takes the size for units and SciPy for letters. In UTF-32 they agree.
    private static (int Type, byte[] Bytes) Encode(string text) =>
        text.Any(char.IsSurrogate) ? (Utf32, Encoding.UTF32.GetBytes(text)) : (Utf16, Encoding.Unicode.GetBytes(text));

    // The scratch file has whole rows and MATLAB wants whole columns, so each block is written in pieces.
    private static void SaveNumbers(BinaryWriter writer, NumberColumn column)
    {
        CheckSize(column.Rows, column.Width);
        long bytes = column.Rows * column.Width * sizeof(double), row = 0;
        int[] shape = [(int)column.Rows, .. column.RowShape.DefaultIfEmpty(1)];
        WriteHeader(writer, column.Name, Mat5File.DoubleClass, shape, 8 + bytes);
        writer.Write(Mat5Element.Double);
        writer.Write((int)bytes);
        long start = writer.BaseStream.Position;
        foreach (ArraySegment<double> block in column.Blocks())
        {
            for (int place = 0; place < column.Width; place++)
            {
                // The pieces of a block that holds all rows follow each other, and each move would flush the buffer.
                if (block.Count < column.Rows * column.Width)
                {
                    writer.BaseStream.Position = start + (((place * column.Rows) + row) * sizeof(double));
                }

                for (int at = PlaceInRow(place, column); at < block.Count; at += column.Width)
                {
                    writer.Write(block[at]);
                }
            }

            row += block.Count / column.Width;
        }
    }

    // MATLAB's first axis is the fastest, and a row's last.
    private static int PlaceInRow(int place, NumberColumn column)
    {
        int at = 0;
        foreach (int length in column.RowShape)
        {
            (at, place) = ((at * length) + (place % length), place / length);
        }

        return at;
    }

    private static void WriteHeader(BinaryWriter writer, string name, int matlabClass, int[] shape, long contentBytes)
    {
        long size = HeaderSize(name, shape.Length) + contentBytes;
        CheckSize(size / 128, 16);
        writer.Write(Mat5Element.Matrix);
        writer.Write((int)size);
        WriteElement(writer, Mat5Element.UInt32, MemoryMarshal.AsBytes<int>([matlabClass, 0]));
        WriteElement(writer, Mat5Element.Int32, MemoryMarshal.AsBytes<int>(shape));
        WriteElement(writer, Mat5Element.Int8, Encoding.ASCII.GetBytes(name));
    }

    private static void WriteElement(BinaryWriter writer, int type, ReadOnlySpan<byte> content)
    {
        writer.Write(type);
        writer.Write(content.Length);
        writer.Write(content);
        writer.Write(new byte[Padded(content.Length) - content.Length]);
    }

    private static long HeaderSize(string name, int axes) => 16 + 8 + Padded(4 * axes) + 8 + Padded(name.Length);

    private static long Padded(long bytes) => (bytes + 7) & ~7;
}
