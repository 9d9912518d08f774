using System.Numerics.Tensors;
using FastRate.Model.Goals;
using static FastRate.Model.Magnitudes;

namespace FastRate.Model;

/// <summary>
/// A problem as its carriers see it, in the user's powers and in bits. They share only sums: each link's rate, and budgets of the
/// form d·P ≤ 1 on the links' summed powers P. It reads the gains from the problem, of which there may be too many to copy.
/// </summary>
internal sealed unsafe class Spectrum(Arena arena)
{
    // No logarithm of a rate is beyond this in size.
    private const int LargestLogarithm = 100;

    private readonly NativeBuffer<double> noises = arena.Buffer<double>(), losses = arena.Buffer<double>();
    private readonly NativeBuffer<double> budgets = arena.Buffer<double>();
    private readonly double* limit = arena.Zeros<double>(arena.MaxLinks), weight = arena.Zeros<double>(arena.MaxLinks);
    private readonly double* minRate = arena.Zeros<double>(arena.MaxLinks), ceiling = arena.Zeros<double>(arena.MaxLinks);
    private readonly double* mostSpent = arena.Zeros<double>(arena.MaxLinks), nothing = arena.Zeros<double>(arena.MaxLinks);
    private Problem problem = null!;

    public Goal Goal { get; private set; } = null!;

    public Features Features { get; private set; }

    /// <summary>Null unless each carrier is searched over the powers of these, each with one user.</summary>
    public StationMap? Stations { get; private set; }

    public bool IsDiscrete => Features.Has(Features.Discrete);

    public StepTable? Table => problem.Table;

    public LevelList? Levels => problem.Levels;

    public Channel Channel => problem.Channel;

    /// <summary>Null or empty if there are none.</summary>
    public ExclusiveSets? Sets => problem.Sets;

    public TermRanges Terms { get; } = new(arena.MaxLinks);

    /// <summary>The objective of the ceilings without any power, rounded up.</summary>
    public double Top { get; private set; }

    public int Links { get; private set; }

    public int Carriers { get; private set; }

    public int PowerCount => Carriers * Links;

    /// <summary>Those that the limits on single carriers do not imply, of every kind.</summary>
    public int BudgetCount { get; private set; }

    public bool HasMinRates { get; private set; }

    /// <summary>The most that each link can have on one carrier.</summary>
    public ReadOnlySpan<double> Limit => new(limit, Links);

    public ReadOnlySpan<double> Weight => new(weight, Links);

    public ReadOnlySpan<double> MinRate => new(minRate, Links);

    /// <summary>Each link's rate if it had its limit on every carrier and heard nobody, rounded up.</summary>
    public ReadOnlySpan<double> Ceiling => new(ceiling, Links);

    /// <summary>Covers a sum over the carriers, the links and the budgets.</summary>
    public double Rounding => (Carriers + Links + BudgetCount + 32) * (1.0 / (1L << 52));

    /// <summary>It returns what rules out one link's minimum rate on its own, if anything.</summary>
    /// <param name="given">The problem.</param>
    /// <param name="withBudgets">False for schedules, whose slots each keep the budgets on their own.</param>
    /// <param name="stations">See <see cref="Stations"/>.</param>
    public Obstacle Load(Problem given, bool withBudgets = true, StationMap? stations = null)
    {
        (problem, Goal, Links, Carriers, HasMinRates) = (given, given.Goal, given.Links, given.Carriers, false);
        (Features, Stations) = (given.Features, stations);
        for (int k = 0; k < Links; k++)
        {
            (limit[k], weight[k], ceiling[k]) = (problem.LimitOf(k), Goal.WeightOf(problem, k), 0);
            minRate[k] = problem.MinRateOf[k] > SmallestMinRate ? problem.MinRateOf[k] : 0;
            HasMinRates |= minRate[k] > 0;
        }

        WeightUnit(TensorPrimitives.Max(Weight));
        BudgetCount = 0;
        if (withBudgets || stations is null)
        {
            LoadBudgets();
        }

        BudgetCount = withBudgets ? BudgetCount : 0;
        noises.Reserve(PowerCount);
        losses.Reserve(PowerCount);
        double largestLimit = TensorPrimitives.Max(Limit);
        for (int k = 0; k < Links; k++)
        {
            LoadLink(k, largestLimit);
        }

        Obstacle obstacle = default;
        for (int k = Links - 1; k >= 0; k--)
        {
            // Proportional fairness leaves out a link that no choice gives a rate, and so must its bound.
            ceiling[k] *= IsDiscrete && !problem.CanHaveRate(k) ? 0 : (1 + Rounding) / Logarithm.Ln2;
            if (minRate[k] > ceiling[k])
            {
                obstacle = new() { Kind = problem.TimeSharing ? Obstacle.Cause.Schedules : Obstacle.Cause.Carriers };
                obstacle.Involve(k);
            }
        }

        FindTop();
        Terms.Load(this);
        return obstacle;
    }

