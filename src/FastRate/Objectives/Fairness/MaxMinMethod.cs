using System.Numerics.Tensors;
using FastRate.Presolve;
using FastRate.Search;

namespace FastRate.Objectives.Fairness;

/// <summary>
/// Max-min fairness. A level t asks each link for the rate t w, which the least powers decide. Any powers y beyond a limit bound
/// the level: if no link has more than t w or its minimum rate, then y ≤ γ I(y) puts y below all powers that reach t.
/// </summary>
internal sealed class MaxMinMethod<T>(Workspace<T> workspace, Normaliser<T> normaliser) : IDirectMethod<T>
    where T : unmanaged, ILanes<T>
{
    private const int MostTrials = 200;

    // An interval narrower than this share of its end holds only a few doubles.
    private const double Unsplittable = 1e-15;

    // Guesses may creep, so they must halve the interval once in this many trials.
    private const int TrialsToHalve = 3;

    // A level stays this share of the gap from the ends, so that a trial just past the optimum closes the gap.
    private const double GapShare = 0.9;

    // While no level above 0 is known to be feasible there is no geometric mean, so the upper end is divided by this.
    private const int Descent = 16;

    // Keeps a target finite where self-interference puts it out of reach.
    private const double LeastHeadroom = 1e-16;

    private readonly Instance<T> instance = workspace.Instance;
    private readonly Vec<T> targets = workspace.Arena.Vector<T>(), trial = workspace.Arena.Vector<T>();
    private readonly Vec<T> interference = workspace.Arena.Vector<T>(), levels = workspace.Arena.Vector<T>();
    private readonly Vec<T> lastLeast = workspace.Arena.Vector<T>();
    private Vec<T> best;

    // What is proved, in nats; and the levels that were found too low and too high, proved or not.
    private double value, bound, low, high;

    private double lastLevel;

    private double Unit => 1 / (Logarithm.Ln2 * normaliser.WeightUnit);

    public SearchState Solve(in SearchPlan plan, Tolerance tolerance, bool proves, Vec<T> power)
    {
        Begin(power);
        (long trials, double guess, double widthBefore) = (0, double.NaN, double.PositiveInfinity);
        for (double gap; bound - value > (gap = tolerance.Within(value * Unit) / Unit) && high - low > Unsplittable * high
            && double.IsFinite(bound);)
        {
            if (trials == MostTrials || workspace.Clock.Expired
                || (trials == plan.NodeLimit && workspace.Clock.Stop(SolveStatus.NodeLimit)))
            {
                break;
            }

            // Near an end, a guess steps past the optimum, to close the other side too.
            bool trusts = guess > low - gap && guess < high + gap
                && (trials % TrialsToHalve != TrialsToHalve - 1 || high - low < widthBefore / 2);
            double step = Math.Min(GapShare * gap, (high - low) / 2),
                level = trusts ? Math.Min(Math.Max(guess, low + step), high - step)
                : low > 0 ? Math.Sqrt(low) * Math.Sqrt(high)
                : high / Descent;
            widthBefore = trials++ % TrialsToHalve == TrialsToHalve - 1 ? high - low : widthBefore;
            guess = Try(level > low && level < high ? level : (low + high) / 2);
            if (plan.Observer is { IsDue: true })
            {
                plan.Observer.Observe(value * Unit, new(bound * Unit * instance.Up, trials));
            }
        }

        return new(bound * Unit * instance.Up, trials);
    }

    private void Begin(Vec<T> power)
    {
        (best, value, lastLevel) = (power, double.NegativeInfinity, 0);
        Offer(power);
        Offer(instance.HasMinRates ? workspace.Feasible.Anchor : instance.Limit);
        SetLevels(instance.Limit, instance.Noise, withCaps: true);
        bound = LeastLevel() * instance.Up;
        (low, high) = (value, bound);
    }

    /// <summary>Returns a guess at the optimum; NaN if it has none.</summary>
    private double Try(double level)
    {
        for (int k = 0; k < instance.Count; k++)
        {
            double sinr = Logarithm.SinrForRate(level * instance.Weight.At(k) / Logarithm.Ln2);
            double needed = NormalLink.TargetFor(sinr, instance.Self.At(k), LeastHeadroom);
            targets.At(k) = Math.Max(needed, instance.Target.At(k) * (1 - instance.TargetSlack));
        }

        if (!workspace.MinimumRates.TryFind(targets, out bool exist))
        {
            return double.NaN;
        }

        Vec<T> least = workspace.MinimumRates.Least;
        double load = workspace.Feasible.Load(least);
        Offer(least);
        BoundBy(least, exist ? load : 0);
        (low, high) = exist && load <= 1 ? (level, high) : (low, level);
        (low, high) = (Math.Max(low, value), Math.Min(high, bound));
        double guess = exist && lastLevel > 0 ? Extrapolate(level, least) : double.NaN;
        if (exist)
        {
            lastLevel = level;
            least.CopyTo(lastLeast, instance.Stride);
        }

        return guess;
    }

    // The inverse of what the least powers take of a limit is nearly linear in 1 / SINR, even just before they grow without
    // bound.
    private double Extrapolate(double level, Vec<T> least)
    {
        double now = 1 / Logarithm.SinrForRate(level / Logarithm.Ln2),
            before = 1 / Logarithm.SinrForRate(lastLevel / Logarithm.Ln2), last = 0;
        void Meet(double used, double usedBefore)
        {
            double slope = ((1 / used) - (1 / usedBefore)) / (now - before), full = now + ((1 - (1 / used)) / slope);
            last = slope > 0 && full > last ? full : last;
        }

        Meet(least.Sum(instance.Stride) / instance.TotalPower, lastLeast.Sum(instance.Stride) / instance.TotalPower);
        for (int k = 0; k < instance.Count; k++)
        {
            Meet(least.At(k) * instance.InverseLimit.At(k), lastLeast.At(k) * instance.InverseLimit.At(k));
        }

        for (int row = 0; row < instance.Rows.Count; row++)
        {
            Meet(instance.Rows.Use(row, least), instance.Rows.Use(row, lastLeast));
        }

        return Logarithm.OfOnePlus(1 / last);
    }

    private void Offer(Vec<T> power)
    {
        Scale(power, 1 / Math.Max(workspace.Feasible.Load(power), 1));
        workspace.Feasible.MakeFeasible(trial, interference);
        SetLevels(trial, interference, withCaps: true);
        if (LeastLevel() is double reached && reached > value)
        {
            value = reached;
            trial.CopyTo(best, instance.Stride);
        }
    }

    /// <summary>
    /// From least powers that are scaled up until they pass a limit; or from a direction, whose load is given as 0.
    /// </summary>
    private void BoundBy(Vec<T> power, double load)
    {
        Scale(power, load > 0 ? Math.Max(instance.Up * instance.Up / load, 1) : 1);
        instance.Interference(trial, interference);
        SetLevels(trial, interference, withCaps: false);
        double largest = 0;
        for (int k = 0; k < instance.Count; k++)
        {
            bool isBelowMinimum = trial.At(k) <= instance.Target.At(k) * interference.At(k) * instance.Down;
            largest = Math.Max(largest, !(trial.At(k) >= 0) ? double.NaN : isBelowMinimum ? 0 : levels.At(k));
        }

        // Written so that a NaN proves nothing.
        bound = workspace.Feasible.Load(trial) * instance.Down > 1 && largest * instance.Up < bound
            ? largest * instance.Up
            : bound;
    }

    private void Scale(Vec<T> power, T factor)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            trial[k] = power[k] * factor;
        }
    }

    // r / w, which is infinite for a link without a weight.
    [MethodImpl(Hot)]
    private void SetLevels(Vec<T> power, Vec<T> heard, bool withCaps)
    {
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T weight = instance.Weight[k],
                rate = withCaps ? instance.RateAt(k, power[k], heard[k]) : instance.LinksAt(k).Rate(power[k], heard[k]);
            levels[k] = T.IfLess(0, weight, rate / (weight * weight), double.PositiveInfinity);
        }
    }

    private double LeastLevel() => TensorPrimitives.Min<double>(levels.First(instance.Count));
}
