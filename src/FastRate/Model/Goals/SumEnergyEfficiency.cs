namespace FastRate.Model.Goals;

/// <summary>Σ w_k r_k / (μ_k p_k + c_k).</summary>
internal sealed class SumEnergyEfficiency : Goal
{
    private const int MostSteps = 40;

    // The bound on a term only sizes its first box, so it stops within this factor of the ratio.
    private const double NearEnough = 1.000001;

    public override string Name => "sum-energy-efficiency";

    public override string Title => "Sum of energy efficiencies";

    public override string Unit => "bit/J/Hz";

    public override bool CountsPower => true;

    public override Shape Shape => Shape.Boxed;

    public override Features Feature => Features.SumEnergyEfficiency;

    public override void Validate(Problem problem)
    {
        base.Validate(problem);
        for (int k = 0; k < problem.Links; k++)
        {
            if (problem.WeightOf[k] > 0 && problem.CircuitPowerOf[k] == 0)
            {
                throw new ArgumentException(
                    $"Objective {Name} needs a circuitPower above 0 for each link that has a weight, but link {k} has none.",
                    "circuitPower");
            }
        }
    }

    public override void Slopes(Spectrum spectrum, Sums at, Slopes slopes)
    {
        for (int k = 0; k < spectrum.Links; k++)
        {
            double drawn = spectrum.Consumed(k, at.Spent[k]), ofRate = spectrum.Weight[k] > 0 ? spectrum.Weight[k] / drawn : 0;
            (slopes.OfRates[k], slopes.OfPowers[k]) =
                (ofRate, ofRate > 0 ? ofRate * at.Rates[k] * spectrum.Inefficiency(k) / drawn : 0);
        }
    }

    public override double Bound(Spectrum spectrum, Slopes prices, double worth)
    {
        (double sum, double size, double least) = (worth, Math.Abs(worth), 0);
        for (int k = 0; k < spectrum.Links; k++)
        {
            TermBox box = spectrum.Terms[k];
            double dearest = Math.Max(RateAt(spectrum, k, box.MostTerm, box.MostSpent), spectrum.MinRate[k]);
            (sum, least) = (sum + BestCorner(spectrum, k, prices.OfRates[k], prices.OfPowers[k]), least + box.LeastTerm);
            size += box.MostTerm + (prices.OfRates[k] * dearest) + (prices.OfPowers[k] * box.MostSpent);
        }

        return sum + (size * spectrum.Rounding) is double bound && bound < least * (1 - spectrum.Rounding)
            ? double.NegativeInfinity
            : bound;
    }

    public override void Describe(Spectrum spectrum, Sums near, double resolution, PieceList pieces)
    {
        for (int corner = 0; corner < TermBox.Corners * spectrum.Links; corner++)
        {
            int k = corner / TermBox.Corners;
            (double term, double spent) = spectrum.Terms[k].Corner(corner % TermBox.Corners);
            pieces.Add(new(k, term, RateAt(spectrum, k, term, spent), Spent: spent));
        }
    }

    // Dinkelbach's method for a link that hears nobody: no powers have a ratio above both η and (w R − η μ P) / c.
    public override double MostTerm(Spectrum spectrum, int k)
    {
        (double worth, double ratio) = (spectrum.Weight[k] / Logarithm.Ln2, 0);
        double bound = spectrum.Term(k, spectrum.Ceiling[k], 0);
        for (int step = 0; step < MostSteps && bound > NearEnough * ratio && worth > 0; step++)
        {
            (double gain, double spent, double cost) = (0, 0, ratio * spectrum.Inefficiency(k));
            for (int carrier = 0; carrier < spectrum.Carriers; carrier++)
            {
                double noise = spectrum.Noise(carrier, k), most = Math.Min(spectrum.Limit[k], spectrum.MaxSinr(k) * noise);
                double power = cost > 0 ? Math.Clamp((worth / cost) - noise, 0, most) : most;
                (gain, spent) = (gain + (worth * Logarithm.OfOnePlus(power / noise)), spent + power);
            }

            double profit = (gain * (1 + spectrum.Rounding)) - (cost * spent * (1 - spectrum.Rounding));
            bound = Math.Min(bound, Math.Max(ratio, profit / spectrum.Consumed(k, 0)) * (1 + spectrum.Rounding));
            ratio = gain / spectrum.Consumed(k, spent);
        }

        return worth > 0 ? bound : 0;
    }

    protected override Tally Add(Tally tally, Problem problem, int k, double rate, double spent) =>
        problem.WeightOf[k] > 0 ? new(tally.Value + (problem.WeightOf[k] * rate / problem.Consumed(k, spent))) : tally;

    private static double RateAt(Spectrum spectrum, int k, double term, double spent) =>
        term > 0 ? term * spectrum.Consumed(k, spent) / spectrum.Weight[k] : 0;

    // The rate is at least any blend of the minimum rate and what the term needs. Then term − ν R + κ P is linear in the term and
    // in P, so a corner is best. The blend is the one that makes that corner the lowest.
    private static double BestCorner(Spectrum spectrum, int k, double ofRate, double ofPower)
    {
        (double bound, double low, double high, double minimum) = (double.PositiveInfinity, 0, 1, spectrum.MinRate[k]);
        for (int step = 0; step < MostSteps && low < high; step++)
        {
            (double blend, double best, double needed) = (step == 0 ? 1 : (low + high) / 2, double.NegativeInfinity, 0);
            for (int corner = 0; corner < TermBox.Corners; corner++)
            {
                (double term, double spent) = spectrum.Terms[k].Corner(corner);
                double rate = RateAt(spectrum, k, term, spent);
                double value = term + (ofPower * spent) - (ofRate * ((blend * rate) + ((1 - blend) * minimum)));
                (best, needed) = value > best ? (value, rate) : (best, needed);
            }

            bound = Math.Min(bound, best);
            (low, high) = needed >= minimum ? (blend, high) : (low, blend);
        }

        return bound;
    }
}
