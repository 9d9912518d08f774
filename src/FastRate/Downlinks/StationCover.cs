namespace FastRate.Downlinks;

/// <summary>
/// One neighbourhood for each station, which starts as that station alone. They grow by the station that matters most to their
/// members, where a pair that other neighbourhoods hold matters less.
/// </summary>
internal sealed unsafe class StationCover(StationCarrier whole, Arena arena)
{
    public const int MostMembers = 12;

    // Users are compared at this multiple of their SINR at full power, and count by this power of their share of the best.
    private const double Boost = 100, Focus = 5;

    // A coupling matters by this power of its share of what a user hears; and this much as much once it is held.
    private const double Loudness = 0.65, Discount = 0.5;

    private readonly NativeBuffer<double> affinities = arena.Buffer<double>(), earnings = arena.Buffer<double>();
    private readonly NativeBuffer<int> members = arena.Buffer<int>();
    private readonly int[] sizes = new int[arena.MaxLinks];
    private readonly double[] full = new double[arena.MaxLinks];

    /// <summary>The most members that any can have.</summary>
    public int Largest => Math.Min(MostMembers, whole.Stations);

    /// <summary>In the order in which they joined.</summary>
    public ReadOnlySpan<int> MembersOf(int centre) => new(members.Data + (centre * MostMembers), sizes[centre]);

    public void Reset()
    {
        int count = whole.Stations;
        members.Reserve(count * MostMembers);
        affinities.Span(count * count).Clear();
        for (int s = 0; s < count; s++)
        {
            (members.Data[s * MostMembers], sizes[s], full[s]) = (s, 1, whole.LimitOf(s));
        }

        for (int s = 0; s < count; s++)
        {
            AddAffinities(s, full.AsSpan(0, count));
        }
    }

    /// <summary>It takes one more member.</summary>
    public void Grow(int centre)
    {
        (int chosen, double most) = (0, -1);
        for (int t = 0; t < whole.Stations; t++)
        {
            double pull = Affinity(centre, t) / 2;
            foreach (int member in MembersOf(centre))
            {
                pull += Affinity(member, t);
            }

            (chosen, most) = pull > most && !MembersOf(centre).Contains(t) ? (t, pull) : (chosen, most);
        }

        foreach (int member in MembersOf(centre))
        {
            Affinity(chosen, member) = Affinity(member, chosen) *= Discount;
        }

        members.Data[(centre * MostMembers) + sizes[centre]++] = chosen;
    }

    private ref double Affinity(int s, int t) => ref affinities.Data[(s * whole.Stations) + t];

    private void AddAffinities(int s, ReadOnlySpan<double> sent)
    {
        (int first, int end, double best, double sum) = (whole.First[s], whole.First[s + 1], double.Epsilon, double.Epsilon);
        Span<double> counts = earnings.Span(end - first);
        for (int u = first; u < end; u++)
        {
            counts[u - first] = whole.Users[u].Weight * Math.Log(1 + (Boost * sent[s] / whole.Interference(u, sent)));
            best = Math.Max(best, counts[u - first]);
        }

        foreach (ref double count in counts)
        {
            sum += count = Math.Pow(count / best, Focus);
        }

        for (int u = first; u < end; u++)
        {
            double heard = whole.Interference(u, sent), worth = whole.Users[u].Weight * counts[u - first] / sum;
            for (int t = 0; t < sent.Length; t++)
            {
                double added = worth * Math.Pow(whole.Heard(u)[t] * sent[t] / heard, Loudness);
                Affinity(t, s) = Affinity(s, t) += added;
            }
        }
    }
}
