namespace FastRate.Model.Goals;

/// <summary>Σ w_k ln r_k, over the links that can have a rate.</summary>
internal sealed class ProportionalFair : Goal
{
    public override string Name => "proportional-fair";

    public override string Title => "Sum of log rates";

    public override string Unit => "ln(bit/s/Hz)";

    public override bool MayBeNegative => true;

    protected override Tally Add(Tally tally, Problem problem, int k, double rate, double spent) =>
        problem.WeightOf[k] > 0 && (rate > 1e-20 || problem.CanHaveRate(k))
            ? new(tally.Value + (problem.WeightOf[k] * Math.Log(rate)))
            : tally;
}
