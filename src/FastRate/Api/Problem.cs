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
public sealed partial class Problem
{
    /// <summary>The largest number of links.</summary>
    public const int MaxLinks = 4096;

    /// <summary>The largest number of carriers. N × K × K is at most 4,096² too.</summary>
    public const int MaxCarriers = 4096;

    /// <summary>The largest number of links on more than one carrier, unless they are users of stations.</summary>
    public const int MaxLinksOnCarriers = 256;

    /// <summary>The largest number of budgets.</summary>
    public const int MaxBudgets = 4096;

    private readonly BudgetList budgets = new();
    private readonly FieldValues[] fields = FieldValues.ForEachField();
    private readonly Channel channel = new();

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
    public int Links => channel.Links;

    /// <summary>N, the number of carriers; 1 without any. Powers are N × K, carrier after carrier.</summary>
    public int Carriers => channel.Carriers;

    /// <summary>Whether the gains were given as carriers, if only as one.</summary>
    public bool HasCarriers => channel.HasCarriers;

    /// <summary>
    /// The power gains: element k × K + l is from transmitter l to receiver k. A matrix of another size changes K, and
    /// properties that hold a number for each link must then be set again. With carriers it holds their matrices one after the
    /// other, and setting it leaves one matrix and no carriers or stations.
    /// </summary>
    /// <remarks>With stations, reading it makes those matrices from <see cref="StationGains"/>, which no solve does.</remarks>
    public ReadOnlySpan<double> Gains
    {
        get => channel.BetweenLinks;
        set => Store(value, GainMatrix.Check(value), carriers: null);
    }

    /// <summary>σ &gt; 0, the noise power at each receiver; with carriers also N × K of them. Required.</summary>
    public ReadOnlySpan<double> Noise
    {
        get => Get(FieldId.Noise);
        set => Set(FieldId.Noise, value);
    }

    /// <summary>The limit on Σ p. When it is the only limit, the global methods spend all of it.</summary>
    /// <remarks>Each link needs this, or some other limit.</remarks>
    public double? TotalPower
    {
        get => Total < double.PositiveInfinity ? Total : null;
        set => Set(FieldId.TotalPower, value is double total ? [total] : []);
    }

    /// <summary>The limit on each link's power, summed over the carriers.</summary>
    public ReadOnlySpan<double> MaxPower
    {
        get => Get(FieldId.MaxPower);
        set => Set(FieldId.MaxPower, value);
    }

    /// <summary>The limit on each link's power on any one carrier; or N × K of them, a mask for each carrier.</summary>
    public ReadOnlySpan<double> MaxCarrierPower
    {
        get => Get(FieldId.MaxCarrierPower);
        set => Set(FieldId.MaxCarrierPower, value);
    }

    /// <summary>The SINR / Γ beyond which a link's rate on a carrier rises no more, as a plain ratio; none by default.</summary>
    public ReadOnlySpan<double> MaxSinr
    {
        get => Get(FieldId.MaxSinr);
        set => Set(FieldId.MaxSinr, value);
    }

    /// <summary>The number of budgets.</summary>
    public int BudgetCount => budgets.Count;

    /// <summary>w ≥ 0, the weight of each link's rate; 1 by default.</summary>
    public ReadOnlySpan<double> Weights
    {
        get => Get(FieldId.Weights);
        set => Set(FieldId.Weights, value);
    }

    /// <summary>The least rate of each link in bit/s/Hz; 0 by default.</summary>
    public ReadOnlySpan<double> MinRates
    {
        get => Get(FieldId.MinRates);
        set => Set(FieldId.MinRates, value);
    }

    /// <summary>s ≥ 0, the gain from each transmitter to its own receiver that acts as noise; 0 by default.</summary>
    public ReadOnlySpan<double> SelfInterference
    {
        get => Get(FieldId.SelfInterference);
        set => Set(FieldId.SelfInterference, value);
    }

    /// <summary>Γ ≥ 1, the gap to capacity as a plain ratio; 1 by default.</summary>
    public double SinrGap
    {
        get => Single(FieldId.SinrGap);
        set => Set(FieldId.SinrGap, [value]);
    }

    /// <summary>What is maximised; the sum rate by default.</summary>
    public Objective Objective
    {
        get => (Objective)Single(FieldId.Objective);
        set => Set(FieldId.Objective, [(int)value]);
    }

