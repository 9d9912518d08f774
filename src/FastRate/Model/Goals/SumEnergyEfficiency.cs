namespace FastRate.Model.Goals;

/// <summary>Σ w_k r_k / (μ_k p_k + c_k).</summary>
internal sealed class SumEnergyEfficiency : Goal
{
    public override string Name => "sum-energy-efficiency";

    public override string Title => "Sum of energy efficiencies";

    public override string Unit => "bit/J/Hz";

    public override bool CountsPower => true;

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

    protected override Tally Add(Tally tally, Problem problem, int k, double rate, double spent) =>
        problem.WeightOf[k] > 0 ? new(tally.Value + (problem.WeightOf[k] * rate / problem.Consumed(k, spent))) : tally;
}
