using FastRate.Model.Goals;

namespace FastRate;

/// <summary>
/// K interfering links. A solver chooses powers p ≥ 0 to maximise Σ w_k r_k in bit/s/Hz, where
/// r_k = log2(1 + g_kk p_k / (Γ (σ_k + s_k p_k + Σ_{l≠k} g_kl p_l))). With carriers, r_k is the sum of that over them.
/// There are other objectives too.
/// </summary>
/// <remarks>
/// A per-link property takes one number for all links, or one for each; an empty span restores its default. Setters
/// copy their input, leave the problem as it was if they throw, and allocate only for more than they ever held. So one
/// problem can be changed in place between solves. Several solvers may read a problem at once, while nothing changes it.
/// </remarks>
public sealed class Problem
{
    /// <summary>The largest number of links.</summary>
    public const int MaxLinks = 4096;

    /// <summary>The largest number of carriers. N × K × K is at most 4,096² too.</summary>
    public const int MaxCarriers = 4096;

    /// <summary>The largest number of links on more than one carrier.</summary>
    public const int MaxLinksOnCarriers = 256;

    /// <summary>The largest number of budgets.</summary>
    public const int MaxBudgets = 4096;

    private readonly BudgetList budgets = new();
    private double[] gains = [];

    /// <summary>Makes a problem from K × K power gains, row after row. A row is a receiver.</summary>
    /// <exception cref="ArgumentException">The matrix is not square, or a gain is negative or not finite.</exception>
    public Problem(ReadOnlySpan<double> gains) => Gains = gains;

    /// <summary>Makes a problem from power gains indexed [receiver, transmitter].</summary>
    /// <inheritdoc cref="Problem(ReadOnlySpan{double})" path="/exception"/>
    public Problem(double[,] gains) => Gains = GainMatrix.Flatten(gains);

    /// <summary>Makes a problem from power gains indexed [receiver][transmitter].</summary>
    /// <inheritdoc cref="Problem(ReadOnlySpan{double})" path="/exception"/>
    public Problem(double[][] gains) => Gains = GainMatrix.Flatten(gains);

    /// <summary>Makes a problem with carriers, as <see cref="SetCarriers"/> does.</summary>
    /// <inheritdoc cref="SetCarriers"/>
    public Problem(ReadOnlySpan<double> gains, int carriers) => SetCarriers(gains, carriers);

    /// <summary>K, the number of links.</summary>
    public int Links { get; private set; }

    /// <summary>N, the number of carriers; 1 without any. Powers are N × K, carrier after carrier.</summary>
    public int Carriers { get; private set; }

    /// <summary>Whether the gains were given as carriers, if only as one.</summary>
    public bool HasCarriers { get; private set; }

    /// <summary>
    /// The power gains: element k × K + l is from transmitter l to receiver k. A matrix of another size changes K, and
    /// properties that hold a number for each link must then be set again. With carriers it holds their matrices one after the
    /// other, and setting it leaves one matrix and no carriers.
    /// </summary>
    public ReadOnlySpan<double> Gains
    {
        get => gains.AsSpan(0, PowerCount * Links);
        set => Store(value, GainMatrix.Check(value), carriers: 1, asCarriers: false);
    }

    /// <summary>σ &gt; 0, the noise power at each receiver; with carriers also N × K of them. Required.</summary>
    public ReadOnlySpan<double> Noise
    {
        get => NoiseOf.Values;
        set => NoiseOf.Set(value, Links, Carriers);
    }

    /// <summary>The limit on Σ p. When it is the only limit, the global methods spend all of it.</summary>
    /// <remarks>Each link needs this, or some other limit.</remarks>
    public double? TotalPower
    {
        get;
        set => field = value is double total ? Require.AtLeast(0, total, "totalPower") : null;
    }

    /// <summary>The limit on each link's power, summed over the carriers.</summary>
    public ReadOnlySpan<double> MaxPower
    {
        get => MaxPowerOf.Values;
        set => MaxPowerOf.Set(value, Links);
    }

