using FastRate.Data.Reading;
using FastRate.Model;

namespace FastRate.Data.Results;

/// <summary>One instance's result as it is stored. What does not apply is null.</summary>
internal sealed record ResultRow(long Index, string? Name, Method Method, SolveStatus Status)
{
    /// <summary>Which objective it is.</summary>
    public Objective Goal { get; init; }

    /// <summary>An instance that could not be read has none.</summary>
    public string? ObjectiveName => Status == SolveStatus.Invalid && Goal == default ? null : Goal.Word();

    /// <summary>It is −∞ where a link is starved under proportional fairness.</summary>
    public double? Objective { get; init; }

    public double? UpperBound { get; init; }

    public double? Gap => UpperBound - Objective;

    /// <summary>Carrier after carrier.</summary>
    public double[]? Power { get; init; }

    /// <summary>Those of the powers; 0 unless the problem was given with carriers.</summary>
    public int Carriers { get; init; }

    /// <summary>Null without time sharing, and empty without an allocation.</summary>
    public IReadOnlyList<Slot>? Slots { get; init; }

    /// <summary>Each station's user or −1, carrier after carrier. Null without stations, and empty without powers.</summary>
    public int[]? Served { get; init; }

    /// <summary>
    /// Each power's row in the rate table or −1; with time sharing, slot after slot. Null without a table, and empty without
    /// powers.
    /// </summary>
    public int[]? Steps { get; init; }

    /// <summary>False of a row that was damaged.</summary>
    public bool ListsFit => (Served is null || Served.Length % Math.Max(Carriers, 1) == 0)
        && (Steps is null || Steps.Length == (Slots?.Count ?? 1) * (Power?.Length ?? 0));

    /// <summary>That of the powers, stations and slots.</summary>
    public InstanceShape Shape =>
        new((Power?.Length ?? 0) / Math.Max(Carriers, 1), Carriers, (Served?.Length ?? 0) / Math.Max(Carriers, 1))
        {
            Slots = Slots?.Count ?? 0,
            HasSteps = Steps is not null,
        };

    public double[]? Rates { get; init; }

    public long? Nodes { get; init; }

    public double? Seconds { get; init; }

    public string? Message { get; init; }

    /// <summary>Null unless a part of a split search was solved.</summary>
    public Parts.PartOutcome? Part { get; init; }

    /// <summary>Compiling took most of its time. This is not stored.</summary>
    public bool WasCompiling { get; init; }

    /// <summary>Some weight is not 1. This is not stored, but a sum rate shows it.</summary>
    public bool IsWeighted
    {
        get => Goal != default ? field : Rates is not null && Math.Abs(Rates.Sum() - Objective!.Value) > 1e-9 * Objective;
        private init;
    }

    public static ResultRow Of(ProblemEntry entry, Solution solution)
    {
        (SolveResult result, Problem problem) = (solution.Result, entry.Problem!);
        var row = new ResultRow(entry.Index, entry.Name, result.Method, result.Status)
        {
            Seconds = result.Elapsed.TotalSeconds,
            Message = Starvation(problem, solution) is string starved ? $"{starved} {result.Message}".TrimEnd() : result.Message,
            Goal = problem.Objective,
            Slots = problem.TimeSharing ? solution.Slots : null,
            Served = problem.Stations == 0 ? null : result.HasAllocation ? solution.Served : [],
            Steps = problem.RateTable.IsEmpty ? null : result.HasAllocation ? StepsOf(problem, solution) : [],
            IsWeighted = problem.Weights.ContainsAnyExcept(1),
        };
        bool hasBound = double.IsFinite(result.UpperBound);
        return !result.HasAllocation ? row : row with
        {
            Objective = result.Objective,
            UpperBound = hasBound ? result.UpperBound : null,
            Nodes = hasBound ? result.Nodes : null,
            Power = solution.Power,
            Carriers = InstanceShape.Of(problem).Carriers,
            Rates = solution.Rates,
        };
    }

    public static ResultRow Invalid(ProblemEntry entry, Method method, string message) =>
        new(entry.Index, entry.Name, method == Method.Auto ? Method.Prices : method, SolveStatus.Invalid)
        {
            Message = message,
            Goal = entry.Problem?.Objective ?? default,
            Served = entry.Problem?.Stations > 0 ? [] : null,
            Steps = entry.Problem?.RateTable.IsEmpty == false ? [] : null,
        };

    /// <summary>One link's power on each carrier.</summary>
    public double[] SpectrumOf(int link) => SpectrumOf(link, Power!);

