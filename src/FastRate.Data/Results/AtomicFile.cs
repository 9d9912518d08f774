using System.Collections.Concurrent;
using FastRate.Data.Reading;

namespace FastRate.Data.Results;

/// <summary>A file that is written under another name and then renamed, so that it is never seen half done.</summary>
internal sealed class AtomicFile : IDisposable
{
    private static readonly ConcurrentDictionary<string, bool> Unfinished = new();

    private readonly string target, path;
    private string? temporary;

    public AtomicFile(string target)
    {
        (this.target, path) = (target, Resolve(target));
        if (SpecialFile.Is(path))
        {
            Stream = new(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            return;
        }

        temporary = Path.Combine(Path.GetDirectoryName(path)!, $".{Path.GetFileName(path)}.{Environment.ProcessId}.tmp");
        Unfinished[temporary] = true;
        var options = new FileStreamOptions
        {
            Mode = FileMode.Create,
            Access = FileAccess.Write,
            Share = FileShare.ReadWrite,
            BufferSize = 0
        };
        if (OperatingSystem.IsWindows() || !File.Exists(path))
        {
            Stream = new(temporary, options);
            return;
        }

        // A private file is not to be readable for a moment, and the mask must not take anything from a shared one.
        options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        Stream = new(temporary, options);
        File.SetUnixFileMode(Stream.SafeFileHandle, File.GetUnixFileMode(path));
    }

    /// <summary>It has no buffer, so that closing it after an error cannot raise another.</summary>
    public FileStream Stream { get; }

    /// <summary>A good place for scratch files: beside the target, where there must be room for it anyway.</summary>
    public string? Folder => Path.GetDirectoryName(temporary);

    /// <summary>The full path, past any symbolic link.</summary>
    public static string Resolve(string path) =>
        new FileInfo(path) is { LinkTarget: not null } link && !SpecialFile.Is(link.FullName)
            ? link.ResolveLinkTarget(true)!.FullName
            : Path.GetFullPath(path);

    /// <summary>For a process that is about to end without unwinding.</summary>
    public static void RemoveUnfinished()
    {
        foreach (string file in Unfinished.Keys)
        {
            File.Delete(file);
        }
    }

    public static void Write(string path, Action<Stream> write)
    {
        using var file = new AtomicFile(path);
        write(file.Stream);
        file.Commit();
    }

    /// <summary>For a writer that seeks, which a pipe cannot.</summary>
    public void WriteSeeking(Action<Stream> write)
    {
        using FileStream? copy = Stream.CanSeek ? null : ScratchFile.Create();
        write(copy ?? Stream);
        copy?.Seek(0, SeekOrigin.Begin);
        copy?.CopyTo(Stream);
    }

    /// <summary>Puts the file in its place; or beside it, if a batch has begun to write there meanwhile.</summary>
    public void Commit()
    {
        Stream.Flush(flushToDisk: temporary is not null);
        Stream.Dispose();
        if (temporary is null)
        {
            return;
        }

        // A run writes its own record while it holds the lock, which asking for it again would release.
        bool isRecord = target.EndsWith(RunRecord.Suffix, StringComparison.Ordinal), isTaken = !isRecord && RunLock.IsHeld(path);
        string place = isTaken ? $"{path}.{Environment.ProcessId}" : path;

        // The record of an earlier batch would let --resume and merge take these results for that batch's.
        if (!isTaken && File.Exists(target + RunRecord.Suffix))
        {
            File.Delete(target + RunRecord.Suffix);
        }

        File.Move(temporary, place, overwrite: true);
        Unfinished.TryRemove(temporary, out _);
        temporary =
            isTaken ? throw new IOException($"Another run is writing {target}, so this one's output is in {place}.") : null;
    }

    public void Dispose()
    {
        Stream.Dispose();
        if (temporary is not null)
        {
            File.Delete(temporary);
            Unfinished.TryRemove(temporary, out _);
        }
    }
}
