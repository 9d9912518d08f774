namespace FastRate.Model.Goals;

/// <summary>Σ w_k r_k.</summary>
internal sealed class SumRate : Goal
{
    public override string Name => "sum-rate";

    public override string Title => "Sum rate";

    public override string Unit => "bit/s/Hz";

    public override Shape Shape => Shape.Linear;

    public override Features Feature => Features.None;

    /// <summary>Even weights that are all 0 will do.</summary>
    public override void Validate(Problem problem)
    {
    }

    public override void Slopes(Spectrum spectrum, Sums at, Slopes slopes) => spectrum.Weight.CopyTo(slopes.OfRates);

    public override double Bound(Spectrum spectrum, Slopes prices, double worth) =>
        Spare(spectrum, prices, worth) is not < 0 and double spare
            ? MostWeightedRate(spectrum, prices, spare)
            : double.NegativeInfinity;

    protected override Tally Add(Tally tally, Problem problem, int k, double rate, double spent) =>
        new(tally.Value + (problem.WeightOf[k] * rate));
}
