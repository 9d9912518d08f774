using System.Runtime.InteropServices;
using FastRate.Model;

namespace FastRate.Native;

// These mirror fastrate.h, which documents them.
[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct Values
{
    private readonly double* data;
    private readonly nuint count;

    public bool IsEmpty => count == 0;

    public ReadOnlySpan<double> Span(string name) => Boundary.Span(data, count, name);

    public ReadOnlySpan<double> AtMostOne(string name) =>
        count <= 1 ? Span(name) : throw new ArgumentException($"{name} has {count} values, but it needs one or none.");

    public double? Single(string name) => AtMostOne(name) is [double only] ? only : null;
}

[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct Indices
{
    private readonly int* data;
    private readonly nuint count;

    public bool IsEmpty => count == 0;

    public ReadOnlySpan<int> Span(string name) => Boundary.Span(data, count, name);
}

[StructLayout(LayoutKind.Sequential)]
internal readonly struct BudgetStruct
{
    private readonly Indices links;
    private readonly double limit;
    private readonly Values coefficients;

    public void AddTo(Problem problem)
    {
        ReadOnlySpan<int> members;
        ReadOnlySpan<double> factors;
        try
        {
            members = links.Span(nameof(links));
            factors = coefficients.Span(nameof(coefficients));
        }
        catch (ArgumentException error)
        {
            // The full name is made only now, because making it allocates.
            throw new ArgumentException($"budgets[{problem.BudgetCount}].{error.Message}");
        }

        problem.AddBudget(members, limit, factors);
    }
}

[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct ProblemStruct
{
    public const uint FirstSize = 136;

    public readonly uint StructSize;
    public readonly int Links;
    public readonly Values Gains, Noise, TotalPower, MaxPower, Weights, MinRates, SinrGap, SelfInterference;

    // Since 0.2.0.
    public readonly Values MaxSinr, MaxCarrierPower;
    public readonly BudgetStruct* Budgets;
    public readonly nuint BudgetCount;
    public readonly int Carriers, Stations;
    public readonly Indices Serving;
    public readonly Values StationPower;
    public readonly Objective Objective;
    public readonly int TimeSharing;
    public readonly Values Inefficiency, CircuitPower;

    /// <summary>The struct's size in each earlier release.</summary>
    public static ReadOnlySpan<uint> EarlierSizes => [FirstSize];

    /// <summary>The powers of one instance.</summary>
    public int PowerCount => Math.Max(Carriers, 1) * Links;

    /// <summary>The numbers in the schedule of one instance.</summary>
    public int ScheduleLength => (Links + 1) * (1 + PowerCount);

    /// <summary>The gains of one instance, as the caller gives them.</summary>
    public long GainCount => (long)PowerCount * (Stations > 0 ? Stations : Links);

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

    /// <summary>Checks the sizes that all others follow from, and returns the gains of all instances.</summary>
    public ReadOnlySpan<double> CheckedGains(int instances, int maxLinks)
    {
        if (Links < 1 || Links > maxLinks)
        {
            throw new ArgumentException($"links is {Links}, but this solver takes from 1 to {maxLinks}.");
        }

        if (Carriers != 0)
        {
            GainMatrix.CheckCarrierSize(Carriers, Links);
        }

        if (Stations < 0 || GainCount > int.MaxValue)
        {
            throw new ArgumentException($"stations is {Stations}, but it must be from 0 to {int.MaxValue / PowerCount}.");
        }

        if (Stations == 0 && !(Serving.IsEmpty && StationPower.IsEmpty))
        {
            throw new ArgumentException($"{(Serving.IsEmpty ? "station_power" : "serving")} needs stations, which is 0.");
        }

        ReadOnlySpan<double> gains = Gains.Span("gains");
        Require.Length(gains.Length, instances * GainCount, "gains");
        return gains;
    }

    /// <summary>Sets every field, so that nothing is left of the last problem. The stations' budgets are not added.</summary>
    public void CopyTo(Problem problem, ReadOnlySpan<double> linkGains)
    {
        if (Carriers == 0)
        {
            problem.Gains = linkGains;
        }
        else
        {
            problem.SetCarriers(linkGains, Carriers);
        }

        foreach (Field field in Field.Numbers)
        {
            Values values = this[field.Id];
            problem.Set(field.Id, field.Extent == Extent.One ? values.AtMostOne(field.SnakeName) : values.Span(field.SnakeName));
        }

        (problem.Objective, problem.TimeSharing) = (Objective, TimeSharing != 0);
        problem.ClearBudgets();
        foreach (ref readonly BudgetStruct budget in Boundary.Span(Budgets, BudgetCount, "budgets"))
        {
            budget.AddTo(problem);
        }
    }
}
