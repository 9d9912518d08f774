using System.Numerics.Tensors;
using FastRate.Downlinks;
using FastRate.Exact;
using FastRate.Presolve;

namespace FastRate.Carriers;

/// <summary>A priced carrier with any powers and rates, as a subproblem of links or of stations.</summary>
internal sealed class PricedCarrier(Spectrum spectrum, RateRanges ranges, Arena arena, ISearchMaker maker) : IPricedCarrier
{
    // Both sides of a cut reach this share beyond it, so that no rounding leaves anything between them.
    private const double CutMargin = 1e-12;

    // Keeps a target finite where self-interference puts it out of reach.
    private const double LeastHeadroom = 1e-15;

    // Costs that take less than this share of the profit at any powers are first left out of a proof.
    private const double SlightOutlay = 2e-3;

    private readonly double[] freePower = new double[arena.MaxLinks], rates = new double[arena.MaxLinks];
    private readonly Subproblem subproblem = new(arena) { RowsAreOptional = true, LacksAnchor = true };
    private readonly ISubproblemSearch search = maker.OverLinks(arena);
    private readonly int[] kept = new int[arena.MaxLinks];
    private PriceList prices = null!;
    private int carrier;

    // What the links that are left out could add.
    private double leftOut;

    /// <summary>The budgets hold on this carrier, and are not left to the prices.</summary>
    public bool KeepsBudgets
    {
        init => subproblem.RowsAreOptional = !value;
    }

    // One user a station keeps no budget that stations share.
    private bool IsByStation => spectrum.Stations is { } map && (subproblem.RowsAreOptional || map.HasOwnLimitsOnly);

    private StationProblem Stations => field ??= new(spectrum, arena, maker.OverStations(arena, search));

    public double FreeBound(int onCarrier, PriceList atPrices)
    {
        (carrier, prices) = (onCarrier, atPrices);
        double bound = 0;
        for (int k = 0; k < spectrum.Links && !IsByStation; k++)
        {
            bound += ProfitAlone(k, prices.Cost[k]);
        }

        for (int station = 0; IsByStation && station < spectrum.Stations!.Count; station++)
        {
            double most = 0;
            foreach (int k in spectrum.Stations.UsersOf(station))
            {
                most = Math.Max(most, ProfitAlone(k, prices.Cost[k]));
            }

            bound += most;
        }

        return bound;
    }

    [MethodImpl(Hot)]
    public void Load(int onCarrier, PriceList atPrices)
    {
        (carrier, prices, leftOut) = (onCarrier, atPrices, 0);
        double faint = prices.LargestOfRates / Magnitudes.WidestRatio;
        int count = 0;
        for (int k = 0; k < spectrum.Links; k++)
        {
            // A link whose first bit costs more than it brings is off, unless it has to be on.
            bool counts = Counts(k, faint), isKept = ranges.Least(carrier)[k] > 0
                || (counts && Worth(k) > prices.Cost[k] * spectrum.Noise(carrier, k));
            leftOut += isKept && counts ? 0 : ProfitAlone(k, isKept ? 0 : prices.Cost[k]);
            kept[count] = k;
            count += isKept ? 1 : 0;
        }

        if (IsByStation)
        {
            WriteUsers(count, faint);
        }
        else
        {
            WriteLinks(count, faint);
        }
    }

    public bool TryImprove(Span<double> power, Clock clock, bool looksFurther)
    {
        if (IsByStation)
        {
            return Stations.TryImprove(power, clock, looksFurther);
        }

        bool isFeasible = !Start(power) || search.Improve(subproblem, clock, looksFurther) > double.NegativeInfinity;
        Finish(power);
        return isFeasible;
    }

    public SubproblemResult Solve(Span<double> power, in SubproblemPlan plan)
    {
        SubproblemResult result = IsByStation ? SolveStations(power, plan) : SolveLinks(power, plan);
        return result with { State = result.State with { Bound = result.State.Bound + leftOut } };
    }

    private void WriteUsers(int count, double faint)
    {
        Stations.Users.Clear();
        foreach (int k in kept.AsSpan(0, count))
        {
            Stations.Users[k] = new(spectrum.Noise(carrier, k), Counts(k, faint) ? Worth(k) : 0, Limit(k), MaxSinr(k))
            {
                Cost = prices.Cost[k],
                Target = Target(k),
            };
        }

        Stations.Load(carrier);
    }

    private void WriteLinks(int count, double faint)
    {
        subproblem.Resize(count);
        for (int i = 0; i < count; i++)
        {
            int k = kept[i];
            subproblem.Links[i] =
                new(spectrum.Noise(carrier, k), Counts(k, faint) ? Worth(k) : 0, spectrum.Self(carrier, k), Limit(k))
                {
                    Cost = prices.Cost[k],
                    MaxSinr = MaxSinr(k),
                    Target = Target(k),
                };
            ReadOnlySpan<double> gains = spectrum.Channel.Into(k, carrier);
            Span<double> heard = subproblem.Heard(i);
            for (int j = 0; j < count; j++)
            {
                heard[j] = j == i ? 0 : gains[spectrum.Channel.SenderOf(kept[j])] * spectrum.Loss(carrier, k);
            }
        }

        AddStations();
        for (int index = 0; index < spectrum.Sets?.Count; index++)
        {
            Deafen(spectrum.Sets[index]);
        }
    }

