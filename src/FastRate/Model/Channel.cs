using System.Numerics.Tensors;

namespace FastRate.Model;

/// <summary>A problem's gains as they were given: from each link's transmitter, or from each station.</summary>
internal sealed class Channel
{
    private readonly Lock expanding = new();
    private double[] gains = [], linkGains = [];
    private int[] serving = [], users = [], firstUser = [];
    private double largest;
    private bool isExpanded;

    public int Links { get; private set; }

    public int Carriers { get; private set; }

    public bool HasCarriers { get; private set; }

    /// <summary>0 if each link has its own transmitter.</summary>
    public int Stations { get; private set; }

    /// <summary>The length of a row of gains.</summary>
    public int Senders { get; private set; }

    public ReadOnlySpan<double> Stored => gains.AsSpan(0, Carriers * Links * Senders);

    /// <summary>The largest gain, found when it is first asked for.</summary>
    public double Largest => largest >= 0 ? largest : largest = TensorPrimitives.Max(Stored);

    public ReadOnlySpan<int> Serving => serving.AsSpan(0, Stations > 0 ? Links : 0);

    /// <summary>K × K for each carrier. No solve asks for them.</summary>
    public ReadOnlySpan<double> BetweenLinks => Stations == 0 ? Stored : Expanded();

    [MethodImpl(Inline)]
    public int SenderOf(int link) => Stations > 0 ? serving[link] : link;

    public ReadOnlySpan<int> UsersOf(int station) => users.AsSpan(firstUser[station]..firstUser[station + 1]);

    /// <summary>What a receiver hears of each sender.</summary>
    [MethodImpl(Inline)]
    public ReadOnlySpan<double> Into(int receiver, int carrier) =>
        gains.AsSpan(((carrier * Links) + receiver) * Senders, Senders);

    /// <summary>The arguments have been checked. It returns whether any user has another station than before.</summary>
    public bool Store(ReadOnlySpan<double> given, int links, int? carriers, int stations, ReadOnlySpan<int> stationOfEach)
    {
        bool hasMoved = stations != Stations || !stationOfEach.SequenceEqual(Serving);
        gains = gains.Length < given.Length ? new double[given.Length] : gains;
        given.CopyTo(gains);
        (Links, Carriers, HasCarriers, isExpanded) = (links, carriers ?? 1, carriers is not null, false);
        (Stations, Senders, largest) = (stations, stations > 0 ? stations : links, -1);
        if (hasMoved && stations > 0)
        {
            ListUsers(stationOfEach);
        }

        return hasMoved;
    }

    private void ListUsers(ReadOnlySpan<int> stationOfEach)
    {
        (serving, users) = serving.Length < Links ? (new int[Links], new int[Links]) : (serving, users);
        firstUser = firstUser.Length <= Stations ? new int[Stations + 1] : firstUser;
        stationOfEach.CopyTo(serving);
        Grouping.Sort(Serving, firstUser.AsSpan(0, Stations + 1), users);
    }

    private ReadOnlySpan<double> Expanded()
    {
        long count = (long)Carriers * Links * Links;
        if (count > Problem.MaxStationGains)
        {
            throw new InvalidOperationException(
                $"The gains between links would be {Carriers} × {Links} × {Links}, which is too many. Read StationGains.");
        }

        lock (expanding)
        {
            if (!isExpanded)
            {
                linkGains = linkGains.Length < count ? new double[count] : linkGains;
                Downlink.WriteLinkGains(Stored, Stations, Serving, linkGains.AsSpan(0, (int)count));
                isExpanded = true;
            }

            return linkGains.AsSpan(0, (int)count);
        }
    }
}
