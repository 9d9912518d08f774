using Microsoft.Win32.SafeHandles;

namespace FastRate.Highs;

/// <summary>One HiGHS instance.</summary>
internal sealed class HighsHandle() : SafeHandleZeroOrMinusOneIsInvalid(ownsHandle: true)
{
    protected override bool ReleaseHandle()
    {
        HighsApi.Destroy(handle);
        return true;
    }
}
