using System.Runtime.InteropServices;

namespace FastRate.Model;

/// <summary>A problem's exclusive sets: those that were listed, and then any stations.</summary>
internal sealed class ExclusiveSets(Channel channel)
{
    // Two links that hear each other this loudly cannot both have an SINR above its inverse, which is less than any minimum rate.
    private const double Deafening = 1e13;
    private const string Name = "exclusive";

    private readonly List<int> links = [], ends = [];
    private int linksReached;

    public bool OfStations { get; set; }

    public int ListedCount => ends.Count;

    public int Count => ends.Count + (OfStations ? channel.Stations : 0);

    public ReadOnlySpan<int> this[int index] => index < ends.Count
        ? CollectionsMarshal.AsSpan(links)[(index == 0 ? 0 : ends[index - 1])..ends[index]]
        : channel.UsersOf(index - ends.Count);

    /// <summary>
    /// A coupling that stands for a set. It changes nothing while one link of the set is on, so every bound holds; and with two
    /// on, the weaker earns nothing that counts.
    /// </summary>
    /// <param name="noise">The receiver's, over the largest limit.</param>
    public static double Coupling(double noise) => Math.Min(Deafening, noise * Magnitudes.WidestRatio);

    public void Clear()
    {
        links.Clear();
        ends.Clear();
        (linksReached, OfStations) = (0, false);
    }

    public void Add(ReadOnlySpan<int> members)
    {
        if (members.IsEmpty)
        {
            throw new ArgumentException($"exclusive[{ends.Count}] is empty, but a set needs at least one link.", Name);
        }

        CheckRange(ends.Count, members);
        for (int at = 1; at < members.Length; at++)
        {
            if (members[..at].Contains(members[at]))
            {
                throw new ArgumentException($"exclusive[{ends.Count}][{at}] names link {members[at]} a second time.", Name);
            }
        }

        foreach (int link in members)
        {
            links.Add(link);
            linksReached = Math.Max(linksReached, link + 1);
        }

        ends.Add(links.Count);
    }

    public void CopyFrom(ExclusiveSets other)
    {
        Clear();
        links.AddRange(other.links);
        ends.AddRange(other.ends);
        (linksReached, OfStations) = (other.linksReached, other.OfStations);
    }

    /// <summary>The gains may have shrunk, or lost their stations, since a set was added.</summary>
    public void Check()
    {
        if (OfStations && channel.Stations == 0)
        {
            throw new ArgumentException(
                "exclusive is \"stations\", but the problem has none. Give serving, or list the sets.", Name);
        }

        for (int index = 0; linksReached > channel.Links && index < ends.Count; index++)
        {
            CheckRange(index, this[index]);
        }
    }

    /// <summary>Whether no carrier has two links of a set on.</summary>
    public bool AreKept(ReadOnlySpan<double> power)
    {
        for (int first = 0; Count > 0 && first < power.Length; first += channel.Links)
        {
            for (int index = 0; index < Count; index++)
            {
                int on = 0;
                foreach (int link in this[index])
                {
                    on += power[first + link] > 0 ? 1 : 0;
                }

                if (on > 1)
                {
                    return false;
                }
            }
        }

        return true;
    }

    /// <summary>The first set in which more links need a rate than one slot has carriers; −1 if there is none.</summary>
    public int FindCrowded(Problem problem, out int needy)
    {
        needy = 0;
        for (int index = 0; index < Count && !problem.TimeSharing; index++)
        {
            needy = 0;
            foreach (int k in this[index])
            {
                needy += problem.Goal.WeightOf(problem, k) > 0 || problem.MinRateOf[k] > Magnitudes.SmallestMinRate ? 1 : 0;
            }

            if (needy > channel.Carriers)
            {
                return index;
            }
        }

        return -1;
    }

    /// <summary>Leaves on each carrier only the link of each set that has the most power.</summary>
    public void Enforce(Span<double> power)
    {
        for (int index = 0; index < Count; index++)
        {
            ReadOnlySpan<int> members = this[index];
            for (int first = 0; members.Length > 1 && first < power.Length; first += channel.Links)
            {
                int loudest = first + members[0];
                foreach (int link in members[1..])
                {
                    (loudest, int other) =
                        power[first + link] > power[loudest] ? (first + link, loudest) : (loudest, first + link);
                    power[other] = 0;
                }
            }
        }
    }

    private void CheckRange(int index, ReadOnlySpan<int> members)
    {
        if (members.IndexOfAnyExceptInRange(0, channel.Links - 1) is >= 0 and int at)
        {
            throw new ArgumentException(
                $"exclusive[{index}][{at}] is {members[at]}, but the links are numbered from 0 to {channel.Links - 1}.", Name);
        }
    }
}
