using FastRate.Model;
using static System.FormattableString;

namespace FastRate.Data.Reading;

/// <summary>Which station serves each user of an instance, and the links and budgets that follow from it.</summary>
internal sealed class Association
{
    private readonly int stations;
    private readonly int[] serving;

    /// <param name="raw">With stations.</param>
    /// <param name="users">Those that are kept.</param>
    /// <param name="gains">From each station to each of them.</param>
    /// <param name="options">They say who serves, unless a field of the instance does.</param>
    public Association(RawInstance raw, int users, double[] gains, ReadOptions options)
    {
        (stations, serving) = (raw.Shape.Stations, new int[users]);
        if (options.StrongestServes)
        {
            Downlink.ChooseStrongest(gains, stations, serving);
        }
        else
        {
            int[] given = options.Serving ?? [.. raw.Fields!["serving"].Select(StationOf)];
            serving = given.Length == 1 ? [.. Enumerable.Repeat(given[0], users)]
                : given.Length == users || given.Length == raw.Shape.Links ? given[..users]
                : throw new ArgumentException($"serving has {given.Length} values, but it needs one for each user ({users})."
                    + (given.Length == stations ? " If the users are on the other axis, change --rows." : ""));
        }

        LinkGains = new double[raw.Shape.Matrices * users * users];
        Downlink.WriteLinkGains(gains, stations, serving, LinkGains);
    }

    public double[] LinkGains { get; }

    /// <summary>Refuses options that contradict each other.</summary>
    public static void Check(ReadOptions options)
    {
        string? fault = options.StrongestServes && options.Serving is not null ? "Give Serving or StrongestServes, not both."
            : !options.HasStations && (options.StationPower is not null || options.HasSource(FieldId.StationPower))
                ? "--station-power needs --serving, which says what station each user has. For sets of links, use --budget."
            : options.HasStations && options.ChosenLayout is not (Layout.Matrix or Layout.List)
                ? "--serving takes the layouts matrix and list. The others do not show how many users there are."
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault, nameof(options));
        }
    }

    public void AddBudgets(Problem problem, double[]? stationPower)
    {
        if (stationPower is not null)
        {
            Downlink.AddStationBudgets(problem, stations, serving, stationPower);
        }
        else if (problem is { TotalPower: null, MaxPower: [], MaxCarrierPower: [], BudgetCount: 0 })
        {
            throw new ArgumentException("The power has no limit: give --station-power, or a limit on the links.");
        }
    }

    private static int StationOf(double number, int user) => double.IsInteger(number) && Math.Abs(number) <= int.MaxValue
        ? (int)number
        : throw new ArgumentException(Invariant($"serving[{user}] is {number}, but stations have whole numbers."));
}
