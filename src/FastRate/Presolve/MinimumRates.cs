namespace FastRate.Presolve;

/// <summary>
/// Decides whether the minimum rates can be met, from the least powers y that meet slightly lower ones. Within the
/// limits, y is an answer. Beyond them it is a proof that there is none, because y ≤ γ I(y) puts y below every
/// feasible point. Either claim is checked before it is made.
/// </summary>
internal sealed class MinimumRates<T>(Instance<T> instance, Clock clock, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // Up to this many constrained links, elimination is too quick to be worth avoiding.
    private const int QuickSize = 64;

    // Iteration gets one round for this many links, which keeps its work below that of elimination.
    private const int LinksPerRound = 4;

    // The powers have settled once none rises by more than the targets' slack over this, which is well within it.
    private const int SettledDivisor = 8;

    private readonly DenseSystem<T> system = new(clock, arena);
    private readonly Vec<T> interference = arena.Vector<T>(), compact = arena.Vector<T>();
    private readonly int[] constrained = new int[arena.MaxLinks];
    private int count;
    private bool unbounded;

    /// <summary>The least powers that meet the rates.</summary>
    public Vec<T> Least { get; } = arena.Vector<T>();

    /// <summary>Returns feasible, infeasible, or not found if the clock stopped it.</summary>
    public SolveStatus Decide()
    {
        ChooseLinks(instance.Target);
        if (!(count > QuickSize && TryIterate(count / LinksPerRound)) && !TryEliminate(instance.Target, 1 - instance.TargetSlack))
        {
            return SolveStatus.NotFound;
        }

        // Powers that overflow in the elimination pass a limit within a round for each link.
        SolveStatus status = Check();
        return status == SolveStatus.NotFound && TryIterate(count + QuickSize) ? Check() : status;
    }

    /// <summary>
    /// The same on levels. Rounds of y ← γ I(y), rounded up to a level, stay below every feasible point. So they end at the
    /// least one, or show that there is none.
    /// </summary>
    public SolveStatus DecideOn(FeasibleLevels<T> levels)
    {
        Least.Fill(0, instance.Stride);
        instance.Noise.CopyTo(interference, instance.Stride);
        while (levels.TryLift(Least, interference))
        {
            if (instance.Count > QuickSize && clock.Expired)
            {
                return SolveStatus.NotFound;
            }

            instance.SparseInterference(Least, interference);
        }

        return levels.MeetsRates(Least, interference) && levels.KeepsSums(Least) ? SolveStatus.Feasible : SolveStatus.Infeasible;
    }

    /// <summary>
    /// Finds the least powers for other γ, unchecked; or, if there are none, powers beyond the limits that stay below those γ. It
    /// returns false if the clock stopped it.
    /// </summary>
    public bool TryFind(Vec<T> targets, out bool exist)
    {
        ChooseLinks(targets);
        bool isDone = TryEliminate(targets, 1);
        exist = !unbounded;
        return isDone;
    }

    /// <summary>Why the rates were found to be infeasible.</summary>
    public Obstacle Explain(Problem problem, double powerUnit)
    {
        Span<double> least = compact.First(problem.Links);
        least.Clear();
        foreach (int k in constrained.AsSpan(0, count))
        {
            least[instance.Original[k]] = Least.At(k) * powerUnit;
        }

        Obstacle obstacle = unbounded ? new() { Kind = Obstacle.Cause.Conflict } : Obstacle.OfLimits(problem, least);
        foreach (int k in constrained.AsSpan(0, count))
        {
            if (Least.At(k) > 0)
            {
                obstacle.Involve(instance.Original[k]);
            }
        }

        return obstacle;
    }

    private SolveStatus Check()
    {
        instance.Interference(Least, interference);
        bool meets = true, isBelowAll = true;
        foreach (int k in constrained.AsSpan(0, count))
        {
            double needed = instance.Target.At(k) * interference.At(k);
            meets &= Least.At(k) >= needed * (1 - (2 * instance.TargetSlack));
            isBelowAll &= Least.At(k) <= needed * instance.Down && double.IsFinite(needed);
        }

        if (WithinLimits())
        {
            return meets ? SolveStatus.Feasible : SolveStatus.NotFound;
        }

        return isBelowAll ? SolveStatus.Infeasible : SolveStatus.NotFound;
    }

    private bool WithinLimits()
    {
        foreach (int k in constrained.AsSpan(0, count))
        {
            if (!(Least.At(k) <= instance.OwnLimit.At(k)))
            {
                return false;
            }
        }

        return Least.Sum(instance.Stride) * instance.Down <= instance.TotalPower
            && instance.Rows.Load(Least) * instance.Down <= 1;
    }

    // y ← γ I(y) rises to the least powers. Unless the rates are nearly in conflict, that is far cheaper than K³ / 3.
    private bool TryIterate(int rounds)
    {
        unbounded = false;
        Least.Fill(0, instance.Stride);
        for (int round = 0; round < rounds && !clock.Expired; round++)
        {
            instance.Interference(Least, interference);
            bool rising = false;
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                T needed = instance.Target[k] * interference[k] * (1 - instance.TargetSlack);
                rising |= T.AnyLess(Least[k] * (1 + (instance.TargetSlack / SettledDivisor)), needed);
                Least[k] = needed;
            }

            if (!rising || !WithinLimits())
            {
                return true;
            }
        }

        return false;
    }

    private void ChooseLinks(Vec<T> targets)
    {
        (count, unbounded) = (0, false);
        for (int k = 0; k < instance.Count; k++)
        {
            if (targets.At(k) > 0)
            {
                constrained[count++] = k;
            }
        }
    }

    // Solves (1 − γ A) y = γ n. A pivot that is not positive gives a direction with y ≤ γ A y instead.
    [MethodImpl(Hot)]
    private bool TryEliminate(Vec<T> targets, double share)
    {
        system.Clear(count);
        for (int i = 0; i < count; i++)
        {
            double target = targets.At(constrained[i]) * share;
            Vec<T> heard = instance.Transposed.Column(constrained[i]), row = system[i];
            row.AddScaled(-target, heard, count == instance.Count ? instance.Stride : 0);
            for (int j = 0; j < count && count < instance.Count; j++)
            {
                row.At(j) = -target * heard.At(constrained[j]);
            }

            (row.At(i), system.Right.At(i)) = (1, target * instance.Noise.At(constrained[i]));
        }

        if (!system.TryEliminate(isSymmetric: false))
        {
            return false;
        }

        unbounded = system.Solved < count;
        system.BackSubstitute();
        Least.Fill(0, instance.Stride);
        double scale = unbounded ? -2 * instance.Count : 1;
        for (int i = 0; i < system.Solved; i++)
        {
            Least.At(constrained[i]) = scale * system.Right.At(i);
        }

        if (unbounded)
        {
            Least.At(constrained[system.Solved]) = -scale;
        }

        return true;
    }
}
