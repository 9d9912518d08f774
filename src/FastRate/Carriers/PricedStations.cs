using System.Numerics.Tensors;
using FastRate.Downlinks;
using FastRate.Exact;
using FastRate.Presolve;

namespace FastRate.Carriers;

/// <summary>A priced carrier as a search over the stations' powers.</summary>
internal sealed class PricedStations(Spectrum spectrum, RateRanges ranges, CarrierTerms terms, Arena arena, IStationSearch search)
    : IPricedCarrier
{
    // Costs that take less than this share of the profit at any powers are first left out of a proof.
    private const double SlightOutlay = 2e-3;

    private readonly double[] freePower = new double[arena.MaxLinks], rates = new double[arena.MaxLinks];
    private readonly StationProblem stations = new(spectrum, arena, search);

    public double FreeBound(int onCarrier, PriceList atPrices)
    {
        terms.Set(onCarrier, atPrices);
        double bound = 0;
        for (int station = 0; station < spectrum.Stations!.Count; station++)
        {
            double most = 0;
            foreach (int k in spectrum.Stations.UsersOf(station))
            {
                most = Math.Max(most, terms.ProfitAlone(k, atPrices.Cost[k]));
            }

            bound += most;
        }

        return bound;
    }

    public void Load(int onCarrier, PriceList atPrices)
    {
        terms.Set(onCarrier, atPrices);
        terms.ChooseLinks();
        stations.Users.Clear();
        foreach (int k in terms.Kept)
        {
            NormalLink link = terms.LinkOf(k);
            stations.Users[k] = new(link.Noise, link.Weight, link.Limit, link.MaxSinr) { Cost = link.Cost, Target = link.Target };
        }

        stations.Load(onCarrier);
    }

    public bool TryImprove(Span<double> power, Clock clock, bool looksFurther) => stations.TryImprove(power, clock, looksFurther);

    public SubproblemResult Solve(Span<double> power, in SubproblemPlan plan)
    {
        SubproblemResult result = Prove(power, plan);
        return result with { State = result.State with { Bound = result.State.Bound + terms.LeftOut } };
    }

    // Any cost lets all powers shrink together, which leaves the tree a flat ridge to cover where noise hardly matters. Without
    // costs some station is at its limit, and the bound is higher by no more than they could take.
    private SubproblemResult Prove(Span<double> power, in SubproblemPlan plan)
    {
        Span<double> free = freePower.AsSpan(0, spectrum.Links);
        (double outlay, double profit) = (MostOutlay(), ProfitOf(power));
        if (!(outlay > 0 && outlay < SlightOutlay * profit) || ranges.Least(terms.Carrier).ContainsAnyExcept(0))
        {
            return stations.Solve(power, plan);
        }

        power.CopyTo(free);
        Recharge(share: 0);
        SubproblemResult first =
            stations.Solve(free, plan with { Tolerance = new(Math.Max(plan.Tolerance.Absolute / 2, outlay), 0) });
        Recharge(share: 1);
        if (ProfitOf(free) is double reached && reached > profit)
        {
            free.CopyTo(power);
            profit = reached;
        }

        long nodesLeft = plan.Search.NodeLimit - (plan.Search.NodeLimit == long.MaxValue ? 0 : first.State.Nodes);
        if (first.Stop != SolveStatus.Unsolved || nodesLeft <= 0 || first.State.Bound - profit <= plan.Tolerance.Absolute)
        {
            return first with { Objective = profit };
        }

        SubproblemResult second = stations.Solve(power, plan with { Search = plan.Search with { NodeLimit = nodesLeft } });
        return second with
        {
            State = second.State with
            {
                Bound = Math.Min(first.State.Bound, second.State.Bound),
                Nodes = first.State.Nodes + second.State.Nodes,
            },
            Work = first.Work + second.Work,
        };
    }

    private double MostOutlay()
    {
        double sum = 0;
        for (int station = 0; station < spectrum.Stations!.Count; station++)
        {
            double most = 0;
            foreach (int k in spectrum.Stations.UsersOf(station))
            {
                most = Math.Max(most, stations.Users[k].Cost * stations.Users[k].Limit);
            }

            sum += most;
        }

        return sum;
    }

    private double ProfitOf(ReadOnlySpan<double> power)
    {
        Span<double> gives = rates.AsSpan(0, spectrum.Links);
        spectrum.RatesOn(terms.Carrier, power, gives);
        TensorPrimitives.Min(gives, ranges.Most(terms.Carrier), gives);
        return terms.Prices.Profit(gives, power);
    }

    private void Recharge(double share)
    {
        for (int k = 0; k < spectrum.Links; k++)
        {
            stations.Users[k] = stations.Users[k] with { Cost = share * terms.Prices.Cost[k] };
        }

        stations.Load(terms.Carrier);
    }
}
