using FastRate.Search;

namespace FastRate.Heuristics;

/// <summary>
/// Moves one link at a time to a better level. It looks again only at the links that a move has disturbed, so the answer to a
/// kick costs a few passes over the receivers, however large the network.
/// </summary>
internal sealed class LevelClimber<T>(Workspace<T> workspace)
    where T : unmanaged, ILanes<T>
{
    private const double Noticeable = 1e-12;

    // A move disturbs the links whose interference it changes by this share, and those that could do as much to its own.
    private const double Disturbing = 0.1;

    // A link tries the levels this far from its own, beside the lowest and the highest.
    private const int Reach = 2;

    private readonly Instance<T> instance = workspace.Instance;
    private readonly FeasibleLevels<T> feasible = workspace.Feasible.Levels;
    private readonly Vec<T> interference = workspace.Arena.Vector<T>(), trial = workspace.Arena.Vector<T>();
    private readonly Vec<T> disturbed = workspace.Arena.Vector<T>();

    /// <summary>The objectives that it has worked out, each of which is a logarithm a link.</summary>
    public long Evaluations { get; private set; }

    /// <summary>That of the powers that it worked on last.</summary>
    public Vec<T> Interference => interference;

    /// <summary>Makes the powers feasible and improves them until no link can do better. It returns their objective.</summary>
    [MethodImpl(Hot)]
    public double Climb(Vec<T> power)
    {
        double value = Settle(power);
        for (double before = double.NegativeInfinity; value > before && !workspace.Clock.Expired;)
        {
            disturbed.Fill(1, instance.Stride);
            before = value;
            value = Descend(power, value, held: -1);
            value = value > before ? Settle(power) : value;
        }

        return value;
    }

    /// <summary>Makes the powers feasible, and returns their objective without the roundings of many moves.</summary>
    public double Settle(Vec<T> power)
    {
        disturbed.Fill(0, instance.Stride);
        Evaluations += 1 + (instance.Count / Effort.LinksPerLogarithm);
        return workspace.Feasible.Repair(power, interference);
    }

    /// <summary>Forces a link to a level, lets the others answer, and then frees it. It returns about the objective.</summary>
    /// <param name="power">Feasible, and the cause of <see cref="Interference"/>.</param>
    /// <param name="link">The link.</param>
    /// <param name="level">Its new level.</param>
    [MethodImpl(Hot)]
    public double Kick(Vec<T> power, int link, int level)
    {
        double change = instance.LevelOf(link, level) - power.At(link);
        power.At(link) = instance.LevelOf(link, level);
        instance.Follow(link, change, power, interference, trial);
        Adopt(link, change);
        if (!feasible.KeepsSums(power) || !feasible.MeetsRates(power, interference))
        {
            feasible.MakeFeasible(power, interference, spared: link);
            disturbed.Fill(1, instance.Stride);
            Evaluations += 1 + (instance.Count / Effort.LinksPerLogarithm);
        }

        Evaluations++;
        double value = Descend(power, instance.Objective(power, interference), held: link);
        disturbed.At(link) = 1;
        return Descend(power, value, held: -1);
    }

    /// <summary>Makes the powers feasible, and then always the one move that gains the most.</summary>
    [MethodImpl(Hot)]
    public void BuildUp(Vec<T> power)
    {
        for (double value = Settle(power); !workspace.Clock.Expired;)
        {
            (int best, double bestPower) = (-1, 0);
            for (int link = 0; link < instance.Count; link++)
            {
                double one = BestPower(power, link, ref value);
                (best, bestPower) = one != power.At(link) ? (link, one) : (best, bestPower);
            }

            if (best < 0)
            {
                return;
            }

            Move(power, best, bestPower);
        }
    }

    [MethodImpl(Hot)]
    private double Descend(Vec<T> power, double value, int held)
    {
        for (bool moved = true; moved;)
        {
            moved = false;
            for (int link = 0; link < instance.Count; link++)
            {
                if (disturbed.At(link) > 0 && link != held)
                {
                    if (workspace.Clock.Expired)
                    {
                        return value;
                    }

                    disturbed.At(link) = 0;
                    double best = BestPower(power, link, ref value);
                    moved |= best != power.At(link);
                    Move(power, link, best);
                }
            }
        }

        return value;
    }

    // Raises the value to what the power that it returns gives.
    [MethodImpl(Hot)]
    private double BestPower(Vec<T> power, int link, ref double value)
    {
        double present = power.At(link), best = present, last = present;
        int own = instance.LevelReaching(link, present), top = instance.TopLevel;
        for (int level = 0; level <= top; level = Math.Max(level + 1, level < own + Reach ? own - Reach : top))
        {
            double one = power.At(link) = instance.LevelOf(link, level);
            if (one != present && one != last && (one < present || feasible.KeepsSums(power)))
            {
                instance.Follow(link, one - present, power, interference, trial);
                (last, Evaluations) = (one, Evaluations + 1);
                double reached = feasible.MeetsRates(power, trial) ? instance.Objective(power, trial) : double.NegativeInfinity;
                (best, value) = reached > value + (Noticeable * Math.Abs(value)) ? (one, reached) : (best, value);
            }
        }

        power.At(link) = present;
        return best;
    }

    [MethodImpl(Inline)]
    private void Move(Vec<T> power, int link, double next)
    {
        double change = next - power.At(link);
        if (change != 0)
        {
            power.At(link) = next;
            instance.Follow(link, change, power, interference, trial);
            Adopt(link, change);
        }
    }

    // Takes the trial's interference. Power that a sum gets back may suit any link.
    [MethodImpl(Hot)]
    private void Adopt(int link, double change)
    {
        Vec<T> heard = instance.Transposed.Column(link);
        T own = change < 0 && (instance.HasTotal || instance.HasRows) ? -1 : trial.At(link) * Disturbing;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T marks = T.IfLess(own, heard[k] * instance.Limit[k], 1, disturbed[k]);
            disturbed[k] = T.IfLess(trial[k] * Disturbing, T.Abs(trial[k] - interference[k]), 1, marks);
            interference[k] = trial[k];
        }
    }
}
