namespace FastRate.Model.Goals;

/// <summary>Σ w_k r_k / Σ (μ_k p_k + c_k).</summary>
internal sealed class EnergyEfficiency : Goal
{
    public override string Name => "energy-efficiency";

    public override string Title => "Energy efficiency";

    public override string Unit => "bit/J/Hz";

    public override bool CountsPower => true;

    public override Shape Shape => Shape.Ratio;

    public override Features Feature => Features.EnergyEfficiency;

    public override void Validate(Problem problem)
    {
        base.Validate(problem);
        if (!problem.CircuitPower.ContainsAnyExcept(0))
        {
            throw new ArgumentException(
                $"Objective {Name} needs a circuitPower above 0. Without one, the best powers are as near to 0 as can be.",
                "circuitPower");
        }
    }

    public override void Slopes(Spectrum spectrum, Sums at, Slopes slopes)
    {
        (double ratio, double drawn) = (spectrum.Value(at), 0);
        for (int k = 0; k < spectrum.Links; k++)
        {
            drawn += spectrum.Consumed(k, at.Spent[k]);
        }

        for (int k = 0; k < spectrum.Links; k++)
        {
            (slopes.OfRates[k], slopes.OfPowers[k]) = (spectrum.Weight[k] / drawn, ratio * spectrum.Inefficiency(k) / drawn);
        }
    }

    // With x = μ·P, the power buys at most ρ x more worth. The ratio is then one of two linear functions of x, and best at an
    // end.
    public override double Bound(Spectrum spectrum, Slopes prices, double worth)
    {
        (double spare, double rho, double most, double circuits) = (Spare(spectrum, prices, worth), 0, 0, 0);
        for (int k = 0; k < spectrum.Links; k++)
        {
            double inefficiency = spectrum.Inefficiency(k);
            rho = prices.OfPowers[k] > 0 ? Math.Max(rho, prices.OfPowers[k] / inefficiency) : rho;
            (most, circuits) = (most + (inefficiency * spectrum.MostSpent(k)), circuits + spectrum.Consumed(k, 0));
        }

        double up = 1 + spectrum.Rounding, spareAtMost = spare + (rho * most * up * up),
            least = spare < 0 ? -spare / rho / up : 0;
        return spareAtMost < 0 ? double.NegativeInfinity : up * up * Math.Max(
            MostWeightedRate(spectrum, prices, Math.Max(spare, 0)) / (least + circuits),
            MostWeightedRate(spectrum, prices, spareAtMost) / (most + circuits));
    }

    protected override Tally Add(Tally tally, Problem problem, int k, double rate, double spent) =>
        new(tally.Value + (problem.WeightOf[k] * rate), tally.Divisor + problem.Consumed(k, spent));

    protected override double Finish(Tally tally) => tally.Value / tally.Divisor;
}
