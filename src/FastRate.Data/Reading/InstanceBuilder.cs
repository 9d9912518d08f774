using FastRate.Data.Parts;
using FastRate.Model;

namespace FastRate.Data.Reading;

/// <summary>Turns a file's instance into a problem: the links that are kept, and the fields that override the file's.</summary>
internal static class InstanceBuilder
{
    public static string Describe(ReadOptions options, bool isComplex)
    {
        string unit = isComplex ? "complex amplitudes" : options.Gains switch
        {
            GainUnit.Amplitude => "amplitudes",
            GainUnit.Db => "gains in dB",
            GainUnit.LossDb => "path losses in dB",
            _ => "power gains",
        };
        (string receiver, string transmitter) = options.HasStations ? ("user", "station") : ("receiver", "transmitter");
        return options.Layout == Layout.List ? unit
            : $"{unit}; a row is a {(options.Rows == RowMeaning.Receiver ? receiver : transmitter)}";
    }

    public static ProblemEntry Build(long index, RawInstance raw, ReadOptions options, bool isComplex)
    {
        bool isPart = raw.Part is not null;
        try
        {
            if (isPart && options with { Take = null } != new ReadOptions())
            {
                throw new ArgumentException("a part holds its own problem, so it takes no flag that would change it.");
            }

            Problem? problem = raw.Error is null ? ToProblem(raw, options, isComplex) : null;
            SearchPart? part = isPart && problem is not null ? SearchPart.Read(raw.Name, problem, raw.Part!.Value) : null;
            return new(index, raw.Name, problem, raw.Error) { IsPart = isPart, Part = part };
        }
        catch (ArgumentException error)
        {
            string place = raw.Line is long line ? $"line {line}: " : "";
            return new(index, raw.Name, null, place + error.Reason()) { IsPart = isPart };
        }
    }

    /// <summary>Adds budgets that number this many links, without the links that the problem has not kept.</summary>
    public static void AddBudgets(Problem problem, IEnumerable<BudgetDefinition> budgets, int links)
    {
        // They are checked as they were written, so that a message names the right place.
        BudgetList? written = problem.Links < links ? new() : null;
        foreach (BudgetDefinition budget in budgets)
        {
            if (written is null)
            {
                problem.AddBudget(budget.Links, budget.Limit, budget.Coefficients);
                continue;
            }

            written.Add(budget.Links, budget.Limit, budget.Coefficients, links);
            int[] kept = [.. Enumerable.Range(0, budget.Links.Length).Where(at => budget.Links[at] < problem.Links)];
            if (kept.Length > 0)
            {
                double[] coefficients = budget.Coefficients is [_, ..] all ? [.. kept.Select(at => all[at])] : [];
                problem.AddBudget([.. kept.Select(at => budget.Links[at])], budget.Limit, coefficients);
            }
        }
    }

    private static Problem ToProblem(RawInstance raw, ReadOptions options, bool isComplex)
    {
        InstanceShape shape = raw.Shape;
        int links = options.Links ?? shape.Links;
        if (links > shape.Links)
        {
            throw new ArgumentException($"--links asks for {links} links, but gains has only {shape.Links}.");
        }

        double[]? Given(FieldId id) => options.Given[id] ?? raw.Fields?.GetValueOrDefault(Field.Of(id).Name);

        double[] gains = PowerGains.Of(raw, links, options, isComplex);
        Problem problem;
        if (shape.Stations > 0)
        {
            problem = new([0.0]);
            problem.SetStations(gains, shape.Stations, Association.Of(raw, links, gains, options), shape.Carriers > 0);
        }
        else
        {
            problem = Association.FaultWithoutStations(options) is string fault ? throw new ArgumentException(fault)
                : shape.Carriers > 0 ? new(gains, shape.Carriers)
                : new(gains);
        }

        foreach (Field field in Field.Stored)
        {
            double[]? values =
                field.Id == FieldId.MinRates && options.MinRates is null && Given(FieldId.MinSinr) is double[] sinrs
                ? Array.ConvertAll(sinrs.Length == shape.Links ? sinrs[..links] : sinrs, FieldNames.RateOfSinr)
                : Given(field.Id);
            bool isByCarrier = field.Extent == Extent.EachPower && shape.Carriers > 1 && values?.Length == shape.Powers;
            problem.Set(field.Id, isByCarrier ? KeptOnCarriers(field, values!, shape, links)
                : values?.Length == shape.Links ? values.AsSpan(0, links)
                : values);
        }

        if ((options.Budgets ?? raw.Budgets) is { } budgets)
        {
            AddBudgets(problem, budgets, shape.Links);
        }

        problem.StationPower = Given(FieldId.StationPower);
        if (options.HasStations && problem is { TotalPower: null, MaxPower: [], MaxCarrierPower: [], BudgetCount: 0 })
        {
            throw new ArgumentException("The power has no limit: give --station-power, or a limit on the links.");
        }

        (options.Sets ?? raw.Exclusive)?.AddTo(problem, shape.Links);
        DiscreteFields.AddTo(problem, options, raw);
        problem.Validate();
        return problem;
    }

    private static double[] KeptOnCarriers(Field field, double[] values, InstanceShape shape, int links)
    {
        var kept = new double[shape.Carriers * links];
        for (int at = 0; at < kept.Length; at++)
        {
            (int carrier, int link) = Math.DivRem(at, links);
            kept[at] = values[(carrier * shape.Links) + link];
            if (!field.Allows(kept[at]))
            {
                throw field.Fault($"{field.Name}[{carrier}][{link}]", kept[at]);
            }
        }

        return kept;
    }
}
