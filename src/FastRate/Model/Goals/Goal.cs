using System.Numerics.Tensors;

namespace FastRate.Model.Goals;

/// <summary>
/// All that differs between the objectives. Each is a function of the links' rates and powers, summed over the carriers.
/// </summary>
internal abstract class Goal
{
    /// <summary>In the order of <see cref="Objective"/>.</summary>
    public static readonly Goal[] All =
        [new SumRate(), new MaxMin(), new ProportionalFair(), new EnergyEfficiency(), new SumEnergyEfficiency()];

    /// <summary>As files and flags spell it.</summary>
    public abstract string Name { get; }

    /// <summary>As a table's heading.</summary>
    public abstract string Title { get; }

    public abstract string Unit { get; }

    /// <summary>So a share of its optimum means nothing.</summary>
    public virtual bool MayBeNegative => false;

    /// <summary>It falls with the power, as an efficiency does. Any other rises when all powers rise together.</summary>
    public virtual bool CountsPower => false;

    public abstract Shape Shape { get; }

    public abstract Features Feature { get; }

    /// <summary>What <see cref="Add"/> starts from.</summary>
    protected virtual Tally Empty => default;

    public static Goal Of(Objective objective) => All[(int)objective];

    /// <exception cref="ArgumentException">The problem lacks something that this objective needs.</exception>
    public virtual void Validate(Problem problem)
    {
        if (!problem.Weights.IsEmpty && !problem.Weights.ContainsAnyExcept(0))
        {
            throw new ArgumentException($"All weights are 0, so objective {Name} has nothing to maximise.", "weights");
        }

        double faintest = problem.Weights.IsEmpty ? 0 : TensorPrimitives.Max(problem.Weights) / Magnitudes.WidestRatio;
        for (int k = 0; k < problem.Weights.Length; k++)
        {
            if (problem.Weights[k] > 0 && problem.Weights[k] <= faintest)
            {
                throw new ArgumentException(
                    $"weights[{k}] is over 300 dB below the largest, which objective {Name} cannot tell from 0. Make it 0.",
                        "weights");
            }
        }

        if (CountsPower && problem.TimeSharing)
        {
            throw new ArgumentException(
                $"timeSharing does not go with objective {Name}. It takes sum-rate, max-min or proportional-fair.",
                    "timeSharing");
        }
    }

    /// <summary>What a result with an allocation should tell of the problem.</summary>
    public virtual Obstacle Remark(Problem problem) => default;

    /// <summary>A bound that the exclusive sets give, which a search would only come near; infinite if there is none.</summary>
    public virtual double MostUnderSets(Problem problem) => double.PositiveInfinity;

    /// <summary>The weight with which a link counts.</summary>
    public virtual double WeightOf(Problem problem, int k) => problem.WeightOf[k];

    /// <summary>How much an objective near this one would move if all rates doubled, roughly.</summary>
    public virtual double SizeAt(Spectrum spectrum, double objective) => objective;

    /// <summary>Writes what a unit of each link's rate brings near some sums, and what a unit of its power costs.</summary>
    public abstract void Slopes(Spectrum spectrum, Sums at, Slopes slopes);

    /// <summary>
    /// The best objective of any rates R and powers P with ν·R − κ·P ≤ worth, rounded up; −∞ if none of those meet the minimum
    /// rates. Every proof over carriers or schedules rests on this.
    /// </summary>
    public abstract double Bound(Spectrum spectrum, Slopes prices, double worth);

    /// <summary>Unless its slopes say it all, it describes itself in linear pieces, most closely near some sums.</summary>
    public virtual void Describe(Spectrum spectrum, Sums near, double resolution, PieceList pieces)
    {
    }

    /// <summary>For <see cref="Shape.Boxed"/>: a bound on one link's term.</summary>
    public virtual double MostTerm(Spectrum spectrum, int k) => double.PositiveInfinity;

    /// <summary>For <see cref="Shape.Boxed"/>: one link's term.</summary>
    public double Term(Problem problem, int k, double rate, double spent) => Add(default, problem, k, rate, spent).Value;

    public double Value(Problem problem, ReadOnlySpan<double> rates, ReadOnlySpan<double> spent)
    {
        Tally tally = Empty;
        for (int k = 0; k < rates.Length; k++)
        {
            tally = Add(tally, problem, k, rates[k], CountsPower ? spent[k] : 0);
        }

        return Finish(tally);
    }

    /// <summary>The same of some powers, or of a schedule. It fills in the rates, unless that span is empty.</summary>
    public double Evaluate(Problem problem, ReadOnlySpan<double> allocation, bool isSchedule, Span<double> rates)
    {
        Tally tally = Empty;
        for (int k = 0; k < problem.Links; k++)
        {
            double rate = isSchedule ? problem.AverageRateOf(k, allocation) : problem.RateOf(k, allocation);
            tally = Add(tally, problem, k, rate, CountsPower ? PowerLimits.SumOf(k, problem, allocation) : 0);
            if (!rates.IsEmpty)
            {
                rates[k] = rate;
            }
        }

        return Finish(tally);
    }

    /// <summary>What is left of a worth once the minimum rates are paid for, rounded up.</summary>
    protected static double Spare(Spectrum spectrum, Slopes prices, double worth) =>
        worth - (TensorPrimitives.Dot(prices.OfRates, spectrum.MinRate) * (1 - spectrum.Rounding));

    /// <summary>The largest weighted sum of rates that the minimum rates and what is spare can make, rounded up.</summary>
    protected static double MostWeightedRate(Spectrum spectrum, Slopes prices, double spare)
    {
        double yield = 0;
        for (int k = 0; k < spectrum.Links; k++)
        {
            yield = spectrum.Weight[k] > 0 ? Math.Max(yield, spectrum.Weight[k] / prices.OfRates[k]) : yield;
        }

        return double.IsFinite(yield)
            ? (TensorPrimitives.Dot(spectrum.Weight, spectrum.MinRate) + (spare * yield)) * (1 + spectrum.Rounding)
            : yield;
    }

    /// <summary>Counts one more link.</summary>
    protected abstract Tally Add(Tally tally, Problem problem, int k, double rate, double spent);

    protected virtual double Finish(Tally tally) => tally.Value;

    protected readonly record struct Tally(double Value, double Divisor = 0);
}