    /// <summary>Each link's power, summed over the carriers: in one slot, or else on average.</summary>
    public double[] LinkPowers(Slot? slot = null)
    {
        double[] power = slot?.Power ?? Power!;
        return Carriers <= 1 ? power : [.. Enumerable.Range(0, Shape.Links).Select(link => SpectrumOf(link, power).Sum())];
    }

    /// <summary>
    /// The powers, or those of a slot, as the start of a table that may have more carriers and links. Places between them hold
    /// NaN.
    /// </summary>
    public ReadOnlySpan<double> PowerIn(InstanceShape room, Slot? slot = null) =>
        Padded(slot?.Power ?? Power, ShapeWithin(room).Links, room.Links);

    /// <summary>The same for the users that are served.</summary>
    public ReadOnlySpan<double> ServedIn(InstanceShape room) =>
        Served is null or [] ? [] : Padded([.. Served], ShapeWithin(room).Stations, room.Stations);

    /// <summary>Those of one slot; without time sharing, all are of slot 0.</summary>
    public int[] StepsOf(int slot) => Steps![(slot * Power!.Length)..((slot + 1) * Power.Length)];

    /// <summary>The steps in the same way. With time sharing there are none, but for the slots'.</summary>
    public ReadOnlySpan<double> StepsIn(InstanceShape room) =>
        Steps is null or [] || Slots is not null ? [] : Padded([.. Steps], ShapeWithin(room).Links, room.Links);

    /// <summary>Each slot's steps, for as many slots as there is room. What is not used holds NaN.</summary>
    public double[] SlotStepsIn(InstanceShape room)
    {
        var steps = new double[room.Slots * room.Powers];
        steps.AsSpan().Fill(double.NaN);
        for (int slot = 0; Steps is not null && slot < Slots?.Count; slot++)
        {
            Padded([.. StepsOf(slot)], ShapeWithin(room).Links, room.Links).CopyTo(steps.AsSpan(slot * room.Powers));
        }

        return steps;
    }

    /// <summary>Each slot's share and then its powers, for as many slots as there is room. What is not used holds NaN.</summary>
    public double[] ScheduleIn(InstanceShape room)
    {
        var schedule = new double[room.Slots * (1 + room.Powers)];
        schedule.AsSpan().Fill(double.NaN);
        foreach ((int place, Slot slot) in (Slots ?? []).Index())
        {
            PowerIn(room, slot).CopyTo(schedule.AsSpan((place * (1 + room.Powers)) + 1));
            schedule[place * (1 + room.Powers)] = slot.Share;
        }

        return schedule;
    }

    private static int[] StepsOf(Problem problem, Solution solution)
    {
        int[] steps = problem.TimeSharing ? new int[solution.Slots.Count * solution.Power.Length] : solution.Steps;
        foreach ((int place, Slot slot) in solution.Slots.Index())
        {
            problem.FindSteps(slot.Power, steps.AsSpan(place * slot.Power.Length, slot.Power.Length));
        }

        return steps;
    }

    // JSON has no infinity, so this is all that tells its reader why the objective is null.
    private static string? Starvation(Problem problem, Solution solution)
    {
        bool IsStarved(int k) => solution.Rates[k] == 0 && problem.WeightOf[k] > 0 && problem.CanHaveRate(k);
        return double.IsNegativeInfinity(solution.Result.Objective)
            ? $"Link {Enumerable.Range(0, problem.Links).FirstOrDefault(IsStarved)} gets no rate, "
                + "so the objective is minus infinity."
            : null;
    }

    private InstanceShape ShapeWithin(InstanceShape room)
    {
        InstanceShape shape = Shape;
        return shape.Links > room.Links || shape.Carriers > room.Carriers || shape.Slots > room.Slots
            || shape.Stations > room.Stations
            ? throw new InvalidDataException($"Instance {Index} has {shape}, but the output has room for {room}, like the first. "
                + "Use --format json, or read from a file.")
            : shape;
    }

    private double[]? Padded(double[]? values, int width, int room)
    {
        if (Carriers <= 1 || width == room)
        {
            return values;
        }

        var padded = new double[Carriers * room];
        padded.AsSpan().Fill(double.NaN);
        for (int carrier = 0; carrier < Carriers; carrier++)
        {
            values.AsSpan(carrier * width, width).CopyTo(padded.AsSpan(carrier * room));
        }

        return padded;
    }

    private double[] SpectrumOf(int link, double[] power)
    {
        InstanceShape shape = Shape;
        return [.. Enumerable.Range(0, shape.Matrices).Select(carrier => power[(carrier * shape.Links) + link])];
    }
}
