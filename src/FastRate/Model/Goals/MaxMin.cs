using System.Numerics.Tensors;

namespace FastRate.Model.Goals;

/// <summary>The least r_k / w_k, over the links of weight above 0.</summary>
internal sealed class MaxMin : Goal
{
    // The soft minimum weighs a link by this power of its nearness to the least; and a little linearly, so no price fades to 0.
    private const int Sharpness = 8;
    private const double LinearShare = 1e-3;

    public override string Name => "max-min";

    public override string Title => "Least rate";

    public override string Unit => "bit/s/Hz";

    public override Shape Shape => Shape.Concave;

    public override Features Feature => Features.MaxMin;

    protected override Tally Empty => new(double.PositiveInfinity);

    public override Obstacle Remark(Problem problem) => Obstacle.OfDeadLinks(problem, Obstacle.Cause.HoldsLeastRate);

    public override double MostUnderSets(Problem problem) =>
        problem.Sets?.FindCrowded(problem, out _) >= 0 ? 0 : double.PositiveInfinity;

    /// <summary>The least rate has no slope where links tie, so these are those of a soft minimum.</summary>
    public override void Slopes(Spectrum spectrum, Sums at, Slopes slopes)
    {
        (double least, double sum) = (spectrum.Value(at), 0);
        for (int k = 0; k < spectrum.Links; k++)
        {
            double weight = spectrum.Weight[k], nearness = at.Rates[k] > least * weight ? least * weight / at.Rates[k] : 1;
            double share = weight > 0 ? Math.Pow(nearness, Sharpness) + (LinearShare * nearness) : 0;
            (slopes.OfRates[k], sum) = (weight > 0 ? share / weight : 0, sum + share);
        }

        TensorPrimitives.Divide(slopes.OfRates, sum, slopes.OfRates);
    }

    // A level t costs Σ ν max(t w, minimum rate). That is convex, so every step of Newton's method from above is a bound.
    public override double Bound(Spectrum spectrum, Slopes prices, double worth)
    {
        if (Spare(spectrum, prices, worth) < 0)
        {
            return double.NegativeInfinity;
        }

        for (double level = spectrum.Top; ;)
        {
            (double slope, double paid) = (0, 0);
            for (int k = 0; k < spectrum.Links; k++)
            {
                (slope, paid) = level * spectrum.Weight[k] > spectrum.MinRate[k]
                    ? (slope + (prices.OfRates[k] * spectrum.Weight[k]), paid)
                    : (slope, paid + (prices.OfRates[k] * spectrum.MinRate[k]));
            }

            double next = Math.Max(worth - (paid * (1 - spectrum.Rounding)), 0) / slope * (1 + spectrum.Rounding);
            if (!(next < level))
            {
                return level;
            }

            level = next;
        }
    }

    public override void Describe(Spectrum spectrum, Sums near, double resolution, PieceList pieces) =>
        pieces.Add(new(Piece.EveryLink, spectrum.Value(near), spectrum.Value(near)));

    protected override Tally Add(Tally tally, Problem problem, int k, double rate, double spent) =>
        problem.WeightOf[k] > 0 ? new(Math.Min(tally.Value, rate / problem.WeightOf[k])) : tally;
}
