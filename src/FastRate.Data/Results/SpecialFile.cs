using System.Runtime.InteropServices;

namespace FastRate.Data.Results;

/// <summary>Devices and pipes, which the framework does not tell from files.</summary>
internal static partial class SpecialFile
{
    private const int CurrentFolder = -100, WantsType = 1, ModeOffset = 28, TypeMask = 0xF000, RegularFile = 0x8000;
    private const short ReadyToWrite = 4, ErrorOrHangUp = 8 | 16;

    /// <summary>A device or a pipe, such as /dev/stdout, is written in place: renaming would replace it.</summary>
    public static bool Is(string fullPath) =>
        (fullPath.StartsWith("/dev/", StringComparison.Ordinal) && !fullPath.StartsWith("/dev/shm/", StringComparison.Ordinal))
        || fullPath.StartsWith("/proc/", StringComparison.Ordinal) || fullPath.StartsWith(@"\\.\", StringComparison.Ordinal)
        || (OperatingSystem.IsLinux() && HasOtherType(fullPath));

    /// <summary>Whoever read standard output has gone. The console's stream drops such writes without a word.</summary>
    public static bool StandardOutputIsClosed()
    {
        var request = new PollRequest { Descriptor = 1, Wanted = ReadyToWrite };
        return !OperatingSystem.IsWindows() && Poll(ref request, 1, 0) > 0 && (request.Found & ErrorOrHangUp) != 0;
    }

    private static bool HasOtherType(string path)
    {
        Span<byte> facts = stackalloc byte[256];
        try
        {
            return Statx(CurrentFolder, path, 0, WantsType, facts) == 0
                && (MemoryMarshal.Read<ushort>(facts[ModeOffset..]) & TypeMask) != RegularFile;
        }
        catch (EntryPointNotFoundException)
        {
            // A C library from before 2018.
            return false;
        }
    }

    // Unlike stat, its layout is the same on every processor.
    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, uint mask, Span<byte> facts);

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(ref PollRequest request, nuint count, int milliseconds);

    private struct PollRequest
    {
        public int Descriptor;
        public short Wanted, Found;
    }
}
