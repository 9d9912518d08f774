using System.CommandLine;
using FastRate.Cli.Flags;
using FastRate.Data.Results;

namespace FastRate.Cli.Output;

/// <summary>Checks a file that is to be written before the work starts, so that no run is lost to a typing mistake.</summary>
internal static class OutputPaths
{
    public static string Extension(string? path) => Path.GetExtension(path ?? "").ToLowerInvariant();

    /// <summary>Null for standard output. With extensions given, the file must have one of them.</summary>
    public static string? Check(Flag flag, ParseResult parsed, IEnumerable<string?> inputs, params string[] extensions)
    {
        string? path = flag.Text(parsed);
        if (path is null || (path == "-" && flag.Name == "--output"))
        {
            return null;
        }

        string? fault =
            path.Length == 0 || Directory.Exists(path) ? "that is not the name of a file"
            : extensions.Length > 0 && !extensions.Contains(Extension(path))
                ? $"the name must end in {string.Join(" or ", extensions)}"
            : !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))) ? "its folder does not exist"
            : inputs.Any(input => input is not null && (IsSameFile(input, path) || IsSameFile(input, path + RunRecord.Suffix)))
                ? "that would overwrite an input or another output"
            : RunLock.IsHeld(path) ? "another run is writing it"
            : null;
        return fault is null ? path : throw new UsageException($"{flag.Name} {path}: {fault}.");
    }

    private static bool IsSameFile(string input, string output)
    {
        if (input == "-")
        {
            // Where the system tells, a file that was redirected to standard input is protected too.
            input = new FileInfo("/proc/self/fd/0").LinkTarget is ['/', ..] redirected ? redirected : "-";
        }

        if (input == "-" || input.Length == 0 || SpecialFile.Is(Path.GetFullPath(input))
            || SpecialFile.Is(Path.GetFullPath(output)))
        {
            return false;
        }

        return AtomicFile.Resolve(input) == AtomicFile.Resolve(output)
            || (new FileInfo(output) is { Exists: true, Length: > 0 } && File.Exists(input) && SharesLock(input, output));
    }

    // Hard links and linked folders give one file two names, but it has only one lock.
    private static bool SharesLock(string input, string output)
    {
        bool CanLock()
        {
            try
            {
                File.OpenHandle(output, share: FileShare.None).Dispose();
                return true;
            }
            catch (IOException)
            {
                return false;
            }
        }

        if (new FileInfo(AtomicFile.Resolve(input)).Length == 0 || !CanLock())
        {
            return false;
        }

        using var held = File.OpenHandle(input);
        return !CanLock();
    }
}
