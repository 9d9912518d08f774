using System.Text;
using FastRate.Data.Reading;

namespace FastRate.Data.Text;

/// <summary>Reads lines with any line end, counts them, and refuses one that is past the limit.</summary>
internal sealed class LineReader(TextReader reader)
{
    private readonly StringBuilder line = new();
    private int previous;

    /// <summary>The number of the line last read, from 1.</summary>
    public long Number { get; private set; }

    // One character at a time, because asking for a block would wait on a pipe until the block was full.
    public string? Read()
    {
        line.Clear();
        while (true)
        {
            int letter = reader.Read();
            (bool secondHalf, previous) = (letter == '\n' && previous == '\r', letter);
            if (letter is '\r' or '\n' or -1)
            {
                if (secondHalf)
                {
                    continue;
                }

                Number++;

                // Files that were joined have a byte-order mark in the middle, and old ones end in Ctrl-Z or padding.
                return letter < 0 && line.Length == 0 ? null : line.ToString().TrimStart('\uFEFF').TrimEnd('\x1A', '\0');
            }

            if (line.Append((char)letter).Length > Limits.LineLength)
            {
                throw new InvalidDataException(
                    $"line {Number + 1} is longer than the limit of {Limits.LineLength >> 20} million characters.");
            }
        }
    }
}
