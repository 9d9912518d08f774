namespace FastRate.Downlinks;

/// <summary>
/// Stations on one carrier, each of which serves one user: maximise Σ (w r − c p) over their powers and their choices. The
/// largest limit and weight are at most 1.
/// </summary>
internal sealed unsafe class StationCarrier(Arena arena)
{
    private readonly NativeBuffer<User> users = arena.Buffer<User>();
    private readonly NativeBuffer<double> couplings = arena.Buffer<double>();
    private readonly int* first = arena.Zeros<int>(arena.MaxLinks + 1);

    public int Stations { get; private set; }

    public int Count { get; private set; }

    public bool HasCosts { get; private set; }

    public bool HasCaps { get; private set; }

    public bool HasTargets { get; private set; }

    public ReadOnlySpan<int> First => new(first, Stations + 1);

    public ReadOnlySpan<User> Users => new(users.Data, Count);

    /// <summary>Covers the roundings of a sum over the stations, and of a user's term.</summary>
    public double Rounding => (Stations + 32) * (1.0 / (1L << 50));

    public void Begin(int stations) => (Stations, Count, HasCosts, HasCaps, HasTargets) = (stations, 0, false, false, false);

    /// <summary>
    /// Adds a user, station after station and at least one to each. It returns its couplings for the caller to fill in; that of
    /// its own station is its self-interference.
    /// </summary>
    public Span<double> Add(int station, in User user)
    {
        users.Reserve(Count + 1)[Count] = user with { RateAtCap = Logarithm.OfOnePlus(user.MaxSinr) };
        (HasCosts, HasTargets) = (HasCosts || user.Cost > 0, HasTargets || user.Target > 0);
        HasCaps |= user.MaxSinr < double.PositiveInfinity && user.Weight > 0;
        first[station + 1] = ++Count;
        return new(couplings.Reserve((long)Count * Stations) + ((Count - 1L) * Stations), Stations);
    }

    [MethodImpl(Inline)]
    public double* Heard(int user) => couplings.Data + ((long)user * Stations);

    /// <summary>The largest limit of a station's users.</summary>
    public double LimitOf(int station)
    {
        double limit = 0;
        foreach (ref readonly User user in Users[first[station]..first[station + 1]])
        {
            limit = Math.Max(limit, user.Limit);
        }

        return limit;
    }

    [MethodImpl(Inline)]
    public double Interference(int user, ReadOnlySpan<double> sent)
    {
        double heard = users.Data[user].Noise;
        for (int station = 0; station < sent.Length; station++)
        {
            heard += Heard(user)[station] * sent[station];
        }

        return heard;
    }

    /// <summary>
    /// Chooses the best users, and lowers each power to what its user may have. It returns their profit, or a little less if it
    /// lowered any; and −∞ if a target is missed.
    /// </summary>
    [MethodImpl(Hot)]
    public double Serve(Span<double> sent, Span<int> served)
    {
        const double Met = 1 - 1e-9;
        double sum = 0;
        for (int station = 0; station < Stations; station++)
        {
            double most = double.NegativeInfinity;
            served[station] = first[station];
            for (int at = first[station]; at < first[station + 1]; at++)
            {
                ref User user = ref users.Data[at];
                double power = double.MinNative(sent[station], user.Limit), sinr = power / Interference(at, sent);
                double profit =
                    (user.Weight * Logarithm.OfOnePlus(double.MinNative(sinr, user.MaxSinr))) - (user.Cost * power) + user.Bonus;
                (served[station], most) = profit > most && sinr >= user.Target * Met ? (at, profit) : (served[station], most);
            }

            (sent[station], sum) = (double.MinNative(sent[station], users.Data[served[station]].Limit), sum + most);
        }

        return sum;
    }

    /// <summary>The profit if no station heard another and power were free, rounded up.</summary>
    public double FreeBound()
    {
        double sum = 0;
        for (int station = 0; station < Stations; station++)
        {
            double most = 0;
            foreach (ref readonly User user in Users[first[station]..first[station + 1]])
            {
                double sinr = Math.Min(user.Limit / user.Noise, user.MaxSinr);
                most = Math.Max(most, (user.Weight * Logarithm.OfOnePlus(sinr)) + user.Bonus);
            }

            sum += most;
        }

        return sum * (1 + Rounding);
    }
}