    /// <summary>The limit on each link's power on any one carrier.</summary>
    public ReadOnlySpan<double> MaxCarrierPower
    {
        get => MaxCarrierPowerOf.Values;
        set => MaxCarrierPowerOf.Set(value, Links);
    }

    /// <summary>The SINR / Γ beyond which a link's rate on a carrier rises no more, as a plain ratio; none by default.</summary>
    public ReadOnlySpan<double> MaxSinr
    {
        get => MaxSinrOf.Values;
        set => MaxSinrOf.Set(value, Links);
    }

    /// <summary>The number of budgets.</summary>
    public int BudgetCount => budgets.Count;

    /// <summary>w ≥ 0, the weight of each link's rate; 1 by default.</summary>
    public ReadOnlySpan<double> Weights
    {
        get => WeightOf.Values;
        set => WeightOf.Set(value, Links);
    }

    /// <summary>The least rate of each link in bit/s/Hz; 0 by default.</summary>
    public ReadOnlySpan<double> MinRates
    {
        get => MinRateOf.Values;
        set => MinRateOf.Set(value, Links);
    }

    /// <summary>s ≥ 0, the gain from each transmitter to its own receiver that acts as noise; 0 by default.</summary>
    public ReadOnlySpan<double> SelfInterference
    {
        get => SelfInterferenceOf.Values;
        set => SelfInterferenceOf.Set(value, Links);
    }

    /// <summary>Γ ≥ 1, the gap to capacity as a plain ratio; 1 by default.</summary>
    public double SinrGap
    {
        get;
        set => field = Require.AtLeast(1, value, "sinrGap");
    } = 1;

    /// <summary>What is maximised; the sum rate by default.</summary>
    public Objective Objective
    {
        get;
        set => field = (uint)value < (uint)Goal.All.Length
            ? value
            : throw new ArgumentException($"objective is {(int)value}, which names none.", "objective");
    }

    /// <summary>
    /// μ ≥ 0, the power that a link draws for each unit that it sends; 1 by default. Only an efficiency uses it.
    /// </summary>
    public ReadOnlySpan<double> Inefficiency
    {
        get => InefficiencyOf.Values;
        set => InefficiencyOf.Set(value, Links);
    }

    /// <summary>
    /// c ≥ 0, the power that each link draws even when it is off. An efficiency needs it, and nothing else uses it.
    /// </summary>
    public ReadOnlySpan<double> CircuitPower
    {
        get => CircuitPowerOf.Values;
        set => CircuitPowerOf.Set(value, Links);
    }

    /// <summary>
    /// Whether rates are averaged over slots, each of which keeps every power limit. The objective and the minimum rates then
    /// apply to the averages. It takes up to <see cref="MaxLinksOnCarriers"/> links, and no efficiency.
    /// </summary>
    public bool TimeSharing { get; set; }

    /// <summary>
    /// The numbers in a schedule: K + 1 slots, each its share of the time and then its powers. Slots that are not needed come
    /// last, and are all 0.
    /// </summary>
    public int ScheduleLength => (Links + 1) * (1 + PowerCount);

    internal Goal Goal => Goal.Of(Objective);

    internal PerLink InefficiencyOf { get; } = new("inefficiency", 1);

    internal PerLink CircuitPowerOf { get; } = new("circuitPower", 0);

    internal PerLink NoiseOf { get; } = new("noise", double.NaN, allowsZero: false);

    internal PerLink MaxPowerOf { get; } = new("maxPower", double.PositiveInfinity);

    internal PerLink MaxCarrierPowerOf { get; } = new("maxCarrierPower", double.PositiveInfinity);

    internal PerLink MaxSinrOf { get; } = new("maxSinr", double.PositiveInfinity);

    internal PerLink WeightOf { get; } = new("weights", 1);

    internal PerLink MinRateOf { get; } = new("minRates", 0);

    internal PerLink SelfInterferenceOf { get; } = new("selfInterference", 0);

    /// <summary>It is more than a sum rate under limits on each link and on their total.</summary>
    internal bool IsWide => Carriers > 1 || BudgetCount > 0 || !MaxSinr.IsEmpty || Objective != Objective.SumRate || TimeSharing;

    /// <summary>N × K.</summary>
    internal int PowerCount => Carriers * Links;

