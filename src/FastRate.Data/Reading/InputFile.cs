using System.Security.Cryptography;
using System.Text;
using FastRate.Data.Arrays;
using FastRate.Data.Hdf5;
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

    /// <summary>In NumPy's arrays and in text, true and false are read as 1 and 0.</summary>
    public bool TakesTruth { get; init; }

    private static ReadOnlySpan<byte> Hdf5Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A];

    public static FileStream OpenRead(string path) => Directory.Exists(path)
        ? throw new IOException($"'{path}' is a folder, not a file.")
        : new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);

    /// <summary>Null for JSON problems, which <see cref="OpenText"/> then gives.</summary>
    public IReadOnlyList<NumericArray>? OpenArraysUnlessJson(TableRequest request)
    {
        byte[] head = ReadHead();
        return !IsBinary(head) && JsonProblems.LooksLikeJson(Decoding.Preview(head)) ? null : ListArrays(head, request);
    }

    /// <summary>The arrays of a file that holds something other than gains.</summary>
    public IReadOnlyList<NumericArray> OpenArrays() => ListArrays(ReadHead(), new(Layout: null));

    /// <summary>From the start, if the stream can seek.</summary>
    public StreamReader OpenText()
    {
        if (stream.CanSeek)
        {
            stream.Position = 0;
        }

        return new(stream, encoding, detectEncodingFromByteOrderMarks: false, 1 << 16, leaveOpen: true);
    }

    /// <summary>Copies what is left of a pipe to a temporary file, so that it can be read twice.</summary>
    public void MakeSeekable()
    {
        if (!stream.CanSeek)
        {
            FileStream copy = Own(ScratchFile.Create());
            stream.CopyTo(copy);
            stream = copy;
        }
    }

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
        || !Decoding.IsText(head)
        || head.IndexOf(Hdf5Signature) >= 0;

    private List<NumericArray> ListArrays(byte[] head, TableRequest request)
    {
        MakeSeekable();
        try
        {
            return head.AsSpan().StartsWith(NpyHeader.Magic) ? [NpyHeader.OpenFile(stream, TakesTruth)]
                : IsBinary(head) && head.AsSpan().StartsWith("PK"u8) ? ZipFile.List(stream, this, request)
                : FindHdf5() is long superblock ? Hdf5File.List(stream, superblock, head, this)
                : Mat5File.HasHeader(head) ? Mat5File.List(stream, this)
                : !Decoding.IsText(head) || Advice.IsOldPickle(head) ? throw new InvalidDataException(Advice.OnUnknown(head))
                : OctaveText.LooksLikeIt(Decoding.Preview(head)) ? new OctaveText(new(OpenText()), this).List()
                : [TextMatrix.Read(new(OpenText()), request, this)];
        }
        catch (EndOfStreamException)
        {
            throw new InvalidDataException("The file ends in the middle of a header. It was cut short.");
        }
    }

    // HDF5 allows a user block of 512, 1024, … bytes before its signature. MATLAB 7.3 keeps its header there.
    private long? FindHdf5()
    {
        Span<byte> found = stackalloc byte[8];
        for (long at = 0; at + found.Length <= stream.Length; at = Math.Max(512, 2 * at))
        {
            stream.Position = at;
            stream.ReadExactly(found);
            if (found.SequenceEqual(Hdf5Signature))
            {
                return at;
            }
        }

        return null;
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
}
