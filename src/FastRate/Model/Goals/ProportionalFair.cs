using System.Numerics.Tensors;

namespace FastRate.Model.Goals;

/// <summary>Σ w_k ln r_k, over the links that can have a rate.</summary>
internal sealed class ProportionalFair : Goal
{
    // Chords of the logarithm grow by this factor, out to this distance from the rates of the last mixture.
    private const double ChordGrowth = 4, Reach = 3;

    private const int MostLevels = 30;

    // θ is found once the worth that is unspent is this share of the terms, near their rounding.
    private const double Balanced = 1e-12;

    // While θ is bracketed on one side only, it moves by at most this factor.
    private const int LevelGrowth = 4;

    // The shortest chord, as a share of the root of the relative resolution. It then loses a fiftieth of the resolution.
    private const double ShortestChord = 0.4;

    // A link with more than this rate plainly can have one, which saves looking at its gains and limits.
    private const double PlainRate = 1e-20;

    public override string Name => "proportional-fair";

    public override string Title => "Sum of log rates";

    public override string Unit => "ln(bit/s/Hz)";

    public override bool MayBeNegative => true;

    public override Shape Shape => Shape.Concave;

    public override Features Feature => Features.ProportionalFair;

    public override Obstacle Remark(Problem problem) => Obstacle.OfDeadLinks(problem, Obstacle.Cause.LeftOutOfSum);

    public override double WeightOf(Problem problem, int k) => problem.CanHaveRate(k) ? problem.WeightOf[k] : 0;

    public override void Validate(Problem problem)
    {
        base.Validate(problem);
        problem.Sets?.Check();
        if (problem.Sets is { } sets && sets.FindCrowded(problem, out int needy) is >= 0 and int index)
        {
            int station = index - problem.ExclusiveCount;
            throw new ArgumentException(
                $"Objective {Name} needs a rate for each of the {needy} links of "
                    + $"{(station < 0 ? $"exclusive[{index}]" : $"station {station}")}, but they can have only "
                    + $"{problem.Carriers} at a time. Give timeSharing.",
                "exclusive");
        }
    }

    public override double SizeAt(Spectrum spectrum, double objective) => TensorPrimitives.Sum(spectrum.Weight);

    public override void Slopes(Spectrum spectrum, Sums at, Slopes slopes)
    {
        for (int k = 0; k < spectrum.Links; k++)
        {
            slopes.OfRates[k] = spectrum.Weight[k] > 0 ? spectrum.Weight[k] / at.Rates[k] : 0;
        }
    }

    // With any price θ on the worth, each link's best rate is w / (θ ν) within its range. The best θ spends it all.
    public override double Bound(Spectrum spectrum, Slopes prices, double worth)
    {
        if (Spare(spectrum, prices, worth) < 0)
        {
            return double.NegativeInfinity;
        }

        (double bound, double theta, double low, double high) =
            (spectrum.Top, SizeAt(spectrum, 0) / worth, 0, double.PositiveInfinity);
        for (int step = 0; step < MostLevels && theta > low && theta < high; step++)
        {
            (double sum, double size, double freeWeight, double held) = (0, 0, 0, 0);
            for (int k = 0; k < spectrum.Links; k++)
            {
                double weight = spectrum.Weight[k], wanted = weight > 0 ? weight / (theta * prices.OfRates[k]) : 0;
                double rate = Math.Max(Math.Min(wanted, spectrum.Ceiling[k]), spectrum.MinRate[k]);
                double term = weight > 0 ? weight * Math.Log(rate) : 0;
                (sum, size) = (sum + term, size + Math.Abs(term) + weight);
                (freeWeight, held) = rate == wanted
                    ? (freeWeight + weight, held)
                    : (freeWeight, held + (prices.OfRates[k] * rate));
            }

            double unspent = (theta * (worth - held)) - freeWeight;
            bound = double.MinNumber(bound, sum + unspent + ((size + (theta * (worth + held))) * spectrum.Rounding));
            (low, high) = unspent < 0 ? (theta, high) : (low, theta);
            double next = freeWeight / (worth - held);
            theta = Math.Abs(unspent) <= Balanced * size ? low
                : next > low && next < high ? next
                : Math.Clamp(Math.Sqrt(low * high) is > 0 and double middle ? middle : 0, low > 0 ? low : high / LevelGrowth,
                double.IsFinite(high) ? high : LevelGrowth * low);
        }

        return bound;
    }

    // A chord of length δ is below the logarithm by about δ² / 8, and its slope is wrong by up to δ.
    public override void Describe(Spectrum spectrum, Sums near, double resolution, PieceList pieces)
    {
        double shortest = Math.Min(ShortestChord * Math.Sqrt(resolution / SizeAt(spectrum, 0)), Reach / ChordGrowth);
        for (int k = 0; k < spectrum.Links; k++)
        {
            (double weight, double rate, double from) = (spectrum.Weight[k], near.Rates[k], 0);
            if (weight == 0)
            {
                continue;
            }

            for (double to = shortest; from < Reach; (from, to) = (to, Math.Min(to * ChordGrowth, Reach)))
            {
                (double above, double below) = (Math.Exp(to) - Math.Exp(from), Math.Exp(-from) - Math.Exp(-to));
                pieces.Add(new(k, weight * (to - from) / above, rate, above));
                pieces.Add(new(k, weight * (to - from) / below, rate, below));
            }

            pieces.Add(new(k, weight * Math.Exp(-2 * Reach), rate));
            pieces.Add(new(k, weight * Math.Exp(2 * Reach), rate, Math.Exp(-Reach)));
        }
    }

    protected override Tally Add(Tally tally, Problem problem, int k, double rate, double spent) =>
        problem.WeightOf[k] > 0 && (rate > PlainRate || problem.CanHaveRate(k))
            ? new(tally.Value + (problem.WeightOf[k] * Math.Log(rate)))
            : tally;
}
