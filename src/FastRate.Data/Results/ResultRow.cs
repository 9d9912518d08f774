using FastRate.Data.Reading;

namespace FastRate.Data.Results;

/// <summary>One instance's result as it is stored. What does not apply is null.</summary>
internal sealed record ResultRow(long Index, string? Name, Method Method, SolveStatus Status)
{
    public double? Objective { get; init; }

    public double? UpperBound { get; init; }

    public double? Gap => UpperBound - Objective;

    /// <summary>Carrier after carrier.</summary>
    public double[]? Power { get; init; }

    /// <summary>Those of the powers; 0 unless the problem was given with carriers.</summary>
    public int Carriers { get; init; }

    /// <summary>That of the powers.</summary>
    public InstanceShape Shape => new((Power?.Length ?? 0) / Math.Max(Carriers, 1), Carriers);

    public double[]? Rates { get; init; }

    public long? Nodes { get; init; }

    public double? Seconds { get; init; }

    public string? Message { get; init; }

    /// <summary>Compiling took most of its time. This is not stored.</summary>
    public bool WasCompiling { get; init; }

    /// <summary>Some weight is not 1, as far as the result shows.</summary>
    public bool IsWeighted => Rates is not null && Math.Abs(Rates.Sum() - Objective!.Value) > 1e-9 * Objective;

    public static ResultRow Of(ProblemEntry entry, Solution solution)
    {
        SolveResult result = solution.Result;
        var row = new ResultRow(entry.Index, entry.Name, result.Method, result.Status)
        {
            Seconds = result.Elapsed.TotalSeconds,
            Message = result.Message,
        };
        bool hasBound = double.IsFinite(result.UpperBound);
        return !result.HasAllocation ? row : row with
        {
            Objective = result.Objective,
            UpperBound = hasBound ? result.UpperBound : null,
            Nodes = hasBound ? result.Nodes : null,
            Power = solution.Power,
            Carriers = InstanceShape.Of(entry.Problem!).Carriers,
            Rates = solution.Rates,
        };
    }

    public static ResultRow Invalid(ProblemEntry entry, Method method, string message) =>
        new(entry.Index, entry.Name, method == Method.Auto ? Method.Prices : method, SolveStatus.Invalid) { Message = message };

    /// <summary>One link's power on each carrier.</summary>
    public double[] SpectrumOf(int link) =>
        [.. Enumerable.Range(0, Shape.Matrices).Select(carrier => Power![(carrier * Shape.Links) + link])];

    /// <summary>Each link's power, summed over the carriers.</summary>
    public double[] LinkPowers() =>
        Carriers <= 1 ? Power! : [.. Enumerable.Range(0, Shape.Links).Select(link => SpectrumOf(link).Sum())];

    /// <summary>The powers as the start of a table that may have more carriers and links. Places between them hold NaN.</summary>
    public ReadOnlySpan<double> PowerIn(InstanceShape room)
    {
        InstanceShape shape = Shape;
        if (shape.Links > room.Links || shape.Carriers > room.Carriers)
        {
            throw new InvalidDataException($"Instance {Index} has {shape}, but the output has room for {room}, like the first. "
                + "Use --format json, or read from a file.");
        }

        if (shape.Matrices == 1 || shape.Links == room.Links)
        {
            return Power;
        }

        var padded = new double[Carriers * room.Links];
        padded.AsSpan().Fill(double.NaN);
        for (int carrier = 0; carrier < Carriers; carrier++)
        {
            Power.AsSpan(carrier * shape.Links, shape.Links).CopyTo(padded.AsSpan(carrier * room.Links));
        }

        return padded;
    }
}
