using System.Buffers;

namespace FastRate.Data.Results;

/// <summary>A format with one result a line, which can be read back: to resume a run, and to merge shards.</summary>
internal interface ILineFormat
{
    /// <summary>The first line, if there is one that is not a result.</summary>
    string? Header { get; }

    /// <summary>Without the line end.</summary>
    void Format(ResultRow row, ArrayBufferWriter<byte> line);

    /// <summary>Null if the line is not a whole result.</summary>
    ResultRow? Parse(ReadOnlyMemory<byte> line);
}

/// <summary>Writes whole lines, so that a kill or a full disk can tear only the last.</summary>
internal sealed class LineWriter : IResultWriter
{
    private const int FlushAt = 1 << 16;

    private readonly ArrayBufferWriter<byte> buffer = new();
    private readonly Stream stream;
    private readonly ILineFormat format;

    public LineWriter(Stream stream, ILineFormat format, bool writesHeader = true)
    {
        (this.stream, this.format) = (stream, format);
        if (writesHeader && format.Header is string header)
        {
            buffer.Write(System.Text.Encoding.UTF8.GetBytes(header + "\n"));
        }
    }

    /// <summary>The lines of a stream that have their line end, each with the position after it.</summary>
    public static IEnumerable<(ReadOnlyMemory<byte> Line, long End)> WholeLines(Stream source)
    {
        var line = new ArrayBufferWriter<byte>();
        var block = new byte[FlushAt];
        long position = 0;
        for (int length; (length = source.Read(block)) > 0; position += length)
        {
            for (int start = 0; start < length;)
            {
                int end = Array.IndexOf(block, (byte)'\n', start, length - start);
                line.Write(block.AsSpan(start, (end < 0 ? length : end) - start));
                start = end < 0 ? length : end + 1;
                if (end >= 0)
                {
                    ReadOnlyMemory<byte> text = line.WrittenMemory;
                    yield return (text.Span is [.., (byte)'\r'] ? text[..^1] : text, position + start);
                    line.ResetWrittenCount();
                }
            }
        }
    }

    public void Write(ResultRow row)
    {
        format.Format(row, buffer);
        buffer.Write("\n"u8);
        if (buffer.WrittenCount >= FlushAt)
        {
            Flush();
        }
    }

    public void Flush()
    {
        stream.Write(buffer.WrittenSpan);
        stream.Flush();
        buffer.ResetWrittenCount();
    }

    public void Complete() => Flush();

    public void Dispose() => stream.Dispose();
}
