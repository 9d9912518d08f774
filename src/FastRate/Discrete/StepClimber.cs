using System.Numerics.Tensors;

namespace FastRate.Discrete;

/// <summary>
/// Local search over the steps of a rate table. A climb raises the link that gains the most for the room that it takes, until
/// none can rise. A kick gives one link another step, and the others as much of theirs as is left.
/// </summary>
internal sealed unsafe class StepClimber<T>(ChoiceCarrier carrier, Arena arena) : IChoiceClimber
    where T : unmanaged, ILanes<T>
{
    private readonly Tableau<T> tableau = new(carrier, arena);
    private readonly int* steps = arena.Zeros<int>(arena.MaxLinks), best = arena.Zeros<int>(arena.MaxLinks);
    private readonly int* wanted = arena.Zeros<int>(arena.MaxLinks);
    private readonly double* trial = arena.Zeros<double>(arena.MaxLinks);
    private Dice dice;

    private StepTable Table => carrier.Table!;

    public void Reseed(int seed) => dice = new((ulong)seed);

    public double Improve(Span<double> power, int kicks, Clock clock)
    {
        int count = carrier.Count;
        power.CopyTo(new(trial, count));
        for (int k = 0; k < count; k++)
        {
            wanted[k] = StepOf(k);
        }

        if (!TryBuild(first: 0, stride: 1))
        {
            return double.NegativeInfinity;
        }

        double most = kicks < 0 ? Profit() : Climb(taboo: -1, clock);
        new Span<int>(steps, count).CopyTo(new(best, count));
        for (int kick = 0; kick < kicks && count > 0 && !clock.Expired; kick++)
        {
            if (Kick(clock) is double reached && reached >= most)
            {
                most = reached;
                new Span<int>(steps, count).CopyTo(new(best, count));
            }
        }

        Export(power);
        return most;
    }

    [MethodImpl(Inline)]
    private int StepOf(int k) =>
        trial[k] > 0 ? Table.StepAt(trial[k] / (carrier.Interference(k, trial) + (carrier.Heard(k)[k] * trial[k]))) : 0;

    private double Kick(Clock clock)
    {
        int count = carrier.Count, k = dice.Below(count);
        new Span<int>(best, count).CopyTo(new(wanted, count));
        ref Chooser link = ref carrier.Link(k);
        float kind = dice.Uniform();
        wanted[k] =
            kind < 0.15f ? 0 : kind < 0.3f ? dice.Below(link.Most + 1) : best[k] + (kind < 0.65f ? 1 : -1) * (1 + dice.Below(2));
        for (int other = 0; other < count; other++)
        {
            wanted[other] -= other != k && wanted[k] > best[k] && dice.Below(count) < 2 ? 1 + dice.Below(2) : 0;
        }

        TryBuild(k, dice.Below(2) == 0 ? 1 : count - 1);
        Climb(taboo: k, clock);
        return wanted[k] < best[k] ? Climb(taboo: -1, clock) : Profit();
    }

    /// <summary>
    /// Gives each link its least step, and then in turn as much of the one that is wanted as there is room for.
    /// </summary>
    [MethodImpl(Hot)]
    private bool TryBuild(int first, int stride)
    {
        tableau.Reset();
        new Span<int>(steps, carrier.Count).Clear();
        for (int k = 0; k < carrier.Count; k++)
        {
            if (carrier.Link(k).Least > 0 && RaiseTowards(k, carrier.Link(k).Least) < carrier.Link(k).Least)
            {
                return false;
            }
        }

        for (int turn = 0, k = first; turn < carrier.Count; turn++, k = (k + stride) % carrier.Count)
        {
            RaiseTowards(k, wanted[k]);
        }

        return true;
    }

    [MethodImpl(Inline)]
    private int RaiseTowards(int k, int step)
    {
        step = Math.Min(step, carrier.Link(k).Most);
        if (step > steps[k] && !IsBlocked(k))
        {
            for (double load = tableau.LoadAlone(k); step > steps[k] && !(tableau.ExtraFor(k, Aim(step)) * load <= 1);)
            {
                step--;
            }

            if (step > steps[k])
            {
                tableau.Raise(k, Aim(steps[k] = step));
            }
        }

        return steps[k];
    }

    [MethodImpl(Hot)]
    private double Climb(int taboo, Clock clock)
    {
        const int QuickLinks = 32;
        ReadOnlySpan<double> rates = Table.Rates;
        while (carrier.Count <= QuickLinks || !clock.Expired)
        {
            tableau.Survey();
            (int chosen, int target, double most) = (-1, 0, 0);
            for (int k = 0; k < carrier.Count; k++)
            {
                ref Chooser link = ref carrier.Link(k);

                // A step that costs more than it brings may lead to one that does not.
                for (int step = steps[k] + 1; step <= link.Most && k != taboo; step++)
                {
                    double extra = tableau.ExtraFor(k, Aim(step)), room = extra * tableau.LoadOf(k);
                    double gain = (link.Weight * (rates[step] - rates[steps[k]])) - (extra * tableau.CostOf(k));
                    (chosen, target, most) =
                        room <= 1 && gain > most * room && !IsBlocked(k) ? (k, step, gain / room) : (chosen, target, most);
                    if (!(room <= 1) || gain > 0)
                    {
                        break;
                    }
                }
            }

            if (chosen < 0)
            {
                break;
            }

            tableau.Raise(chosen, Aim(steps[chosen] = target));
        }

        return Profit();
    }

    [MethodImpl(Inline)]
    private double Aim(int step) => Table.Thresholds[step] * StepTable.Aim;

    [MethodImpl(Inline)]
    private bool IsBlocked(int k)
    {
        bool isBlocked = false;
        for (int l = 0; carrier.HasSets && steps[k] == 0 && l < carrier.Count; l++)
        {
            isBlocked |= steps[l] > 0 && carrier.Conflict(k, l);
        }

        return isBlocked;
    }

    private double Profit()
    {
        double sum = 0;
        for (int k = 0; k < carrier.Count; k++)
        {
            sum += (carrier.Link(k).Weight * Table.Rates[steps[k]]) - (carrier.Link(k).Cost * tableau.Power(k));
        }

        return sum;
    }

    // Where a limit leaves no room for the margin, only its own links go without, if that will do.
    private void Export(Span<double> power)
    {
        foreach (double share in (ReadOnlySpan<double>)[carrier.Margin, StepTable.Aim])
        {
            bool isFinite = true;
            tableau.Reset();
            for (int k = 0; k < carrier.Count && isFinite; k++)
            {
                if (best[k] > 0 && (isFinite = double.IsFinite(tableau.ExtraFor(k, Table.Thresholds[best[k]] * share))))
                {
                    tableau.Raise(k, Table.Thresholds[best[k]] * share);
                }
            }

            for (int k = 0; k < carrier.Count; k++)
            {
                trial[k] = Math.Min(tableau.Power(k), carrier.Link(k).Limit);
            }

            if (isFinite && (tableau.Fits(1) || ReachesWithinRows()))
            {
                break;
            }
        }

        new Span<double>(trial, carrier.Count).CopyTo(power);
    }

    private bool ReachesWithinRows()
    {
        for (int row = 0; row < carrier.RowCount; row++)
        {
            double use = TensorPrimitives.Dot<double>(new(carrier.Row(row), carrier.Count), new(trial, carrier.Count));
            for (int k = 0; k < carrier.Count && use > 1; k++)
            {
                trial[k] /= carrier.Row(row)[k] > 0 ? use : 1;
            }
        }

        bool reaches = true;
        for (int k = 0; k < carrier.Count; k++)
        {
            double heard = carrier.Interference(k, trial) + (carrier.Heard(k)[k] * trial[k]);
            reaches &= trial[k] >= Aim(best[k]) * heard;
        }

        return reaches;
    }
}