    /// <summary>Replaces the gains by those of N carriers.</summary>
    /// <param name="gains">N matrices of K × K, one after the other.</param>
    /// <param name="carriers">N, from 1 to <see cref="MaxCarriers"/>.</param>
    /// <exception cref="ArgumentException">The sizes do not fit, or a gain is negative or not finite.</exception>
    public void SetCarriers(ReadOnlySpan<double> gains, int carriers) =>
        Store(gains, GainMatrix.CheckCarriers(gains, carriers), carriers, asCarriers: true);

    /// <summary>Limits Σ coefficient × power over some links and all carriers. Budgets may overlap.</summary>
    /// <param name="links">Each at most once.</param>
    /// <param name="limit">At least 0.</param>
    /// <param name="coefficients">One for each of those links, at least 0; or empty for 1.</param>
    /// <exception cref="ArgumentException">The message names the budget and the place in it.</exception>
    public void AddBudget(ReadOnlySpan<int> links, double limit, ReadOnlySpan<double> coefficients = default) =>
        budgets.Add(links, limit, coefficients, Links);

    /// <summary>Removes all budgets.</summary>
    public void ClearBudgets() => budgets.Clear();

    /// <summary>One of the budgets, in the order in which they were added.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such budget.</exception>
    public Budget GetBudget(int index) => budgets[index];

    /// <summary>Checks that nothing required is missing, and that each per-link property fits the number of links.</summary>
    /// <exception cref="ArgumentException">The message names the field.</exception>
    public void Validate()
    {
        ValidateChannel();
        budgets.CheckRange(Links);
        for (int k = 0; TotalPower is null && MaxPower.IsEmpty && k < Links; k++)
        {
            if (double.IsInfinity(LimitOf(k)))
            {
                throw BudgetCount == 0
                    ? new ArgumentException("The power has no limit: give totalPower, maxPower or both.", "totalPower")
                    : new ArgumentException(
                        $"Nothing limits the power of link {k}: put it in one of the budgets with a coefficient above 0, "
                            + "or give maxPower or totalPower.",
                        "budgets");
            }
        }
    }

    /// <summary>The objective of any powers. Limits and minimum rates are not checked.</summary>
    /// <param name="power">K powers, or N × K.</param>
    /// <param name="rates">Receives the K rates, unless it is empty.</param>
    /// <exception cref="ArgumentException">A span does not fit, or a power is negative or not finite.</exception>
    public double Evaluate(ReadOnlySpan<double> power, Span<double> rates = default)
    {
        ValidateChannel();
        Require.PowerAndRates(power, rates, PowerCount, Links);
        Require.EachAtLeastZero(power, nameof(power));
        return this.ValueOf(power, rates);
    }

    /// <summary>The objective of any schedule. Limits and minimum rates are not checked.</summary>
    /// <param name="schedule">Any number of slots, each its share of the time and then its powers.</param>
    /// <param name="rates">Receives the K average rates, unless it is empty.</param>
    /// <exception cref="ArgumentException">A span does not fit, a number is negative, or the objective is an
    /// efficiency.</exception>
    public double EvaluateSchedule(ReadOnlySpan<double> schedule, Span<double> rates = default)
    {
        ValidateChannel();
        Require.PowerAndRates(
            schedule, rates, Math.Max(schedule.Length / (1 + PowerCount), 1) * (1L + PowerCount), Links, nameof(schedule));
        Require.EachAtLeastZero(schedule, nameof(schedule));
        return Goal.CountsPower
            ? throw new ArgumentException($"Objective {Goal.Name} takes no schedule.", nameof(schedule))
            : Goal.Evaluate(this, schedule, isSchedule: true, rates);
    }

    /// <summary>Whether powers keep every limit and minimum rate.</summary>
    /// <param name="power">K powers, or N × K.</param>
    /// <param name="tolerance">The share by which a limit may be passed, and the bits by which a rate may fall short.</param>
    /// <exception cref="ArgumentException">The problem is incomplete, or the span does not fit.</exception>
    public bool IsFeasible(ReadOnlySpan<double> power, double tolerance = 1e-9)
    {
        Validate();
        Require.Length(power.Length, PowerCount, nameof(power));
        Require.AtLeast(0, tolerance, nameof(tolerance));
        for (int k = 0; k < Links; k++)
        {
            if (MinRateOf[k] > 0 && !(this.RateOf(k, power) >= MinRateOf[k] - tolerance))
            {
                return false;
            }
        }

        return PowerLimits.AreKept(this, power, tolerance);
    }