    private double Limit(int k) => spectrum.LimitAt(carrier, k);

    // For a nat.
    private double Worth(int k) => prices.OfRates[k] / Logarithm.Ln2;

    // Rates beyond the range count as its end, and the powers can be lowered to that without loss.
    private double MaxSinr(int k) => ranges.Most(carrier)[k] is < double.PositiveInfinity and double most
        ? Math.Min(spectrum.MaxSinr(k), Logarithm.SinrForRate(most) * (1 + CutMargin))
        : spectrum.MaxSinr(k);

    private double Target(int k)
    {
        double least = ranges.Least(carrier)[k], sinr = least > 0 ? Logarithm.SinrForRate(least) * (1 - CutMargin) : 0;
        return NormalLink.TargetFor(sinr, spectrum.Self(carrier, k), LeastHeadroom);
    }

    private bool Counts(int k, double faint) =>
        prices.OfRates[k] > faint && spectrum.Loss(carrier, k) > 0 && MaxSinr(k) * Magnitudes.WidestRatio >= 1;

    // Waterfilling, rounded up.
    private double ProfitAlone(int k, double cost)
    {
        double noise = spectrum.Noise(carrier, k), most = Math.Min(Limit(k), MaxSinr(k) * noise);
        double power = cost > 0 ? Math.Clamp((Worth(k) / cost) - noise, 0, most) : most;
        double gain = power > 0 ? Worth(k) * Logarithm.OfOnePlus(power / noise) : 0;
        return (gain * (1 + spectrum.Rounding)) - (cost * power * (1 - spectrum.Rounding)) + (Worth(k) / Magnitudes.WidestRatio);
    }

    // No carrier alone may overdraw a budget. That is left to the prices, unless it shows that some links are one station's
    // users.
    private void AddStations()
    {
        for (int budget = 0; budget < spectrum.BudgetCount; budget++)
        {
            ReadOnlySpan<double> coefficients = spectrum.Budget(budget);
            if (spectrum.Links - coefficients.Count(0.0) > 1)
            {
                Span<double> row = subproblem.AddRow();
                for (int i = 0; i < row.Length; i++)
                {
                    row[i] = coefficients[kept[i]];
                }
            }
        }
    }

    private void Deafen(ReadOnlySpan<int> set)
    {
        (ReadOnlyMemory<int> links, double unit) = (kept.AsMemory(0, subproblem.Count), TensorPrimitives.Max(spectrum.Limit));
        foreach (int receiver in set)
        {
            int i = links.Span.BinarySearch(receiver);
            foreach (int mate in i >= 0 ? set : [])
            {
                if (mate != receiver && links.Span.BinarySearch(mate) is >= 0 and int j)
                {
                    subproblem.Heard(i)[j] = ExclusiveSets.Coupling(subproblem.Links[i].Noise / unit);
                }
            }
        }
    }

    // Any cost lets all powers shrink together, which leaves the tree a flat ridge to cover where noise hardly matters. Without
    // costs some station is at its limit, and the bound is higher by no more than they could take.
    private SubproblemResult SolveStations(Span<double> power, in SubproblemPlan plan)
    {
        Span<double> free = freePower.AsSpan(0, spectrum.Links);
        (double outlay, double profit) = (MostOutlay(), ProfitOf(power));
        if (!(outlay > 0 && outlay < SlightOutlay * profit) || ranges.Least(carrier).ContainsAnyExcept(0))
        {
            return Stations.Solve(power, plan);
        }

        power.CopyTo(free);
        Recharge(share: 0);
        SubproblemResult first =
            Stations.Solve(free, plan with { Tolerance = new(Math.Max(plan.Tolerance.Absolute / 2, outlay), 0) });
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

        SubproblemResult second = Stations.Solve(power, plan with { Search = plan.Search with { NodeLimit = nodesLeft } });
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
                most = Math.Max(most, Stations.Users[k].Cost * Stations.Users[k].Limit);
            }

            sum += most;
        }

        return sum;
    }

    private double ProfitOf(ReadOnlySpan<double> power)
    {
        Span<double> gives = rates.AsSpan(0, spectrum.Links);
        spectrum.RatesOn(carrier, power, gives);
        TensorPrimitives.Min(gives, ranges.Most(carrier), gives);
        return prices.Profit(gives, power);
    }

    private void Recharge(double share)
    {
        for (int k = 0; k < spectrum.Links; k++)
        {
            Stations.Users[k] = Stations.Users[k] with { Cost = share * prices.Cost[k] };
        }

        Stations.Load(carrier);
    }

    private SubproblemResult SolveLinks(Span<double> power, in SubproblemPlan plan)
    {
        SubproblemResult result = Start(power) ? search.Solve(subproblem, plan) : default;
        Finish(power);
        return result;
    }

    private bool Start(ReadOnlySpan<double> power)
    {
        for (int i = 0; i < subproblem.Count; i++)
        {
            subproblem.Power[i] = power[kept[i]];
        }

        return subproblem.Count > 0;
    }

    private void Finish(Span<double> power)
    {
        power.Clear();
        for (int i = 0; i < subproblem.Count; i++)
        {
            power[kept[i]] = subproblem.Power[i];
        }

        spectrum.Sets?.Enforce(power);
    }
}
