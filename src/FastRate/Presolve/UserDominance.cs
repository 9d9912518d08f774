namespace FastRate.Presolve;

/// <summary>
/// Finds users that are never their station's best. A user with a weight w_v ≥ w_u earns at least as much as u wherever
/// I_v / w_v ≤ I_u / w_u. If a blend of such users hears less than u at all powers, then at any powers one of them does.
/// </summary>
internal sealed class UserDominance<T>(Instance<T> instance, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // A blend is made of the first few that hear less noise, which keeps the work linear in a station's users.
    private const int MostInBlend = 4, Halvings = 5;

    // The most that is sent on behalf of each link: a station's power counts once, and not at all for its own users.
    private readonly Vec<T> sent = arena.Vector<T>();

    // What the blend and a newcomer to it hear of each link, less what the user does.
    private readonly Vec<T> blend = arena.Vector<T>(), newcomer = arena.Vector<T>();
    private readonly bool[] isKept = new bool[arena.MaxLinks];

    /// <summary>Takes them out of the instance, and tells whether there were any.</summary>
    public bool TryDropUsers(Stations<T> stations)
    {
        Span<bool> kept = isKept.AsSpan(0, instance.Count);
        kept.Fill(true);
        sent.Fill(0, instance.Stride);
        for (int link = 0; link < instance.Count; link++)
        {
            sent.At(link) = stations.IsFirst(link) ? instance.Limit.At(link) : 0;
        }

        for (int user = 0; user < instance.Count; user++)
        {
            int station = stations.FirstOf(user);
            sent.At(station) = 0;
            kept[user] = !IsDominated(user, stations.UsersFrom(station));
            sent.At(station) = instance.Limit.At(station);
        }

        bool any = kept.Contains(false);
        if (any)
        {
            instance.KeepOnly(kept);
        }

        return any;
    }

    [MethodImpl(Hot)]
    private bool IsDominated(int user, Stations<T>.Users mates)
    {
        (int members, double noise, double weight) = (0, 0, instance.Weight.At(user));
        foreach (int mate in mates)
        {
            double scale = weight / instance.Weight.At(mate) * instance.Up;
            double moreNoise = (instance.Noise.At(mate) * scale) - (instance.Noise.At(user) * instance.Down);
            if (!isKept[mate] || instance.Weight.At(mate) < weight || !(moreNoise < 0))
            {
                continue;
            }

            for (nint l = 0; l < instance.Stride; l += T.Count)
            {
                newcomer[l] = sent[l]
                    * ((instance.Transposed.Column(mate)[l] * scale) - (instance.Transposed.Column(user)[l] * instance.Down));
            }

            double share = members == 0 ? 1 : BestShare(moreNoise - noise);
            noise = (share * moreNoise) + ((1 - share) * noise);
            if (Blend(share) * instance.Up <= -noise)
            {
                return true;
            }

            if (++members == MostInBlend)
            {
                break;
            }
        }

        return false;
    }

    /// <summary>Returns the most by which the blend can hear more than the user, noise aside.</summary>
    [MethodImpl(Hot)]
    private double Blend(double share)
    {
        T excess = 0;
        for (nint l = 0; l < instance.Stride; l += T.Count)
        {
            blend[l] = share == 1 ? newcomer[l] : (share * newcomer[l]) + ((1 - share) * blend[l]);
            excess += T.Max(blend[l], 0);
        }

        return T.Sum(excess);
    }

    // That excess is convex in the newcomer's share.
    [MethodImpl(Hot)]
    private double BestShare(double noiseSlope)
    {
        double share = 0.5, step = 0.25;
        for (int halving = 0; halving < Halvings; halving++, step /= 2)
        {
            T slope = 0;
            for (nint l = 0; l < instance.Stride; l += T.Count)
            {
                T change = newcomer[l] - blend[l];
                slope += T.IfLess(0, T.MultiplyAdd(share, change, blend[l]), change, 0);
            }

            share += T.Sum(slope) + noiseSlope > 0 ? -step : step;
        }

        return share;
    }
}
