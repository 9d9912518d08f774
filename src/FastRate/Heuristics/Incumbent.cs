using FastRate.Search;

namespace FastRate.Heuristics;

/// <summary>
/// The best powers that one thread has found. Only their sum rate is shared, so no thread waits to record them.
/// </summary>
internal sealed class Incumbent<T>(Workspace<T> workspace)
    where T : unmanaged, ILanes<T>
{
    private readonly Instance<T> instance = workspace.Instance;
    private readonly Vec<T> trial = workspace.Arena.Vector<T>(), interference = workspace.Arena.Vector<T>();
    private bool climbs;

    public Climber<T> Climber { get; } = new(workspace);

    public Vec<T> Power { get; } = workspace.Arena.Vector<T>();

    /// <summary>The sum rate of <see cref="Power"/>, or −∞ if this thread has found nothing better than the others.</summary>
    public double Value { get; private set; }

    public void Reset(bool climbsFromOffers) => (Value, climbs) = (double.NegativeInfinity, climbsFromOffers);

    /// <summary>
    /// Makes a copy of any powers feasible. If they are the best so far, it climbs from them and keeps the result.
    /// </summary>
    [MethodImpl(Hot)]
    public void Offer(Vec<T> power)
    {
        power.CopyTo(trial, instance.Stride);
        double value = workspace.Feasible.Repair(trial, interference);
        if (value > workspace.Best.Value * instance.Up)
        {
            Keep(trial, value);
            if (climbs)
            {
                Keep(trial, Climber.Climb(trial, Climber<T>.Polished));
            }
        }
    }

    /// <summary>Moves any powers, however poor, to a local optimum; unless climbing is off.</summary>
    public void Explore(Vec<T> power)
    {
        if (climbs)
        {
            Climber.Climb(power, Climber<T>.Rough);
        }
    }

    /// <summary>Records feasible powers with their sum rate, if that is this thread's best.</summary>
    public void Keep(Vec<T> power, double value)
    {
        if (value > Value)
        {
            power.CopyTo(Power, instance.Stride);
            Value = value;
            workspace.Best.Raise(value);
        }
    }

    public void Polish()
    {
        Power.CopyTo(trial, instance.Stride);
        Keep(trial, Climber.Climb(trial, Climber<T>.Polished));
    }
}