    /// <summary>
    /// μ ≥ 0, the power that a link draws for each unit that it sends; 1 by default. Only an efficiency uses it.
    /// </summary>
    public ReadOnlySpan<double> Inefficiency
    {
        get => Get(FieldId.Inefficiency);
        set => Set(FieldId.Inefficiency, value);
    }

    /// <summary>
    /// c ≥ 0, the power that each link draws even when it is off. An efficiency needs it, and nothing else uses it.
    /// </summary>
    public ReadOnlySpan<double> CircuitPower
    {
        get => Get(FieldId.CircuitPower);
        set => Set(FieldId.CircuitPower, value);
    }

    /// <summary>
    /// Whether rates are averaged over slots, each of which keeps every power limit. The objective and the minimum rates then
    /// apply to the averages. It takes up to <see cref="MaxLinksOnCarriers"/> links, and no efficiency.
    /// </summary>
    public bool TimeSharing
    {
        get => Single(FieldId.TimeSharing) != 0;
        set => Set(FieldId.TimeSharing, [value ? 1 : 0]);
    }

    /// <summary>
    /// The numbers in a schedule: K + 1 slots, each its share of the time and then its powers. Slots that are not needed come
    /// last, and are all 0.
    /// </summary>
    public int ScheduleLength => (Links + 1) * (1 + PowerCount);

    internal Goal Goal => Goal.Of(Objective);

    internal FieldValues NoiseOf => fields[(int)FieldId.Noise];

    internal FieldValues MaxPowerOf => fields[(int)FieldId.MaxPower];

    internal FieldValues MaxSinrOf => fields[(int)FieldId.MaxSinr];

    internal FieldValues WeightOf => fields[(int)FieldId.Weights];

    internal FieldValues MinRateOf => fields[(int)FieldId.MinRates];

    internal FieldValues SelfInterferenceOf => fields[(int)FieldId.SelfInterference];

    internal FieldValues InefficiencyOf => fields[(int)FieldId.Inefficiency];

    internal FieldValues CircuitPowerOf => fields[(int)FieldId.CircuitPower];

    internal Features Features
    {
        get
        {
            Features features = budgets.Features | (Carriers > 1 ? Features.Carriers : Features.None)
                | (HasMasks ? Features.Masks : Features.None) | (Stations > 0 ? Features.ByStation : Features.None)
                | (sets?.Count > 0 ? Features.Exclusive : Features.None)
                | (ExclusiveCount > 0 ? Features.ListedSets : Features.None);
            features |= (Table is null ? Features.None : Features.Table) | (Levels is null ? Features.None : Features.Levels);
            foreach (FieldValues values in fields)
            {
                features |= values.Features;
            }

            return features;
        }
    }

    /// <summary>Infinite if there is none.</summary>
    internal double Total => Single(FieldId.TotalPower);

    internal Channel Channel => channel;

    internal bool HasMasks => MaxCarrierPower.Length > Links;

    /// <summary>N × K.</summary>
    internal int PowerCount => Carriers * Links;

    /// <summary>Replaces the gains by those of N carriers.</summary>
    /// <param name="gains">N matrices of K × K, one after the other.</param>
    /// <param name="carriers">N, from 1 to <see cref="MaxCarriers"/>.</param>
    /// <exception cref="ArgumentException">The sizes do not fit, or a gain is negative or not finite.</exception>
    public void SetCarriers(ReadOnlySpan<double> gains, int carriers) =>
        Store(gains, GainMatrix.CheckCarriers(gains, carriers), carriers);

    /// <summary>Limits Σ coefficient × power over some links and all carriers. Budgets may overlap.</summary>
    /// <param name="links">Each at most once.</param>
    /// <param name="limit">At least 0.</param>
    /// <param name="coefficients">One for each of those links, at least 0; or empty for 1.</param>
    /// <exception cref="ArgumentException">The message names the budget and the place in it.</exception>
    public void AddBudget(ReadOnlySpan<int> links, double limit, ReadOnlySpan<double> coefficients = default) =>
        budgets.Add(links, limit, coefficients, Links);

