namespace FastRate;

/// <summary>A result together with arrays of its own.</summary>
public sealed class Solution
{
    internal Solution(SolveResult result, double[] power, double[] rates) => (Result, Power, Rates) = (result, power, rates);

    /// <summary>The status, objective and bound.</summary>
    public SolveResult Result { get; }

    /// <summary>Each link's power, in the unit of the limits; with carriers, carrier after carrier.</summary>
    public double[] Power { get; }

    /// <summary>Each link's rate in bit/s/Hz, without its weight.</summary>
    public double[] Rates { get; }

    /// <summary>The result and the powers, for people to read.</summary>
    public override string ToString() => Result.HasAllocation
        ? $"{Result}; power {string.Join(", ", Power.Select(power => FormattableString.Invariant($"{power:G6}")))}"
        : Result.ToString();
}
