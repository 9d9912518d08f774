namespace FastRate;

/// <summary>
/// Makes links of users that stations serve. Its gains are users × stations, row after row, for one carrier or for several one
/// after the other. Each user becomes a link whose transmitter is its station.
/// </summary>
public static class Downlink
{
    /// <summary>Gives each user the station that it hears best, summed over the carriers; the first of them in a tie.</summary>
    /// <param name="gains">From each station to each user.</param>
    /// <param name="stations">The number of stations.</param>
    /// <param name="serving">Receives each user's station. Its length is the number of users.</param>
    /// <exception cref="ArgumentException">The sizes do not fit, or a gain is negative or not finite.</exception>
    public static void ChooseStrongest(ReadOnlySpan<double> gains, int stations, Span<int> serving)
    {
        int size = gains.Length / GainMatrix.CheckRows(gains, stations, serving.Length);
        for (int user = 0; user < serving.Length; user++)
        {
            double most = -1;
            for (int station = 0; station < stations; station++)
            {
                double sum = 0;
                for (int at = (user * stations) + station; at < gains.Length; at += size)
                {
                    sum += gains[at];
                }

                (serving[user], most) = sum > most ? (station, sum) : (serving[user], most);
            }
        }
    }

    /// <summary>Writes the users × users gains of each carrier, as a <see cref="Problem"/> takes them.</summary>
    /// <param name="gains">From each station to each user.</param>
    /// <param name="stations">The number of stations.</param>
    /// <param name="serving">Each user's station.</param>
    /// <param name="linkGains">Receives the gains between links.</param>
    /// <exception cref="ArgumentException">The sizes do not fit, or a gain or a station is out of range.</exception>
    public static void WriteLinkGains(ReadOnlySpan<double> gains, int stations, ReadOnlySpan<int> serving, Span<double> linkGains)
    {
        GainMatrix.CheckRows(gains, stations, serving.Length);
        GainMatrix.CheckServing(serving, stations);
        int rows = gains.Length / stations, users = serving.Length;
        Require.Length(linkGains.Length, (long)rows * users, nameof(linkGains));
        if (gains.Overlaps(linkGains))
        {
            throw new ArgumentException("linkGains overlaps gains; each needs memory of its own.", nameof(linkGains));
        }

        for (int row = 0; row < rows; row++)
        {
            for (int link = 0; link < users; link++)
            {
                linkGains[(row * users) + link] = gains[(row * stations) + serving[link]];
            }
        }
    }

    /// <summary>Adds a budget for each station that serves anybody, in the order of the stations.</summary>
    /// <param name="problem">Its links are the users.</param>
    /// <param name="stations">The number of stations.</param>
    /// <param name="serving">Each user's station.</param>
    /// <param name="stationPower">One limit for all stations, or one for each.</param>
    /// <exception cref="ArgumentException">The sizes do not fit, or a limit or a station is out of range.</exception>
    public static void AddStationBudgets(
        Problem problem, int stations, ReadOnlySpan<int> serving, ReadOnlySpan<double> stationPower)
    {
        ArgumentNullException.ThrowIfNull(problem);
        Require.Length(serving.Length, problem.Links, nameof(serving));
        GainMatrix.CheckServing(serving, stations);
        Require.EachAtLeastZero(stationPower, nameof(stationPower));
        if (stationPower.Length != 1 && stationPower.Length != stations)
        {
            throw new ArgumentException(
                $"stationPower has {stationPower.Length} values, but it needs one, or one for each station ({stations}).",
                nameof(stationPower));
        }

        Span<int> users = stackalloc int[serving.Length];
        for (int station = 0; station < stations; station++)
        {
            int count = 0;
            for (int user = 0; user < serving.Length; user++)
            {
                users[count] = user;
                count += serving[user] == station ? 1 : 0;
            }

            if (count > 0)
            {
                problem.AddBudget(users[..count], stationPower[stationPower.Length == 1 ? 0 : station]);
            }
        }
    }
}
