using FastRate.Model;

namespace FastRate.Native;

/// <summary>Makes problems of links from gains that are users × stations, in memory that it reuses.</summary>
internal sealed class DownlinkReader
{
    // A long batch is converted in pieces. The largest instance fills one.
    private const int MostGains = Problem.MaxLinks * Problem.MaxLinks;

    private double[] linkGains = [];
    private int[] servings = [];

    /// <summary>
    /// Puts the first instance of the gains into the problem. Returns its gains between links, and those of the instances after
    /// it for as long as they are valid and have the same budgets.
    /// </summary>
    public ReadOnlySpan<double> Read(
        scoped in ProblemStruct fields, ReadOnlySpan<double> gains, ReadOnlySpan<double> stationPower, Problem problem)
    {
        (int users, int size, int linkSize) = (fields.Links, (int)fields.GainCount, fields.PowerCount * fields.Links);
        int most = Math.Min(gains.Length / size, MostGains / linkSize);
        linkGains = linkGains.Length < most * linkSize ? new double[most * linkSize] : linkGains;
        servings = servings.Length < 2 * users ? new int[2 * users] : servings;
        Span<int> serving = servings.AsSpan(0, users), next = servings.AsSpan(users, users);

        Convert(fields, gains[..size], serving, linkGains.AsSpan(0, linkSize));
        fields.CopyTo(problem, linkGains.AsSpan(0, linkSize));
        if (!stationPower.IsEmpty)
        {
            Downlink.AddStationBudgets(problem, fields.Stations, serving, stationPower);
        }

        int count = 1;
        while (count < most
            && TryConvert(fields, gains.Slice(count * size, size), next, linkGains.AsSpan(count * linkSize, linkSize))
            && (stationPower.IsEmpty || next.SequenceEqual(serving)))
        {
            count++;
        }

        return linkGains.AsSpan(0, count * linkSize);
    }

    /// <summary>A user's station in the first instance of the last read.</summary>
    public int StationOf(int user) => servings[user];

    private static void Convert(in ProblemStruct fields, ReadOnlySpan<double> gains, Span<int> serving, Span<double> target)
    {
        if (fields.Serving.IsEmpty)
        {
            Downlink.ChooseStrongest(gains, fields.Stations, serving);
        }
        else
        {
            ReadOnlySpan<int> given = fields.Serving.Span(nameof(serving));
            Require.Length(given.Length, serving.Length, nameof(serving));
            given.CopyTo(serving);
        }

        Downlink.WriteLinkGains(gains, fields.Stations, serving, target);
    }

    private static bool TryConvert(in ProblemStruct fields, ReadOnlySpan<double> gains, Span<int> serving, Span<double> target)
    {
        try
        {
            Convert(fields, gains, serving, target);
            return true;
        }
        catch (ArgumentException)
        {
            // The next read starts at this instance, and reports it.
            return false;
        }
    }
}
