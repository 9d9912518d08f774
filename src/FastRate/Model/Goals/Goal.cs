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

        if (CountsPower && problem.TimeSharing)
        {
            throw new ArgumentException(
                $"timeSharing does not go with objective {Name}. It takes sum-rate, max-min or proportional-fair.",
                    "timeSharing");
        }
    }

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

    /// <summary>Counts one more link.</summary>
    protected abstract Tally Add(Tally tally, Problem problem, int k, double rate, double spent);

    protected virtual double Finish(Tally tally) => tally.Value;

    protected readonly record struct Tally(double Value, double Divisor = 0);
}
