namespace FastRate.Data.Reading;

/// <summary>A temporary file, so that memory does not grow with the size of a batch.</summary>
internal static class ScratchFile
{
    /// <summary>Up to this many bytes are not worth a file.</summary>
    public const int MostInMemory = 1 << 16;

    public static FileStream Create(string? folder = null)
    {
        string path = Path.Combine(folder ?? Path.GetTempPath(), $".fastrate-{Path.GetRandomFileName()}");
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, BufferSize = 1 << 16 };
        if (OperatingSystem.IsWindows())
        {
            options.Options = FileOptions.DeleteOnClose;
            return new(path, options);
        }

        // Without a name, it disappears even if the process is killed.
        options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        var file = new FileStream(path, options);
        File.Delete(path);
        return file;
    }

    /// <summary>
    /// Copies a decompressing stream that promised a length. Reading on to its end makes it check its checksum.
    /// </summary>
    public static Stream Holding(Stream source, long length, string what)
    {
        Stream file = length <= MostInMemory ? new MemoryStream() : Create();
        try
        {
            var buffer = new byte[1 << 16];
            for (int read; file.Position <= length && (read = source.Read(buffer)) > 0;)
            {
                file.Write(buffer, 0, read);
            }

            return file.Position == length
                ? file
                : throw new InvalidDataException($"{what} does not hold the {length} bytes that it promises. It is damaged.");
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }
}
