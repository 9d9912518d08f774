namespace FastRate.Tests.Support;

/// <summary>The problem's formulas in plain scalar code that shares nothing with the library.</summary>
internal static class Plain
{
    public static double Of(ReadOnlySpan<double> field, int link, double fallback) =>
        field.IsEmpty ? fallback : field[field.Length == 1 ? 0 : link];

    /// <summary>The most that a link can have on a carrier, budgets aside.</summary>
    public static double Limit(Problem problem, int link) => Math.Min(
        Math.Min(
            Of(problem.MaxPower, link, double.PositiveInfinity),
            Enumerable.Range(0, problem.Carriers).Max(carrier => Mask(problem, (carrier * problem.Links) + link))),
        problem.TotalPower ?? double.PositiveInfinity);

    /// <summary>The limit on one of the N × K powers.</summary>
    public static double Mask(Problem problem, int at) => Of(
        problem.MaxCarrierPower, problem.MaxCarrierPower.Length > problem.Links ? at : at % problem.Links,
        double.PositiveInfinity);

    /// <summary>The listed exclusive sets, and then any stations.</summary>
    public static int[][] Sets(Problem problem) =>
    [
        .. Enumerable.Range(0, problem.ExclusiveCount).Select(index => problem.GetExclusive(index).ToArray()),
        .. Enumerable.Range(0, problem.ExclusiveStations ? problem.Links : 0)
            .GroupBy(k => problem.Serving[k]).Select(users => users.ToArray()),
    ];

    public static bool KeepsSets(Problem problem, double[] power) =>
        Sets(problem).All(set => power.Chunk(problem.Links).All(carrier => set.Count(k => carrier[k] > 0) <= 1));

    /// <summary>Each limit on a sum of powers, and that sum.</summary>
    public static List<(double Used, double Limit)> Sums(Problem problem, double[] power)
    {
        int links = problem.Links;
        List<(double, double)> sums = [(power.Aggregate((sum, p) => sum + p), problem.TotalPower ?? double.PositiveInfinity)];
        sums.AddRange(power.Select((p, at) => (p, Mask(problem, at))));
        for (int k = 0; k < links; k++)
        {
            sums.Add((power.Where((_, at) => at % links == k).Aggregate((sum, p) => sum + p),
                Of(problem.MaxPower, k, double.PositiveInfinity)));
        }

        for (int index = 0; index < problem.BudgetCount; index++)
        {
            Budget budget = problem.GetBudget(index);
            double used = 0;
            for (int at = 0; at < problem.Carriers * budget.Links.Length; at++)
            {
                (int carrier, int i) = Math.DivRem(at, budget.Links.Length);
                used += budget.Coefficients[i] * power[(carrier * links) + budget.Links[i]];
            }

            sums.Add((used, budget.Limit));
        }

        return sums;
    }

    public static double LogOnePlus(double x) =>
        x < 1e-3
            ? x * (1 - (x * (0.5 - (x * ((1.0 / 3) - (x * (0.25 - (x / 5))))))))
            : Math.Log(1 + x) - ((1 + x - 1 - x) / (1 + x));

    /// <summary>Over the gap and before any cap, of one of the N × K powers.</summary>
    public static double Sinr(Problem problem, double[] power, int at)
    {
        (int links, int k) = (problem.Links, at % problem.Links);
        ReadOnlySpan<double> gains = problem.Gains.Slice(at * links, links), sent = power.AsSpan(at - k, links);
        double heard = Noise(problem, at) + (Of(problem.SelfInterference, k, 0) * sent[k]);
        for (int l = 0; l < links; l++)
        {
            heard += l == k ? 0 : gains[l] * sent[l];
        }

        return gains[k] * sent[k] / (problem.SinrGap * heard);
    }

    public static double Noise(Problem problem, int at) =>
        Of(problem.Noise, problem.Noise.Length > problem.Links ? at : at % problem.Links, 0);

    /// <summary>An SINR may be short of a table's threshold by 1e-9 of it.</summary>
    public static double Rate(Problem problem, int k, double sinr)
    {
        sinr = Math.Min(sinr, Of(problem.MaxSinr, k, double.PositiveInfinity));
        ReadOnlySpan<double> table = problem.RateTable;
        double rate = table.IsEmpty ? LogOnePlus(sinr) / Math.Log(2) : 0;
        for (int at = 0; at < table.Length; at += 2)
        {
            rate = sinr >= table[at] * (1 - 1e-9) ? Math.Max(rate, table[at + 1]) : rate;
        }

        return rate;
    }

    public static double[] Rates(Problem problem, double[] power)
    {
        var rates = new double[problem.Links];
        for (int at = 0; at < power.Length; at++)
        {
            rates[at % problem.Links] += Rate(problem, at % problem.Links, Sinr(problem, power, at));
        }

        return rates;
    }

