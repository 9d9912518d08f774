using System.Runtime.InteropServices;

namespace FastRate.Native;

// This mirrors fastrate.h, which documents it.
[StructLayout(LayoutKind.Sequential)]
internal readonly struct EachStruct
{
    public readonly uint StructSize;
    public readonly int Reserved;
    public readonly Values Noise, TotalPower, MaxPower, Weights, MinRates, SinrGap, SelfInterference, MaxSinr, MaxCarrierPower;
    public readonly Values StationPower, Inefficiency, CircuitPower, BudgetLimits, Start;
}
