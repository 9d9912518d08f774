namespace FastRate.Model.Goals;

/// <summary>The least r_k / w_k, over the links of weight above 0.</summary>
internal sealed class MaxMin : Goal
{
    public override string Name => "max-min";

    public override string Title => "Least rate";

    public override string Unit => "bit/s/Hz";

    protected override Tally Empty => new(double.PositiveInfinity);

    protected override Tally Add(Tally tally, Problem problem, int k, double rate, double spent) =>
        problem.WeightOf[k] > 0 ? new(Math.Min(tally.Value, rate / problem.WeightOf[k])) : tally;
}
