namespace FastRate.Discrete;

/// <summary>Local search over power levels. Each link in turn takes its best level, and a kick changes two at random.</summary>
internal sealed unsafe class LevelWalker(ChoiceCarrier carrier, Arena arena) : IChoiceClimber
{
    /// <summary>The bits by which a rate may fall short. It is well within what we promise.</summary>
    public const double Shortfall = 1e-10;

    // A smaller share of the profit is rounding, not a gain.
    private const double LeastGain = 1e-12;
    private const int MostSweeps = 50;

    private readonly int* levels = arena.Zeros<int>(arena.MaxLinks), best = arena.Zeros<int>(arena.MaxLinks);
    private readonly double* sent = arena.Zeros<double>(arena.MaxLinks), heard = arena.Zeros<double>(arena.MaxLinks);
    private Dice dice;

    public void Reseed(int seed) => dice = new((ulong)seed);

    public double Improve(Span<double> power, int kicks, Clock clock)
    {
        const double Nearly = 1 + 1e-6;
        int count = carrier.Count;
        for (int k = 0; k < count; k++)
        {
            levels[k] = carrier.Levels!.LevelAt(power[k] * Nearly, carrier.Link(k).Full);
        }

        double most = double.NegativeInfinity;
        for (int kick = -1; kick < Math.Max(kicks, 0) && (kick < 0 || (count > 0 && !clock.Expired)); kick++)
        {
            int first = kick < 0 ? 0 : Kick();
            if (TryRepair(first) && (kicks < 0 ? ProfitWith(0, 0) : Climb(first, clock)) is double reached && reached > most)
            {
                most = reached;
                new Span<int>(levels, count).CopyTo(new(best, count));
            }
            else if (double.IsInfinity(most))
            {
                return most;
            }
        }

        for (int k = 0; k < count; k++)
        {
            power[k] = carrier.PowerOf(k, best[k]);
        }

        return most;
    }

    private int Kick()
    {
        new Span<int>(best, carrier.Count).CopyTo(new(levels, carrier.Count));
        (int one, int other) = (dice.Below(carrier.Count), dice.Below(carrier.Count));
        levels[other] = dice.Below(carrier.Link(other).Most + 1);
        levels[one] = levels[one] > 0 ? dice.Below(levels[one]) : 1 + dice.Below(carrier.Link(one).Most);
        return one;
    }

    /// <summary>
    /// Keeps as much of each level as the limits let it. If that misses a minimum rate, it takes the least levels.
    /// </summary>
    private bool TryRepair(int first)
    {
        for (int attempt = 0; attempt < 2; attempt++)
        {
            for (int k = 0; k < carrier.Count; k++)
            {
                sent[k] = carrier.PowerOf(k, Math.Min(carrier.Link(k).Least, carrier.Levels!.Top));
            }

            for (int turn = 0, k = first; turn < carrier.Count; turn++, k = (k + 1) % carrier.Count)
            {
                int least = carrier.Link(k).Least,
                    level = Math.Max(attempt == 0 ? Math.Min(levels[k], carrier.Link(k).Most) : 0, least);
                while (level >= least && !Allows(k, level))
                {
                    level--;
                }

                if (level < least)
                {
                    return false;
                }

                sent[k] = carrier.PowerOf(k, levels[k] = level);
            }

            if (TryLift())
            {
                return true;
            }
        }

        return false;
    }

    private bool TryLift()
    {
        for (bool hasRisen = true; hasRisen;)
        {
            hasRisen = false;
            for (int k = 0; k < carrier.Count; k++)
            {
                heard[k] = carrier.Interference(k, sent);
                while (carrier.Link(k).MinRate > 0 && carrier.Rate(k, sent[k], heard[k]) < carrier.Link(k).MinRate - Shortfall)
                {
                    if (!Allows(k, levels[k] + 1))
                    {
                        return false;
                    }

                    (sent[k], hasRisen) = (carrier.PowerOf(k, ++levels[k]), true);
                }
            }
        }

        return true;
    }

    // The link that was kicked moves last. What is heard is worked out afresh for each sweep, since taking out a loud link
    // cancels.
    [MethodImpl(Hot)]
    private double Climb(int kicked, Clock clock)
    {
        double profit = carrier.Count > 0 ? ProfitWith(0, 0) : 0;
        for (int sweep = 0, moves = 1; moves > 0 && sweep < MostSweeps && !clock.Expired; sweep++)
        {
            moves = 0;
            for (int turn = 1; turn <= carrier.Count && (turn % 64 > 0 || !clock.Expired); turn++)
            {
                int k = (kicked + turn) % carrier.Count, before = levels[k], chosen = before;
                double most = profit + (LeastGain * Math.Abs(profit));
                for (int level = carrier.Link(k).Least; level <= carrier.Link(k).Most; level++)
                {
                    double reached =
                        level != before && Allows(k, level) ? ProfitWith(k, carrier.PowerOf(k, level) - sent[k]) : most;
                    (chosen, most) = reached > most ? (level, reached) : (chosen, most);
                }

                if (chosen != before)
                {
                    Move(k, chosen);
                    (profit, moves) = (most, moves + 1);
                }
            }

            if (moves > 0 && (!TryLift() || double.IsInfinity(profit = ProfitWith(0, 0))))
            {
                return double.NegativeInfinity;
            }
        }

        return profit;
    }

    private void Move(int k, int level)
    {
        double change = carrier.PowerOf(k, levels[k] = level) - sent[k];
        sent[k] = carrier.PowerOf(k, level);
        for (int j = 0; j < carrier.Count; j++)
        {
            heard[j] += j == k ? 0 : carrier.Heard(j)[k] * change;
        }
    }

    // −∞ if it misses a minimum rate.
    [MethodImpl(Hot)]
    private double ProfitWith(int mover, double change)
    {
        double sum = 0;
        for (int k = 0; k < carrier.Count; k++)
        {
            ref Chooser link = ref carrier.Link(k);
            double power = sent[k] + (k == mover ? change : 0);
            double interference =
                k == mover ? heard[k] : double.MaxNative(heard[k] + (carrier.Heard(k)[mover] * change), link.Noise);
            double rate = power > 0 ? carrier.Rate(k, power, interference) : 0;
            sum += rate < link.MinRate - Shortfall ? double.NegativeInfinity : (link.Weight * rate) - (link.Cost * power);
        }

        return sum;
    }

    private bool Allows(int k, int level)
    {
        bool allows = level <= carrier.Link(k).Most;
        for (int l = 0; allows && level > 0 && carrier.HasSets && l < carrier.Count; l++)
        {
            allows = !(sent[l] > 0 && carrier.Conflict(k, l));
        }

        for (int row = 0; allows && level > 0 && row < carrier.RowCount; row++)
        {
            double use = 0;
            for (int l = 0; l < carrier.Count && carrier.Row(row)[k] > 0; l++)
            {
                use += carrier.Row(row)[l] * (l == k ? carrier.PowerOf(k, level) : sent[l]);
            }

            allows = use <= 1 + (LevelList.Leeway / 2);
        }

        return allows;
    }
}
