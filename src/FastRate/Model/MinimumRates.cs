using FastRate.Kernels;
using FastRate.Memory;

namespace FastRate.Model;

/// <summary>
/// Decides whether the minimum rates can be met, from the least powers y that meet slightly lower ones. Within the
/// limits, y is an answer. Beyond them it is a proof that there is none, because y ≤ γ I(y) puts y below every
/// feasible point. Either claim is checked before it is made.
/// </summary>
internal sealed unsafe class MinimumRates<T>(Instance<T> instance, Clock clock, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // Up to this many constrained links, elimination is too quick to be worth avoiding or interrupting.
    private const int QuickSize = 64;

    private readonly NativeBuffer<double> system = arena.Buffer<double>();
    private readonly Vec<T> interference = arena.Vector<T>(), compact = arena.Vector<T>();
    private readonly int[] constrained = new int[arena.MaxLinks];
    private int count;
    private bool unbounded;

    /// <summary>The least powers that meet the rates.</summary>
    public Vec<T> Least { get; } = arena.Vector<T>();

    /// <summary>Returns feasible, infeasible, or not found if the clock stopped it.</summary>
    public SolveStatus Decide()
    {
        (count, unbounded) = (0, false);
        for (int k = 0; k < instance.Count; k++)
        {
            if (instance.Target.At(k) > 0)
            {
                constrained[count++] = k;
            }
        }

        if (!(count > QuickSize && TryIterate()) && !TryEliminate())
        {
            return SolveStatus.NotFound;
        }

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

    private bool WithinLimits()
    {
        foreach (int k in constrained.AsSpan(0, count))
        {
            if (!(Least.At(k) <= instance.OwnLimit.At(k)))
            {
                return false;
            }
        }

        return Least.Sum(instance.Stride) * instance.Down <= instance.Budget && instance.Rows.Load(Least) * instance.Down <= 1;
    }

    // y ← γ I(y) rises to the least powers. Unless the rates are nearly in conflict, that is far cheaper than K³ / 3.
    private bool TryIterate()
    {
        Least.Fill(0, instance.Stride);
        for (int round = 0; round < count / 4 && !clock.Expired; round++)
        {
            instance.Interference(Least, interference);
            bool rising = false;
            for (nint k = 0; k < instance.Stride; k += T.Count)
            {
                T needed = instance.Target[k] * interference[k] * (1 - instance.TargetSlack);
                rising |= T.AnyLess(Least[k] * (1 + (instance.TargetSlack / 8)), needed);
                Least[k] = needed;
            }

            if (!rising || !WithinLimits())
            {
                return true;
            }
        }

        return false;
    }

    // Solves (1 − γ A) y = γ n. A pivot that is not positive gives a direction with y ≤ γ A y instead.
    private bool TryEliminate()
    {
        Span<double> rows = system.Span(count * (count + 1));
        for (int i = 0; i < count; i++)
        {
            int k = constrained[i];
            double target = instance.Target.At(k) * (1 - instance.TargetSlack);
            Span<double> row = rows.Slice(i * (count + 1), count + 1);
            for (int j = 0; j < count; j++)
            {
                row[j] = i == j ? 1 : -target * instance.Transposed.Column(k).At(constrained[j]);
            }

            row[count] = target * instance.Noise.At(k);
        }

        int solved = 0;
        for (; solved < count && Elimination.TryEliminate(rows, count, solved); solved++)
        {
            if (count > QuickSize && clock.Expired)
            {
                return false;
            }
        }

        unbounded = solved < count;
        Elimination.BackSubstitute(rows, count, column: solved, compact.First(solved));
        Least.Fill(0, instance.Stride);
        double scale = unbounded ? -2 * instance.Count : 1;
        for (int i = 0; i < solved; i++)
        {
            Least.At(constrained[i]) = scale * compact.At(i);
        }

        if (unbounded)
        {
            Least.At(constrained[solved]) = -scale;
        }

        return true;
    }
}
