using FastRate.Exact;

namespace FastRate.Downlinks;

/// <summary>Local search over the stations' powers on one carrier, in full precision.</summary>
internal sealed unsafe class StationClimber<TSingle>(StationCarrier carrier, ISubproblemSearch links, Arena arena)
    where TSingle : unmanaged, ILanes<TSingle>
{
    private const int MostChoices = 4, Lanes = 16, Listed = 3, SweepsPerStation = 12;

    private readonly Subproblem subproblem = new(arena) { LacksAnchor = true };
    private readonly int[] served = new int[arena.MaxLinks], before = new int[arena.MaxLinks];

    private Annealer<TSingle> Annealer => field ??= new(arena);

    /// <summary>Takes turns to choose the users and to climb with them as links.</summary>
    public void Climb(Span<double> sent, Clock clock)
    {
        carrier.Serve(sent, served);
        for (int choice = 0; choice < MostChoices && !clock.Expired; choice++)
        {
            LoadServed(sent);
            links.Improve(subproblem, clock, looksFurther: false);
            subproblem.Power.CopyTo(sent);
            served.AsSpan(0, sent.Length).CopyTo(before);
            carrier.Serve(sent, served);
            if (served.AsSpan(0, sent.Length).SequenceEqual(before.AsSpan(0, sent.Length)))
            {
                return;
            }
        }
    }

    /// <summary>Writes the best powers of several short annealings, which know nothing of targets.</summary>
    public void Anneal(Span<double> sent, Clock clock)
    {
        Annealer.All.Load(carrier, Lanes);
        Annealer.Begin(Listed);
        (double most, int sweeps) = (double.NegativeInfinity, SweepsPerStation * carrier.Stations);
        double size = Math.Max(carrier.Serve(sent, served), carrier.FreeBound() / Lanes) / Logarithm.Ln2 / carrier.Stations;
        for (int block = 0; block < Annealer.Few.Blocks; block++)
        {
            for (int s = 0; s < sent.Length; s++)
            {
                Annealer.Few.Power(block, s) = sent[s];
                Annealer.TermsOf(block, s).Cost = Math.Min(carrier.Users[served[s]].Cost / Logarithm.Ln2, 1e30);
            }
        }

        for (int block = 0; block < Annealer.Few.Blocks; block++)
        {
            for (int sweep = 0; sweep < sweeps && !clock.Expired; sweep++)
            {
                Annealer.Sweep(block, sweep, (sweep + 1.0) / sweeps, size);
            }

            TSingle profit = Annealer.Profit(block);
            for (int lane = 0; lane < PowerLanes<TSingle>.Width; lane++)
            {
                for (int s = 0; s < sent.Length && ((float*)&profit)[lane] > most; s++)
                {
                    sent[s] = Annealer.Few.PowerIn((block * PowerLanes<TSingle>.Width) + lane, s);
                }

                most = Math.Max(most, ((float*)&profit)[lane]);
            }
        }
    }

    private void LoadServed(ReadOnlySpan<double> sent)
    {
        subproblem.Resize(sent.Length);
        sent.CopyTo(subproblem.Power);
        for (int s = 0; s < sent.Length; s++)
        {
            ref readonly User user = ref carrier.Users[served[s]];
            Span<double> heard = subproblem.Heard(s);
            new Span<double>(carrier.Heard(served[s]), sent.Length).CopyTo(heard);
            (subproblem.Links[s], heard[s]) = (
                new(user.Noise, user.Weight, heard[s], user.Limit)
                {
                    Cost = user.Cost,
                    MaxSinr = user.MaxSinr,
                    Target = user.Target
                }, 0);
        }
    }
}
