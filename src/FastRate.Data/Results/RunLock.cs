namespace FastRate.Data.Results;

/// <summary>
/// The lock that a batch holds on its results. It lies far beyond the data, so it keeps out writers and no reader.
/// </summary>
internal static class RunLock
{
    /// <summary>False if another process holds it. It lasts until this one closes the file.</summary>
    public static bool TryClaim(FileStream file)
    {
        try
        {
            if (!OperatingSystem.IsMacOS())
            {
                file.Lock(long.MaxValue / 2, 1);
            }
        }
        catch (IOException error)
        {
            // Any other error is that of a network file system without locks.
            return error.HResult is not (11 or 13 or unchecked((int)0x80070021));
        }

        return true;
    }

    /// <summary>Whether a batch in another process is writing this file, or the file whose record this is.</summary>
    public static bool IsHeld(string path)
    {
        string results = path.EndsWith(RunRecord.Suffix, StringComparison.Ordinal) ? path[..^RunRecord.Suffix.Length] : path;
        if (!File.Exists(results) || SpecialFile.Is(Path.GetFullPath(results)))
        {
            return false;
        }

        try
        {
            using var file = new FileStream(results, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
            return !TryClaim(file);
        }
        catch (UnauthorizedAccessException)
        {
            return false;
        }
    }
}
