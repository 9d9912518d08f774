using System.Runtime.InteropServices;
using FastRate.Model;

namespace FastRate.Native;

// This mirrors fastrate.h, which documents it.
[StructLayout(LayoutKind.Sequential)]
internal readonly struct EachStruct
{
    public readonly uint StructSize;
    public readonly int Reserved;
    public readonly Values Noise, TotalPower, MaxPower, Weights, MinRates, SinrGap, SelfInterference, MaxSinr, MaxCarrierPower;
    public readonly Values StationPower, Inefficiency, CircuitPower, BudgetLimits, Start;

    public Values this[FieldId id] => id switch
    {
        FieldId.Noise => Noise,
        FieldId.TotalPower => TotalPower,
        FieldId.MaxPower => MaxPower,
        FieldId.Weights => Weights,
        FieldId.MinRates => MinRates,
        FieldId.SinrGap => SinrGap,
        FieldId.SelfInterference => SelfInterference,
        FieldId.MaxSinr => MaxSinr,
        FieldId.MaxCarrierPower => MaxCarrierPower,
        FieldId.Inefficiency => Inefficiency,
        FieldId.CircuitPower => CircuitPower,
        _ => default,
    };
}
