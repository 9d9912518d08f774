using FastRate.Exact;
using FastRate.Search;

namespace FastRate.Downlinks;

/// <summary>Carries one carrier of a spectrum into a search over its stations, and the answers back.</summary>
internal sealed class StationProblem(Spectrum spectrum, Arena arena, IStationSearch search) : ISearchObserver
{
    private const int Nobody = -1;
    private const double Loudest = 1e100;

    private readonly User[] users = new User[arena.MaxLinks];
    private readonly double[] sent = new double[arena.MaxLinks];
    private readonly int[] served = new int[arena.MaxLinks], links = new int[2 * arena.MaxLinks];
    private ISearchObserver? observer;
    private double powerUnit, weightUnit;
    private bool isEmpty;

    /// <summary>One for each link, for the caller to fill in. One whose limit is 0 is left out.</summary>
    public Span<User> Users => users.AsSpan(0, spectrum.Links);

    public bool IsDue => observer!.IsDue;

    private StationMap Map => spectrum.Stations!;

    private Span<double> Sent => sent.AsSpan(0, Map.Count);

    public void Load(int carrier)
    {
        (powerUnit, weightUnit, isEmpty) = (0, 0, false);
        foreach (ref readonly User user in Users)
        {
            (powerUnit, weightUnit) = (Math.Max(powerUnit, user.Limit), Math.Max(weightUnit, user.Weight));
        }

        (powerUnit, weightUnit) = (powerUnit > 0 ? powerUnit : 1, weightUnit > 0 ? weightUnit : 1);
        search.Carrier.Begin(Map.Count);
        for (int station = 0; station < Map.Count; station++)
        {
            (int bound, int before) = (0, search.Carrier.Count);
            foreach (int k in Map.UsersOf(station))
            {
                bound += users[k].Target > 0 ? 1 : 0;
            }

            foreach (int k in Map.UsersOf(station))
            {
                if (users[k].Limit > 0 && (bound == 0 || users[k].Target > 0))
                {
                    Add(carrier, station, k);
                }
            }

            isEmpty |= bound > 1;
            if (search.Carrier.Count == before)
            {
                links[before] = Nobody;
                search.Carrier.Add(station, User.Nobody).Clear();
            }
        }
    }

    /// <summary>Improves the users' powers in place. False if a station would have to serve two.</summary>
    public bool TryImprove(Span<double> power, Clock clock, bool looksFurther)
    {
        Import(power);
        if (!isEmpty)
        {
            search.Improve(Sent, clock, looksFurther);
        }

        Export(power);
        return !isEmpty;
    }

    public SubproblemResult Solve(Span<double> power, in SubproblemPlan plan)
    {
        Import(power);
        observer = plan.Search.Observer;
        SubproblemResult result = isEmpty
            ? new(double.NegativeInfinity, new(double.NegativeInfinity, 0), SolveStatus.Unsolved, 0)
            : search.Solve(Sent, plan with
            {
                Search = plan.Search with { Observer = observer is null ? null : this },
                Tolerance = plan.Tolerance with { Absolute = plan.Tolerance.Absolute / weightUnit },
            });
        Export(power);
        return result with { Objective = result.Objective * weightUnit, State = InOwnUnits(result.State) };
    }

    public void Observe(double objective, SearchState state) => observer!.Observe(objective * weightUnit, InOwnUnits(state));

    private SearchState InOwnUnits(SearchState state) => state with { Bound = state.Bound * weightUnit };

    // The search's margins cover the roundings of these numbers too.
    private void Add(int carrier, int station, int k)
    {
        User user = users[k];
        links[search.Carrier.Count] = k;
        Span<double> heard = search.Carrier.Add(station, user with
        {
            Noise = user.Noise / powerUnit,
            Weight = user.Weight / weightUnit,
            Limit = user.Limit / powerUnit,
            Cost = user.Cost * powerUnit / weightUnit,
        });
        ReadOnlySpan<double> gains = spectrum.Channel.Into(k, carrier);
        for (int other = 0; other < heard.Length; other++)
        {
            // A station that can send nothing may have any gain.
            heard[other] =
                other == station ? 0 : double.MinNative(gains[Map.Senders[other]] * spectrum.Loss(carrier, k), Loudest);
        }
    }

    private void Import(ReadOnlySpan<double> power)
    {
        Sent.Clear();
        for (int k = 0; k < power.Length; k++)
        {
            sent[Map.StationOf(k)] += power[k] / powerUnit;
        }

        for (int station = 0; station < Map.Count; station++)
        {
            sent[station] = Math.Min(sent[station], search.Carrier.LimitOf(station));
        }
    }

    private void Export(Span<double> power)
    {
        search.Carrier.Serve(Sent, served);
        power.Clear();
        for (int station = 0; station < Map.Count; station++)
        {
            if (links[served[station]] is int k and not Nobody)
            {
                bool isFull = sent[station] * powerUnit >= users[k].Limit * (1 - Magnitudes.FewRoundings);
                power[k] = isFull ? users[k].Limit : sent[station] * powerUnit;
            }
        }
    }
}