    /// <summary>A copy that shares nothing with this problem.</summary>
    public Problem Clone()
    {
        Problem copy = HasCarriers ? new(Gains, Carriers) : new(Gains);
        copy.CopyAllButGains(this);
        return copy;
    }

    internal void CopyAllButGains(Problem source)
    {
        (TotalPower, SinrGap, Objective, TimeSharing) = (source.TotalPower, source.SinrGap, source.Objective, source.TimeSharing);
        InefficiencyOf.CopyFrom(source.InefficiencyOf);
        CircuitPowerOf.CopyFrom(source.CircuitPowerOf);
        NoiseOf.CopyFrom(source.NoiseOf);
        MaxPowerOf.CopyFrom(source.MaxPowerOf);
        MaxCarrierPowerOf.CopyFrom(source.MaxCarrierPowerOf);
        MaxSinrOf.CopyFrom(source.MaxSinrOf);
        budgets.CopyFrom(source.budgets);
        WeightOf.CopyFrom(source.WeightOf);
        MinRateOf.CopyFrom(source.MinRateOf);
        SelfInterferenceOf.CopyFrom(source.SelfInterferenceOf);
    }

    internal ReadOnlySpan<double> GainsInto(int receiver, int carrier = 0) =>
        gains.AsSpan(((carrier * Links) + receiver) * Links, Links);

    internal double DirectGain(int k, int carrier = 0) => gains[(((carrier * Links) + k) * Links) + k];

    internal double NoiseAt(int k, int carrier) => NoiseOf[Noise.Length > Links ? (carrier * Links) + k : k];

    /// <summary>The most that a link can have on a carrier, under all limits but the total.</summary>
    internal double OwnLimitOf(int k) =>
        double.MinNative(double.MinNative(MaxPowerOf[k], MaxCarrierPowerOf[k]), budgets.MostAlone(k));

    /// <summary>The same under all limits.</summary>
    internal double LimitOf(int k) => double.MinNative(OwnLimitOf(k), TotalPower ?? double.PositiveInfinity);

    private void Store(ReadOnlySpan<double> given, int links, int carriers, bool asCarriers)
    {
        if (gains.Length < given.Length)
        {
            gains = new double[given.Length];
            NoiseOf.Reserve(carriers * links);
            foreach (PerLink field in (ReadOnlySpan<PerLink>)[MaxPowerOf, WeightOf, MinRateOf, SelfInterferenceOf])
            {
                field.Reserve(links);
            }
        }

        given.CopyTo(gains);
        (Links, Carriers, HasCarriers) = (links, carriers, asCarriers);
    }

    private void ValidateChannel()
    {
        if (Noise.IsEmpty)
        {
            throw new ArgumentException("noise is missing: give one positive number, or one for each link.", "noise");
        }

        NoiseOf.CheckLength(Noise.Length, Links, Carriers);
        ReadOnlySpan<PerLink> fields = [MaxPowerOf, WeightOf, MinRateOf, SelfInterferenceOf, MaxCarrierPowerOf, MaxSinrOf];
        foreach (PerLink field in fields)
        {
            field.CheckLength(field.Values.Length, Links);
        }

        if (Objective != Objective.SumRate || TimeSharing)
        {
            ValidateObjective();
        }
    }

    private void ValidateObjective()
    {
        InefficiencyOf.CheckLength(Inefficiency.Length, Links);
        CircuitPowerOf.CheckLength(CircuitPower.Length, Links);
        Goal.Validate(this);
        if (TimeSharing && Links > MaxLinksOnCarriers)
        {
            throw new ArgumentException($"timeSharing takes up to {MaxLinksOnCarriers} links, not {Links}.", "timeSharing");
        }
    }
}