    /// <summary>
    /// Becomes one slot of a schedule at some prices: a sum rate with those weights, and without minimum rates.
    /// </summary>
    public void Reweigh(ReadOnlySpan<double> prices)
    {
        (Goal, HasMinRates) = (Goal.Of(Objective.SumRate), false);
        Features &= ~(Features.Objectives | Features.MinRates | Features.TimeSharing);
        prices.CopyTo(new(weight, Links));
        new Span<double>(minRate, Links).Clear();
        FindTop();
    }

    /// <summary>Lets go of the user's problem.</summary>
    public void Release() => problem = null!;

    public ReadOnlySpan<double> Budget(int index) => new(budgets.Data + (index * Links), Links);

    /// <summary>What turns a gain into a receiver into a coupling; 0 where its link is too weak to be worth any power.</summary>
    public double Loss(int carrier, int k) => losses.Data[(carrier * Links) + k];

    /// <summary>The power at which a link that hears nobody has an SINR of 1; no more than that where it is too weak.</summary>
    public double Noise(int carrier, int k) => noises.Data[(carrier * Links) + k];

    public double Self(int carrier, int k) => problem.SelfInterferenceOf[k] * Loss(carrier, k);

    /// <summary>No gain in another link's rate makes up for a loss in this one's.</summary>
    public bool StandsAlone(int k) => minRate[k] > 0 || Goal.Shape == Shape.Concave;

    /// <summary>The most that a link can have on all carriers together, rounded up.</summary>
    public double MostSpent(int k) => mostSpent[k];

    /// <inheritdoc cref="Problem.FullPowerAt"/>
    public double FullPowerAt(int carrier, int k) => problem.FullPowerAt(k, carrier);

    /// <summary>In bits, at an SINR over the gap.</summary>
    [MethodImpl(Inline)]
    public double RateAt(int k, double sinr) => problem.RateAt(double.MinNative(sinr, MaxSinr(k))) / problem.Bit();

    /// <summary>A link's rate at its limit if it hears nobody.</summary>
    public double RateAlone(int carrier, int k) => RateAt(k, LimitAt(carrier, k) / Noise(carrier, k));

    public double MaxSinr(int k) => problem.MaxSinrOf[k];

    public double Inefficiency(int k) => problem.InefficiencyOf[k];

    /// <inheritdoc cref="Evaluation.Consumed"/>
    public double Consumed(int k, double spent) => problem.Consumed(k, spent);

    [MethodImpl(Inline)]
    public double LimitAt(int carrier, int k) => Features.Has(Features.Masks) ? problem.LimitAt(k, carrier) : limit[k];

    public bool AreAlike(int carrier, int other) =>
        new Span<double>(noises.Data + (carrier * Links), Links)
            .SequenceEqual(new Span<double>(noises.Data + (other * Links), Links))
        && PartOf(Channel.Stored, carrier).SequenceEqual(PartOf(Channel.Stored, other))
        && (!problem.HasMasks || PartOf(problem.MaxCarrierPower, carrier).SequenceEqual(PartOf(problem.MaxCarrierPower, other)));

    /// <summary>One carrier's part of N × K numbers.</summary>
    [MethodImpl(Inline)]
    public Span<double> On(int carrier, Span<double> all) => all.Slice(carrier * Links, Links);

    [MethodImpl(Inline)]
    public double RateOn(int carrier, int k, ReadOnlySpan<double> power) => problem.RateOn(carrier, k, power) / problem.Bit();

    [MethodImpl(Hot)]
    public void RatesOn(int carrier, ReadOnlySpan<double> power, Span<double> rates)
    {
        if (problem.Stations > 0)
        {
            rates[..Links].Clear();
            problem.AddRatesOfUsers(carrier, power, rates);
            return;
        }

        for (int k = 0; k < Links; k++)
        {
            rates[k] = RateOn(carrier, k, power);
        }
    }

    /// <summary>Each link's rate from all powers, exactly as it will be reported.</summary>
    public void Rates(ReadOnlySpan<double> power, Span<double> rates) => problem.SumRate(power, rates);

    public double SumRate(ReadOnlySpan<double> power) => problem.SumRate(power, default);

    /// <summary>Each link's sum over the carriers, or over some of them.</summary>
    [MethodImpl(Hot)]
    public void AddUp(ReadOnlySpan<double> values, Span<double> sums)
    {
        sums.Clear();
        for (int first = 0; first < values.Length; first += Links)
        {
            for (int k = 0; k < sums.Length; k++)
            {
                sums[k] += values[first + k];
            }
        }
    }

    /// <inheritdoc cref="PowerLimits.Enforce"/>
    public void Enforce(Span<double> power) => PowerLimits.Enforce(problem, power);

    public double Value(Sums sums) =>
        Goal.Shape == Shape.Linear ? TensorPrimitives.Dot(Weight, sums.Rates) : Goal.Value(problem, sums.Rates, sums.Spent);

    /// <summary>It also writes the average rates.</summary>
    public double ValueOfSchedule(ReadOnlySpan<double> schedule, Span<double> rates) =>
        Goal.Evaluate(problem, schedule, isSchedule: true, rates);

