using System.Reflection;
using System.Runtime.InteropServices;

namespace FastRate.Numerics.Highs;

/// <summary>Finds the HiGHS library: the file that the user names, ours, HiGHS.Native's, or the system's.</summary>
internal static class HighsLoader
{
    public const string PathVariable = "FASTRATE_HIGHS";

    public static nint Resolve(string name, Assembly assembly, DllImportSearchPath? searchPath) =>
        name == HighsApi.Library ? Load(Environment.GetEnvironmentVariable(PathVariable), assembly, searchPath) : 0;

    public static nint Load(string? chosenPath, Assembly assembly, DllImportSearchPath? searchPath)
    {
        if (!string.IsNullOrEmpty(chosenPath))
        {
            // No fallback: whoever names a file wants to know that it was not used.
            return TryLoad(chosenPath, assembly, searchPath, out nint chosen)
                ? chosen
                : throw new DllNotFoundException(
                    $"{PathVariable} is '{chosenPath}', which is not a HiGHS library that can be loaded.");
        }

        foreach (string candidate in Candidates())
        {
            if (TryLoad(candidate, assembly, searchPath, out nint found))
            {
                return found;
            }
        }

        string advice = OperatingSystem.IsWindows() ? " The bundled one needs the Visual C++ redistributable." : "";
        throw new DllNotFoundException(
            "Method dc and problems with carriers need the HiGHS library, and none could be loaded. "
            + $"Install one, or set {PathVariable} to its path.{advice}");
    }

    // Our file has a versioned name; HiGHS.Native's has the plain one. A bare name makes the runtime search the
    // application's packages and then the system. A project reference only copies files, hence the full path.
    private static IEnumerable<string> Candidates()
    {
        (string system, string[] files) =
            OperatingSystem.IsWindows() ? ("win", ["highs.dll", "libhighs.dll"])
            : OperatingSystem.IsMacOS() ? ("osx", ["libhighs.1.dylib", "libhighs.dylib"])
            : ("linux", new[] { "libhighs.so.1", "libhighs.so" });
        string platform = $"{system}-{RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}";
        string folder = Path.Combine(AppContext.BaseDirectory, "runtimes", platform, "native");
        return files.SelectMany(file => new[] { Path.Combine(folder, file), file });
    }

    private static bool TryLoad(string file, Assembly assembly, DllImportSearchPath? searchPath, out nint library) =>
        NativeLibrary.TryLoad(file, assembly, searchPath, out library)
        && NativeLibrary.TryGetExport(library, "Highs_getSizeofHighsInt", out _);
}
