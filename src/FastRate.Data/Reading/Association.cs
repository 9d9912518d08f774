using FastRate.Model;
using static System.FormattableString;

namespace FastRate.Data.Reading;

/// <summary>Which station serves each user of an instance.</summary>
internal static class Association
{
    /// <param name="raw">With stations. Unless it or the options list who serves, the strongest does.</param>
    /// <param name="users">Those that are kept.</param>
    /// <param name="gains">From each station to each of them.</param>
    /// <param name="options">They override the instance's own field.</param>
    public static int[] Of(RawInstance raw, int users, double[] gains, ReadOptions options)
    {
        int stations = raw.Shape.Stations;
        int[]? given = options.StrongestServes ? null
            : options.Serving ?? raw.Fields?.GetValueOrDefault("serving")?.Select(StationOf).ToArray();
        if (given is null)
        {
            var strongest = new int[users];
            Downlink.ChooseStrongest(gains, stations, strongest);
            return strongest;
        }

        return given.Length == 1 ? [.. Enumerable.Repeat(given[0], users)]
            : given.Length == users || given.Length == raw.Shape.Links ? given[..users]
            : throw new ArgumentException($"serving has {given.Length} values, but it needs one for each user ({users})."
                + (given.Length == stations ? " If the users are on the other axis, change --rows." : ""));
    }

    /// <summary>Refuses options that contradict each other.</summary>
    public static void Check(ReadOptions options)
    {
        string? fault = options.StrongestServes && options.Serving is not null ? "Give Serving or StrongestServes, not both."
            : options.HasStations && options.ChosenLayout is not (Layout.Matrix or Layout.List)
                ? "--serving takes the layouts matrix and list. The others do not show how many users there are."
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault, nameof(options));
        }
    }

    /// <summary>What is wrong with the options if the input has no stations of its own; null if nothing is.</summary>
    public static string? FaultWithoutStations(ReadOptions options) => options.HasStations ? null
        : options.StationPower is not null || options.HasSource(FieldId.StationPower)
            ? "--station-power needs --serving, which says what station each user has. For sets of links, use --budget."
        : options.ExclusiveStations ? "--exclusive stations needs --serving. For sets of links, list them: --exclusive 0,1."
        : null;

    private static int StationOf(double number, int user) => double.IsInteger(number) && Math.Abs(number) <= int.MaxValue
        ? (int)number
        : throw new ArgumentException(Invariant($"serving[{user}] is {number}, but stations have whole numbers."));
}
