namespace FastRate;

/// <summary>A result together with arrays of its own.</summary>
public sealed class Solution
{
    internal Solution(SolveResult result, double[] power, double[] rates, double[]? schedule = null, Problem? of = null)
    {
        (Result, Power, Rates, Served) = (result, power, rates, new int[of?.Carriers * of?.Stations ?? 0]);
        of?.FindServed(power, Served);
        Steps = new int[of is { Table: not null, TimeSharing: false } ? power.Length : 0];
        (Steps.Length > 0 ? of : null)?.FindSteps(power, Steps);
        Slots = schedule is null
            ? []
            : [.. schedule.Chunk(1 + power.Length).Take(result.Slots).Select(slot => new Slot(slot[0], slot[1..]))];
    }

    /// <summary>The status, objective and bound.</summary>
    public SolveResult Result { get; }

    /// <summary>
    /// Each link's power, in the unit of the limits; with carriers, carrier after carrier. With time sharing it is their average
    /// over the slots.
    /// </summary>
    public double[] Power { get; }

    /// <summary>Each link's rate in bit/s/Hz, without its weight.</summary>
    public double[] Rates { get; }

    /// <summary>For each carrier and station, the user with the most power, or −1. It is empty without stations.</summary>
    public int[] Served { get; }

    /// <summary>
    /// Each link's row in the rate table on each carrier, or −1. It is empty without a table, and with time sharing, where each
    /// slot's powers have steps of their own.
    /// </summary>
    public int[] Steps { get; }

    /// <summary>The schedule; empty without time sharing.</summary>
    public IReadOnlyList<Slot> Slots { get; }

    /// <summary>The result and the powers, for people to read.</summary>
    public override string ToString() => Result.HasAllocation
        ? $"{Result}; power {string.Join(", ", Power.Select(power => FormattableString.Invariant($"{power:G6}")))}"
        : Result.ToString();
}
