namespace FastRate.Data.Results;

/// <summary>A file that is written under another name and then renamed, so that it is never seen half done.</summary>
internal sealed class AtomicFile : IDisposable
{
    private readonly string path;
    private string? temporary;

    public AtomicFile(string target)
    {
        path = Resolve(target);
        temporary = IsDevice(path)
            ? null
            : Path.Combine(Path.GetDirectoryName(path)!, $".{Path.GetFileName(path)}.{Environment.ProcessId}.tmp");
        Stream = new FileStream(temporary ?? target, FileMode.Create, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
    }

    /// <summary>It has no buffer, so that closing it after an error cannot raise another.</summary>
    public FileStream Stream { get; }

    /// <summary>A good place for scratch files: beside the target, where there must be room for it anyway.</summary>
    public string? Folder => Path.GetDirectoryName(temporary);

    /// <summary>The full path, past any symbolic link.</summary>
    public static string Resolve(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link && !IsDevice(link.FullName)
            ? link.ResolveLinkTarget(true)!.FullName
            : Path.GetFullPath(path);

    /// <summary>A device or a pipe, such as /dev/stdout, is written in place: renaming would replace it.</summary>
    public static bool IsDevice(string fullPath) =>
        (fullPath.StartsWith("/dev/", StringComparison.Ordinal) && !fullPath.StartsWith("/dev/shm/", StringComparison.Ordinal))
        || fullPath.StartsWith("/proc/", StringComparison.Ordinal) || fullPath.StartsWith(@"\\.\", StringComparison.Ordinal);

    public static void Write(string path, Action<Stream> write)
    {
        using var file = new AtomicFile(path);
        write(file.Stream);
        file.Commit();
    }

    public void Commit()
    {
        Stream.Flush(flushToDisk: temporary is not null);
        Stream.Dispose();
        if (temporary is not null)
        {
            File.Move(temporary, path, overwrite: true);
            temporary = null;
        }
    }

    public void Dispose()
    {
        Stream.Dispose();
        if (temporary is not null)
        {
            File.Delete(temporary);
        }
    }
}
