using FastRate.Exact;

namespace FastRate.Discrete;

/// <summary>
/// A carrier of discrete choices as a continuous one whose rates are never lower. Its local search gives a start, and its bound
/// holds, also that of its neighbourhoods. It drops the minimum rates and the exclusive sets.
/// </summary>
internal sealed unsafe class Envelope(ChoiceCarrier carrier, Arena arena, ISubproblemSearch search)
{
    private readonly Subproblem subproblem = new(arena);

    /// <summary>One for each of the carrier's links.</summary>
    public Span<double> Power => subproblem.Power;

    public void Load()
    {
        (double scale, double gap) = carrier.Table?.Envelope ?? (1, 1);
        double top = carrier.Table is StepTable table ? table.Thresholds[^1] : double.PositiveInfinity;
        subproblem.Resize(carrier.Count);
        for (int k = 0; k < carrier.Count; k++)
        {
            ref Chooser link = ref carrier.Link(k);
            subproblem.Links[k] =
                new(link.Noise * gap, link.Weight * scale / Logarithm.Ln2, carrier.Heard(k)[k] * gap, link.Limit)
                {
                    MaxSinr = Math.Min(link.MaxSinr, top) / gap,
                };
            for (int l = 0; l < carrier.Count; l++)
            {
                subproblem.Heard(k)[l] = l == k ? 0 : carrier.Heard(k)[l] * gap;
            }

            Power[k] = link.Limit;
        }

        for (int row = 0; row < carrier.RowCount; row++)
        {
            new Span<double>(carrier.Row(row), carrier.Count).CopyTo(subproblem.AddRow());
        }
    }

    public void Improve(Clock clock) => search.Improve(subproblem, clock, looksFurther: true);

    public SubproblemResult Solve(in SubproblemPlan plan) => search.Solve(subproblem, plan);
}
