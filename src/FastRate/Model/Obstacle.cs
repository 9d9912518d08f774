using static System.FormattableString;

namespace FastRate.Model;

/// <summary>
/// Why minimum rates cannot be met, or a link can have no rate. It holds numbers, so that only whoever reads the message pays for
/// it.
/// </summary>
internal struct Obstacle
{
    private const int NamedLinks = 12;

    private LinkList links;
    private int count;

    public enum Cause
    {
        None,
        DeadLink,
        SelfInterference,
        LinkLimit,
        TotalLimit,
        Conflict,
        CarrierLimit,
        Budget,
        Cap,
        Carriers,
        Schedules,
        LeftOutOfSum,
        HoldsLeastRate,
        Choices,
    }

    public Cause Kind { get; init; }

    /// <summary>The link or the budget that is in the way.</summary>
    public int Link { get; init; }

    public double Needed { get; init; }

    public double Limit { get; init; }

    /// <summary>One that involves every link with a minimum rate.</summary>
    public static Obstacle OfAllMinRates(Problem problem, Cause kind)
    {
        var obstacle = new Obstacle { Kind = kind };
        for (int k = 0; k < problem.Links; k++)
        {
            if (problem.MinRateOf[k] > 0)
            {
                obstacle.Involve(k);
            }
        }

        return obstacle;
    }

    /// <summary>The limit that the least powers on one carrier pass: a link's own if any, or else the most overdrawn.</summary>
    public static Obstacle OfLimits(Problem problem, ReadOnlySpan<double> least)
    {
        double total = 0;
        for (int k = 0; k < least.Length; k++)
        {
            (double own, double mask) = (problem.MaxPowerOf[k], problem.MaskOf(k));
            if (Math.Min(own, mask) is double limit && least[k] >= limit * (1 - Magnitudes.FewRoundings) && least[k] > 0
                && !(limit >= problem.TotalPower))
            {
                return new()
                {
                    Kind = own <= mask ? Cause.LinkLimit : Cause.CarrierLimit,
                    Link = k,
                    Needed = least[k],
                    Limit = limit,
                };
            }

            total += least[k];
        }

        Obstacle worst = new() { Kind = Cause.TotalLimit, Needed = total, Limit = problem.Total };
        for (int index = 0; index < problem.BudgetCount; index++)
        {
            Budget budget = problem.GetBudget(index);
            double used = budget.UsedBy(least, least.Length);
            worst = used / budget.Limit > worst.Needed / worst.Limit
                ? new() { Kind = Cause.Budget, Link = index, Needed = used, Limit = budget.Limit }
                : worst;
        }

        return worst;
    }

    /// <summary>Names the links that have a weight but can have no rate; nothing if there are none.</summary>
    public static Obstacle OfDeadLinks(Problem problem, Cause kind)
    {
        var obstacle = new Obstacle { Kind = kind };
        for (int k = 0; k < problem.Links; k++)
        {
            if (problem.WeightOf[k] > 0 && !problem.CanHaveRate(k))
            {
                obstacle.Involve(k);
            }
        }

        return obstacle.count > 0 ? obstacle : default;
    }

    /// <summary>Names a link whose minimum rate is part of the cause.</summary>
    public void Involve(int link)
    {
        if (count < NamedLinks)
        {
            links[count] = (short)link;
        }

        count++;
    }

    public readonly string? Describe() => Kind switch
    {
        Cause.DeadLink => $"Link {Link} has a minimum rate, but no direct gain or no power to reach it with.",
        Cause.SelfInterference => $"Self-interference keeps link {Link} below its minimum rate at any power.",
        Cause.LinkLimit or Cause.CarrierLimit => $"To meet minRates of {Involved()}, "
            + Invariant($"link {Link} needs a power of at least {Needed:G10}, ")
            + Invariant($"but its {(Kind == Cause.LinkLimit ? "maxPower" : "maxCarrierPower")} is {Limit:G10}."),
        Cause.Budget => $"To meet minRates of {Involved()}, "
            + Invariant($"the sum of budgets[{Link}] must be at least {Needed:G10}, but its limit is {Limit:G10}."),
        Cause.Cap => $"maxSinr keeps link {Link} below its minimum rate at any power.",
        Cause.Carriers =>
            $"No powers within the limits meet minRates of {Involved()}, however they are spread over the carriers.",
        Cause.Choices => $"No choice of steps or levels within the limits meets minRates of {Involved()}.",
        Cause.Schedules => $"No schedule within the limits meets minRates of {Involved()}.",
        Cause.LeftOutOfSum => $"No powers give a rate to {Involved()}, so that is left out of the objective.",
        Cause.HoldsLeastRate =>
            $"No powers give a rate to {Involved()}, so the least rate is 0. A weight of 0 leaves a link out.",
        Cause.TotalLimit => Invariant(
            $"To meet minRates of {Involved()}, the powers must add up to at least {Needed:G10}, but totalPower is {Limit:G10}."),
        Cause.Conflict => $"No powers, however large, meet minRates of {Involved()}: they interfere too much with each other.",
        _ => null,
    };

    private readonly string Involved()
    {
        ReadOnlySpan<short> named = links;
        string list = string.Join(", ", named[..Math.Min(count, NamedLinks)].ToArray());
        return count == 1 ? $"link {list}" : count <= NamedLinks
            ? $"links {list}"
            : $"links {list} and {count - NamedLinks} more";
    }

    [InlineArray(NamedLinks)]
    private struct LinkList
    {
        private short first;
    }
}
