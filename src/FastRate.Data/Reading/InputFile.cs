using System.Security.Cryptography;
using System.Text;
using FastRate.Data.Arrays;
using FastRate.Data.Text;

namespace FastRate.Data.Reading;

/// <summary>Tells a file's format from its content, and owns the streams and temporary files that reading it takes.</summary>
internal sealed class InputFile(Stream original) : IDisposable
{
    private const int HeadLength = 4096;

    private readonly List<IDisposable> owned = [original];
    private Stream stream = original;
    private Encoding encoding = Encoding.UTF8;

    public bool CanSeek => stream.CanSeek;

    private static ReadOnlySpan<byte> Hdf5Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A];

    public static FileStream OpenRead(string path) => Directory.Exists(path)
        ? throw new IOException($"'{path}' is a folder, not a file.")
        : new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);

    public IInstanceSource OpenInstances(ReadOptions options)
    {
        byte[] head = ReadHead();
        if (!IsBinary(head) && JsonProblems.LooksLikeJson(Decoding.Preview(head)))
        {
            return options.Variable is null or "gains"
                ? new JsonProblems(OpenText, options)
                : throw new InvalidDataException(
                    $"JSON holds its matrix in the field gains, so --variable {options.Variable} does not apply.");
        }

        return new ArrayInstances(ListArrays(head, square: true), options);
    }

    /// <summary>The arrays of any format but JSON problems. A text file gives one, which need not be square.</summary>
    public IReadOnlyList<NumericArray> OpenArrays() => ListArrays(ReadHead(), square: false);

    public string Fingerprint()
    {
        stream.Position = 0;
        return Convert.ToHexStringLower(SHA256.HashData(stream));
    }

    public TResource Own<TResource>(TResource resource)
        where TResource : IDisposable
    {
        owned.Add(resource);
        return resource;
    }

    public void Dispose()
    {
        owned.Reverse();
        owned.ForEach(resource => resource.Dispose());
        owned.Clear();
    }

    private static bool IsBinary(ReadOnlySpan<byte> head) =>
        head.StartsWith(NpyHeader.Magic)
        || (head.StartsWith("PK"u8) && head.Length > 2 && head[2] < 9)
        || Mat5File.HasHeader(head)
        || !Decoding.IsText(head);

    private List<NumericArray> ListArrays(byte[] head, bool square)
    {
        if (!stream.CanSeek)
        {
            FileStream copy = Own(ScratchFile.Create());
            stream.CopyTo(copy);
            stream = copy;
        }

        try
        {
            return head.AsSpan().StartsWith(NpyHeader.Magic) ? [NpyHeader.OpenFile(stream)]
                : IsBinary(head) && head.AsSpan().StartsWith("PK"u8) ? NpzFile.List(stream, this)
                : FindHdf5() ? Hdf5File.List(stream, fromMatlab: Mat5File.HasHeader(head), this)
                : Mat5File.HasHeader(head) ? Mat5File.List(stream, this)
                : Decoding.IsText(head) ? [TextMatrix.Read(new LineReader(OpenText()), square)]
                : throw new InvalidDataException(AdviceOnUnknown(head));
        }
        catch (EndOfStreamException)
        {
            throw new InvalidDataException("The file ends in the middle of a header. It was cut short.");
        }
    }

    private static string AdviceOnUnknown(ReadOnlySpan<byte> head) => head switch
    {
        [0x1F, 0x8B, ..] => "This is a gzip file. Decompress it first, or pipe it in: zcat FILE | fastrate solve -",
        [0x80, >= 2 and <= 5, ..] => "This is a Python pickle, which is never read. Save the array with numpy.save instead.",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "This is a spreadsheet. Save the matrix as CSV instead.",
        [_, _, _, _, _, _, _, _, _, _, _, _, 0 or 1, 0, 0, 0 or 1, ..] and ([_, _, 0, 0, ..] or [0, 0, ..]) =>
            "This looks like a MAT file of version 4, which is not read. "
            + "In MATLAB, load it and save it again with save(file, name, '-v7').",
        _ => "The format is not one that can be read: JSON, JSON Lines, CSV or other text, NPY, NPZ, MAT or HDF5.",
    };

    // HDF5 allows a user block of 512, 1024, … bytes before its signature. MATLAB 7.3 keeps its header there.
    private bool FindHdf5()
    {
        Span<byte> found = stackalloc byte[8];
        for (long at = 0; at + found.Length <= stream.Length; at = Math.Max(512, 2 * at))
        {
            stream.Position = at;
            stream.ReadExactly(found);
            if (found.SequenceEqual(Hdf5Signature))
            {
                return true;
            }
        }

        return false;
    }

    // From a pipe, it takes no more than it needs to tell the format, so that the first line is solved when it arrives.
    private byte[] ReadHead()
    {
        var head = new byte[HeadLength];
        int length = 0;
        if (stream.CanSeek)
        {
            stream.Position = 0;
        }

        for (int read = 1; read > 0 && length < HeadLength && !(length >= 8 && head[0] == '{'); length += read)
        {
            read = stream.Read(head, length, HeadLength - length);
        }

        if (length == 0)
        {
            throw new InvalidDataException("The input is empty.");
        }

        head = head[..length];
        stream = stream.CanSeek ? stream : new ReplayStream(head, stream);
        encoding = Decoding.Detect(head);
        return head;
    }

    private StreamReader OpenText()
    {
        if (stream.CanSeek)
        {
            stream.Position = 0;
        }

        return new(stream, encoding, detectEncodingFromByteOrderMarks: false, 1 << 16, leaveOpen: true);
    }
}
