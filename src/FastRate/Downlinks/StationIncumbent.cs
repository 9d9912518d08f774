using FastRate.Search;

namespace FastRate.Downlinks;

/// <summary>The best powers of the stations that any thread has found.</summary>
internal sealed class StationIncumbent(StationCarrier carrier, LowerBound best, int maxLinks)
{
    private readonly Lock gate = new();
    private readonly double[] sent = new double[maxLinks], trial = new double[maxLinks];
    private readonly int[] served = new int[maxLinks];

    /// <summary>A search counts profits from this much below 0, since it takes none that is negative.</summary>
    public double Offset { get; private set; }

    /// <summary>−∞ until some powers have met the targets.</summary>
    public double Profit { get; private set; }

    public Span<double> Sent => sent.AsSpan(0, carrier.Stations);

    public void Reset(double offset)
    {
        (Offset, Profit) = (offset, carrier.HasTargets ? double.NegativeInfinity : 0);
        Sent.Clear();
    }

    public void Offer(ReadOnlySpan<double> power)
    {
        lock (gate)
        {
            power.CopyTo(trial);
            if (carrier.Serve(trial.AsSpan(0, power.Length), served) is double profit && profit > Profit)
            {
                Profit = profit;
                trial.AsSpan(0, power.Length).CopyTo(sent);
                best.Raise(profit + Offset);
            }
        }
    }
}
