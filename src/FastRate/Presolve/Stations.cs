namespace FastRate.Presolve;

/// <summary>
/// Takes out the budgets that need no price. The users of a station differ to everybody else only by their sum, and with that
/// fixed, their own rates are convex in how it is divided. So one of them is on at an optimum. If they are made to hear each
/// other loudly enough, that holds without their budget too, and each keeps just its limit.
/// </summary>
internal sealed class Stations<T>(Instance<T> instance, Arena arena)
    where T : unmanaged, ILanes<T>
{
    private const int None = -1;

    // A limit and a budget that differ by less than this are the same number, rounded in two ways.
    private const double Same = 1 - Magnitudes.FewRoundings;

    private readonly Vec<T> outside = arena.Vector<T>();
    private readonly UserDominance<T> dominance = new(instance, arena);
    private readonly int[] members = new int[arena.MaxLinks];

    // The users of a station form a list, which starts at the first of them.
    private readonly int[] first = new int[arena.MaxLinks], next = new int[arena.MaxLinks];

    public bool Any { get; private set; }

    /// <summary>For an instance whose stations are left as they are.</summary>
    [MethodImpl(Inline)]
    public void Forget() => Any = false;

    /// <summary>These three are for an instance that has any. A link that is in no station counts as one of its own.</summary>
    public int FirstOf(int link) => first[link] == None ? link : first[link];

    /// <inheritdoc cref="FirstOf"/>
    public bool IsFirst(int link) => FirstOf(link) == link;

    /// <inheritdoc cref="FirstOf"/>
    public Users UsersFrom(int firstUser) => new(next, firstUser);

    /// <summary>
    /// Replaces each budget that holds one station by the couplings that make it needless. It may first take users out of the
    /// instance, which are never their station's best.
    /// </summary>
    public void Absorb(bool dropsUsers)
    {
        Find();
        if (Any && dropsUsers && dominance.TryDropUsers(this))
        {
            Find();
        }

        for (int row = instance.Rows.Count - 1; row >= 0; row--)
        {
            if (MembersOf(row) is var links && (links.Length < 2 || AreInOneStation(links)))
            {
                instance.Rows.RemoveAt(row);
            }
        }

        for (int link = 0; Any && link < instance.Count; link++)
        {
            if (first[link] == link)
            {
                MakeExclusive(link);
            }
        }
    }

    /// <summary>Gives each station's power to its best user. That loses nothing, and keeps its budget.</summary>
    public void KeepOneUser(Vec<T> power)
    {
        for (int station = 0; Any && station < instance.Count; station++)
        {
            (double sent, int on) = (0, 0);
            foreach (int user in UsersFrom(first[station] == station ? station : None))
            {
                (sent, on) = (sent + power.At(user), on + (power.At(user) > 0 ? 1 : 0));
            }

            if (on > 1)
            {
                GiveToBest(station, Math.Min(sent, instance.Limit.At(station)), power);
            }
        }
    }

    private void Find()
    {
        Any = false;
        Array.Fill(first, None, 0, instance.Count);
        Array.Fill(next, None, 0, instance.Count);
        for (int row = 0; row < instance.Rows.Count; row++)
        {
            ReadOnlySpan<int> users = MembersOf(row);
            if (users.Length > 1 && AreOneStation(users))
            {
                Record(users);
            }
        }
    }

    private ReadOnlySpan<int> MembersOf(int row)
    {
        int count = 0;
        for (int link = 0; link < instance.Count; link++)
        {
            members[count] = link;
            count += instance.Rows[row].At(link) > 0 ? 1 : 0;
        }

        return members.AsSpan(0, count);
    }

    private bool AreOneStation(ReadOnlySpan<int> users)
    {
        int one = users[0];
        double limit = instance.Limit.At(one);
        foreach (int user in users)
        {
            bool isPlain = instance.Target.At(user) == 0 && instance.Self.At(user) == 0
                && !(instance.HasCaps && double.IsFinite(instance.Cap.At(user)));
            if (!isPlain || !AreAlike(user, one))
            {
                return false;
            }
        }

        // Their limit must be the station's, or it could pay to turn a second user on.
        bool limitIsShared = limit >= instance.TotalPower * Same;
        for (int row = 0; row < instance.Rows.Count; row++)
        {
            limitIsShared |= instance.Rows[row].At(one) * limit >= Same;
        }

        return limitIsShared;
    }

    private bool AreAlike(int user, int other)
    {
        Vec<T> fromUser = instance.Coupling.Column(user), fromOther = instance.Coupling.Column(other);

        // A user hears the others as well as itself, which makes the coupling Γ. Convexity needs a half.
        bool alike = instance.Limit.At(user) == instance.Limit.At(other)
            && instance.PowerCost.At(user) == instance.PowerCost.At(other)
            && (user == other || Math.Min(fromUser.At(other), fromOther.At(user)) >= 0.5);
        for (int k = 0; alike && k < instance.Count; k++)
        {
            alike = k == user || k == other || fromUser.At(k) == fromOther.At(k);
        }

        for (int row = 0; alike && row < instance.Rows.Count; row++)
        {
            alike = instance.Rows[row].At(user) == instance.Rows[row].At(other);
        }

        return alike && (user == other || HearsEvenly(other, user));
    }

    // The first user is compared with nobody's gains into itself, so it must hear each of the others as it does the second.
    private bool HearsEvenly(int firstUser, int user) =>
        instance.Coupling.Column(user).At(firstUser) == instance.Coupling.Column(members[1]).At(firstUser);

    private void Record(ReadOnlySpan<int> users)
    {
        Any = true;
        for (int i = 0; i < users.Length; i++)
        {
            (first[users[i]], next[users[i]]) = (users[0], i + 1 < users.Length ? users[i + 1] : None);
        }
    }

    private bool AreInOneStation(ReadOnlySpan<int> links)
    {
        foreach (int link in links)
        {
            if (first[link] == None || first[link] != first[links[0]])
            {
                return false;
            }
        }

        return true;
    }

    // With a coupling of J / u + ½, where J is the most that a user hears from outside, no user gets more than its share of the
    // station's power times its rate alone.
    private void MakeExclusive(int station)
    {
        instance.Limit.CopyTo(outside, instance.Stride);
        SwitchOff(station, outside);
        foreach (int user in UsersFrom(station))
        {
            double enough = ((HeardBy(user, outside) * instance.InverseLimit.At(user)) + 0.5) * instance.Up;
            foreach (int mate in UsersFrom(station))
            {
                ref double coupling = ref instance.Coupling.Column(mate).At(user);
                instance.Transposed.Column(user).At(mate) = coupling = mate == user ? 0 : Math.Max(coupling, enough);
            }
        }
    }

    private void GiveToBest(int station, double sent, Vec<T> power)
    {
        SwitchOff(station, power);
        (int best, double most) = (station, -1);
        foreach (int user in UsersFrom(station))
        {
            double rate = instance.Weight.At(user) * Logarithm.OfOnePlus(sent / HeardBy(user, power));
            (best, most) = rate > most ? (user, rate) : (best, most);
        }

        power.At(best) = sent;
    }

    private void SwitchOff(int station, Vec<T> power)
    {
        foreach (int user in UsersFrom(station))
        {
            power.At(user) = 0;
        }
    }

    private double HeardBy(int user, Vec<T> power) =>
        instance.Noise.At(user) + instance.Transposed.Column(user).Dot(power, instance.Stride);

    public struct Users(int[] next, int upcoming)
    {
        public int Current { get; private set; }

        public readonly Users GetEnumerator() => this;

        [MethodImpl(Inline)]
        public bool MoveNext()
        {
            Current = upcoming;
            upcoming = Current == None ? None : next[Current];
            return Current != None;
        }
    }
}
