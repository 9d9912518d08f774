namespace FastRate;

// Rate tables and power levels.
public sealed partial class Problem
{
    /// <summary>The largest number of steps in a rate table, and of power levels.</summary>
    public const int MaxSteps = 1024;

    private StepTable? table;
    private LevelList? levels;

    /// <summary>
    /// Each step's threshold, as a plain ratio, and then its rate; or empty for Shannon's formula. On each carrier, a link has
    /// the largest rate whose threshold its SINR / Γ reaches, or else 0. Steps may come in any order. <see cref="RateTables"/>
    /// has some.
    /// </summary>
    public ReadOnlySpan<double> RateTable
    {
        get => table is null ? default : table.Given;
        set => (value.IsEmpty ? table : table ??= new())?.Set(value);
    }

    /// <summary>
    /// Each power is 0 or one of these shares of its link's <see cref="MaxPower"/>; on several carriers, of its
    /// <see cref="MaxCarrierPower"/>. It is empty if powers may have any value.
    /// </summary>
    public ReadOnlySpan<double> PowerLevels
    {
        get => levels is null ? default : levels.Given;
        set => (value.IsEmpty ? levels : levels ??= new())?.Set(value);
    }

    /// <summary>Null without one.</summary>
    internal StepTable? Table => RateTable.IsEmpty ? null : table;

    /// <inheritdoc cref="Table"/>
    internal LevelList? Levels => PowerLevels.IsEmpty ? null : levels;

    /// <summary>Finds each link's row in the rate table on each carrier, counted from 0; −1 where it has no rate.</summary>
    /// <param name="power">K powers, or N × K.</param>
    /// <param name="steps">Receives as many rows.</param>
    /// <exception cref="ArgumentException">There is no table, a span does not fit, or a power is negative or not
    /// finite.</exception>
    public void FindSteps(ReadOnlySpan<double> power, Span<int> steps)
    {
        ValidateChannel();
        StepTable rates = Table ?? throw new ArgumentException("The problem has no rateTable, and so no steps.", "rateTable");
        Require.Length(power.Length, PowerCount, nameof(power));
        Require.Length(steps.Length, PowerCount, nameof(steps));
        Require.EachAtLeastZero(power, nameof(power));
        for (int at = 0; at < power.Length; at++)
        {
            (int carrier, int k) = Math.DivRem(at, Links);
            steps[at] = rates.RowOf(rates.StepAt(this.SinrOn(carrier, k, power.Slice(carrier * Links, Links))));
        }
    }

    /// <summary>What a link's levels are shares of.</summary>
    internal double FullPowerAt(int k, int carrier) => Carriers > 1 ? MaskAt(k, carrier) : MaxPowerOf[k];

    private void ValidateLevels()
    {
        if (Levels is not null && (Carriers > 1 ? MaxCarrierPower : MaxPower).IsEmpty)
        {
            throw new ArgumentException(
                Carriers > 1
                    ? "On several carriers, powerLevels are shares of maxCarrierPower, which is missing."
                    : "powerLevels are shares of maxPower, which is missing.",
                "powerLevels");
        }
    }
}