    /// <summary>What one of the N × K powers may be under levels, 0 included.</summary>
    public static double[] Levels(Problem problem, int at) =>
    [
        .. problem.PowerLevels.ToArray().Append(0).Distinct()
            .Select(share => share * (problem.Carriers > 1 ? Mask(problem, at) : Of(problem.MaxPower, at, 0))),
    ];

    public static double Objective(Problem problem, double[] power) => Objective(problem, Rates(problem, power), power);

    public static double Objective(Problem problem, double[] rates, double[] power)
    {
        double Weight(int k) => Of(problem.Weights, k, 1);
        double Drawn(int k) =>
            (Of(problem.Inefficiency, k, 1) * power.Where((_, at) => at % problem.Links == k).Sum())
                + Of(problem.CircuitPower, k, 0);
        IEnumerable<int> all = Enumerable.Range(0, problem.Links), weighted = all.Where(k => Weight(k) > 0);
        return problem.Objective switch
        {
            FastRate.Objective.MaxMin => weighted.Min(k => rates[k] / Weight(k)),
            FastRate.Objective.ProportionalFair =>
                weighted.Where(k => !IsDead(problem, k)).Sum(k => Weight(k) * Math.Log(rates[k])),
            FastRate.Objective.EnergyEfficiency => weighted.Sum(k => Weight(k) * rates[k]) / all.Sum(Drawn),
            FastRate.Objective.SumEnergyEfficiency => weighted.Sum(k => Weight(k) * rates[k] / Drawn(k)),
            _ => weighted.Sum(k => Weight(k) * rates[k]),
        };
    }

    /// <summary>On each carrier it has no rate, even alone and with the most power that it may have.</summary>
    public static bool IsDead(Problem problem, int k) => Enumerable.Range(0, problem.Carriers).All(carrier =>
    {
        (int at, double[] power) = ((carrier * problem.Links) + k, new double[problem.PowerCount]);
        power[at] = 1;
        double most = Sums(problem, power).Where(sum => sum.Used > 0).Min(sum => sum.Limit / sum.Used);
        power[at] = problem.PowerLevels.IsEmpty ? most : Levels(problem, at).Where(level => level <= most * (1 + 1e-12)).Max();
        return Rate(problem, k, Sinr(problem, power, at)) == 0;
    });

    public static bool MeetsRates(Problem problem, double[] power, double tolerance) =>
        Meet(problem, Rates(problem, power), tolerance);

    public static bool Meet(Problem problem, double[] rates, double tolerance) =>
        rates.Select((rate, k) => rate >= Of(problem.MinRates, k, 0) - tolerance).All(met => met);

    /// <summary>The sum of some vectors, each times its share.</summary>
    public static double[] Mix(IEnumerable<(double Share, double[] Values)> parts) =>
        parts.Select(part => part.Values.Select(value => part.Share * value).ToArray())
            .Aggregate((sum, next) => [.. sum.Zip(next, (a, b) => a + b)]);

    /// <summary>Checks what every result with an allocation promises.</summary>
    public static void AssertConsistent(Problem problem, Solution solution)
    {
        SolveResult result = solution.Result;
        Assert.True(result.HasAllocation, result.ToString());
        Assert.Equal(problem.TimeSharing, solution.Slots.Count > 0);
        (double Share, double[] Power)[] slots = problem.TimeSharing
            ? [.. solution.Slots.Select(slot => (slot.Share, slot.Power))]
            : [(1, solution.Power)];
        Assert.Equal(1, slots.Sum(slot => slot.Share), 1e-14);
        Assert.DoesNotContain(slots, slot => !(slot.Share > 0));
        foreach (double[] power in slots.Select(slot => slot.Power).Append(solution.Power).Distinct())
        {
            Assert.DoesNotContain(power, one => !(one >= 0));
            Assert.DoesNotContain(Sums(problem, power), sum => sum.Used > sum.Limit);
        }

        Assert.All(slots, slot => Assert.True(KeepsSets(problem, slot.Power), "Two links of an exclusive set are on."));
        double[] rates = Mix(slots.Select(slot => (slot.Share, Rates(problem, slot.Power))));
        Assert.True(Meet(problem, rates, 1e-9), "A minimum rate is missed.");
        Assert.All(rates.Zip(solution.Rates).Concat(Mix(slots).Zip(solution.Power)), pair =>
            Assert.Equal(pair.First, pair.Second, 1e-12 * pair.First));
        double size = problem.Objective == FastRate.Objective.ProportionalFair
            ? problem.Links * Math.Max(1, Of(problem.Weights, 0, 1))
            : 0;
        Assert.Equal(Objective(problem, rates, solution.Power), result.Objective,
            1e-12 * (size + Math.Min(Math.Abs(result.Objective), 1e300)));
        Assert.True(result.UpperBound >= result.Objective);
    }
}
