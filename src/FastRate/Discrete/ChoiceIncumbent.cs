using FastRate.Search;

namespace FastRate.Discrete;

/// <summary>The best choices that any thread has found, as powers.</summary>
internal sealed class ChoiceIncumbent(ChoiceCarrier carrier, Workspace workspace)
{
    private readonly Lock gate = new();
    private readonly double[] best = new double[workspace.Arena.MaxLinks];
    private IChoiceClimber climber = null!;
    private bool climbs;

    /// <summary>A search counts profits from this much below 0, since it takes none that is negative.</summary>
    public double Offset { get; private set; }

    /// <summary>−∞ until some choices keep the ranges and minimum rates.</summary>
    public double Profit { get; private set; }

    public Span<double> Power => best.AsSpan(0, carrier.Count);

    public void Reset(double offset, IChoiceClimber repairs, bool mayClimb) =>
        (Offset, Profit, climber, climbs) = (offset, double.NegativeInfinity, repairs, mayClimb);

    /// <summary>It changes the powers.</summary>
    public void Offer(Span<double> power)
    {
        lock (gate)
        {
            if (climber.Improve(power, climbs ? 0 : -1, workspace.Clock) is double profit && profit > Profit)
            {
                Profit = profit;
                power.CopyTo(Power);
                workspace.Best.Raise(profit + Offset);
            }
        }
    }
}