    /// <summary>Removes all budgets, and with them <see cref="StationPower"/>.</summary>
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
        sets?.Check();
        ValidateLevels();
        for (int k = 0; TotalPower is null && MaxPower.IsEmpty && k < Links; k++)
        {
            if (double.IsInfinity(LimitOf(k)))
            {
                throw BudgetCount == 0
                    ? new ArgumentException(
                        $"The power has no limit: give {(Stations > 0 ? "stationPower, " : "")}totalPower, maxPower or both.",
                        "totalPower")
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

    /// <summary>Whether powers keep every limit, level, exclusive set and minimum rate.</summary>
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
        var copy = new Problem([0.0]);
        copy.CopyGains(this);
        copy.CopyAllButGains(this);
        return copy;
    }

    internal ReadOnlySpan<double> Get(FieldId id) => fields[(int)id].Values;

    internal void Set(FieldId id, ReadOnlySpan<double> values) => fields[(int)id].Set(values, Links, Carriers);

    internal void CopyAllButGains(Problem source, bool withDiscrete = true)
    {
        budgets.CopyFrom(source.budgets);
        RateTable = withDiscrete ? source.RateTable : default;
        PowerLevels = withDiscrete ? source.PowerLevels : default;
        sets?.Clear();
        if (source.sets is not null)
        {
            (sets ??= new(channel)).CopyFrom(source.sets);
        }

        for (int at = 0; at < fields.Length; at++)
        {
            fields[at].CopyFrom(source.fields[at]);
        }
    }

    /// <summary>It drops the budgets, whose limits need not fit the new stations.</summary>
    internal void CopyGains(Problem source)
    {
        budgets.Clear();
        Store(source.channel.Stored, source.Links, source.HasCarriers ? source.Carriers : null, source.Stations, source.Serving);
    }

    /// <summary>The gain from link l's transmitter to link k's receiver.</summary>
    internal double Gain(int k, int l, int carrier = 0) => channel.Into(k, carrier)[channel.SenderOf(l)];

    internal double DirectGain(int k, int carrier = 0) => Gain(k, k, carrier);

    internal double NoiseAt(int k, int carrier) => NoiseOf[Noise.Length > Links ? (carrier * Links) + k : k];

    internal double MaskAt(int k, int carrier) => fields[(int)FieldId.MaxCarrierPower][HasMasks ? (carrier * Links) + k : k];

    /// <summary>A link's largest mask.</summary>
    internal double MaskOf(int k)
    {
        double largest = MaskAt(k, 0);
        for (int carrier = 1; HasMasks && carrier < Carriers; carrier++)
        {
            largest = Math.Max(largest, MaskAt(k, carrier));
        }

        return largest;
    }

    /// <summary>The most that a link can have on a carrier.</summary>
    internal double LimitAt(int k, int carrier) => double.MinNative(MaskAt(k, carrier), MostSpentBy(k));

    /// <summary>The largest of those.</summary>
    internal double LimitOf(int k) => double.MinNative(MaskOf(k), MostSpentBy(k));

    /// <summary>The most that a link can have on all carriers together, but for its masks.</summary>
    internal double MostSpentBy(int k) => double.MinNative(double.MinNative(MaxPowerOf[k], Total), budgets.MostAlone(k));

    private double Single(FieldId id) => fields[(int)id][0];

    private void Store(
        ReadOnlySpan<double> given, int links, int? carriers, int stations = 0, ReadOnlySpan<int> serving = default)
    {
        if (links != Links || (carriers ?? 1) != Carriers)
        {
            foreach (FieldValues values in fields)
            {
                values.Reserve(links, carriers ?? 1);
            }
        }

        if (channel.Store(given, links, carriers, stations, serving))
        {
            budgets.Follow(channel);
        }
    }

    private void ValidateChannel()
    {
        if (Noise.IsEmpty)
        {
            throw new ArgumentException("noise is missing: give one positive number, or one for each link.", "noise");
        }

        // A sum rate ignores what only an efficiency uses, even if that no longer fits.
        bool isSumRate = Objective == Objective.SumRate && !TimeSharing;
        foreach (Field one in Field.Numbers)
        {
            if (!(isSumRate && one.NeedsEfficiency))
            {
                fields[(int)one.Id].CheckLength(Links, Carriers);
            }
        }

        if (isSumRate)
        {
            return;
        }

        Goal.Validate(this);
        if (TimeSharing && Links > MaxLinksOnCarriers)
        {
            throw new ArgumentException($"timeSharing takes up to {MaxLinksOnCarriers} links, not {Links}.", "timeSharing");
        }
    }
}
