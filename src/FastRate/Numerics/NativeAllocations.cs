namespace FastRate.Numerics;

/// <summary>Counts what the garbage collector does not see: each growth of a buffer, and each run of HiGHS.</summary>
internal static class NativeAllocations
{
    [field: ThreadStatic]
    public static long OnThisThread { get; private set; }

    public static void Count() => OnThisThread++;
}
