namespace FastRate.Downlinks;

/// <summary>
/// Many small downlinks side by side in single precision, one a lane, each with a power for every station. A lane is worth the
/// sum of what each station's best user makes of those. Nothing is proved here. Powers and weights are at most 1.
/// </summary>
internal sealed unsafe class PowerLanes<T>(Arena arena)
    where T : unmanaged, ILanes<T>
{
    // Sums of numbers up to the first neither overflow nor fade. A coupling below the second, over the noise, is not heard.
    private const double Largest = 1e30, Inaudible = 1e-8;

    // A power that just reached its cap in singles might end a hair under it, and would then have to be lifted.
    private const double AboveCap = 1.002;

    private readonly NativeBuffer<T> couplings = arena.Buffer<T>(), powers = arena.Buffer<T>();
    private readonly NativeBuffer<Listener> listeners = arena.Buffer<Listener>();
    private readonly int* first = arena.Zeros<int>(arena.MaxLinks + 1);

    public static int Width => 2 * T.Count;

    public int Stations { get; private set; }

    public int Users { get; private set; }

    public int Blocks { get; private set; }

    public ReadOnlySpan<int> First => new(first, Stations + 1);

    /// <summary>Every user of every lane must then be set.</summary>
    public void Resize(ReadOnlySpan<int> firstUsers, int lanes, int roomForUsers = 0)
    {
        (Stations, Users, Blocks) = (firstUsers.Length - 1, firstUsers[^1], (lanes + Width - 1) / Width);
        firstUsers.CopyTo(new(first, firstUsers.Length));
        couplings.Reserve((long)Blocks * Stations * Math.Max(Users, roomForUsers));
        listeners.Reserve(Blocks * Math.Max(Users, roomForUsers));
        powers.Span(Blocks * Stations).Clear();
    }

    /// <summary>Empties every lane. Once the users are set, the caller lets them <see cref="Settle"/>.</summary>
    public void Clear() => listeners.Span(Blocks * Users).Clear();

    /// <summary>
    /// Sets a user in some lanes. It hears station t with the coupling gains[senders[t]] × loss, but not its own.
    /// </summary>
    [MethodImpl(Inline)]
    public void SetUser(
        (int First, int End) lanes, (int Station, int User) place, in User user, double* gains, int* senders, double loss)
    {
        for (int lane = lanes.First; lane < lanes.End; lane++)
        {
            (int block, nint at) = Math.DivRem(lane, Width);
            Listener* listener = ListenersOf(block) + place.User;
            (((float*)&listener->Noise)[at], ((float*)&listener->Weight)[at]) = ((float)user.Noise, (float)user.Weight);
            (((float*)&listener->Limit)[at], ((float*)&listener->Cap)[at]) = ((float)user.Limit, (float)user.MaxSinr);
            float* coupling = (float*)(From(block, 0) + place.User) + at;
            nint step = Users * Width;
            for (nint station = 0, stations = Stations; station < stations; station++)
            {
                coupling[station * step] = (float)(gains[senders[station]] * loss);
            }

            coupling[place.Station * step] = 0;
        }
    }

    /// <summary>Brings the numbers into the range of singles, also whatever the couplings of an empty lane hold.</summary>
    [MethodImpl(Hot)]
    public void Settle()
    {
        for (int block = 0; block < Blocks; block++)
        {
            Listener* listeners = ListenersOf(block), end = listeners + Users;
            for (Listener* user = listeners; user < end; user++)
            {
                (user->Noise, user->Cap) = (T.Min(T.Max(user->Noise, 1 / Largest), Largest), T.Min(user->Cap, Largest));
                user->Heard = user->Noise * Inaudible;
            }

            T* coupling = From(block, 0);
            for (int station = 0; station < Stations; station++)
            {
                for (Listener* user = listeners; user < end; user++, coupling++)
                {
                    *coupling = T.IfLess(user->Heard, *coupling, T.Min(*coupling, Largest), 0);
                }
            }
        }
    }

    /// <summary>Gives every lane the same carrier.</summary>
    [MethodImpl(Hot)]
    public void Load(StationCarrier carrier, int lanes)
    {
        Resize(carrier.First, lanes);
        for (int at = 0; at < Blocks * Users; at++)
        {
            (int block, int u) = Math.DivRem(at, Users);
            ref readonly User user = ref carrier.Users[u];
            ref Listener listener = ref listeners.Data[at];
            (listener.Noise, listener.Weight, listener.Limit) = (user.Noise, user.Weight, user.Limit);
            (listener.Cap, listener.Bonus) = (user.MaxSinr, user.Bonus / Logarithm.Ln2);
            for (int station = 0; station < Stations; station++)
            {
                From(block, station)[u] = carrier.Heard(u)[station];
            }
        }

        Settle();
    }

    [MethodImpl(Inline)]
    public ref T Power(int block, int station) => ref powers.Data[(block * Stations) + station];

    [MethodImpl(Inline)]
    public ref float PowerIn(int lane, int station) =>
        ref ((float*)(powers.Data + (lane / Width * Stations) + station))[lane % Width];

    [MethodImpl(Inline)]
    public Listener* ListenersOf(int block) => listeners.Data + (block * Users);

    /// <summary>What each user hears of a station.</summary>
    [MethodImpl(Inline)]
    public T* From(int block, int station) => couplings.Data + (((block * (long)Stations) + station) * Users);

    /// <summary>The largest limit of a station's users.</summary>
    public T LimitOf(int block, int station)
    {
        T limit = 0;
        for (int user = first[station]; user < first[station + 1]; user++)
        {
            limit = T.Max(limit, ListenersOf(block)[user].Limit);
        }

        return limit;
    }

    /// <summary>Works out afresh what each user hears, which moves wear away.</summary>
    [MethodImpl(Hot)]
    public void Listen(int block)
    {
        Listener* listener = ListenersOf(block);
        for (nint user = 0, users = Users; user < users; user++)
        {
            T heard = listener[user].Noise;
            T* coupling = From(block, 0) + user;
            for (T* power = powers.Data + (block * Stations), end = power + Stations; power < end; power++, coupling += users)
            {
                heard = T.MultiplyAdd(*coupling, *power, heard);
            }

            listener[user].Heard = heard;
        }
    }

    /// <summary>In weighted bits, if all powers were multiplied by a factor.</summary>
    [MethodImpl(Hot)]
    public T WorthScaled(int block, T factor)
    {
        Listener* user = ListenersOf(block);
        T worth = 0;
        for (int station = 0; station < Stations; station++)
        {
            T best = 0, sent = Power(block, station) * factor;
            for (Listener* end = ListenersOf(block) + first[station + 1]; user < end; user++)
            {
                best = T.Max(best, user->Earning(sent, T.MultiplyAdd(user->Heard - user->Noise, factor, user->Noise)));
            }

            worth += best;
        }

        return worth;
    }

    /// <summary>The same if one station had another power.</summary>
    [MethodImpl(Hot)]
    public T WorthWith(int block, int mover, T tried)
    {
        Listener* listeners = ListenersOf(block), user = listeners;
        T* power = powers.Data + (block * Stations), coupling = From(block, mover);
        T worth = 0, change = tried - power[mover];
        for (nint station = 0, stations = Stations; station < stations; station++)
        {
            T best = 0, sent = station == mover ? tried : power[station];
            for (Listener* end = listeners + first[station + 1]; user < end; user++, coupling++)
            {
                best = T.Max(best, user->Earning(sent, T.MultiplyAdd(*coupling, change, user->Heard)));
            }

            worth += best;
        }

        return worth;
    }

    [MethodImpl(Inline)]
    public void Move(int block, int mover, T moved)
    {
        T* coupling = From(block, mover);
        T change = moved - Power(block, mover);
        Power(block, mover) = moved;
        for (Listener* user = ListenersOf(block), end = user + Users; user < end; user++, coupling++)
        {
            user->Heard = T.MultiplyAdd(*coupling, change, user->Heard);
        }
    }

    /// <summary>A power without what the station's best user could not use of it.</summary>
    [MethodImpl(Inline)]
    public T Useful(int block, int station, T sent)
    {
        T best = 0, useful = 0;
        Listener* listeners = ListenersOf(block);
        for (Listener* user = listeners + first[station], end = listeners + first[station + 1]; user < end; user++)
        {
            T earning = user->Earning(sent, user->Heard), enough = user->Cap * AboveCap * T.Max(user->Heard, user->Noise);
            (useful, best) = (T.IfLess(best, earning, T.Min(user->Limit, enough), useful), T.Max(best, earning));
        }

        return T.Min(sent, useful);
    }

    /// <summary>The place of a station's best user in each lane, or −1 where another is too near for singles to tell.</summary>
    [MethodImpl(Hot)]
    public T BestUser(int block, int station)
    {
        const double Doubt = 2 * Logarithm.RoughError;
        T best = -1, least = -1, most = -1, others = -1, pick = -1;
        for (int place = first[station]; place < first[station + 1]; place++)
        {
            Listener* user = ListenersOf(block) + place;
            T earning = user->Earning(Power(block, station), user->Heard), high = T.MultiplyAdd(user->Weight, Doubt, earning);
            others = T.Max(others, T.IfLess(best, earning, most, high));
            (least, most) = (T.IfLess(best, earning, earning - (high - earning), least), T.IfLess(best, earning, high, most));
            (pick, best) = (T.IfLess(best, earning, place, pick), T.Max(best, earning));
        }

        return T.IfLess(others, least, pick, -1);
    }

    /// <summary>One user in each lane.</summary>
    public struct Listener
    {
        public T Heard, Noise, Weight, Limit, Cap, Bonus;

        // Taking a loud station out of a sum may leave less than the noise.
        [MethodImpl(Inline)]
        public readonly T Earning(T sent, T heard) => EarningAt(T.Min(sent, Limit) * T.RoughInverse(T.Max(heard, Noise)));

        [MethodImpl(Inline)]
        public readonly T EarningAt(T sinr) => T.MultiplyAdd(Weight, Logarithm.RoughInBits(T.Min(sinr, Cap) + 1), Bonus);
    }
}
