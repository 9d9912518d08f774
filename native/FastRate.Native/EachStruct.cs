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

    // Since 0.3.0.
    public readonly Indices Serving;

    /// <summary>The struct's size in each earlier release.</summary>
    public static ReadOnlySpan<uint> EarlierSizes => [232];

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

    /// <summary>Checks what the library would name or count otherwise than C does.</summary>
    public void Check(in ProblemStruct problem, int instances)
    {
        if (Reserved != 0)
        {
            throw new ArgumentException("each.reserved must be 0.");
        }

        if (problem.Stations == 0 && !(Serving.IsEmpty && StationPower.IsEmpty))
        {
            throw new ArgumentException($"each.{(Serving.IsEmpty ? "station_power" : "serving")} needs stations, which is 0.");
        }

        const string OfUsers = "each.serving", OfStations = "each.station_power", OfBudgets = "each.budget_limits";
        BatchFields.CheckLength(OfUsers, Serving.Span(OfUsers).Length, instances, [problem.Links]);
        BatchFields.CheckLength(OfStations, StationPower.Span(OfStations).Length, instances, [1, problem.Stations]);
        BatchFields.CheckLength(OfBudgets, BudgetLimits.Span(OfBudgets).Length, instances, [(int)problem.BudgetCount]);
    }
}
