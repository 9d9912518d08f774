namespace FastRate;

// Stations, and exclusive sets.
public sealed partial class Problem
{
    /// <summary>The largest number of gains from stations, N × K × S.</summary>
    public const int MaxStationGains = 1 << 26;

    private ExclusiveSets? sets;

    /// <summary>Makes a problem of stations and their users, as <see cref="SetStations(ReadOnlySpan{double}, int,
    /// ReadOnlySpan{int})"/> does.</summary>
    /// <inheritdoc cref="SetStations(ReadOnlySpan{double}, int, ReadOnlySpan{int})"/>
    public Problem(ReadOnlySpan<double> gains, int stations, ReadOnlySpan<int> serving) => SetStations(gains, stations, serving);

    /// <summary>S, the number of stations; 0 if the gains were given between links.</summary>
    public int Stations => channel.Stations;

    /// <summary>Each user's station; empty without stations.</summary>
    public ReadOnlySpan<int> Serving => channel.Serving;

    /// <summary>The gains as they were given, users × stations for each carrier; empty without stations.</summary>
    public ReadOnlySpan<double> StationGains => Stations > 0 ? channel.Stored : default;

    /// <summary>
    /// The limit on each station's power, over all its users and carriers: one for all stations, or one for each. It counts as a
    /// budget for each station that serves anybody, and follows the users when they move to other stations.
    /// </summary>
    public ReadOnlySpan<double> StationPower
    {
        get => budgets.StationPower;
        set => budgets.LimitStations(value, channel);
    }

    /// <summary>Whether each station's users are an exclusive set, so that it serves one user a carrier.</summary>
    public bool ExclusiveStations
    {
        get => sets is { OfStations: true };
        set => (value ? sets ??= new(channel) : sets)?.OfStations = value;
    }

    /// <summary>The number of exclusive sets that were added.</summary>
    public int ExclusiveCount => sets?.ListedCount ?? 0;

    /// <summary>Null if it never had any.</summary>
    internal ExclusiveSets? Sets => sets;

    /// <summary>The budgets that <see cref="StationPower"/> stands for.</summary>
    internal Range StationBudgets => budgets.OfStations;

    /// <summary>
    /// Replaces the gains by those from stations to their users. Each user is a link, whose transmitter is its station.
    /// </summary>
    /// <param name="gains">Users × stations, row after row; or one such matrix for each of several carriers.</param>
    /// <param name="stations">S, from 1 to <see cref="MaxLinks"/>.</param>
    /// <param name="serving">Each user's station. Its length is K.</param>
    /// <exception cref="ArgumentException">The sizes do not fit, or a gain or a station is out of range.</exception>
    public void SetStations(ReadOnlySpan<double> gains, int stations, ReadOnlySpan<int> serving) =>
        SetStations(gains, stations, serving, asCarriers: false);

    /// <summary>Lets at most one of some links have any power on a carrier, in any slot. Sets may overlap.</summary>
    /// <param name="links">Each at most once.</param>
    /// <exception cref="ArgumentException">The message names the set and the place in it.</exception>
    public void AddExclusive(ReadOnlySpan<int> links) => (sets ??= new(channel)).Add(links);

    /// <summary>Removes all exclusive sets, those of <see cref="ExclusiveStations"/> too.</summary>
    public void ClearExclusive() => sets?.Clear();

    /// <summary>One of the exclusive sets, in the order in which they were added.</summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such set.</exception>
    public ReadOnlySpan<int> GetExclusive(int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(index);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(index, ExclusiveCount);
        return sets![index];
    }

    /// <summary>Finds the user to which each station gives the most power on each carrier; −1 where it is silent.</summary>
    /// <param name="power">K powers, or N × K.</param>
    /// <param name="served">Receives S users, or N × S.</param>
    /// <exception cref="ArgumentException">A span does not fit.</exception>
    public void FindServed(ReadOnlySpan<double> power, Span<int> served)
    {
        Require.Length(power.Length, PowerCount, nameof(power));
        Require.Length(served.Length, Carriers * Stations, nameof(served));
        for (int at = 0; at < served.Length; at++)
        {
            (int carrier, int station) = Math.DivRem(at, Stations);
            (int user, double most) = (-1, 0);
            foreach (int k in channel.UsersOf(station))
            {
                (user, most) = power[(carrier * Links) + k] > most ? (k, power[(carrier * Links) + k]) : (user, most);
            }

            served[at] = user;
        }
    }

    /// <summary>A single matrix can count as a carrier too.</summary>
    internal void SetStations(ReadOnlySpan<double> gains, int stations, ReadOnlySpan<int> serving, bool asCarriers)
    {
        int carriers = GainMatrix.CheckStations(gains, stations, serving.Length);
        GainMatrix.CheckServing(serving, stations);
        budgets.CheckStationPower(StationPower, stations);
        Store(gains, serving.Length, asCarriers || carriers > 1 ? carriers : null, stations, serving);
    }
}
