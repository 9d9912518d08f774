using FastRate.Search;

namespace FastRate.Heuristics;

/// <summary>
/// Looks for good levels without a proof. It climbs from a few starts, and then keeps kicking one link to another level. The
/// others' answers make that a swap, or a chain of them. A loss is taken on at first, and ever less so.
/// </summary>
internal sealed class LevelSearch<T>(Workspace<T> workspace, Incumbent<T> incumbent)
    where T : unmanaged, ILanes<T>
{
    // More kicks than this for each pair of links, and for each link, seldom find anything.
    private const double KicksPerPair = 0.5, KicksPerLink = 8;

    // The most that a first kick may lose, as a share of a link's mean rate.
    private const double FirstLoss = 0.3;

    // Building up by the best move takes about the cube of the links. It is left out if that is over this share of the effort.
    private const double MostForBuilding = 0.25;

    private const double Noticeable = 1e-11;

    private readonly Instance<T> instance = workspace.Instance;
    private readonly LevelClimber<T> climber = incumbent.Climber.OnLevels;
    private readonly Vec<T> power = workspace.Arena.Vector<T>(), kept = workspace.Arena.Vector<T>();
    private readonly Vec<T> keptInterference = workspace.Arena.Vector<T>();
    private Dice dice;

    /// <summary>Forgets the last solve, so that one thread gives the same answer on every run.</summary>
    public void Reset(int seed) => dice = new((ulong)seed);

    /// <summary>It starts from the best so far, from all links on, from equal shares of a total, and from none on.</summary>
    [MethodImpl(Hot)]
    public void Run(double logarithms)
    {
        Reset(0);
        ClimbFrom(incumbent.Power);
        ClimbFrom(instance.Limit);
        if (instance.HasTotal)
        {
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                power[k] = instance.RoundDown(k, instance.TotalPower / instance.Count);
            }

            ClimbFrom(power);
        }

        if (Math.Pow(instance.Count, 3) < MostForBuilding * logarithms)
        {
            power.Fill(0, instance.Stride);
            climber.BuildUp(power);
            ClimbFrom(power);
        }

        KickFrom(incumbent.Power, logarithms, instance.Count * (KicksPerLink + (KicksPerPair * instance.Count)));
    }

    /// <summary>Kicks until the logarithms or the kicks are used up, and keeps the best that it passes.</summary>
    [MethodImpl(Hot)]
    public void KickFrom(Vec<T> start, double logarithms, double kicks)
    {
        if (workspace.Clock.Expired)
        {
            return;
        }

        start.CopyTo(power, instance.Stride);
        (long first, double value) = (climber.Evaluations, climber.Settle(power));
        (double best, double firstLoss) = (value, FirstLoss * Math.Abs(value) / instance.Count);
        Copy(power, climber.Interference, kept, keptInterference);
        for (double kick = 0, done = 0; done < 1 && !workspace.Clock.Expired; kick++)
        {
            int link = dice.Below(instance.Count), own = instance.LevelReaching(link, power.At(link));
            int level = dice.Below(instance.TopLevel);
            double reached = climber.Kick(power, link, own > 0 && dice.Below(2) == 0 ? 0 : level < own ? level : level + 1);
            if (reached > best + (Noticeable * Math.Abs(best)))
            {
                best = reached = climber.Settle(power);
                incumbent.Keep(power, reached);
            }

            if (reached > value - (firstLoss * (1 - done) * dice.Uniform()))
            {
                value = reached;
                Copy(power, climber.Interference, kept, keptInterference);
            }
            else
            {
                Copy(kept, keptInterference, power, climber.Interference);
            }

            done = Math.Max(kick / kicks, (climber.Evaluations - first) * (double)instance.Stride / logarithms);
        }

        ClimbFrom(incumbent.Power);
    }

    private void ClimbFrom(Vec<T> start)
    {
        if (!workspace.Clock.Expired)
        {
            start.CopyTo(power, instance.Stride);
            incumbent.Keep(power, climber.Climb(power));
        }
    }

    [MethodImpl(Inline)]
    private void Copy(Vec<T> fromPower, Vec<T> fromInterference, Vec<T> toPower, Vec<T> toInterference)
    {
        fromPower.CopyTo(toPower, instance.Stride);
        fromInterference.CopyTo(toInterference, instance.Stride);
    }
}
