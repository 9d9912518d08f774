namespace FastRate.Downlinks;

/// <summary>
/// How each user shares its weight, noise, cost, couplings and a bonus among the neighbourhoods that hold its station. Its cap
/// becomes a coupling from its own station, by the harmonic bound. Any values of these numbers give a bound.
/// </summary>
internal sealed unsafe class StationShares<T>(StationCarrier whole, StationCover cover, Arena arena)
    where T : unmanaged, ILanes<T>
{
    // A row holds one user in one neighbourhood: these accounts, and then a coupling from each member.
    private const int Weight = 0, Noise = 1, Cost = 2, Bonus = 3, Couplings = 4, Width = Couplings + StationCover.MostMembers;

    // The logarithms of the shares stay within this of 0. Those of a new member, and of 1 − θ, start below the others.
    private const double Widest = 10, FirstOfMember = -1, FirstOfCap = -3;

    // Adam's memories of the gradient and of its square, and what keeps them from fading into subnormal numbers.
    private const double Momentum = 0.5, Memory = 0.98, Unfading = 1e-100;

    private readonly NativeBuffer<double> logs = arena.Buffer<double>(), shares = arena.Buffer<double>();
    private readonly NativeBuffer<double> slopes = arena.Buffer<double>(), means = arena.Buffer<double>();
    private readonly NativeBuffer<double> squares = arena.Buffer<double>(), sums = arena.Buffer<double>();
    private readonly NativeBuffer<int> firstRows = arena.Buffer<int>(), accounts = arena.Buffer<int>();
    private int length;

    // A user has the accounts of a row, a coupling from every station, and its cap. The first rows hold each θ and 1 − θ.
    private int Accounts => Couplings + whole.Stations + 1;

    private int Idle => whole.Count * Accounts;

    /// <summary>What each user has to share as a bonus. The bound takes it off again, once for each station.</summary>
    public double Stake { get; private set; }

    public void Reset(double stake)
    {
        Stake = stake;
        firstRows.Reserve(whole.Stations * StationCover.MostMembers);
        length = 0;
        Extend(((2 * whole.Count / Width) + 1) * Width);
        for (int u = 0; u < whole.Count; u++)
        {
            accounts.Data[2 * u] = accounts.Data[(2 * u) + 1] = ((u + 1) * Accounts) - 1;
            logs.Data[(2 * u) + 1] = FirstOfCap;
        }

        for (int centre = 0; centre < whole.Stations; centre++)
        {
            Admit(centre);
        }
    }

    /// <summary>Gives a neighbourhood's newest member its shares, which hold once they are normalised.</summary>
    public void Admit(int centre)
    {
        ReadOnlySpan<int> members = cover.MembersOf(centre);
        int last = members.Length - 1;
        firstRows.Data[(centre * StationCover.MostMembers) + last] = length;
        Extend(Width * (whole.First[members[last] + 1] - whole.First[members[last]]));
        for (int place = 0; place <= last; place++)
        {
            for (int u = whole.First[members[place]]; u < whole.First[members[place] + 1]; u++)
            {
                int row = RowOf(centre, place, u);
                for (int at = place == last ? 0 : Couplings + last; at <= Couplings + last; at++)
                {
                    accounts.Data[row + at] = (u * Accounts) + (at < Couplings ? at : Couplings + members[at - Couplings]);
                    logs.Data[row + at] = at == Bonus ? 0 : FirstOfMember + (place == last ? 0 : logs.Data[row + Weight]);
                }
            }
        }
    }

    /// <summary>Makes the shares of each account add up to 1.</summary>
    [MethodImpl(Hot)]
    public void Normalise()
    {
        (Vec<T> log, Vec<T> share) = (new(logs.Data), new(shares.Data));
        for (nint at = 0; at < length; at += T.Count)
        {
            share[at] = T.Exp(log[at]);
        }

        AddUp(shares.Data);
        for (nint at = 0; at < length; at++)
        {
            shares.Data[at] /= sums.Data[accounts.Data[at]];
        }
    }

    /// <summary>Writes a neighbourhood, whose optimum is at least its part of the profit at any powers.</summary>
    [MethodImpl(Hot)]
    public void Write(int centre, StationCarrier part)
    {
        ReadOnlySpan<int> members = cover.MembersOf(centre);
        double margin = whole.Rounding;
        part.Begin(members.Length);
        for (int place = 0; place < members.Length; place++)
        {
            for (int u = whole.First[members[place]]; u < whole.First[members[place] + 1]; u++)
            {
                ref readonly User user = ref whole.Users[u];
                double* share = shares.Data + RowOf(centre, place, u);
                double inverse = (1 - margin) / share[Weight], kept = Theta(u) * inverse;
                (double noise, double weight) = (user.Noise * share[Noise] * kept, user.Weight * share[Weight] * (1 + margin));
                Span<double> heard = part.Add(place, new(noise, weight, user.Limit, double.PositiveInfinity)
                {
                    Cost = user.Cost * share[Cost] * (1 - margin),
                    Bonus = Stake * share[Bonus] * (1 + margin),
                });
                for (int other = 0; other < heard.Length; other++)
                {
                    heard[other] = whole.Heard(u)[members[other]] * share[Couplings + other] * kept;
                }

                heard[place] = SelfOf(u) * share[Couplings + place] * inverse;
            }
        }
    }

    /// <summary>Adds the slopes of one served user's term, at some powers of a neighbourhood that was just written.</summary>
    [MethodImpl(Hot)]
    public void AddSlopes(int centre, StationCarrier part, int place, int served, ReadOnlySpan<double> sent, double weight)
    {
        int u = whole.First[cover.MembersOf(centre)[place]] + served - part.First[place], row = RowOf(centre, place, u);
        ref readonly User user = ref part.Users[served];
        double power = Math.Min(sent[place], user.Limit), heard = part.Interference(served, sent);
        double harm = weight * user.Weight * power / (heard * (heard + power)), self = harm * part.Heard(served)[place] * power;

        // These are the slopes times the shares.
        double* slope = slopes.Data + row;
        slope[Weight] += (weight * user.Weight * Math.Log(1 + (power / heard))) + (harm * heard);
        slope[Noise] -= harm * user.Noise;
        slope[Cost] -= weight * user.Cost * power;
        slope[Bonus] += weight * user.Bonus;
        for (int other = 0; other < sent.Length; other++)
        {
            slope[Couplings + other] -= harm * part.Heard(served)[other] * sent[other];
        }

        slopes.Data[2 * u] -= SelfOf(u) > 0 ? (harm * heard) - self : 0;
        slopes.Data[(2 * u) + 1] -= self;
    }

    /// <summary>Moves the logarithms of the shares against the slopes that were added.</summary>
    [MethodImpl(Hot)]
    public void Step(double rate, double least)
    {
        AddUp(slopes.Data);
        for (nint at = 0; at < length; at++)
        {
            slopes.Data[at] -= shares.Data[at] * sums.Data[accounts.Data[at]];
        }

        Vec<T> log = new(logs.Data), slope = new(slopes.Data), mean = new(means.Data), square = new(squares.Data);
        for (nint at = 0; at < length; at += T.Count)
        {
            mean[at] = T.MultiplyAdd(mean[at], Momentum, T.MultiplyAdd(slope[at], 1 - Momentum, Unfading));
            square[at] = T.MultiplyAdd(square[at], Memory, T.MultiplyAdd(slope[at] * slope[at], 1 - Memory, Unfading));
            T step = mean[at] * T.RoughInverse(T.Sqrt(square[at]) + least);
            (log[at], slope[at]) = (T.Min(T.Max(log[at] - (step * rate), -Widest), Widest), 0);
        }

        Normalise();
    }

    [MethodImpl(Inline)]
    private int RowOf(int centre, int place, int user) => firstRows.Data[(centre * StationCover.MostMembers) + place]
        + (Width * (user - whole.First[cover.MembersOf(centre)[place]]));

    private double Theta(int u) => SelfOf(u) > 0 ? shares.Data[2 * u] : 1;

    private double SelfOf(int u) => whole.Users[u].Weight > 0 ? shares.Data[(2 * u) + 1] / whole.Users[u].MaxSinr : 0;

    private void Extend(int more)
    {
        foreach (NativeBuffer<double> buffer in (ReadOnlySpan<NativeBuffer<double>>)[logs, shares, slopes, means, squares])
        {
            buffer.Span(length + more)[length..].Clear();
        }

        accounts.Span(length + more)[length..].Fill(Idle);
        length += more;
    }

    [MethodImpl(Inline)]
    private void AddUp(double* values)
    {
        sums.Span(Idle + 1).Clear();
        for (nint at = 0; at < length; at++)
        {
            sums.Data[accounts.Data[at]] += values[at];
        }
    }
}
