using System.Runtime.InteropServices;

namespace FastRate.Numerics.Highs;

/// <summary>The part of HiGHS' C interface that we call, one method a function.</summary>
internal static unsafe partial class HighsApi
{
    public const string Library = "highs";
    public const int Ok = 0;
    public const int Error = -1;
    public const int ColumnWise = 1;
    public const int RowWise = 2;
    public const int Maximise = -1;
    public const int ModelNotSet = 0;
    public const int ModelOptimal = 7;

    static HighsApi() => NativeLibrary.SetDllImportResolver(typeof(HighsApi).Assembly, HighsLoader.Resolve);

    [LibraryImport(Library, EntryPoint = "Highs_create")]
    public static partial HighsHandle Create();

    [LibraryImport(Library, EntryPoint = "Highs_destroy")]
    public static partial void Destroy(nint highs);

    [LibraryImport(Library, EntryPoint = "Highs_getSizeofHighsInt")]
    public static partial int IntegerSize(HighsHandle highs);

    [LibraryImport(Library, EntryPoint = "Highs_setBoolOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetBool(HighsHandle highs, string option, int value);

    [LibraryImport(Library, EntryPoint = "Highs_setIntOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetInt(HighsHandle highs, string option, int value);

    [LibraryImport(Library, EntryPoint = "Highs_setStringOptionValue", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int SetString(HighsHandle highs, string option, string value);

    [LibraryImport(Library, EntryPoint = "Highs_passLp")]
    public static partial int PassLp(
        HighsHandle highs, int columns, int rows, int entries, int format, int sense, double offset,
        double* cost, double* columnLower, double* columnUpper, double* rowLower, double* rowUpper,
        int* starts, int* indices, double* values);

    [LibraryImport(Library, EntryPoint = "Highs_run")]
    public static partial int Run(HighsHandle highs);

    [LibraryImport(Library, EntryPoint = "Highs_resetGlobalScheduler")]
    public static partial void ResetScheduler(int blocking);

    [LibraryImport(Library, EntryPoint = "Highs_getModelStatus")]
    public static partial int ModelStatus(HighsHandle highs);

    [LibraryImport(Library, EntryPoint = "Highs_getSolution")]
    public static partial int GetSolution(
        HighsHandle highs, double* columnValues, double* columnDuals, double* rowValues, double* rowDuals);
}
