namespace FastRate.Model.Goals;

/// <summary>Σ w_k r_k.</summary>
internal sealed class SumRate : Goal
{
    public override string Name => "sum-rate";

    public override string Title => "Sum rate";

    public override string Unit => "bit/s/Hz";

    /// <summary>Even weights that are all 0 will do.</summary>
    public override void Validate(Problem problem)
    {
    }

    protected override Tally Add(Tally tally, Problem problem, int k, double rate, double spent) =>
        new(tally.Value + (problem.WeightOf[k] * rate));
}
