using System.Runtime.InteropServices;

namespace FastRate.Model;

/// <summary>A problem's budgets, in arrays that are reused.</summary>
internal sealed class BudgetList
{
    private const string Name = "budgets";

    private readonly List<int> links = [];
    private readonly List<double> coefficients = [];
    private readonly List<(int End, double Limit)> budgets = [];

    // For each link: the most that the budgets let it have alone, and whether the budget being checked has named it.
    private double[] mostAlone = [];
    private bool[] named = [], taken = [];
    private int linksReached;
    private readonly List<double> stationPower = [];

    public int Count => budgets.Count;

    public Features Features { get; private set; }

    public ReadOnlySpan<double> StationPower => CollectionsMarshal.AsSpan(stationPower);

    /// <summary>The budgets that stand for <see cref="StationPower"/>.</summary>
    public Range OfStations { get; private set; }

    public Budget this[int index]
    {
        get
        {
            Range range = (index == 0 ? 0 : budgets[index - 1].End)..budgets[index].End;
            return new()
            {
                Links = CollectionsMarshal.AsSpan(links)[range],
                Coefficients = CollectionsMarshal.AsSpan(coefficients)[range],
                Limit = budgets[index].Limit,
            };
        }
    }

    public double MostAlone(int link) => link < linksReached ? mostAlone[link] : double.PositiveInfinity;

    public void Clear()
    {
        links.Clear();
        coefficients.Clear();
        budgets.Clear();
        stationPower.Clear();
        (linksReached, Features, OfStations) = (0, Features.None, default);
    }

    public void Add(ReadOnlySpan<int> members, double limit, ReadOnlySpan<double> factors, int linkCount)
    {
        if (mostAlone.Length < linkCount)
        {
            Array.Resize(ref mostAlone, linkCount);
            Array.Resize(ref taken, linkCount);
            named = new bool[linkCount];
        }

        CheckNumbers(members.Length, limit, factors);
        CheckMembers(members, linkCount);
        for (int i = 0; i < members.Length; i++)
        {
            links.Add(members[i]);
            coefficients.Add(factors.IsEmpty ? 1 : factors[i]);
        }

        budgets.Add((links.Count, limit));
        Note(this[Count - 1]);
    }

    public void CopyFrom(BudgetList other)
    {
        Clear();
        for (int index = 0; index < other.Count; index++)
        {
            Budget budget = other[index];
            Add(budget.Links, budget.Limit, budget.Coefficients, other.linksReached);
        }

        stationPower.AddRange(other.stationPower);
        OfStations = other.OfStations;
    }

    public void CheckStationPower(ReadOnlySpan<double> limits, int stations)
    {
        const string Field = "stationPower";
        Require.EachAtLeastZero(limits, Field);
        string? fault = limits.IsEmpty ? null
            : stations == 0 ? "stationPower needs serving, which says what station each user has. For sets of links, use budgets."
            : limits.Length != 1 && limits.Length != stations
                ? $"stationPower has {limits.Length} values, but it needs one, or one for each station ({stations})."
            : Count - OfStations.GetOffsetAndLength(Count).Length + stations > Problem.MaxBudgets
                ? $"A problem has at most {Problem.MaxBudgets} budgets."
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault, Field);
        }
    }

    public void LimitStations(ReadOnlySpan<double> limits, Channel channel)
    {
        CheckStationPower(limits, channel.Stations);
        CollectionsMarshal.SetCount(stationPower, limits.Length);
        limits.CopyTo(CollectionsMarshal.AsSpan(stationPower));
        Follow(channel);
    }

    /// <summary>Makes the stations' budgets anew. If the stations are gone, those become budgets like any other.</summary>
    public void Follow(Channel channel)
    {
        if (channel.Stations == 0)
        {
            stationPower.Clear();
            OfStations = default;
            return;
        }

        Remove(OfStations.Start.Value, OfStations.End.Value);
        int first = Count;
        for (int station = 0; stationPower.Count > 0 && station < channel.Stations; station++)
        {
            if (channel.UsersOf(station) is { IsEmpty: false } users)
            {
                Add(users, stationPower[stationPower.Count == 1 ? 0 : station], default, channel.Links);
            }
        }

        OfStations = first..Count;
    }

    /// <summary>The gains may have shrunk since a budget was added.</summary>
    public void CheckRange(int linkCount)
    {
        for (int index = 0; linksReached > linkCount && index < Count; index++)
        {
            CheckRange(index, this[index].Links, linkCount);
        }
    }

    private static void CheckRange(int index, ReadOnlySpan<int> members, int linkCount)
    {
        if (members.IndexOfAnyExceptInRange(0, linkCount - 1) is >= 0 and int at)
        {
            throw new ArgumentException(
                $"budgets[{index}].links[{at}] is {members[at]}, but the links are numbered from 0 to {linkCount - 1}.", Name);
        }
    }

    private void Note(Budget budget)
    {
        for (int i = 0; i < budget.Links.Length; i++)
        {
            (int link, double factor) = (budget.Links[i], budget.Coefficients[i]);
            for (; linksReached <= link; linksReached++)
            {
                (mostAlone[linksReached], taken[linksReached]) = (double.PositiveInfinity, false);
            }

            Features |= taken[link] ? Features.OverlappingBudgets : Features.Budgets;
            (taken[link], mostAlone[link]) =
                (true, factor > 0 ? Math.Min(mostAlone[link], budget.Limit / factor) : mostAlone[link]);
        }
    }

    private void Remove(int first, int end)
    {
        if (first == end)
        {
            return;
        }

        int start = first == 0 ? 0 : budgets[first - 1].End, entries = budgets[end - 1].End - start;
        links.RemoveRange(start, entries);
        coefficients.RemoveRange(start, entries);
        budgets.RemoveRange(first, end - first);
        (linksReached, Features) = (0, Features.None);
        for (int index = 0; index < Count; index++)
        {
            budgets[index] = (budgets[index].End - (index < first ? 0 : entries), budgets[index].Limit);
            Note(this[index]);
        }
    }

    private void CheckNumbers(int members, double limit, ReadOnlySpan<double> factors)
    {
        string? fault = Count == Problem.MaxBudgets ? $"A problem has at most {Problem.MaxBudgets} budgets."
            : members == 0 ? $"budgets[{Count}].links is empty, but a budget needs at least one link."
            : !factors.IsEmpty && factors.Length != members
                ? $"budgets[{Count}].coefficients has {factors.Length} values, "
                    + $"but it needs one for each of its links ({members})."
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault, Name);
        }

        if (!(limit >= 0 && double.IsFinite(limit)))
        {
            throw Require.Bad(Name, $"budgets[{Count}].limit", limit, "at least 0");
        }

        for (int i = 0; i < factors.Length; i++)
        {
            if (!(factors[i] >= 0 && double.IsFinite(factors[i])))
            {
                throw Require.Bad(Name, $"budgets[{Count}].coefficients[{i}]", factors[i], "at least 0");
            }
        }
    }

    private void CheckMembers(ReadOnlySpan<int> members, int linkCount)
    {
        CheckRange(Count, members, linkCount);
        int distinct = 0;
        for (; distinct < members.Length && !named[members[distinct]]; distinct++)
        {
            named[members[distinct]] = true;
        }

        foreach (int link in members[..distinct])
        {
            named[link] = false;
        }

        if (distinct < members.Length)
        {
            throw new ArgumentException(
                $"budgets[{Count}].links[{distinct}] names link {members[distinct]} a second time.", Name);
        }
    }
}
