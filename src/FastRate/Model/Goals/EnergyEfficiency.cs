namespace FastRate.Model.Goals;

/// <summary>Σ w_k r_k / Σ (μ_k p_k + c_k).</summary>
internal sealed class EnergyEfficiency : Goal
{
    public override string Name => "energy-efficiency";

    public override string Title => "Energy efficiency";

    public override string Unit => "bit/J/Hz";

    public override bool CountsPower => true;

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

    protected override Tally Add(Tally tally, Problem problem, int k, double rate, double spent) =>
        new(tally.Value + (problem.WeightOf[k] * rate), tally.Divisor + problem.Consumed(k, spent));

    protected override double Finish(Tally tally) => tally.Value / tally.Divisor;
}
