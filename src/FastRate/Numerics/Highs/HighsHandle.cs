using Microsoft.Win32.SafeHandles;

namespace FastRate.Numerics.Highs;

/// <summary>One HiGHS instance.</summary>
internal sealed class HighsHandle() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    /// <summary>Runs an instance whose option "threads" is 1, and leaves this thread fit for the host's own HiGHS.</summary>
    /// <remarks>The first run on a thread sizes its scheduler, and HiGHS then refuses runs that ask for another size.</remarks>
    public int Run()
    {
        NativeAllocations.Count();
        int status = HighsApi.Run(this);
        if (status == HighsApi.Error && HighsApi.ModelStatus(this) == HighsApi.ModelNotSet)
        {
            // The host has a larger scheduler here, which must stay. Asking for 0 threads takes it as it is.
            _ = HighsApi.SetInt(this, "threads", 0);
            status = HighsApi.Run(this);
            _ = HighsApi.SetInt(this, "threads", 1);
            return status;
        }

        // It has no workers to stop, so this is quick. Other threads' schedulers are not touched.
        HighsApi.ResetScheduler(blocking: 0);
        return status;
    }

    protected override bool ReleaseHandle()
    {
        HighsApi.Destroy(handle);
        return true;
    }
}