    /// <inheritdoc cref="Goal.Term"/>
    public double Term(int k, double rate, double spent) => Goal.Term(problem, k, rate, spent);

    /// <summary>About the size of an objective, and above 0.</summary>
    public double SizeAt(double objective) => Goal.SizeAt(this, objective) is > 0 and double size ? size : 1;

    private ReadOnlySpan<double> PartOf(ReadOnlySpan<double> all, int carrier) =>
        all.Slice(all.Length / Carriers * carrier, all.Length / Carriers);

    private void FindTop()
    {
        double value = Value(new(new(ceiling, Links), new(nothing, Links)));
        Top = value + ((Goal.MayBeNegative ? LargestLogarithm : 1) * Goal.SizeAt(this, value) * Rounding);
        Top = Math.Min(Top, Goal.MostUnderSets(problem));
    }

    [MethodImpl(Hot)]
    private void LoadLink(int k, double largestLimit)
    {
        // One logarithm serves many carriers: excess is the product of their 1 + SINR, less 1.
        const double LargestExcess = 1e100;
        (double gap, double cap, double excess, int sender) = (problem.SinrGap, MaxSinr(k), 0, Channel.SenderOf(k));
        StepTable? table = Table;
        double loudest = Math.Max(Channel.Largest, problem.SelfInterferenceOf[k]) * largestLimit;
        for (int carrier = 0; carrier < Carriers; carrier++)
        {
            (double direct, double heard) = (Channel.Into(k, carrier)[sender], problem.NoiseAt(k, carrier));
            double snr = direct * LimitAt(carrier, k) / heard / gap, sinr = double.MinNative(snr, cap);
            bool isDead = !(snr * WidestRatio >= 1);
            double loss = losses.Data[(carrier * Links) + k] = isDead ? 0 : gap / direct;
            noises.Data[(carrier * Links) + k] = !isDead ? heard * loss : limit[k] > 0 ? limit[k] * WidestRatio / 2 : 1;
            if (!isDead && !(loudest <= WidestRatio * heard))
            {
                CheckRange(carrier, k, largestLimit);
            }

            if (table is not null)
            {
                ceiling[k] += table.RateAt(sinr) * Logarithm.Ln2;
                continue;
            }

            excess = Math.FusedMultiplyAdd(excess, sinr, excess + sinr);
            (ceiling[k], excess) = excess > LargestExcess ? (ceiling[k] + Math.Log(excess), 0) : (ceiling[k], excess);
        }

        ceiling[k] += Logarithm.OfOnePlus(excess);
    }

    private void CheckRange(int carrier, int k, double largestLimit)
    {
        ReadOnlySpan<double> gains = Channel.Into(k, carrier);
        double most = WidestRatio * problem.NoiseAt(k, carrier);
        for (int l = 0; l < gains.Length; l++)
        {
            if (!(gains[l] * largestLimit <= most) && (problem.Stations > 0 || limit[l] > 0))
            {
                throw OutOfRange(problem.HasCarriers ? $"carriers[{carrier}][{k}][{l}]" : $"gains[{k}][{l}]");
            }
        }

        if (problem.SelfInterferenceOf[k] * largestLimit > most)
        {
            throw OutOfRange($"selfInterference[{k}]");
        }
    }

    private void LoadBudgets()
    {
        for (int k = 0; k < Links && !problem.MaxPower.IsEmpty; k++)
        {
            NextBudget()[k] = 1 / problem.MaxPowerOf[k];
            KeepIfNeeded();
        }

        NextBudget().Fill(1 / problem.Total);
        KeepIfNeeded();
        for (int index = 0; index < problem.BudgetCount; index++)
        {
            Budget budget = problem.GetBudget(index);
            Span<double> row = NextBudget();
            for (int at = 0; at < budget.Links.Length; at++)
            {
                row[budget.Links[at]] = budget.Coefficients[at] > 0 ? budget.Coefficients[at] / budget.Limit : 0;
            }

            KeepIfNeeded();
        }

        for (int k = 0; k < Links; k++)
        {
            mostSpent[k] = limit[k] * Carriers;
            for (int index = 0; index < BudgetCount; index++)
            {
                mostSpent[k] = Budget(index)[k] > 0 ? Math.Min(mostSpent[k], 1 / Budget(index)[k]) : mostSpent[k];
            }

            mostSpent[k] *= 1 + Rounding;
        }
    }

    private Span<double> NextBudget()
    {
        Span<double> row = budgets.Span((BudgetCount + 1) * Links)[^Links..];
        row.Clear();
        return row;
    }

    // A budget of 0 has made its links' limits 0, which says it all.
    private void KeepIfNeeded()
    {
        var row = new Span<double>(budgets.Data + (BudgetCount * Links), Links);
        for (int k = 0; k < Links; k++)
        {
            row[k] = limit[k] > 0 ? row[k] : 0;
        }

        BudgetCount += TensorPrimitives.Dot(row, Limit) * Carriers > 1 + Magnitudes.FewRoundings ? 1 : 0;
    }
}
