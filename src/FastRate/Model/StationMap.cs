namespace FastRate.Model;

/// <summary>
/// Which links are the users of one station: as the problem says, or else because a budget or an exclusive set holds links that
/// everybody hears alike. Any other link is a station of its own, and a station without users is left out.
/// </summary>
internal sealed class StationMap(int maxLinks)
{
    private const int None = -1;

    private readonly int[] stationOf = new int[maxLinks], users = new int[maxLinks], first = new int[maxLinks + 1];
    private readonly int[] senders = new int[maxLinks], numbers = new int[Problem.MaxLinks];
    private readonly double[] budgets = new double[maxLinks];
    private readonly bool[] isExclusive = new bool[maxLinks];
    private int links;

    public int Count { get; private set; }

    /// <summary>Some station has several users.</summary>
    public bool IsShared => Count < links;

    /// <summary>One user for each station and carrier keeps every exclusive set.</summary>
    public bool HoldsSets { get; private set; }

    /// <summary>Some optimum is of that kind.</summary>
    public bool OneUserWillDo { get; private set; }

    /// <summary>Beside <see cref="BudgetOf"/> and each user's limit on a carrier, there is no limit.</summary>
    public bool HasOwnLimitsOnly { get; private set; }

    /// <summary>The users of a station all have the same limits.</summary>
    public bool HasEqualUsers { get; private set; }

    /// <summary>Each station's place in a row of the problem's gains.</summary>
    public ReadOnlySpan<int> Senders => senders.AsSpan(0, Count);

    /// <summary>Where each station's users start among <see cref="Users"/>, and where the last end.</summary>
    public ReadOnlySpan<int> First => first.AsSpan(0, Count + 1);

    public ReadOnlySpan<int> Users => users.AsSpan(0, links);

    public ReadOnlySpan<int> UsersOf(int station) => users.AsSpan(first[station]..first[station + 1]);

    public int StationOf(int link) => stationOf[link];

    /// <summary>The most that a station can send on all carriers together; it may be infinite.</summary>
    public double BudgetOf(int station) => budgets[station];

    /// <summary>False if the problem is on one carrier, and each link is a station of its own.</summary>
    public bool TryFind(Problem problem)
    {
        links = problem.Links;
        FindSenders(problem);
        numbers.AsSpan(0, problem.Channel.Senders).Fill(None);
        Count = 0;
        for (int k = 0; k < links; k++)
        {
            ref int number = ref numbers[stationOf[k]];
            (senders[number == None ? Count : number], number) = (stationOf[k], number == None ? Count++ : number);
            stationOf[k] = number;
        }

        Grouping.Sort(stationOf.AsSpan(0, links), first.AsSpan(0, Count + 1), users);
        ReadSets(problem.Sets);
        ReadLimits(problem);
        return IsShared || problem.Carriers > 1;
    }

    private void FindSenders(Problem problem)
    {
        for (int k = 0; k < links; k++)
        {
            (stationOf[k], isExclusive[k], users[k]) = (problem.Channel.SenderOf(k), false, k);
        }

        for (int index = 0; problem.Stations == 0 && index < problem.BudgetCount; index++)
        {
            JoinIfAlike(problem.GetBudget(index).Links, problem.Channel);
        }

        for (int index = 0; problem.Stations == 0 && index < problem.Sets?.Count; index++)
        {
            JoinIfAlike(problem.Sets[index], problem.Channel);
        }

        JoinIfAlike(problem.Stations == 0 && problem.TotalPower is not null ? Users : default, problem.Channel);
    }

    // Meanwhile isExclusive marks the links that have been joined.
    private void JoinIfAlike(ReadOnlySpan<int> members, Channel channel)
    {
        bool areAlike = members.Length > 1;
        foreach (int link in members)
        {
            areAlike &= !isExclusive[link];
        }

        for (ReadOnlySpan<double> rows = channel.Stored; areAlike && !rows.IsEmpty; rows = rows[links..])
        {
            double gain = rows[members[0]];
            foreach (int link in members)
            {
                areAlike &= rows[link] == gain;
            }
        }

        foreach (int link in areAlike ? members : default)
        {
            (stationOf[link], isExclusive[link]) = (members[0], true);
        }
    }

    private void ReadSets(ExclusiveSets? sets)
    {
        HoldsSets = true;
        for (int station = 0; station < Count; station++)
        {
            isExclusive[station] = UsersOf(station).Length == 1;
        }

        for (int index = 0; index < sets?.Count; index++)
        {
            ReadOnlySpan<int> set = sets[index];
            foreach (int link in set)
            {
                HoldsSets &= stationOf[link] == stationOf[set[0]];
                isExclusive[stationOf[link]] |= set.Length == UsersOf(stationOf[link]).Length;
            }
        }
    }

    // With a station's power fixed, its users' rates are convex in how it is divided. So one of them does best with all of it,
    // unless some limit, cap or minimum rate tells them apart.
    private void ReadLimits(Problem problem)
    {
        bool areSumsOwn = true, isIndifferent =
            problem.Features.AreWithin(Features.Carriers | Features.Total | Features.Budgets | Features.OverlappingBudgets
                | Features.Masks | Features.Exclusive | Features.ListedSets | Features.Hints);
        budgets.AsSpan(0, Count).Fill(problem.Total);
        for (int index = 0; index < problem.BudgetCount; index++)
        {
            Budget budget = problem.GetBudget(index);
            (int station, double coefficient) = (stationOf[budget.Links[0]], budget.Coefficients[0]);
            bool isWithin = true;
            foreach (int link in budget.Links)
            {
                isWithin &= stationOf[link] == station;
            }

            bool isStations = isWithin && budget.Links.Length == UsersOf(station).Length
                && !budget.Coefficients.ContainsAnyExcept(coefficient);
            budgets[station] =
                isStations && coefficient > 0 ? Math.Min(budgets[station], budget.Limit / coefficient) : budgets[station];
            areSumsOwn &= isStations || (isWithin && problem.Carriers == 1);
            isIndifferent &= isStations;
        }

        (OneUserWillDo, HasEqualUsers, double sum) = (HoldsSets, true, 0);
        for (int station = 0; station < Count; station++)
        {
            (double leastSum, double mostSum, double leastMask) = (double.PositiveInfinity, 0, double.PositiveInfinity);
            foreach (int k in UsersOf(station))
            {
                (leastSum, mostSum) = (Math.Min(leastSum, problem.MaxPowerOf[k]), Math.Max(mostSum, problem.MaxPowerOf[k]));
                for (int carrier = 0; carrier < (problem.HasMasks ? problem.Carriers : 1); carrier++)
                {
                    leastMask = Math.Min(leastMask, problem.MaskAt(k, carrier));
                    HasEqualUsers &= problem.LimitAt(k, carrier) == problem.LimitAt(users[first[station]], carrier);
                }
            }

            budgets[station] = Math.Min(budgets[station], mostSum * UsersOf(station).Length);
            OneUserWillDo &= isExclusive[station] || (isIndifferent && Math.Min(leastSum, leastMask) >= budgets[station]);
            areSumsOwn &= problem.Carriers == 1 || leastSum >= budgets[station];
            sum += budgets[station];
        }

        HasOwnLimitsOnly = areSumsOwn && sum <= problem.Total;
    }
}
