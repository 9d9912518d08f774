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

    public bool IsReadable => data is not null && count <= int.MaxValue;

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

    // Since 0.3.0.
    public readonly Indices* Exclusive;
    public readonly nuint ExclusiveCount;
    public readonly int ExclusiveStations, Reserved;
    public readonly Values RateTable, PowerLevels;

    /// <summary>The struct's size in each earlier release.</summary>
    public static ReadOnlySpan<uint> EarlierSizes => [136, 264];

    /// <summary>The powers of one instance.</summary>
    public int PowerCount => Math.Max(Carriers, 1) * Links;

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

        if (Reserved != 0)
        {
            throw new ArgumentException("problem.reserved must be 0.");
        }

        if (Stations != 0)
        {
            CheckStations();
        }
        else if (!(Serving.IsEmpty && StationPower.IsEmpty && ExclusiveStations == 0))
        {
            string name = !Serving.IsEmpty ? "serving" : !StationPower.IsEmpty ? "station_power" : "exclusive_stations";
            throw new ArgumentException($"{name} needs stations, which is 0.");
        }
        else if (Carriers != 0)
        {
            GainMatrix.CheckCarrierSize(Carriers, Links);
        }

        ReadOnlySpan<double> gains = Gains.Span("gains");
        Require.Length(gains.Length, instances * GainCount, "gains");
        return gains;
    }

    public ReadOnlySpan<int> GivenServing()
    {
        ReadOnlySpan<int> serving = Serving.Span(nameof(serving));
        Require.Length(serving.Length, Links, nameof(serving));
        return serving;
    }

    /// <summary>Sets every field, so that nothing is left of the last problem. Without stations, serving is not read.</summary>
    public void CopyTo(Problem problem, ReadOnlySpan<double> gains, ReadOnlySpan<int> serving)
    {
        // First, because the last problem's limits need not fit these stations.
        problem.ClearBudgets();
        problem.ClearExclusive();
        if (Stations > 0)
        {
            problem.SetStations(gains, Stations, serving, asCarriers: Carriers != 0);
        }
        else if (Carriers == 0)
        {
            problem.Gains = gains;
        }
        else
        {
            problem.SetCarriers(gains, Carriers);
        }

        foreach (Field field in Field.Numbers)
        {
            Values values = this[field.Id];
            problem.Set(field.Id, field.Extent == Extent.One ? values.AtMostOne(field.SnakeName) : values.Span(field.SnakeName));
        }

        (problem.Objective, problem.TimeSharing) = (Objective, TimeSharing != 0);
        problem.RateTable = RateTable.Span("rate_table");
        problem.PowerLevels = PowerLevels.Span("power_levels");
        foreach (ref readonly BudgetStruct budget in Boundary.Span(Budgets, BudgetCount, "budgets"))
        {
            budget.AddTo(problem);
        }

        foreach (ref readonly Indices set in Boundary.Span(Exclusive, ExclusiveCount, "exclusive"))
        {
            // Making the full name allocates, so only a set that will be refused gets it.
            problem.AddExclusive(set.Span(set.IsReadable ? "exclusive" : $"exclusive[{problem.ExclusiveCount}]"));
        }

        if (Stations > 0)
        {
            problem.StationPower = StationPower.Span("station_power");
            problem.ExclusiveStations = ExclusiveStations != 0;
        }
    }

    private void CheckStations()
    {
        if (Stations is < 0 or > Problem.MaxLinks)
        {
            throw new ArgumentException($"stations is {Stations}, but it must be from 0 to {Problem.MaxLinks}.");
        }

        GainMatrix.CheckStationSize(Carriers == 0 ? 1 : Carriers, Links, Stations);
    }
}
