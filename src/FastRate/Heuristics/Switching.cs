using FastRate.Search;

namespace FastRate.Heuristics;

/// <summary>
/// Switches links on, off and over while that raises the sum rate. Climbing cannot do this, because a link that is off
/// is nearly always a local optimum. One scan prices a change to every link at once, from the links that are on.
/// </summary>
internal sealed class Switching<T>(Workspace<T> workspace, Effort effort)
    where T : unmanaged, ILanes<T>
{
    private const double Noticeable = 1 + 1e-9;

    // A link with less than this share of the power that it would get may be switched on.
    private const double MostShareOff = 0.3;

    // A scan does not see the powers being fitted to a total, so under one, a change that looks this good is still tried.
    private const double WorthTrying = 0.98;

    // In logarithms a link: what a scan or an evaluation costs at the least. An evaluation adds one for so many links heard.
    private const int BaseEffort = 3, LinksPerLogarithm = 4;

    private readonly Instance<T> instance = workspace.Instance;
    private readonly Vec<T> trial = workspace.Arena.Vector<T>(), interference = workspace.Arena.Vector<T>();
    private readonly Vec<T> change = workspace.Arena.Vector<T>(), outcome = workspace.Arena.Vector<T>();

    /// <summary>Makes the powers feasible, improves them in place, and returns their sum rate.</summary>
    [MethodImpl(Hot)]
    public double Improve(Vec<T> power, bool swaps)
    {
        double value = Evaluate(power);
        for (bool improved = true; improved && effort.Remains;)
        {
            improved = TrySwitchOn(power, replaced: -1, ref value) || TrySwitchOff(power, ref value);
            bool triesSwaps = swaps && !improved;
            for (int link = 0; triesSwaps && link < instance.Count; link++)
            {
                improved |= power.At(link) > 0 && effort.Remains && TrySwitchOn(power, link, ref value);
            }
        }

        return value;
    }

    // Under a total, the new link gets an equal share, and the others make room for it.
    [MethodImpl(Hot)]
    private bool TrySwitchOn(Vec<T> power, int replaced, ref double value)
    {
        power.CopyTo(trial, instance.Stride);
        if (replaced >= 0)
        {
            trial.At(replaced) = 0;
        }

        double share = Math.Min(1, instance.TotalPower / (CountOn(trial) + 1));
        T room = Math.Min(1, (instance.TotalPower - share) / (trial.Sum(instance.Stride) + Precision<T>.Tiny));
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            T wanted = T.Min(instance.Limit[k], share);
            trial[k] *= room;
            change[k] = T.IfLess(power[k], wanted * MostShareOff, wanted - trial[k], 0);
        }

        return TryBestChange(power, ref value);
    }

    [MethodImpl(Hot)]
    private bool TrySwitchOff(Vec<T> power, ref double value)
    {
        int on = CountOn(power);
        T growth = instance.TotalOnly ? on / (on - 1.0) : 1;
        for (nint k = 0; on > 1 && k < instance.Stride; k += T.Count)
        {
            trial[k] = power[k] * growth;
            change[k] = 0 - trial[k];
        }

        return on > 1 && TryBestChange(power, ref value);
    }

    /// <summary>Applies to the trial powers the one change that looks best, and keeps them if they really are better.</summary>
    [MethodImpl(Hot)]
    private bool TryBestChange(Vec<T> power, ref double value)
    {
        if (!TryScan(out int link) || !(outcome.At(link) > value * (instance.HasTotal ? WorthTrying : Noticeable)))
        {
            return false;
        }

        trial.At(link) += change.At(link);
        double reached = Evaluate(trial);
        if (!(reached > value * Noticeable))
        {
            return false;
        }

        value = reached;
        trial.CopyTo(power, instance.Stride);
        return true;
    }

    /// <summary>Sets each link's outcome to the sum rate after its change alone, and finds the best.</summary>
    [MethodImpl(Hot)]
    private bool TryScan(out int best)
    {
        instance.SparseInterference(trial, interference);
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            Links<T> links = instance.LinksAt(k);
            outcome[k] = links.Rate(trial[k] + change[k], interference[k]) - links.Rate(trial[k], interference[k]);
        }

        int on = 0;
        for (int link = 0; link < instance.Count; link++)
        {
            if (trial.At(link) > 0)
            {
                var victim = new Links<T>(instance.Weight.At(link), instance.Self.At(link), instance.HasSelf);
                T power = trial.At(link), heard = interference.At(link), noise = instance.Noise.At(link);
                Vec<T> gains = instance.Transposed.Column(link);
                for (nint k = 0; k < instance.Stride; k += T.Count)
                {
                    outcome[k] += victim.Rate(power, T.Max(T.MultiplyAdd(gains[k], change[k], heard), noise));
                }

                on++;
            }
        }

        effort.Spend(on + BaseEffort, instance.Stride);
        best = -1;
        double most = double.NegativeInfinity;
        for (int link = 0; link < instance.Count; link++)
        {
            (best, most) = change.At(link) != 0 && outcome.At(link) > most ? (link, outcome.At(link)) : (best, most);
        }

        return best >= 0;
    }

    [MethodImpl(Inline)]
    private int CountOn(Vec<T> power)
    {
        T count = 0;
        for (nint k = 0; k < instance.Stride; k += T.Count)
        {
            count += T.IfLess(0, power[k], 1, 0);
        }

        return (int)T.Sum(count);
    }

    [MethodImpl(Hot)]
    private double Evaluate(Vec<T> power)
    {
        bool repairs = instance.HasMinRates || instance.HasCaps;
        effort.Spend(BaseEffort + ((repairs ? instance.Count : CountOn(power)) / LinksPerLogarithm), instance.Stride);
        if (repairs)
        {
            return workspace.Feasible.Repair(power, interference);
        }

        workspace.Feasible.ScaleToLimits(power);
        instance.SparseInterference(power, interference);
        return instance.Objective(power, interference);
    }
}
